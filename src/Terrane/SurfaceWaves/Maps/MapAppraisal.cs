using System.Collections;
using System.Runtime.CompilerServices;
using Terrane.Earth;
using Terrane.Numerics;

namespace Terrane.SurfaceWaves;

/// <summary>A pattern of velocity anomalies, and what the paths make of it; both as fractions.</summary>
/// <param name="Size">The side of a square, in degrees.</param>
/// <param name="Pattern">What went in.</param>
/// <param name="Recovered">What came out.</param>
internal sealed record Checkerboard(double Size, GeoRaster Pattern, GeoRaster Recovered);

/// <summary>What a map can resolve, with the paths and weights that it was made with.</summary>
internal sealed class MapAppraisal(MapProblem problem, double[] weights, IMapSolver solver, int seed, RunContext context)
{
    /// <summary>Beyond this many sets of spikes, the remaining nodes take the mean of their neighbours' widths.</summary>
    private const int MostCombs = 192;

    /// <summary>This many sets of spikes show how far apart the rest must be.</summary>
    private const int PilotCombs = 4;

    /// <summary>A work item has this many, which fill the widest register.</summary>
    private const int CombsInBatch = 16;

    private readonly GeoGrid grid = problem.Grid;

    /// <summary>
    /// The base width in degrees of the cone that best fits each node's row of the resolution matrix, GᵀG (GᵀG + Q)⁻¹ eᵢ. Rows
    /// far apart hardly overlap, so one solution for a comb of spikes gives many. NaN where no path comes near.
    /// </summary>
    public double[] Resolution()
    {
        var random = new RandomStream(seed, 1);
        List<int> nodes = [.. Enumerable.Range(0, grid.Count).Where(node => problem.SmoothDensity[node] > 0.1)
            .OrderBy(_ => random.NextBits())];
        double[] widths = [.. grid.Nodes.Select(_ => double.NaN)];
        double pilot = Statistics.Median(Widths(Combs(nodes, 24 * problem.Sigma, PilotCombs), 12 * problem.Sigma));
        double apart = Math.Max(8 * grid.Spacing, 2 * pilot);
        var batches = Combs(nodes, apart, MostCombs).Chunk(CombsInBatch).ToList();
        double[][] fits = context.Share(solver.Key, null, batches.Count, Packing.Values<double>())
            .Map(batch => Widths(batches[batch], 0.6 * apart));
        var spikes = batches.SelectMany(batch => batch).SelectMany(comb => comb);
        foreach (var (node, width) in spikes.Zip(fits.SelectMany(fit => fit)))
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
    /// <param name="model">The map. The patterns are as strong as its anomalies, from 5 to 40%, to face the same noise.</param>
    public List<Checkerboard> Checkerboards(IReadOnlyList<double> sizes, double noise, double[] model)
    {
        double own = Statistics.Rms(model.Take(grid.Count).Where((_, node) => problem.Density[node] > 0));
        double amplitude = Math.Clamp(Nice.Digits(2 * own + 1e-3, 1), 0.05, 0.4);

        // The squares are laid out about the middle of the map, so that they keep their shape near a pole.
        var centre = grid.Latitudes.Span > 120 ? default : GeoPoint.Centre(grid.Nodes);
        double Pattern(GeoVector at, double size) =>
            amplitude * double.SinPi(180 * double.AsinPi(Math.Clamp(at.Dot(centre.North), -1, 1)) / size)
            * double.SinPi(180 * double.Atan2Pi(at.Dot(centre.East), at.Dot(centre.Vector)) / size);
        double[][] patterns = [.. sizes.Select(size => Array.ConvertAll(grid.Vectors, at => Pattern(at, size)))];
        var random = new RandomStream(seed, 2);
        double[][] models = solver.Invert([.. patterns.Select(pattern => weights.Select((weight, path) =>
            problem.Along(path, pattern) + (weight > 0 ? noise * random.Normal() / weight : 0)).ToArray())]);
        return [.. sizes.Select((size, lane) => new Checkerboard(
            size, grid.Raster(node => patterns[lane][node]), grid.Raster(node => models[lane][node])))];
    }

    /// <summary>Squares about as wide as the typical cone, and twice that; or half that, where the map is too small.</summary>
    public static double[] UsualSizes(double[] resolution, GeoGrid grid)
    {
        double typical = Statistics.Median(resolution.Where(double.IsFinite));
        double size = Math.Min(45, Nice.Step(double.MaxNumber(3 * grid.Spacing, typical)));
        return 4 * size < grid.Latitudes.Span || size < 6 * grid.Spacing ? [size, 2 * size] : [size / 2, size];
    }

    /// <summary>Deals nodes into sets whose members are this many degrees apart. Those that fit in none are left out.</summary>
    private List<List<int>> Combs(List<int> nodes, double apart, int most)
    {
        List<List<int>> combs = [];
        List<BitArray> taken = [];
        List<int> near = [];
        foreach (int node in nodes)
        {
            int comb = taken.FindIndex(covered => !covered[node]);
            if (comb < 0 && combs.Count == most)
                continue;
            if (comb < 0)
            {
                comb = combs.Count;
                combs.Add([]);
                taken.Add(new(grid.Count));
            }

            combs[comb].Add(node);
            grid.FindNear(node, apart, near);
            foreach (int other in near)
                taken[comb][other] = true;
        }

        return combs;
    }

    /// <summary>The width at each node of each comb in turn.</summary>
    private double[] Widths(IReadOnlyList<List<int>> combs, double reach)
    {
        // Alternating signs keep the faint tails of distant spikes from adding up.
        SparseEntry[][] spikes =
            [.. combs.Select(comb => comb.Select((node, place) => new SparseEntry(node, place % 2 == 0 ? 1 : -1)).ToArray())];
        return [.. spikes.Zip(solver.ResolutionRows(spikes))
            .SelectMany(comb => comb.First.Select(spike => ConeWidth(spike, reach, comb.Second)))];
    }

    /// <summary>
    /// The least-squares cone has the greatest (Σ row × cone)² / Σ area × cone². None is narrower than two spacings.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double ConeWidth(SparseEntry spike, double reach, double[] row)
    {
        const double Growth = 1.06;
        List<double> radii = [];
        for (double radius = grid.Spacing; radius < 1.5 * reach; radius *= Growth)
            radii.Add(radius);

        // The cone is linear in distance, so its sums follow from the moments of the rings between the radii.
        var rings = new (double Row, double RowMoment, double Area, double Moment, double Square)[radii.Count + 1];
        foreach (var (other, distance) in grid.Near(spike.Column, reach))
        {
            ref var ring = ref rings[radii.BinarySearch(distance) is var place && place < 0 ? ~place : place];
            double value = spike.Value * row[other], area = grid.Areas[other];
            ring = (ring.Row + value, ring.RowMoment + value * distance, ring.Area + area, ring.Moment + area * distance,
                ring.Square + area * distance * distance);
        }

        double best = 0, width = 2 * reach, inside = 0, insideMoment = 0, covered = 0, moment = 0, square = 0;
        foreach (var (radius, ring) in radii.Zip(rings))
        {
            (inside, insideMoment) = (inside + ring.Row, insideMoment + ring.RowMoment);
            (covered, moment, square) = (covered + ring.Area, moment + ring.Moment, square + ring.Square);
            double fit = (inside - insideMoment / radius) / Math.Sqrt(covered - (2 * moment - square / radius) / radius);
            if (fit > best)
                (best, width) = (fit, 2 * radius);
        }

        return width;
    }
}
