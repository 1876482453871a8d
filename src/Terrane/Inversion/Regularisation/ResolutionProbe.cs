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
    /// <summary>
    /// Gives the four models that four probes' noise-free data are inverted to, with a tolerance for the solution.
    /// </summary>
    private delegate Vector128<float>[] Resolver(Vector128<float>[] probes, double tolerance, RunContext workers);

    /// <summary>The diagonal under a penalty, for every unknown in the blocks; 0 for the rest.</summary>
    public static double[] Diagonal(
        DataOperator data, Regulariser regulariser, double smoothing, IReadOnlyList<GridBlock> blocks, int probes, long seed,
        RunContext run)
    {
        Resolver Start(RunContext own)
        {
            var lsqr = new Lsqr(data, regulariser, own);
            return (vectors, tolerance, workers) =>
                lsqr.Solve(data.Multiply(vectors, workers), Vector128.Create((float)smoothing), null, tolerance);
        }

        // No rank has the whole matrix, so ranks take each batch together. Threads do better with one each.
        return Diagonal(data.Columns, blocks, probes, seed, (count, probe) =>
        {
            var shared = run.Share("probes", "Probing resolution", count, Packing.Values<float>());
            var together = new Lazy<Resolver>(() => Start(run));
            return run.Ranks.Count > 1
                ? shared.InTurn((batch, all) => probe.Read(batch, together.Value(probe.Of(batch), probe.Tolerance, all)))
                : shared.Map(() => Start(run.Inner), (batch, resolve) =>
                    probe.Read(batch, resolve(probe.Of(batch), probe.Tolerance, run.Inner)));
        });
    }

    /// <summary>The same under a Gaussian prior, whose solver takes four batches at once.</summary>
    public static double[] Diagonal(LinearPosterior posterior, IReadOnlyList<GridBlock> blocks, int probes, long seed)
    {
        int columns = posterior.Departure.Length;
        return Diagonal(columns, blocks, probes, seed, (count, probe) =>
            [.. Enumerable.Range(0, count).Chunk(4).SelectMany(batches =>
        {
            var vectors = new LaneArray(columns);
            foreach (var (k, quads) in batches.Select(probe.Of).Index())
            {
                for (int lane = 0; lane < Quads.Lanes; lane++)
                    vectors.SetLane(k * Quads.Lanes + lane, quads.Lane(lane));
            }

            var found = posterior.Departures(posterior.Solve(posterior.Image(vectors)));
            return batches.Select((batch, k) =>
                probe.Read(batch, Quads.Of(columns, (lane, i) => found[i, k * Quads.Lanes + lane])));
        })]);
    }

    private static double[] Diagonal(
        int columns, IReadOnlyList<GridBlock> blocks, int probes, long seed, Func<int, Probes, float[][]> respond)
    {
        int[] probeOf = new int[columns];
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
        double[] signs = Array.ConvertAll(probeOf, _ => random.Uniform() < 0.5 ? -1.0 : 1.0), diagonal = new double[columns];
        int batches = probeOf.Max() / Quads.Lanes + 1;
        IEnumerable<int> NodesOf(int batch) =>
            Enumerable.Range(0, columns).Where(i => probeOf[i] >= 0 && probeOf[i] / Quads.Lanes == batch);
        float[][] responses = respond(batches, new(
            batch => Quads.Of(columns, (lane, i) => probeOf[i] == batch * Quads.Lanes + lane ? signs[i] : 0),
            (batch, resolved) => [.. NodesOf(batch).Select(i => resolved[i][probeOf[i] % Quads.Lanes])],
            isExact ? 1e-6 : 2e-3));
        foreach (var (node, response) in responses.SelectMany((values, batch) => NodesOf(batch).Zip(values)))
            diagonal[node] = signs[node] * response;

        // Neighbours are in different probes, so their errors are independent and a local mean cuts them.
        foreach (var block in isExact ? [] : blocks)
            MovingAverage.Apply(diagonal.AsSpan(block.Offset, block.Count), block.Grid.Indexed(), new(1, 1, 1));
        return Array.ConvertAll(diagonal, value => isExact ? value : Math.Clamp(value, 0, 1));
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

    /// <summary>Each batch's four probes, the way to read its own nodes from their models, and how exactly to solve.</summary>
    private sealed record Probes(Func<int, Vector128<float>[]> Of, Func<int, Vector128<float>[], float[]> Read, double Tolerance);
}
