using System.Collections.Concurrent;
using System.Diagnostics;
using Terrane.Earth;
using Terrane.Numerics;

namespace Terrane.Traveltimes;

/// <summary>What readers made of some rays.</summary>
/// <param name="Results">One for each request. Those of other ranks have only what their packing carries.</param>
/// <param name="ParcelOf">Each request's parcel; −1 if it has no route.</param>
/// <param name="Own">The parcels that this rank traced.</param>
internal sealed record TracedRays<TResult>(TResult[] Results, int[] ParcelOf, Range Own)
{
    /// <summary>A request's parcel if this rank traced it, and otherwise −1.</summary>
    public int OwnParcelOf(int request) =>
        ParcelOf[request] >= Own.Start.Value && ParcelOf[request] < Own.End.Value ? ParcelOf[request] : -1;
}

/// <summary>
/// Finds rays of any phase through any model. The eikonal equation picks out the quickest of the competing paths, and
/// bending then makes that path exact in the model itself, so the grid need only be fine enough to choose well.
/// </summary>
internal sealed class RayEngine(PropagationGrid grid, EikonalMethod method = EikonalMethod.Sweeping)
{
    private readonly ConcurrentBag<RouteSolver> solvers = [];
    private RayPlan? lastPlan;
    private int widest;

    /// <summary>The bytes that one worker's time fields take for each node of the grid.</summary>
    public static int BytesPerNode(EikonalMethod method, bool restarts) =>
        IEikonalSolver.Create(method).Lanes * sizeof(float) * (restarts ? 2 : 1) + 8;

    /// <summary>Hands the ray of every request to a reader on this rank, and returns what the readers made of them.</summary>
    public TResult[] Trace<TResult>(
        VelocityModel model, RayRequest[] requests, Func<IRayReader<TResult>> newReader, RunContext run) =>
        Trace(model, requests, newReader, null, run.Local).Results;

    /// <summary>The same, with the rays divided among the ranks, which tell each other what a packing holds of each.</summary>
    public TracedRays<TResult> Trace<TResult>(
        VelocityModel model, RayRequest[] requests, Func<IRayReader<TResult>> newReader, Packing<TResult>? packing,
        RunContext run)
    {
        var plan = Plan(model, requests, run);
        var shares = plan.Divide(run.Ranks.Count);
        var traced = new TracedRays<TResult>(new TResult[requests.Length], plan.ParcelOf, shares[run.Ranks.Rank]);
        var reader = new Lazy<IRayReader<TResult>>(newReader);
        for (int i = 0; i < requests.Length; i++)
        {
            if (plan.Routes[i] is null)
                traced.Results[i] = reader.Value.Fail(i, "the source or receiver lies beneath the layers of this phase");
        }

        TraceOwn(model, plan, traced, newReader, run);
        if (run.Ranks.Count > 1)
            Exchange(plan, shares, traced.Results, packing!, run.Ranks);
        return traced;
    }

    /// <summary>Tells every rank the others' results, and what their parcels cost.</summary>
    private static void Exchange<TResult>(RayPlan plan, Range[] shares, TResult[] results, Packing<TResult> packing, IRanks ranks)
    {
        IEnumerable<int> Numbers(int rank) => Enumerable.Range(0, plan.Parcels.Length).Take(shares[rank]);
        byte[][] messages = ranks.Exchange(Packing.Bytes(writer =>
        {
            foreach (int k in Numbers(ranks.Rank))
            {
                writer.WriteValues([plan.ParcelTicks[k], plan.SolveTicks[plan.Parcels[k].Bundle]]);
                foreach (var ray in plan.RaysOf(plan.Parcels[k]))
                    packing.Write(writer, results[ray.Request]);
            }
        }));

        foreach (var (rank, message) in messages.Select(Packing.Reader).Index())
        {
            foreach (int k in Numbers(rank))
            {
                long[] ticks = message.ReadValues<long>();
                (plan.ParcelTicks[k], plan.SolveTicks[plan.Parcels[k].Bundle]) = (ticks[0], ticks[1]);
                foreach (var ray in plan.RaysOf(plan.Parcels[k]))
                {
                    var sent = packing.Read(message);
                    if (rank != ranks.Rank)
                        results[ray.Request] = sent;
                }
            }
        }
    }

    private static TResult Read<TResult>(
        BundledRay wanted, RayRequest request, SolvedRoute fields, RayFinder finder, IRayReader<TResult> reader)
    {
        if (finder.Find(fields, wanted.Lane, wanted.Target, request.Outside, request.Tolerance) is not { } ray)
            return reader.Fail(wanted.Request, "this phase does not reach the receiver");

        ray.StartsAtSource = wanted.TargetIsSource;
        return reader.Read(wanted.Request, ray);
    }

