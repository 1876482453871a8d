using Terrane.Inversion;
using Terrane.Numerics;

namespace Terrane.SurfaceWaves;

/// <summary>
/// One map's linear problem (Barmin, Ritzwoller and Levshin, 2001): minimise Σ w² (G m − d)² + α² |m − S m|² + β² |h m|². Here m
/// is the slowness less the reference's, and d the same along each path, both over the mean slowness; the weights w have a
/// mean square of 1; and h = 1 / (1 + ρ / ρ₀) grows to 1 as the path density ρ falls.
/// </summary>
internal sealed class MapProblem
{
    /// <summary>ρ₀ as a part of the typical density.</summary>
    private const double SparseDensity = 0.1;

    /// <summary>A residual beyond this many robust deviations counts in proportion to its size, not its square.</summary>
    private const double HuberLimit = 4;

    private readonly ReadOnlyMemory<SparseEntry>[] rows;
    private readonly double[] referenceAlongPaths;

    /// <param name="paths">Of one wave and period.</param>
    /// <param name="kernels">Their rows.</param>
    /// <param name="grid">The nodes.</param>
    /// <param name="reference">The reference velocity at each node; NaN or null for the mean of the paths.</param>
    /// <param name="sigma">The smoothing width in degrees.</param>
    /// <param name="settings">Whether anisotropy is wanted, and its weight.</param>
    public MapProblem(
        IReadOnlyList<PathVelocity> paths, PathKernel[] kernels, GeoGrid grid, double[]? reference, double sigma,
        MapSettings settings)
    {
        (Paths, Grid, Sigma) = (paths, grid, sigma);
        rows = Array.ConvertAll(kernels, kernel => kernel.Row);
        double usual = Statistics.Median(paths.Select(path => path.Error).Where(double.IsFinite));
        double[] weights = [.. paths.Select(path => path.Weight * (path.Error > 0 ? usual / path.Error : 1))];
        double norm = Statistics.Rms(weights);
        Weights = Array.ConvertAll(weights, weight => weight / norm);
        MeanSlowness = paths.Select((path, i) => Weights[i] * Weights[i] / path.Velocity).Average();
        ReferenceSlowness = [.. grid.Nodes.Select((_, node) => reference?[node] > 0 ? 1 / reference[node] : MeanSlowness)];
        referenceAlongPaths = Array.ConvertAll(rows, row => Dot(row.Span, ReferenceSlowness));
        Data = [.. paths.Select((path, i) => (1 / path.Velocity - referenceAlongPaths[i]) / MeanSlowness)];

        var smoother = new GaussianSmoother(grid, sigma);
        (Density, AzimuthalCoverage) = Coverage(kernels, grid);
        SmoothDensity = smoother.Smooth(Density);
        TypicalDensity = Statistics.Median(Density.Where(density => density > 0));
        float[] damping = [.. Enumerable.Range(0, (settings.Anisotropy ? 3 : 1) * grid.Count).Select(column => (float)(
            Math.Sqrt(grid.Areas[column % grid.Count]) * (column < grid.Count ? 1 : settings.AnisotropyWeight)
            / (1 + SmoothDensity[column % grid.Count] / (SparseDensity * TypicalDensity))))];
        Equations = new(rows, smoother.Roughness(settings.Anisotropy ? settings.AnisotropyWeight : null), damping);
    }

    public IReadOnlyList<PathVelocity> Paths { get; }

    public GeoGrid Grid { get; }

    public double Sigma { get; }

    public PenalisedEquations Equations { get; }

    public double[] Weights { get; }

    public double[] Data { get; }

    public double MeanSlowness { get; }

    public double[] ReferenceSlowness { get; }

    /// <summary>Path length per area, as the number of paths across a square of one spacing.</summary>
    public double[] Density { get; }

    public double[] SmoothDensity { get; }

    /// <summary>The median density of the nodes that paths reach.</summary>
    public double TypicalDensity { get; }

    /// <summary>
    /// The mean over the bins of azimuth, over the fullest: 1 where paths run every way alike, 0.1 where only one way.
    /// </summary>
    public double[] AzimuthalCoverage { get; }

    /// <summary>The α at which the data and the smoothing have about equal say at a typical node.</summary>
    public double Balance()
    {
        double[] diagonal = new double[Equations.Damping.Length];
        for (int path = 0; path < rows.Length; path++)
        {
            foreach (var (column, value) in rows[path].Span)
                diagonal[column] += Weights[path] * Weights[path] * value * value;
        }

        return Math.Sqrt(Statistics.Median(diagonal.Take(Grid.Count).Where(sum => sum > 0)));
    }

    /// <summary>The map for these weights of the paths.</summary>
    public double[] Solve(double[] weights, WeightTrial chosen, double tolerance, RunContext context) =>
        Equations.Solve([new(weights, chosen.Alpha, chosen.Beta) { Data = Data }], tolerance, context)[0];

    /// <summary>(G m) of one path.</summary>
    public double Along(int path, double[] model) => Dot(rows[path].Span, model);

    /// <summary>The velocity of one path through a model; through the reference if the model is empty.</summary>
    public double Predict(int path, double[] model) => 1 / (referenceAlongPaths[path] + MeanSlowness * Along(path, model));

    /// <summary>
    /// Wild data could drive a linear estimate of slowness through zero, so no node is much faster than every path.
    /// </summary>
    public double[] Bounded(double[] model)
    {
        double least = Math.Min(1 / Paths.Max(path => path.Velocity), ReferenceSlowness.Min()) / 1.5;
        return [.. model.Select((value, node) =>
            node < Grid.Count ? Math.Max(value, (least - ReferenceSlowness[node]) / MeanSlowness) : value)];
    }

    /// <summary>The weights, with those of wild residuals cut down (Huber, 1964).</summary>
    public double[] RobustWeights(double[] model)
    {
        double[] residuals = [.. Data.Select((datum, path) => Weights[path] * (datum - Along(path, model)))];
        double limit = HuberLimit * Statistics.RobustDeviation(residuals);
        return [.. Weights.Zip(
            residuals, (weight, residual) => limit > 0 && Math.Abs(residual) > limit
                ? weight * Math.Sqrt(limit / Math.Abs(residual)) : weight)];
    }

    private static double Dot(ReadOnlySpan<SparseEntry> row, double[] values)
    {
        double sum = 0;
        foreach (var (column, value) in row)
            sum += column < values.Length ? value * values[column] : 0;
        return sum;
    }

    private static (double[] Density, double[] Azimuthal) Coverage(IEnumerable<PathKernel> kernels, GeoGrid grid)
    {
        double[] lengths = new double[PathKernels.Bins * grid.Count];
        foreach (var kernel in kernels)
        {
            foreach (var (column, length) in kernel.Bearings.Span)
                lengths[column] += length;
        }

        double[][] nodes = [.. lengths.Chunk(PathKernels.Bins)];
        return (
            [.. nodes.Zip(grid.Areas, (bins, area) => bins.Sum() / area)],
            Array.ConvertAll(nodes, bins => bins.Max() > 0 ? bins.Average() / bins.Max() : 0));
    }
}
