using System.Collections.Concurrent;
using Terrane.Earth;
using Terrane.Numerics;

namespace Terrane.Traveltimes;

/// <summary>
/// Finds rays of any phase through any model. The eikonal equation picks out the quickest of the competing paths, and
/// bending then makes that path exact in the model itself, so the grid need only be fine enough to choose well.
/// </summary>
internal sealed class RayEngine(PropagationGrid grid, EikonalMethod method = EikonalMethod.Sweeping)
{
    private const int RaysPerItem = 48;

    private readonly List<RouteSolver> solvers = [];
    private readonly ConcurrentBag<RayFinder> finders = [];
    private (RayRequest[] Requests, Route?[] Routes, List<Bundle> Bundles)? lastPlan;

    public PropagationGrid Grid => grid;

    /// <summary>The bytes that one worker's time fields take for each node of the grid.</summary>
    public static int BytesPerNode(EikonalMethod method, bool restarts) =>
        IEikonalSolver.Create(method).Lanes * sizeof(float) * (restarts ? 2 : 1) + 8;

    /// <summary>Hands the ray of every request to a reader, and returns what the readers made of them, in order.</summary>
    public TResult[] Trace<TResult>(
        VelocityModel model, RayRequest[] requests, Func<IRayReader<TResult>> newReader, RunContext run)
    {
        var results = new TResult[requests.Length];
        var readers = new ConcurrentBag<IRayReader<TResult>>([newReader()]);
        var (routes, bundles) = Plan(model, requests);
        for (int i = 0; i < requests.Length; i++)
        {
            if (routes[i] is null)
                results[i] = readers.First().Fail(i, "the source or receiver lies beneath the layers of this phase");
        }

        static Region[] RegionsOf(Route route) => route.Restart < 0 ? [route.Down] : [route.Down, route.Up];
        var slowness = bundles.SelectMany(bundle => RegionsOf(bundle.Route))
            .Distinct().ToDictionary(region => region, region => new RegionSampler(model, region, grid).Sample(run));
        var media = slowness.Keys.Select(region => region.Wave)
            .Distinct().ToDictionary(wave => wave, wave => new Medium(model, wave, grid));

        // Bundles are solved a few at a time, and then all workers share out their rays, however unevenly those fall.
        foreach (var batch in bundles.Chunk(run.Work.Workers))
        {
            while (solvers.Count < batch.Length)
                solvers.Add(new(grid, IEikonalSolver.Create(method, bundles.Max(bundle => bundle.Origins.Length))));
            var solved = run.Map(batch.Length, i =>
            {
                var (route, columns) = (batch[i].Route, Columns(batch[i], requests, model));
                return solvers[i].Solve(route, batch[i].Origins, columns, media[route.Down.Wave], region => slowness[region]);
            });

            var items = batch
                .SelectMany((bundle, i) => bundle.Rays.Chunk(RaysPerItem).Select(rays => (Fields: solved[i], Rays: rays)))
                .ToList();
            run.For(items.Count, item =>
            {
                var finder = finders.TryTake(out var idleFinder) ? idleFinder : new();
                var reader = readers.TryTake(out var idleReader) ? idleReader : newReader();
                foreach (var wanted in items[item].Rays)
                    results[wanted.Request] = Read(wanted, requests[wanted.Request], items[item].Fields, finder, reader);
                finders.Add(finder);
                readers.Add(reader);
            });
        }

        return results;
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
    /// Sorts the requests into bundles. An inversion asks for the same rays again and again, so the plan is kept.
    /// </summary>
    private (Route?[] Routes, List<Bundle> Bundles) Plan(VelocityModel model, RayRequest[] requests)
    {
        Route?[] routes = [.. requests.Select(request =>
            Route.Of(request.Phase, model, request.Outside is null ? request.Source : request.Receiver, request.Receiver))];
        if (lastPlan is not { } last || !last.Requests.SequenceEqual(requests) || !last.Routes.SequenceEqual(routes))
        {
            int widest = lastPlan?.Bundles.Max(bundle => (int?)bundle.Origins.Length) ?? 0;
            lastPlan = last = (requests, routes, Bundle.Plan(requests, routes, IEikonalSolver.Create(method).Lanes));
            if (last.Bundles.Any(bundle => bundle.Origins.Length > widest))
                solvers.Clear();
        }

        return (routes, last.Bundles);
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
