using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Terrane.Numerics;

namespace Terrane.Inversion;

/// <summary>
/// Passes values between a grid and one with half the nodes along one axis. The prolongation P is cubic B-spline
/// subdivision, smooth enough for second differences, and restriction is its transpose.
/// </summary>
internal sealed class AxisHalving
{
    private readonly int outer, inner;

    // Each fine node is a blend of three neighbouring coarse ones.
    private readonly (int A, int B, int C, float WeightA, float WeightB, float WeightC)[] blends;

    public AxisHalving(int[] counts, int axis)
    {
        outer = counts[..axis].Aggregate(1, (a, b) => a * b);
        inner = counts[(axis + 1)..].Aggregate(1, (a, b) => a * b);
        int fineCount = counts[axis];
        CoarseCount = fineCount / 2 + 1;
        blends = [.. Enumerable.Range(0, fineCount).Select(i => (
            Math.Max(i / 2 - 1, 0) * inner, i / 2 * inner, Math.Min(i / 2 + 1, CoarseCount - 1) * inner,
            i % 2 == 0 ? 0.125f : 0, i % 2 == 0 ? 0.75f : 0.5f, i % 2 == 0 ? 0.125f : 0.5f))];
    }

    public int CoarseCount { get; }

    /// <summary>
    /// |Δᵏb|² / Σb for the basis function b after some halvings, over the same for a single node; k is the order, 0 to 2.
    /// </summary>
    public static double Energy(int halvings, int order)
    {
        // A cubic B-spline of unit knot spacing has ∫b² = 151/315, ∫b′² = 2/3 and ∫b″² = 8/3. A node has 1, 2 and 6.
        double integral = order switch { 0 => 151.0 / 315, 1 => 2.0 / 3 / 2, _ => 8.0 / 3 / 6 };
        return halvings == 0 ? 1 : integral / Math.Pow(2, 2 * order * halvings);
    }

    public float[] Restrict(float[] fine)
    {
        float[] coarse = new float[outer * CoarseCount * inner];
        for (int start = 0, at = 0; start < coarse.Length; start += CoarseCount * inner)
        {
            foreach (var (a, b, c, weightA, weightB, weightC) in blends)
            {
                for (int k = start; k < start + inner; k++, at++)
                {
                    coarse[a + k] += weightA * fine[at];
                    coarse[b + k] += weightB * fine[at];
                    coarse[c + k] += weightC * fine[at];
                }
            }
        }

        return coarse;
    }

    /// <summary>coarse ← Pᵀ fine.</summary>
    public void Restrict(ReadOnlyMemory<Vector128<float>> fine, Vector128<float>[] coarse, RunContext run) =>
        InPieces(run, (slabs, lines) => Restrict(fine.Span, coarse, slabs, lines));

    /// <summary>fine += P coarse.</summary>
    public void AddProlonged(Vector128<float>[] coarse, Memory<Vector128<float>> fine, RunContext run) =>
        InPieces(run, (slabs, lines) => AddProlonged(coarse, fine.Span, slabs, lines));

    /// <summary>Lines of nodes along the axis are independent, so threads divide the slabs, or else the lines of one.</summary>
    private void InPieces(RunContext run, Action<Range, Range> work)
    {
        int pieces = run.ForLength(outer * blends.Length * inner).Work.Workers;
        Range Piece(int count, int k) => (int)((long)count * k / pieces)..(int)((long)count * (k + 1) / pieces);
        run.For(pieces, k => work(outer > 1 ? Piece(outer, k) : 0..1, outer > 1 ? 0..inner : Piece(inner, k)));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Restrict(ReadOnlySpan<Vector128<float>> fine, Span<Vector128<float>> coarse, Range slabs, Range lines)
    {
        int first = lines.Start.Value, end = lines.End.Value, skipped = inner - (end - first);
        for (int slab = slabs.Start.Value; slab < slabs.End.Value; slab++)
        {
            var target = coarse.Slice(slab * CoarseCount * inner, CoarseCount * inner);
            for (int node = 0; skipped > 0 && node < CoarseCount; node++)
                target[(node * inner)..][lines].Clear();
            if (skipped == 0)
                target.Clear();

            int at = slab * blends.Length * inner + first - skipped;
            foreach (ref readonly var blend in blends.AsSpan())
            {
                at += skipped;
                for (int k = first; k < end; k++, at++)
                {
                    target[blend.A + k] += blend.WeightA * fine[at];
                    target[blend.B + k] += blend.WeightB * fine[at];
                    target[blend.C + k] += blend.WeightC * fine[at];
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddProlonged(ReadOnlySpan<Vector128<float>> coarse, Span<Vector128<float>> fine, Range slabs, Range lines)
    {
        int first = lines.Start.Value, end = lines.End.Value, skipped = inner - (end - first);
        for (int slab = slabs.Start.Value; slab < slabs.End.Value; slab++)
        {
            var source = coarse.Slice(slab * CoarseCount * inner, CoarseCount * inner);
            int at = slab * blends.Length * inner + first - skipped;
            foreach (ref readonly var blend in blends.AsSpan())
            {
                at += skipped;
                for (int k = first; k < end; k++, at++)
                {
                    fine[at] += blend.WeightA * source[blend.A + k]
                        + blend.WeightB * source[blend.B + k]
                        + blend.WeightC * source[blend.C + k];
                }
            }
        }
    }
}
