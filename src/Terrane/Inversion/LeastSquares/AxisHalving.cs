using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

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
        var coarse = new Vector128<float>[outer * CoarseCount * inner];
        Restrict(Array.ConvertAll(fine, Vector128.Create), coarse);
        return Array.ConvertAll(coarse, quad => quad[0]);
    }

    /// <summary>coarse ← Pᵀ fine.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Restrict(ReadOnlySpan<Vector128<float>> fine, Span<Vector128<float>> coarse)
    {
        coarse.Clear();
        for (int slab = 0, at = 0; slab < outer; slab++)
        {
            var target = coarse.Slice(slab * CoarseCount * inner, CoarseCount * inner);
            foreach (ref readonly var blend in blends.AsSpan())
            {
                for (int k = 0; k < inner; k++, at++)
                {
                    target[blend.A + k] += blend.WeightA * fine[at];
                    target[blend.B + k] += blend.WeightB * fine[at];
                    target[blend.C + k] += blend.WeightC * fine[at];
                }
            }
        }
    }

    /// <summary>fine += P coarse.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddProlonged(ReadOnlySpan<Vector128<float>> coarse, Span<Vector128<float>> fine)
    {
        for (int slab = 0, at = 0; slab < outer; slab++)
        {
            var source = coarse.Slice(slab * CoarseCount * inner, CoarseCount * inner);
            foreach (ref readonly var blend in blends.AsSpan())
            {
                for (int k = 0; k < inner; k++, at++)
                {
                    fine[at] += blend.WeightA * source[blend.A + k]
                        + blend.WeightB * source[blend.B + k]
                        + blend.WeightC * source[blend.C + k];
                }
            }
        }
    }
}
