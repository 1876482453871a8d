using Terrane.Earth;
using Terrane.Numerics;

namespace Terrane.SurfaceWaves;

/// <summary>Maps of phase and group velocity on one grid, by great-circle tomography on the sphere.</summary>
public sealed class DispersionMaps
{
    private const int FewestPaths = 5;

    /// <summary>The default spacing is never wider than this, in degrees, nor so fine as to give more nodes than this.</summary>
    private const double WidestSpacing = 2, MostUsualNodes = 60_000;

    private DispersionMaps(IReadOnlyList<VelocityMap> maps, GeoGrid grid, IReadOnlyList<string> warnings) =>
        (Maps, Grid, Warnings) = (maps, grid, warnings);

    /// <summary>One for each wave, kind of velocity and period, in that order.</summary>
    public IReadOnlyList<VelocityMap> Maps { get; }

    /// <summary>What was left out, or deserves a look.</summary>
    public IReadOnlyList<string> Warnings { get; }

    internal GeoGrid Grid { get; }

    /// <summary>Makes a map for each period that has five paths or more.</summary>
    /// <exception cref="InputException">A path is impossible, or no period has enough.</exception>
    public static DispersionMaps Invert(
        IReadOnlyList<PathVelocity> paths, MapSettings? settings = null, IProgress<ProgressUpdate>? progress = null,
        CancellationToken cancellation = default) =>
        Invert(paths, settings ?? new(), RunContext.Of(settings?.Threads, progress, cancellation));

    internal static DispersionMaps Invert(IReadOnlyList<PathVelocity> paths, MapSettings settings, RunContext context)
    {
        Check(paths, settings);
        var periods = paths.GroupBy(path => path.Key).OrderBy(period => period.Key)
            .ToLookup(period => period.DistinctBy(path => path.Route).Skip(FewestPaths - 1).Any(), period => period.ToList());
        List<List<PathVelocity>> sets = [.. periods[true]];
        if (sets.Count == 0)
            throw new InputException(
                "No period has the five paths that a map needs.", "Give more paths, measured at the same periods.");

        CurveChecks.RequireUnits([new(default, default, sets.ConvertAll(Typical))]);
        var (grid, area) = Design(sets, settings.Spacing);
        if (settings.SmoothingWidth < 0.4 * grid.Spacing)
            throw new InputException(
                "The smoothing is too narrow to reach the next node.", "Give --smoothing-width of half the spacing or more.");
        var kernels = new PathKernels(grid, settings.Anisotropy, settings.FresnelZones);
        double[][]? references = settings.Reference?.Invoke(sets.ConvertAll(set => set[0].Key), grid.Nodes);

        var beliefs = new MapPrior(grid, context);
        VelocityMap Map(int index, RunContext own)
        {
            double sigma = settings.SmoothingWidth
                ?? Math.Max(grid.Spacing, Nice.Digits(0.6 * Math.Sqrt(area / sets[index].Count), 2));
            return MapInversion.Solve(
                new(sets[index], kernels.Of(sets[index], own), grid, references?[index], sigma, settings), beliefs, settings,
                    own);
        }

        // A single map has all the ranks. Several are dealt out whole, each with any threads that would otherwise be idle.
        var shared = context.Share("maps", "Mapping", sets.Count, MapPacking.For(sets, grid));
        int threads = Math.Clamp(context.AllWorkers / sets.Count, 1, context.Work.Workers);
        var maps = sets.Count == 1
            ? shared.InTurn(Map)
            : shared.Map(index => Map(index, context.Inner with { Work = new ThreadDistributor(threads) }));
        string[] limits = settings.Range && !beliefs.IsFeasible
            ? ["A grid this fine round the globe gets cross-validated weights and no range. Give a wider --spacing for one."]
            : [];
        return new(maps, grid,
            [.. Doubts(sets, references), .. limits, .. WarningsOf(maps, periods[false].Select(set => set[0].Key))]);
    }

