using Terrane.Inversion;
using Terrane.Numerics;

namespace Terrane.SurfaceWaves;

/// <summary>
/// A map for which the paths choose their noise and the prior. Paths that share an end share its errors of timing and position,
/// so each station and source also has a delay.
/// </summary>
internal sealed class MapEstimate : IMapSolver
{
    /// <summary>Errors on left-out paths that differ by less than this part are taken as equal.</summary>
    private const double ClearGain = 0.03;

    private const int MostIterations = 12, FewestPaths = 3;

    /// <summary>The error of a path average itself, as a part of the slowness.</summary>
    private const double LeastError = 2e-4;

    private readonly MapProblem problem;
    private readonly LinearPosterior likeliest, posterior;
    private readonly RunContext run;
    private readonly int firstDelay;
    private readonly Lock oneAtATime = new();

    // The unknown of each of the problem's columns, and the number of each path's two ends.
    private readonly int[] columns;
    private readonly (int Source, int Receiver)[] ends;

    public MapEstimate(MapProblem problem, MapPrior beliefs, MapSettings settings, RunContext context)
    {
        (this.problem, run) = (problem, context.Local with { Progress = null });
        var (paths, fields) = (problem.Paths, settings.Anisotropy ? 3 : 1);
        columns = [.. Enumerable.Range(0, fields)
            .SelectMany(field => beliefs.Columns.Select(column => field * beliefs.Count + column))];
        var sites = paths.SelectMany(path => new[] { path.Source, path.Receiver }).Distinct().Index()
            .ToDictionary(site => site.Item, site => site.Index);
        ends = [.. paths.Select(path => (sites[path.Source], sites[path.Receiver]))];

        // A delay is counted as the change that it makes to the slowness of a path of typical length.
        firstDelay = fields * beliefs.Count;
        double typical = Statistics.Median(paths.Select(path => path.Arc));
        ReadOnlyMemory<SparseEntry> Row(int path) => (SparseEntry[])
        [
            .. Array.ConvertAll(problem.Equations.Rows[path].ToArray(), entry => entry with { Column = columns[entry.Column] }),
            new(firstDelay + ends[path].Source, (float)(typical / paths[path].Arc)),
            new(firstDelay + ends[path].Receiver, (float)(typical / paths[path].Arc)),
        ];
        Datum[] data = [.. paths.Select((path, i) => new Datum(problem.Weights[i] > 0 ? 1 / problem.Weights[i] : 1)
        {
            Weight = problem.Weights[i] > 0 ? 1 : 0,
            LogSize = Math.Log(typical / path.Arc),
        })];
        var inverse = new InverseProblem(
            new FreeParameters(firstDelay + sites.Count), new LinearData(data, problem.Data, run.Tabulate(paths.Count, Row)));

        var first = inverse.Evaluate(new double[inverse.Parameters.Count], run);
        var noise = NoiseEstimate.Guess(inverse, first, LeastError);
        double scatter = Math.Clamp(Statistics.Rms(problem.Data), 0.005, 0.3), error = Statistics.Median(noise.Errors());
        var counts = ends.SelectMany(end => new[] { end.Source, end.Receiver }).CountBy(site => site).ToDictionary();
        BlockPrior[] blocks =
        [
            .. Enumerable.Range(0, fields).Select(field => field == 0
                ? beliefs.Field("Slowness", 0, scatter, scatter)
                : beliefs.Field("Anisotropy", field * beliefs.Count, scatter / settings.AnisotropyWeight,
                    scatter / settings.AnisotropyWeight)),
            new IndependentPrior(
                "Delays", firstDelay, [.. Enumerable.Range(0, sites.Count).Select(site => counts[site] < FewestPaths ? 0 : 1)],
                [new(Math.Log(1e-6 * error), 0), Hyperparameter.Log(0.3 * error, 6, least: 1e-3 * error)]),
        ];
        var rule = new EvidenceRule(new(first.State.Values, blocks), noise, LeastError, run);
        var final = new InversionLoop(inverse, rule, MostIterations, run).Run(first).Final;
        posterior = likeliest = new(final, rule.Prior, rule.Noise.Weigh(final, run).Covariance, run);
        Model = Centre = Array.ConvertAll(columns, column => final.State.Values[column]);
        LinearPosterior Smoother(double factor) => new(
            final, rule.Prior.With([rule.Prior.Values[0] - Math.Log(factor) / 2, .. rule.Prior.Values[1..]]),
            likeliest.Noise, run);
        (Validation, posterior) = Validate(settings.Seed, Smoother);
        if (posterior != likeliest)
            Model = Invert([problem.Data])[0];
    }

    public string Key => "estimated-resolution";

    /// <summary>The most probable map, in the problem's columns.</summary>
    public double[] Centre { get; }

    /// <summary>The same, or a smoother map if that predicts better.</summary>
    public double[] Model { get; }

