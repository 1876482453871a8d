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
        float[] fixedPart = new float[dataDiagonal.Length];
        TensorPrimitives.MultiplyAdd(regulariser.Damping, regulariser.Damping, dataDiagonal, fixedPart);
        finest = new(null, fixedPart, regulariser.Diagonal());
        foreach (var (block, grids) in regulariser.Pyramids.Blocks)
            hierarchies.Add((block.Offset, Coarsen(block, grids, fixedPart)));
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

    /// <summary>The data's part of each coarse diagonal is estimated by restricting the fine one.</summary>
    private List<Level> Coarsen(GridBlock block, IReadOnlyList<CoarseGrid> grids, float[] fixedPart)
    {
        var restricted = Array.ConvertAll(fixedPart[block.Offset..(block.Offset + block.Count)], Vector128.Create);
        return [.. grids.Select(grid =>
        {
            var level = new Level(grid.Halving, new float[grid.Penalty.Length], grid.Penalty);
            grid.Halving.Restrict(restricted, restricted = level.Work, run);
            for (int i = 0; i < restricted.Length; i++)
                level.Fixed[i] = grid.Coherence * restricted[i][0];
            return level;
        })];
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