    /// <summary>
    /// Each thread solves one bundle after another and traces its rays. When no bundle is left it helps with the others' rays,
    /// whose fields will then not be overwritten.
    /// </summary>
    private void TraceOwn<TResult>(
        VelocityModel model, RayPlan plan, TracedRays<TResult> traced, Func<IRayReader<TResult>> newReader, RunContext run)
    {
        BundleWork[] works =
            [.. plan.Parcels[traced.Own].GroupBy(parcel => parcel.Bundle).Select(own => new BundleWork([.. own]))];
        static Region[] RegionsOf(Route route) => route.Restart < 0 ? [route.Down] : [route.Down, route.Up];
        var slowness = works.SelectMany(work => RegionsOf(plan.Bundles[work.Bundle].Route))
            .Distinct().ToDictionary(region => region, region => new RegionSampler(model, region, grid).Sample(run));
        var media = slowness.Keys.Select(region => region.Wave)
            .Distinct().ToDictionary(wave => wave, wave => new Medium(model, wave, grid));
        plan.ParcelTicks.AsSpan(traced.Own).Clear();

        SolvedRoute Solve(int number, RouteSolver solver)
        {
            var (bundle, start) = (plan.Bundles[number], Stopwatch.GetTimestamp());
            var columns = Columns(bundle, plan.Requests, model);
            var solved = solver.Solve(bundle.Route, bundle.Origins, columns, media[bundle.Route.Down.Wave], key => slowness[key]);
            plan.SolveTicks[number] = Stopwatch.GetTimestamp() - start;
            return solved;
        }

        void TraceRays(BundleWork work, RayFinder finder, IRayReader<TResult> reader)
        {
            while (work.TakeRays() is { } rays)
            {
                run.Cancellation.ThrowIfCancellationRequested();
                var (fields, start) = (work.Fields, Stopwatch.GetTimestamp());
                var wanted = plan.RaysOf(rays);
                foreach (var one in wanted)
                    traced.Results[one.Request] = Read(one, plan.Requests[one.Request], fields, finder, reader);
                Interlocked.Add(ref plan.ParcelTicks[plan.ParcelOf[wanted[0].Request]], Stopwatch.GetTimestamp() - start);
            }
        }

        int taken = -1;
        ConcurrentQueue<RouteSolver> busy = [];
        run.For(Math.Min(run.Work.Workers, works.Sum(work => work.Handfuls)), _ =>
        {
            var (finder, reader, solver) = (new RayFinder(), newReader(), default(RouteSolver));
            for (int next; (next = Interlocked.Increment(ref taken)) < works.Length;)
            {
                works[next].SolveBy(bundle => Solve(bundle, solver ??= TakeSolver(busy)));
                TraceRays(works[next], finder, reader);
            }

            foreach (var work in works)
                TraceRays(work, finder, reader);
        });
        foreach (var solver in busy)
            solvers.Add(solver);
    }

    private RouteSolver TakeSolver(ConcurrentQueue<RouteSolver> busy)
    {
        var solver = solvers.TryTake(out var idle) ? idle : new(grid, IEikonalSolver.Create(method, widest));
        busy.Enqueue(solver);
        return solver;
    }

    /// <summary>An inversion asks for the same rays again and again, so the plan is kept.</summary>
    private RayPlan Plan(VelocityModel model, RayRequest[] requests, RunContext run)
    {
        var last = lastPlan?.Routes.Length == requests.Length ? lastPlan : null;
        var routes = run.Tabulate(requests.Length, i =>
        {
            var (source, receiver, phase, _, outside) = requests[i];
            var route = Route.Of(phase, model, outside is null ? source : receiver, receiver);
            return route == last?.Routes[i] ? last?.Routes[i] : route;
        });
        if (last?.Requests == requests && last.Routes.SequenceEqual(routes))
            return last;

        lastPlan = new(requests, routes, IEikonalSolver.Create(method).Lanes, grid.Length, last);
        if (lastPlan.Bundles.Max(bundle => (int?)bundle.Origins.Length) is { } origins && origins > widest)
        {
            widest = origins;
            solvers.Clear();
        }

        return lastPlan;
    }

    /// <summary>The columns that a bundle's rays can use: those between their ends, and a margin to stray into.</summary>
    private ColumnRange Columns(Bundle bundle, RayRequest[] requests, VelocityModel model)
    {
        if (bundle.Route.Down.Reflector >= 0 && model.SurfaceAt(bundle.Route.Restart).X.Span < (grid.High.X - grid.Low.X) / 2
            || bundle.Rays.Any(ray => requests[ray.Request].Outside is not null))
        {
            return grid.AllColumns;
        }

        double longest = bundle.Rays.Max(ray => (ray.Target - bundle.Origins[ray.Lane]).Range);
        double margin = Math.Max((grid.High.Z - grid.Low.Z) / 2, grid.IsFlat ? 0 : 0.15 * longest) + 2 * grid.Spacing.X;
        return grid.Around([.. bundle.Origins, .. bundle.Rays.Select(ray => ray.Target)], margin);
    }
}
