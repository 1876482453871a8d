using System.Runtime.Intrinsics;
using Terrane.Earth;
using Terrane.Inversion;
using Terrane.Numerics;
using Terrane.Tomography;

namespace Terrane.SurfaceWaves;

/// <summary>A pattern of velocity anomalies, and what the paths make of it; both as fractions.</summary>
/// <param name="Size">The side of a square, in degrees.</param>
/// <param name="Pattern">What went in.</param>
/// <param name="Recovered">What came out.</param>
internal sealed record Checkerboard(double Size, GeoRaster Pattern, GeoRaster Recovered);

/// <summary>What a map can resolve, with the paths and weights that it was made with.</summary>
internal sealed class MapAppraisal(MapProblem problem, double[] weights, WeightTrial chosen, int seed, RunContext context)
{
    private const double Amplitude = 0.05, Tolerance = 5e-3;

    /// <summary>Beyond this many sets of spikes, the remaining nodes take the mean of their neighbours' widths.</summary>
    private const int MostCombs = 192;

    private readonly NormalEquations equations = problem.Equations(weights);
    private readonly GeoGrid grid = problem.Grid;

    /// <summary>
    /// The base width in degrees of the cone that best fits each node's row of the resolution matrix, GᵀG (GᵀG + Q)⁻¹ eᵢ. Rows
    /// far
    /// apart hardly overlap, so one solution for a comb of spikes gives many. NaN where no path comes near.
    /// </summary>
    public double[] Resolution()
    {
        var random = new RandomStream(seed, 1);
        List<int> nodes = [.. Enumerable.Range(0, grid.Count).Where(node => problem.SmoothDensity[node] > 0.1)
            .OrderBy(_ => random.NextBits())];
        double[] widths = [.. grid.Nodes.Select(_ => double.NaN)];
        double pilot = Statistics.Median(
            Widths(Combs(nodes, 24 * problem.Sigma, Quads.Lanes), 12 * problem.Sigma).Select(fit => fit.Width));
        double apart = Math.Max(8 * grid.Spacing, 2 * pilot);
        var batches = Combs(nodes, apart, MostCombs).Chunk(Quads.Lanes).ToList();
        var fits = context.Map(batches.Count, batch => Widths(batches[batch], 0.6 * apart));
        foreach (var (node, width) in fits.SelectMany(batch => batch))
            widths[node] = width;

        double[] measured = [.. widths];
        foreach (int node in nodes.Where(node => double.IsNaN(measured[node])))
        {
            widths[node] = grid.Near(node, Math.Max(2 * grid.Spacing, apart / 6)).Select(other => measured[other.Node])
                .Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average();
        }

        return widths;
    }

    /// <summary>Inverts up to four patterns, with noise as large as the map's residuals.</summary>
    /// <param name="sizes">The sides of their squares, in degrees.</param>
    /// <param name="noise">The RMS of the weighted residuals, as a part of the slowness.</param>
    public List<Checkerboard> Checkerboards(IReadOnlyList<double> sizes, double noise)
    {
        // The squares are laid out about the middle of the map, so that they keep their shape near a pole.
        var centre = grid.Latitudes.Span > 120 ? default : GeoPoint.Centre(grid.Nodes);
        double Pattern(GeoVector at, double size) =>
            Amplitude * double.SinPi(180 * double.AsinPi(Math.Clamp(at.Dot(centre.North), -1, 1)) / size)
            * double.SinPi(180 * double.Atan2Pi(at.Dot(centre.East), at.Dot(centre.Vector)) / size);
        double[][] patterns = [.. sizes.Select(size => Array.ConvertAll(grid.Vectors, at => Pattern(at, size)))];
        var random = new RandomStream(seed, 2);
        var data = Quads.Of(weights.Length, (lane, path) =>
            lane < sizes.Count ? weights[path] * problem.Along(path, patterns[lane]) + noise * random.Normal() : 0);
        var models = Solve(equations.RightSide(data));
        return [.. sizes.Select((size, lane) => new Checkerboard(
            size, grid.Raster(node => patterns[lane][node]), grid.Raster(node => models[node][lane])))];
    }

    /// <summary>Squares about as wide as the typical cone, and twice that.</summary>
    public static double[] UsualSizes(double[] resolution, double spacing)
    {
        double typical = Statistics.Median(resolution.Where(double.IsFinite));
        double size = Math.Min(45, Nice.Step(double.MaxNumber(3 * spacing, typical)));
        return [size, 2 * size];
    }

    private Vector128<float>[] Solve(Vector128<float>[] right) => equations.Solve(
        right, Vector128.Create((float)chosen.Alpha), Vector128.Create((float)chosen.Beta), Tolerance, context.Cancellation);

    /// <summary>Deals nodes into sets whose members are this many degrees apart. Those that fit in none are left out.</summary>
    private List<List<int>> Combs(List<int> nodes, double apart, int most)
    {
        List<List<int>> combs = [];
        double nearest = double.CosPi(Math.Min(apart, 180) / 180);
        foreach (int node in nodes)
        {
            var at = grid.Vectors[node];
            var comb = combs.Find(comb => comb.TrueForAll(other => grid.Vectors[other].Dot(at) < nearest));
            if (comb is null && combs.Count < most)
                combs.Add(comb = []);
            comb?.Add(node);
        }

        return combs;
    }

    private List<(int Node, double Width)> Widths(IReadOnlyList<List<int>> combs, double reach)
    {
        // Alternating signs keep the faint tails of distant spikes from adding up.
        static float Sign(int place) => place % 2 == 0 ? 1 : -1;
        var spikes = new Vector128<float>[problem.Columns];
        var members = combs.SelectMany((comb, lane) => comb.Select((node, place) => (Node: node, Lane: lane, Sign: Sign(place))))
            .ToList();
        foreach (var (node, lane, sign) in members)
            spikes[node] = spikes[node].WithElement(lane, sign);
        var rows = equations.DataProduct(Solve(spikes));
        return members.ConvertAll(
            spike => (spike.Node, ConeWidth(spike.Node, reach, other => spike.Sign * rows[other][spike.Lane])));
    }

    /// <summary>
    /// The least-squares cone has the greatest (Σ row × cone)² / Σ area × cone². None is narrower than two spacings.
    /// </summary>
    private double ConeWidth(int node, double reach, Func<int, double> row)
    {
        var near = grid.Near(node, reach)
            .ConvertAll(other => (other.Distance, Value: row(other.Node), Area: grid.Areas[other.Node]));
        double best = 0, width = 2 * reach;
        for (double radius = grid.Spacing; radius < 1.5 * reach; radius *= 1.06)
        {
            double overlap = 0, norm = 0;
            foreach (var (distance, value, area) in near)
            {
                double cone = Math.Max(0, 1 - distance / radius);
                (overlap, norm) = (overlap + value * cone, norm + area * cone * cone);
            }

            if (overlap / Math.Sqrt(norm) > best)
                (best, width) = (overlap / Math.Sqrt(norm), 2 * radius);
        }

        return width;
    }
}
