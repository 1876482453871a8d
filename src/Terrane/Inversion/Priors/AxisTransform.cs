using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Terrane.Numerics;

namespace Terrane.Inversion;

/// <summary>A dense matrix that is applied along one axis of a three-dimensional array, in every lane.</summary>
internal sealed class AxisTransform
{
    /// <summary>Four lines by four rows of the matrix keep sixteen sums in registers, for eight loads.</summary>
    private const int Tile = 4;

    private const int LinesPerItem = 64;

    /// <summary>With fewer multiplications than this, waking a second thread costs more than it saves.</summary>
    private const int FewestForThreads = 200_000;

    // For each tile of rows, its columns one after another.
    private readonly float[] tiles;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public AxisTransform(int rows, int columns, Func<int, int, double> entry)
    {
        (Rows, Columns) = (rows, columns);
        tiles = new float[(rows + Tile - 1) / Tile * Tile * columns];
        for (int row = 0; row < rows; row++)
        {
            for (int column = 0; column < columns; column++)
                tiles[(row / Tile * columns + column) * Tile + row % Tile] = (float)entry(row, column);
        }
    }

    public int Rows { get; }

    public int Columns { get; }

    /// <summary>target[o, row, i] ← Σ matrix[row, column] × source[o, column, i], for o below outer and i below inner.</summary>
    public void Apply(LaneArray source, LaneArray target, int outer, int inner, RunContext run)
    {
        int lines = outer * inner;
        ArgumentOutOfRangeException.ThrowIfLessThan(source.Length, lines * Columns);
        var workers = (long)lines * Rows * Columns < FewestForThreads ? run.Inner : run;
        workers.For((lines + LinesPerItem - 1) / LinesPerItem, item =>
            Apply(source.Span, target.Span, inner, item * LinesPerItem, Math.Min(lines, (item + 1) * LinesPerItem)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<float> Add(Vector512<float> sum, Vector512<float> a, Vector512<float> b) =>
        Vector512.MultiplyAddEstimate(a, b, sum);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Apply(Span<Vector512<float>> source, Span<Vector512<float>> target, int inner, int from, int to)
    {
        Span<int> reads = stackalloc int[Tile], writes = stackalloc int[Tile];
        for (int first = from; first < to; first += Tile)
        {
            // A tile that runs past the end does its last line again.
            for (int k = 0; k < Tile; k++)
            {
                var (o, i) = Math.DivRem(Math.Min(first + k, to - 1), inner);
                (reads[k], writes[k]) = (o * Columns * inner + i, o * Rows * inner + i);
            }

            for (int row = 0; row < Rows; row += Tile)
                Multiply(source, target, reads, writes, inner, row);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Multiply(
        Span<Vector512<float>> source, Span<Vector512<float>> target, Span<int> reads, Span<int> writes, int inner, int row)
    {
        Vector512<float> a0 = default, a1 = default, a2 = default, a3 = default, b0 = default, b1 = default, b2 = default;
        Vector512<float> b3 = default, c0 = default, c1 = default, c2 = default, c3 = default, d0 = default, d1 = default;
        Vector512<float> d2 = default, d3 = default;
        ref Vector512<float> p0 = ref source[reads[0]], p1 = ref source[reads[1]], p2 = ref source[reads[2]],
            p3 = ref source[reads[3]];
        nint at = 0;
        foreach (ref readonly var weights in MemoryMarshal.Cast<float, (float A, float B, float C, float D)>(
            tiles.AsSpan(row * Columns, Tile * Columns)))
        {
            Vector512<float> x0 = Unsafe.Add(ref p0, at), x1 = Unsafe.Add(ref p1, at);
            Vector512<float> x2 = Unsafe.Add(ref p2, at), x3 = Unsafe.Add(ref p3, at), w = Vector512.Create(weights.A);
            (a0, a1, a2, a3) = (Add(a0, w, x0), Add(a1, w, x1), Add(a2, w, x2), Add(a3, w, x3));
            w = Vector512.Create(weights.B);
            (b0, b1, b2, b3) = (Add(b0, w, x0), Add(b1, w, x1), Add(b2, w, x2), Add(b3, w, x3));
            w = Vector512.Create(weights.C);
            (c0, c1, c2, c3) = (Add(c0, w, x0), Add(c1, w, x1), Add(c2, w, x2), Add(c3, w, x3));
            w = Vector512.Create(weights.D);
            (d0, d1, d2, d3) = (Add(d0, w, x0), Add(d1, w, x1), Add(d2, w, x2), Add(d3, w, x3));
            at += inner;
        }

        var (o0, o1, o2, o3) = (writes[0], writes[1], writes[2], writes[3]);
        target = target[(row * inner)..];
        (target[o0], target[o1], target[o2], target[o3]) = (a0, a1, a2, a3);
        if (row + 1 < Rows)
            (target[o0 + inner], target[o1 + inner], target[o2 + inner], target[o3 + inner]) = (b0, b1, b2, b3);
        if (row + 2 >= Rows)
            return;

        target = target[(2 * inner)..];
        (target[o0], target[o1], target[o2], target[o3]) = (c0, c1, c2, c3);
        if (row + 3 < Rows)
            (target[o0 + inner], target[o1 + inner], target[o2 + inner], target[o3 + inner]) = (d0, d1, d2, d3);
    }
}
