using System.Numerics;
using Terrane.Earth;
using Terrane.Numerics;
using Terrane.Teleseismic;
using Terrane.Tomography;

namespace Terrane.SurfaceWaves;

/// <summary>Maps of phase and group velocity on one grid, by great-circle tomography on the sphere.</summary>
public sealed class DispersionMaps
{
    private const int FewestPaths = 5;

    /// <summary>The default spacing is never wider than this, in degrees, nor so fine as to give more nodes than this.</summary>
    private const double WidestSpacing = 2, MostUsualNodes = 60_000;

    /// <summary>Where the smoothed path density is below this, a map says nothing.</summary>
    private const double LeastDensity = 0.3;

    /// <summary>No map is taken to be better than this part of its velocity.</summary>
    private const double LeastError = 1e-3;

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
            .ToLookup(period => period.DistinctBy(path => path.Route).Count() >= FewestPaths, period => period.ToList());
        List<List<PathVelocity>> sets = [.. periods[true]];
        if (sets.Count == 0)
            throw new InputException(
                "No period has the five paths that a map needs.", "Give more paths, measured at the same periods.");

        var (grid, area) = Design(sets, settings.Spacing);
        if (settings.SmoothingWidth < 0.4 * grid.Spacing)
            throw new InputException(
                "The smoothing is too narrow to reach the next node.", "Give --smoothing-width of half the spacing or more.");
        context.Report("Mapping", 0);
        var kernels = new PathKernels(grid, settings.Anisotropy);
        double[][]? references = settings.Reference?.Invoke(sets.ConvertAll(set => set[0].Key), grid.Nodes);

        // A few large maps share the workers within each; many share them out by period.
        bool isByPeriod = sets.Count >= context.Work.Workers;
        int done = 0;
        var maps = (isByPeriod ? context : context.Inner).Map(sets.Count, index =>
        {
            double sigma = settings.SmoothingWidth
                ?? Math.Max(grid.Spacing, Nice.Digits(0.6 * Math.Sqrt(area / sets[index].Count), 2));
            var inner = isByPeriod ? context.Inner : context;
            var problem = new MapProblem(sets[index], kernels.Of(sets[index], inner), grid, references?[index], sigma, settings);
            var map = Solve(problem, settings, inner);
            context.Report("Mapping", (double)Interlocked.Increment(ref done) / sets.Count, map.Key.ToString());
            return map;
        });
        return new(maps, grid, [.. WarningsOf(maps, periods[false].Select(set => set[0].Key))]);
    }

    /// <summary>The factor on a map's error at a node: data count for less where paths are fewer than is typical.</summary>
    internal static double ErrorFactor(double density, double typical) =>
        density < Math.Min(LeastDensity, typical / 4) ? double.NaN : Math.Sqrt(Math.Max(1, typical / density));

    private static void Check(IReadOnlyList<PathVelocity> paths, MapSettings settings)
    {
        if (paths.Select(path => path.Fault() ?? (path.HasGreatCircle ? null : "The ends of a path coincide or are antipodes."))
            .FirstOrDefault(fault => fault is not null) is { } fault)
            throw new InputException(fault, "Correct or remove the path.");
        if (settings.Spacing is not (null or (> 0 and <= 30))
            || settings.SmoothingWidth <= 0 || settings.Smoothing <= 0 || settings.Damping < 0)
            throw new InputException(
                "A setting of the maps is out of range.", "Give a spacing of up to 30°, and positive weights.");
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

    private static VelocityMap Solve(MapProblem problem, MapSettings settings, RunContext context)
    {
        const double Tolerance = 2e-4;
        var validation = new CrossValidation(problem, settings.Seed, context);
        var chosen = validation.Choose(settings.Smoothing, settings.Damping);
        double[] weights = problem.RobustWeights(problem.Solve(problem.Weights, chosen, 10 * Tolerance, context));
        double[] model = problem.Bounded(problem.Solve(weights, chosen, Tolerance, context));

        var (grid, paths) = (problem.Grid, problem.Paths);
        var fit = new MapFit(
            paths, [.. paths.Select((_, path) => problem.Predict(path, model))],
            Statistics.Rms(paths.Select((path, index) => path.Velocity - problem.Predict(index, []))),
            problem.Sigma, chosen, validation.Trials, validation.ReferenceRms);
        double[]? resolution = null;
        if (settings.Appraise)
        {
            var appraisal = new MapAppraisal(problem, weights, chosen, settings.Seed, context);
            resolution = appraisal.Resolution();
            var sizes = settings.Checkerboards.Count > 0
                ? settings.Checkerboards : MapAppraisal.UsualSizes(resolution, grid.Spacing);
            fit = fit with { Checkerboards = appraisal.Checkerboards(sizes, fit.Rms * problem.MeanSlowness) };
        }

        double Slowness(int node) => problem.ReferenceSlowness[node] + problem.MeanSlowness * model[node];
        var map = new VelocityMap(paths[0].Key, grid.Raster(node => 1 / Slowness(node))) { Fit = fit };
        double error = Math.Max(chosen.Rms * problem.MeanSlowness, LeastError);
        map.Fields[MapField.Reference] = grid.Raster(node => 1 / problem.ReferenceSlowness[node]);
        map.Fields[MapField.Error] = grid.Raster(
            node => error / Slowness(node) * ErrorFactor(problem.SmoothDensity[node], problem.TypicalDensity));
        map.Fields[MapField.PathDensity] = grid.Raster(node => problem.Density[node]);
        map.Fields[MapField.AzimuthalCoverage] = grid.Raster(node => problem.AzimuthalCoverage[node]);
        if (resolution is not null)
            map.Fields[MapField.Resolution] = grid.Raster(node => resolution[node] * GeoPoint.MetresPerDegree);
        if (settings.Anisotropy)
            AddAnisotropy(map, grid, model);
        return map;
    }

    /// <summary>The unknowns are terms of the slowness, so the fast axis is where they are most negative.</summary>
    private static void AddAnisotropy(VelocityMap map, GeoGrid grid, double[] model)
    {
        Complex Term(int node, GeoPoint seenFrom) => -new Complex(model[grid.Count + node], model[2 * grid.Count + node])
            * Complex.FromPolarCoordinates(1, 2 * GeoGrid.Twist(seenFrom, grid.Nodes[node]));
        GeoRaster cos = grid.Raster((node, at) => Term(node, at).Real), sin = grid.Raster((node, at) => Term(node, at).Imaginary);
        map.Fields[MapField.Anisotropy] = cos.Zip(sin, double.Hypot);
        map.Fields[MapField.FastAxis] = cos.Zip(sin, (x, y) => (90 * double.Atan2Pi(y, x) + 180) % 180);
    }
}