    private static void Check(IReadOnlyList<PathVelocity> paths, MapSettings settings)
    {
        var faults = paths.Select(path => path.Fault()).Concat(paths.DistinctBy(path => path.Route)
            .Select(path => path.HasGreatCircle ? null : "The ends of a path coincide or are antipodes."));
        if (faults.FirstOrDefault(fault => fault is not null) is { } fault)
            throw new InputException(fault, "Correct or remove the path.");
        if (settings.Spacing is not (null or (> 0 and <= 30))
            || settings.SmoothingWidth <= 0 || settings.Smoothing <= 0 || settings.Damping < 0)
            throw new InputException(
                "A setting of the maps is out of range.", "Give a spacing of up to 30°, and positive weights.");
    }

    private static DispersionPoint Typical(List<PathVelocity> set) => new(
        set[0].Period, Statistics.Median(set.Select(path => path.Velocity)),
        Statistics.Median(set.Select(path => path.Error).Where(double.IsFinite)));

    private static IEnumerable<string> Doubts(List<List<PathVelocity>> sets, double[][]? references)
    {
        var longest = sets.MaxBy(set => set.Count)!;
        if (Statistics.Median(longest.Select(path => path.Arc * GeoPoint.MetresPerDegree / path.Velocity / path.Period)) < 0.3)
            yield return "Most paths are far shorter than a wavelength. Check the unit of the periods, and the positions.";

        DispersionCurve[] curves = [.. sets.GroupBy(set => (set[0].Wave, set[0].Kind)).Select(curve =>
            new DispersionCurve(new(curve.Key.Wave), curve.Key.Kind, [.. curve.Select(set => Typical(set) with
            {
                // Each period has its own paths, so its median is only as sure as they are alike.
                Error = Statistics.RobustDeviation(set.ConvertAll(path => path.Velocity)) / 3,
            })]))];
        foreach (string doubt in CurveChecks.Doubts(curves))
            yield return doubt;

        var ratios = sets
            .Zip(references ?? [], (set, nodes) => Statistics.Median(nodes.Where(v => v > 0)) / Typical(set).Velocity)
            .Where(double.IsFinite).ToList();
        if (references is not null && ratios.Count == 0)
            yield return "The reference lies wholly outside the paths. Check that latitude and longitude are not swapped.";
        else if (Statistics.Median(ratios) is (< 0.75 or > 1.33) and var ratio)
            yield return FormattableString.Invariant($"The reference is {ratio:G3} times as fast as the paths. Check its unit.");
    }

    private static IEnumerable<string> WarningsOf(VelocityMap[] maps, IEnumerable<WavePeriod> thin)
    {
        if (thin.Any())
            yield return $"Periods with fewer than five paths have no map: {Listing.Few(thin.Select(key => $"({key})"))}.";
        var idle = maps.Where(map => map.Fit!.Chosen.Rms >= map.Fit.ReferenceRms).Select(map => $"({map.Key})").ToList();
        if (idle.Count > 0)
            yield return $"These maps predict left-out paths no better than their reference does: {Listing.Few(idle)}.";
    }

    /// <summary>
    /// A grid that holds every path, with about as many nodes as the best period has paths; and its area in deg².
    /// </summary>
    private static (GeoGrid Grid, double Area) Design(List<List<PathVelocity>> sets, double? spacing)
    {
        var routes = sets.SelectMany(set => set).DistinctBy(path => path.Route).ToList();
        var box = GeoBox.Around([.. routes.SelectMany(path => path.Track(Math.Min(3, path.Arc / 2)))]);
        double height = double.RadiansToDegrees(double.SinPi(box.North / 180) - double.SinPi(box.South / 180));
        double side = Math.Max(box.North - box.South, (box.East - box.West) * double.CosPi((box.North + box.South) / 360));
        double area = Math.Max(height * (box.East - box.West), 0.01 * Math.Min(side * side, 1e4));
        double finest = Math.Min(
            Math.Min(1.1 * Math.Sqrt(area / sets.Max(set => set.Count)), side / 20),
            Statistics.Median(routes.Select(path => path.Arc)) / 3);
        double step = spacing ?? Nice.Step(Math.Min(WidestSpacing, Math.Max(finest, Math.Sqrt(area / MostUsualNodes))));
        return (GeoGrid.Covering(box.South, box.North, box.West, box.East, step), area);
    }
}