    /// <summary>How well the map, maps with other smoothing, and the reference predict left-out paths, m/s.</summary>
    public (WeightTrial Own, WeightTrial[] Trials, double ReferenceRms) Validation { get; }

    /// <summary>The standard deviation of each node's slowness, over the mean slowness.</summary>
    public double[] Deviations()
    {
        var samples = new PosteriorSamples(likeliest, null, run);
        return [.. columns.Take(problem.Grid.Count).Select(column => Math.Sqrt(samples.Of(column).Variance))];
    }

    public double[][] Invert(IReadOnlyList<double[]> data)
    {
        var lanes = new LaneArray(problem.Paths.Count);
        foreach (var (lane, values) in data.Index())
            lanes.SetLane(lane, values);
        return Read(posterior.Departures(posterior.Solve(lanes)), data.Count);
    }

    public double[][] ResolutionRows(IReadOnlyList<SparseEntry[]> combs)
    {
        lock (oneAtATime)
        {
            var spikes = new LaneArray(posterior.Departure.Length);
            foreach (var (lane, comb) in combs.Index())
                Array.ForEach(comb, spike => spikes[columns[spike.Column], lane] = spike.Value);
            return Read(posterior.ResolutionRows(spikes), combs.Count);
        }
    }

    /// <summary>
    /// Leaves out the paths of whole stations and sources. Real paths share errors that no noise model foresees, so this has the
    /// last word: it gives the posterior that is to be used, and the trials relative to its smoothing.
    /// </summary>
    private ((WeightTrial, WeightTrial[], double), LinearPosterior) Validate(int seed, Func<double, LinearPosterior> smoother)
    {
        // One end of each path decides its fold, but it is left out of the other end's too. A site that most paths end at, such
        // as a single earthquake, cannot be spared.
        int[] folds = HeldOut.Deal(ends.Max(end => Math.Max(end.Source, end.Receiver)) + 1, seed);
        var busy = ends.SelectMany(end => new[] { end.Source, end.Receiver }).CountBy(site => site)
            .Where(site => site.Value > ends.Length / 3).Select(site => site.Key).ToHashSet();
        (int, int) FoldsOf(int path) => (busy.Contains(ends[path].Source), busy.Contains(ends[path].Receiver)) switch
        {
            (false, false) => (folds[ends[path].Source], folds[ends[path].Receiver]),
            (true, true) => (path % HeldOut.Folds, path % HeldOut.Folds),
            (var source, _) => folds[source ? ends[path].Receiver : ends[path].Source] switch { var fold => (fold, fold) },
        };
        var heldOut = HeldOut.Of(posterior, withCurve: true, FoldsOf, firstDelay..);

        double Miss(int path, double residual) => problem.Weights[path]
            * (problem.Paths[path].Velocity - 1 / (1 / problem.Paths[path].Velocity - problem.MeanSlowness * residual));
        double RmsOf(IEnumerable<double> residuals) =>
            Statistics.Rms(residuals.Select((value, path) => Miss(path, value)).Where(double.IsFinite));
        double own = RmsOf(heldOut.Residuals), reference = RmsOf(problem.Data);
        var trials =
            heldOut.Trials.Select(trial => (Factor: trial.Smoothing, Rms: own * trial.HeldOutRms / heldOut.Rms)).ToList();
        var best = own < reference ? trials.Where(trial => trial.Factor > 1).MinBy(trial => trial.Rms) : trials[^1];
        var (chosen, factor) = (posterior, 1.0);
        if (own >= reference)
        {
            (chosen, factor) = (smoother(best.Factor), best.Factor);
        }
        else if (best.Rms < (1 - ClearGain) * own)
        {
            // The trials rest on a part of the paths, so their choice must prove itself on all the folds. Folds of a few paths
            // prove nothing either way, and the smoother map is then the safer.
            double proposed = trials.FindLast(trial => trial.Rms <= (1 + ClearGain) * best.Rms).Factor;
            var candidate = smoother(proposed);
            double rms = RmsOf(HeldOut.Of(candidate, withCurve: false, FoldsOf, firstDelay..).Residuals);
            if (rms < (1 - ClearGain) * own || ends.Length < FewestPaths * HeldOut.Folds)
                (chosen, factor, own) = (candidate, proposed, rms);
        }

        WeightTrial Relative((double Factor, double Rms) trial) => new(trial.Factor / factor, double.NaN, trial.Rms, double.NaN);
        return ((Relative((factor, own)), [.. trials.Where(trial => double.IsFinite(trial.Rms)).Select(Relative)], reference),
            chosen);
    }

    private double[][] Read(LaneArray unknowns, int lanes) =>
        [.. Enumerable.Range(0, lanes).Select(lane => Array.ConvertAll(columns, column => (double)unknowns[column, lane]))];
}
