using System.Runtime.Intrinsics;
using Terrane.Earth;
using Terrane.Numerics;

namespace Terrane.Inversion;

/// <summary>
/// The diagonal of the resolution matrix R = (GᵀG + λ LᵀL + D²)⁻¹ GᵀG, by stochastic probing (Bekas, Kokiopoulou and Saad, 2007).
/// </summary>
/// <remarks>
/// A probe v has random signs on a lattice of nodes, and R v is one least-squares solution. At the probe's own nodes, v ⊙ R v is
/// the diagonal plus cross-talk from the others, which is small since they are far apart, and of random sign. With as
/// many probes as nodes it is exact.
/// </remarks>
internal static class ResolutionProbe
{
    /// <summary>The diagonal, for every unknown in the blocks; 0 for the rest.</summary>
    public static double[] Diagonal(
        DataOperator data,
        Regulariser regulariser,
        double smoothing,
        IReadOnlyList<GridBlock> blocks,
        int probes,
        long seed,
        RunContext run)
    {
        int[] probeOf = new int[data.Columns];
        probeOf.AsSpan().Fill(-1);
        bool isExact = blocks.Sum(block => block.Count) <= probes;
        foreach (var (number, block) in blocks.Index())
        {
            var periods = Periods(block.Grid, probes);
            for (int node = 0, earlier = blocks.Take(number).Sum(other => other.Count); node < block.Count; node++)
            {
                var (ix, iy, iz) = block.Grid.Split(node);
                int inTile = (ix % periods[0] * periods[1] + iy % periods[1]) * periods[2] + iz % periods[2];
                probeOf[block.Offset + node] = (earlier + (isExact ? node : inTile)) % probes;
            }
        }

        var random = new RandomStream(seed);
        double[] signs = Array.ConvertAll(probeOf, _ => random.Uniform() < 0.5 ? -1.0 : 1.0), diagonal = new double[data.Columns];
        int batches = probeOf.Max() / Quads.Lanes + 1;
        IEnumerable<int> NodesOf(int batch) =>
            Enumerable.Range(0, data.Columns).Where(i => probeOf[i] >= 0 && probeOf[i] / Quads.Lanes == batch);
        float[] Probe(int batch, Lsqr lsqr, RunContext workers)
        {
            var vectors = Quads.Of(data.Columns, (lane, i) => probeOf[i] == batch * Quads.Lanes + lane ? signs[i] : 0);
            double tolerance = isExact ? 1e-6 : 2e-3;
            var resolved = lsqr.Solve(data.Multiply(vectors, workers), Vector128.Create((float)smoothing), null, tolerance);
            return [.. NodesOf(batch).Select(i => resolved[i][probeOf[i] % Quads.Lanes])];
        }

        // No rank has the whole matrix, so ranks take each batch together. Threads do better with one each.
        var shared = run.Share("probes", "Probing resolution", batches, Packing.Values<float>());
        var together = new Lazy<Lsqr>(() => new(data, regulariser, run));
        float[][] responses = run.Ranks.Count > 1
            ? shared.InTurn((batch, all) => Probe(batch, together.Value, all))
            : shared.Map(() => new Lsqr(data, regulariser, run.Inner), (batch, lsqr) => Probe(batch, lsqr, run.Inner));
        foreach (var (node, response) in responses.SelectMany((values, batch) => NodesOf(batch).Zip(values)))
            diagonal[node] = signs[node] * response;

        // Neighbours are in different probes, so their errors are independent and a local mean cuts them.
        foreach (var block in isExact ? [] : blocks)
            MovingAverage.Apply(diagonal.AsSpan(block.Offset, block.Count), Indexed(block.Grid), new(1, 1, 1));
        return Array.ConvertAll(diagonal, value => isExact ? value : Math.Clamp(value, 0, 1));
    }

    private static Grid Indexed(Grid grid)
    {
        static Axis Indices(Axis axis) => Axis.Even(0, axis.Count - 1, axis.Count);
        return new(Indices(grid.X), Indices(grid.Y), Indices(grid.Z));
    }

    /// <summary>The lattice's period along each axis: as long and as equal as the number of probes allows.</summary>
    private static int[] Periods(Grid grid, int probes)
    {
        int[] counts = [grid.X.Count, grid.Y.Count, grid.Z.Count], periods = [1, 1, 1];
        int ProbesIfGrown(int axis) => periods[0] * periods[1] * periods[2] / periods[axis] * (periods[axis] + 1);
        IEnumerable<int> Growable() => Enumerable.Range(0, 3)
            .Where(axis => periods[axis] < counts[axis] && ProbesIfGrown(axis) <= probes);

        while (Growable().Any())
            periods[Growable().MinBy(axis => periods[axis])]++;
        return periods;
    }
}
