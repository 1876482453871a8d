using System.Numerics;
using Terrane.Earth;
using Terrane.Inversion;
using Terrane.Numerics;

namespace Terrane.SurfaceWaves;

/// <summary>Makes one map: chooses its weights, solves for it, and appraises it.</summary>
internal static class MapInversion
{
    /// <summary>Where the smoothed path density is below this, a map says nothing.</summary>
    private const double LeastDensity = 0.3;

    /// <summary>No map is taken to be better than this part of its velocity.</summary>
    private const double LeastError = 1e-3;

    /// <summary>The factor on a map's error at a node: data count for less where paths are fewer than is typical.</summary>
    public static double ErrorFactor(double density, double typical) =>
        density < Math.Min(LeastDensity, typical / 4) ? double.NaN : Math.Sqrt(Math.Max(1, typical / density));

    public static VelocityMap Solve(MapProblem problem, MapPrior beliefs, MapSettings settings, RunContext context)
    {
        bool isEstimated = settings.LeavesWeightsOpen && beliefs.IsFeasible, hasRange = settings.Range && beliefs.IsFeasible;
        var estimate = isEstimated || hasRange ? new MapEstimate(problem, beliefs, settings, context) : null;
        var (model, weights, solver, (chosen, trials, referenceRms)) = isEstimated
            ? (estimate!.Model, problem.Weights, estimate, estimate.Validation)
            : Penalised(problem, settings, context);
        model = problem.Bounded(model);

        var (grid, paths) = (problem.Grid, problem.Paths);
        var fit = new MapFit(
            paths, [.. paths.Select((_, path) => problem.Predict(path, model))],
            Statistics.Rms(paths.Select((path, index) => path.Velocity - problem.Predict(index, []))),
            problem.Sigma, chosen, trials, referenceRms);
        double[]? resolution = null;
        if (settings.Appraise)
        {
            var appraisal = new MapAppraisal(problem, weights, solver, settings.Seed, context);
            resolution = appraisal.Resolution();
            var sizes = settings.Checkerboards.Count > 0
                ? settings.Checkerboards : MapAppraisal.UsualSizes(resolution, grid);
            fit = fit with { Checkerboards = appraisal.Checkerboards(sizes, fit.Rms * problem.MeanSlowness, model) };
        }

        double Slowness(int node) => problem.ReferenceSlowness[node] + problem.MeanSlowness * model[node];
        var map = new VelocityMap(paths[0].Key, grid.Raster(node => 1 / Slowness(node))) { Fit = fit };
        double error = Math.Max(chosen.Rms * problem.MeanSlowness, LeastError);
        if (hasRange)
            AddRange(map, problem, model, estimate!);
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

    /// <summary>The map of Barmin, Ritzwoller and Levshin (2001), with whichever weights are not given cross-validated.</summary>
    private static (double[] Model, double[] Weights, IMapSolver Solver,
        (WeightTrial, WeightTrial[], double) Validation) Penalised(
        MapProblem problem, MapSettings settings, RunContext context)
    {
        const double Tolerance = 2e-4;
        var validation = new CrossValidation(problem, settings.Seed, context);
        var chosen = validation.Choose(settings.Smoothing, settings.Damping);
        double[] weights = problem.RobustWeights(problem.Solve(problem.Weights, chosen, 10 * Tolerance, context));
        return (
            problem.Solve(weights, chosen, Tolerance, context),
            weights,
            new PenalisedMap(problem.Equations, new(weights, chosen.Alpha, chosen.Beta), context),
            (chosen, [.. validation.Trials], validation.ReferenceRms));
    }

    /// <summary>A map that was made by another rule is further from the truth by its distance from the estimate.</summary>
    private static void AddRange(VelocityMap map, MapProblem problem, double[] model, MapEstimate estimate)
    {
        double[] deviations = estimate.Deviations();
        double End(int node, int sign)
        {
            double slowness = problem.ReferenceSlowness[node] + problem.MeanSlowness * model[node];
            double half = PosteriorSamples.NinetyPercent * double.Hypot(deviations[node], model[node] - estimate.Centre[node]);
            return Math.Exp(sign * half * problem.MeanSlowness / slowness) / slowness;
        }

        map.Fields[MapField.Low] = problem.Grid.Raster(node => End(node, -1));
        map.Fields[MapField.High] = problem.Grid.Raster(node => End(node, 1));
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
