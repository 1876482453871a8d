using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Terrane.Numerics;

namespace Terrane.Inversion;

/// <summary>
/// An approximate inverse of H = GᵀG + λ LᵀL + D², as M⁻¹ = Σ Pₗ diag(PₗᵀH Pₗ)⁻¹ Pₗᵀ over ever coarser grids (Bramble, Pasciak
/// and Xu, 1990). Without it LSQR spreads a smooth change by one node an iteration, and a fine grid needs thousands.
/// </summary>
internal sealed class MultilevelPreconditioner
{
    private readonly Regulariser regulariser;
    private readonly RunContext run;
    private readonly Level finest;
    private readonly List<(int Offset, List<Level> Levels)> hierarchies = [];
    private readonly Vector128<float>[] masked;

    public MultilevelPreconditioner(Regulariser regulariser, float[] dataDiagonal, RunContext run)
    {
        (this.regulariser, this.run) = (regulariser, run);
        masked = new Vector128<float>[regulariser.Held.Count > 0 ? dataDiagonal.Length : 0];
        float[] fixedPart = [.. dataDiagonal.Select((value, i) => value + regulariser.Damping[i] * regulariser.Damping[i])];
        finest = new(null, fixedPart, regulariser.Diagonal());
        foreach (var terms in regulariser.Differences.GroupBy(term => term.Block))
            hierarchies.Add((terms.Key.Offset, Coarsen(terms.Key, [.. terms], fixedPart)));
    }

    /// <summary>Sets each lane's λ.</summary>
    public void Weigh(Vector128<float> smoothing)
    {
        foreach (var level in hierarchies.SelectMany(hierarchy => hierarchy.Levels).Append(finest))
        {
            run.ForStripes(level.Inverse.Length, (from, to) =>
            {
                for (int i = from; i < to; i++)
                {
                    var diagonal = Vector128.Create(level.Fixed[i]) + smoothing * level.Penalty[i];
                    level.Inverse[i] = Vector128.GreaterThan(diagonal, default) & (Vector128<float>.One / diagonal);
                }
            });
        }
    }

    /// <summary>result ← M⁻¹ vector. It is 0 for unknowns that are held, so they never move.</summary>
    public void Apply(Vector128<float>[] vector, Vector128<float>[] result)
    {
        if (masked.Length > 0)
        {
            vector.CopyTo(masked, 0);
            regulariser.ClearHeld(vector = masked);
        }

        Scale(vector, finest.Inverse, result);
        foreach (var (offset, levels) in hierarchies)
        {
            for (int l = 0; l < levels.Count; l++)
                levels[l].Halving!.Restrict(l == 0 ? vector.AsMemory(offset) : levels[l - 1].Work, levels[l].Work, run);
            foreach (var level in levels)
                Scale(level.Work, level.Inverse, level.Work);
            for (int l = levels.Count - 1; l >= 0; l--)
                levels[l].Halving!.AddProlonged(levels[l].Work, l == 0 ? result.AsMemory(offset) : levels[l - 1].Work, run);
        }

        regulariser.ClearHeld(result);
    }

    private void Scale(Vector128<float>[] values, Vector128<float>[] factors, Vector128<float>[] result) =>
        run.ForStripes(values.Length, (from, to) =>
            TensorPrimitives.Multiply(Floats(values, from, to), Floats(factors, from, to), Floats(result, from, to)));

    private static Span<float> Floats(Vector128<float>[] quads, int from, int to) =>
        MemoryMarshal.Cast<Vector128<float>, float>(quads.AsSpan(from..to));

    /// <summary>
    /// Halves the axes along which smoothing binds most tightly, round after round. The diagonals on each coarse grid are
    /// estimated by restricting the fine ones and scaling by the shape of the coarse basis function.
    /// </summary>
    private static List<Level> Coarsen(GridBlock block, Difference[] terms, float[] fixedPart)
    {
        var levels = new List<Level>();
        int[] counts = [.. block.Counts], halvings = [0, 0, 0];
        float[][] diagonals = [fixedPart[block.Offset..(block.Offset + block.Count)], .. terms.Select(term => term.Diagonal())];
        double[] strengths = [.. diagonals.Skip(1).Select(diagonal => diagonal.Sum(value => (double)value))];
        double Share(Difference term) => Enumerable.Range(0, 3).Aggregate(
            1.0, (share, axis) => share * AxisHalving.Energy(halvings[axis], axis == term.Axis ? term.Order : 0));

        while (counts.Any(count => count > 3))
        {
            double[] binding = [.. Enumerable.Range(0, 3).Select(axis =>
                counts[axis] <= 3 ? -1 : terms.Select((term, t) => term.Axis == axis ? strengths[t] * Share(term) : 0).Sum())];
            int[] axes = [.. Enumerable.Range(0, 3).Where(axis => binding[axis] >= binding.Max() / 4)];
            foreach (int axis in axes)
            {
                var halving = new AxisHalving(counts, axis);
                diagonals = [.. diagonals.Select(halving.Restrict)];
                (counts[axis], halvings[axis]) = (halving.CoarseCount, halvings[axis] + 1);
                var level = new Level(halving, new float[diagonals[0].Length], new float[diagonals[0].Length]);
                levels.Add(level);
                if (axis != axes[^1])
                    continue;

                // A ray adds up coherently along the whole width of a coarse basis function.
                double energy = halvings.Aggregate(1.0, (share, times) => share * AxisHalving.Energy(times, 0));
                double coherent = (2 << halvings.Max()) * energy;
                double[] shares = [.. terms.Select(Share)];
                for (int i = 0; i < level.Fixed.Length; i++)
                {
                    level.Fixed[i] = (float)(coherent * diagonals[0][i]);
                    for (int t = 0; t < terms.Length; t++)
                        level.Penalty[i] += (float)(shares[t] * diagonals[t + 1][i]);
                }
            }
        }

        return levels;
    }

    /// <summary>
    /// One grid: how it comes from the finer one, and the parts of H's diagonal that do and do not scale with λ.
    /// </summary>
    private sealed record Level(AxisHalving? Halving, float[] Fixed, float[] Penalty)
    {
        public Vector128<float>[] Inverse { get; } = new Vector128<float>[Fixed.Length];

        public Vector128<float>[] Work { get; } = new Vector128<float>[Halving is null ? 0 : Fixed.Length];
    }
}
