using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Terrane.Numerics;

namespace Terrane.Inversion;

/// <summary>
/// The small matrices of conjugate gradients, by which each lane's directions serve the others too (O'Leary, 1980). A matrix is a
/// register for each of its sixteen rows.
/// </summary>
internal static class LaneMixing
{
    private const int Lanes = LaneArray.Lanes;

    /// <summary>A direction with less than this part of its length apart from the others is lost in rounding.</summary>
    private const double Dependent = 1e-5;

    /// <summary>AᵀB, summed by stripes so that it does not depend on the threads.</summary>
    public static Vector512<float>[] Gram(LaneArray a, LaneArray b, RunContext run) =>
        run.MapStripes(a.Length, (from, to) => Gram(a.Slice(from, to - from), b.Slice(from, to - from)))
            .Aggregate((x, y) => [.. x.Zip(y, (p, q) => p + q)]);

    /// <summary>target ← first + sign × A matrix. The target may be either of the others.</summary>
    public static void Add(
        LaneArray target, LaneArray first, float sign, LaneArray a, Vector512<float>[] matrix, RunContext run) =>
        run.ForStripes(a.Length, (from, to) => Add(target, first, sign, a, matrix, from, to));

    /// <summary>G⁻¹B for a symmetric G, by Gauss-Jordan elimination. Dependent directions get rows of zeros.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Vector512<float>[] Solve(Vector512<float>[] gram, Vector512<float>[] rightSide)
    {
        const int Width = 2 * Lanes;
        Span<double> rows = stackalloc double[Lanes * Width];
        for (int a = 0; a < Lanes; a++)
        {
            for (int b = 0; b < Lanes; b++)
                (rows[a * Width + b], rows[a * Width + Lanes + b]) = (((double)gram[a][b] + gram[b][a]) / 2, rightSide[a][b]);
        }

        for (int a = 0; a < Lanes; a++)
        {
            var own = rows.Slice(a * Width, Width);
            double scale = own[a] > Dependent * gram[a][a] && own[a] > 1e-20 ? 1 / own[a] : 0;
            foreach (ref double value in own)
                value *= scale;
            for (int b = 0; b < Lanes; b++)
            {
                double factor = b == a ? 0 : rows[b * Width + a];
                for (int c = 0; c < Width; c++)
                    rows[b * Width + c] -= factor * own[c];
            }
        }

        var solution = new Vector512<float>[Lanes];
        for (int a = 0; a < Lanes; a++)
        {
            for (int b = 0; b < Lanes; b++)
                solution[a] = solution[a].WithElement(b, (float)rows[a * Width + Lanes + b]);
        }

        return solution;
    }

    /// <summary>The diagonal of a matrix alone, for lanes that do not share their equations.</summary>
    public static Vector512<float>[] Diagonal(Vector512<float> values) =>
        [.. Enumerable.Range(0, Lanes).Select(lane => Vector512<float>.Zero.WithElement(lane, values[lane]))];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Vector512<float>[] Gram(LaneArray a, LaneArray b)
    {
        var gram = new Vector512<float>[Lanes];
        for (int row = 0; row < Lanes; row += 8)
        {
            Vector512<float> s0 = default, s1 = default, s2 = default, s3 = default;
            Vector512<float> s4 = default, s5 = default, s6 = default, s7 = default;
            for (int i = 0; i < a.Length; i++)
            {
                ref float own = ref a[i, row];
                var other = b[i];
                (s0, s1, s2) = (Term(ref own, 0, other, s0), Term(ref own, 1, other, s1), Term(ref own, 2, other, s2));
                (s3, s4, s5) = (Term(ref own, 3, other, s3), Term(ref own, 4, other, s4), Term(ref own, 5, other, s5));
                (s6, s7) = (Term(ref own, 6, other, s6), Term(ref own, 7, other, s7));
            }

            ((ReadOnlySpan<Vector512<float>>)[s0, s1, s2, s3, s4, s5, s6, s7]).CopyTo(gram.AsSpan(row));
        }

        return gram;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add(LaneArray target, LaneArray first, float sign, LaneArray a, Vector512<float>[] m, int from, int to)
    {
        var (m0, m1, m2, m3, m4, m5, m6, m7) = (m[0], m[1], m[2], m[3], m[4], m[5], m[6], m[7]);
        var (m8, m9, m10, m11, m12, m13, m14, m15) = (m[8], m[9], m[10], m[11], m[12], m[13], m[14], m[15]);
        for (int i = from; i < to; i++)
        {
            ref float own = ref a[i, 0];
            var p = Term(ref own, 0, m0, Term(ref own, 1, m1, Term(ref own, 2, m2, Term(ref own, 3, m3, default))));
            var q = Term(ref own, 4, m4, Term(ref own, 5, m5, Term(ref own, 6, m6, Term(ref own, 7, m7, default))));
            var r = Term(ref own, 8, m8, Term(ref own, 9, m9, Term(ref own, 10, m10, Term(ref own, 11, m11, default))));
            var s = Term(ref own, 12, m12, Term(ref own, 13, m13, Term(ref own, 14, m14, Term(ref own, 15, m15, default))));
            target[i] = first[i] + (p + q + (r + s)) * sign;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<float> Term(ref float lanes, int lane, Vector512<float> value, Vector512<float> sum) =>
        Vector512.MultiplyAddEstimate(Vector512.Create(Unsafe.Add(ref lanes, lane)), value, sum);
}
