using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Terrane.Numerics;

namespace Terrane.Inversion;

/// <summary>
/// The weighted derivative matrix G = P W A, applied to four vectors at once, one in each SIMD lane. Reading the matrix is
/// the whole cost, so four trade-off weights, or four probes, cost the same as one.
/// </summary>
/// <remarks>
/// P removes the weighted mean from each group of rows whose data are known only relative to each other, and leaves the
/// other rows alone.
/// </remarks>
internal sealed class DataOperator
{
    private const int MostBlocks = 16;

    private readonly IReadOnlyList<ReadOnlyMemory<SparseEntry>> rows;
    private readonly float[] weights;
    private readonly int[] groups;

    /// <param name="rows">The rows of A.</param>
    /// <param name="weights">The diagonal of W: one over each datum's error; 0 leaves a row out.</param>
    /// <param name="groups">Each row's group, or −1. The rows of a group are consecutive.</param>
    /// <param name="columns">The number of unknowns.</param>
    public DataOperator(IReadOnlyList<ReadOnlyMemory<SparseEntry>> rows, IEnumerable<double> weights, int[] groups, int columns)
    {
        this.rows = rows;
        this.weights = [.. weights.Select(weight => (float)weight)];
        this.groups = groups;
        Columns = columns;
        Entries = rows.Sum(row => (long)row.Length);

        // The blocks depend only on the matrix, so that sums do not depend on the number of threads.
        int wanted = (int)Math.Clamp(Entries / (8L * columns + 100_000), 1, MostBlocks);
        var blocks = new List<Range>();
        long seen = 0;
        for (int start = 0, row = 0; row < rows.Count; row++)
        {
            seen += rows[row].Length;
            if (row + 1 == rows.Count || (seen * wanted >= Entries * (blocks.Count + 1) && !Continues(row + 1)))
            {
                blocks.Add(start..(row + 1));
                start = row + 1;
            }
        }

        Blocks = blocks;
    }

    public int Rows => rows.Count;

    public int Columns { get; }

    public long Entries { get; }

    /// <summary>Runs of rows with about equal work, which split no group.</summary>
    public IReadOnlyList<Range> Blocks { get; }

    /// <summary>The diagonal of (WA)ᵀWA.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float[] Diagonal()
    {
        float[] diagonal = new float[Columns];
        for (int row = 0; row < Rows; row++)
        {
            float square = weights[row] * weights[row];
            foreach (var entry in rows[row].Span)
                diagonal[entry.Column] += square * entry.Value * entry.Value;
        }

        return diagonal;
    }

    /// <summary>G x.</summary>
    public Vector128<float>[] Multiply(Vector128<float>[] x, RunContext run)
    {
        var product = new Vector128<float>[Rows];
        run.For(Blocks.Count, block => Sweep(Blocks[block], x, default, product, null));
        return product;
    }

    /// <summary>
    /// In one pass over a block: u ← G x + keep × u, and then sum += Gᵀu if a sum is given. Returns |u|² over the block.
    /// The vector u must have no part that P would remove.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector256<double> Sweep(
        Range block, Vector128<float>[] x, Vector128<float> keep, Vector128<float>[] u, Vector128<float>[]? sum)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(Math.Min(x.Length, sum?.Length ?? Columns), Columns);
        Vector256<double> squares = default;
        for (int first = block.Start.Value, end; first < block.End.Value; first = end)
        {
            Vector128<float> mean = default;
            float total = 0;
            for (end = first; end == first || Continues(end); end++)
            {
                u[end] = keep * u[end] + (weights[end] == 0 ? default : weights[end] * Dot(rows[end].Span, x));
                (mean, total) = (mean + weights[end] * u[end], total + weights[end] * weights[end]);
            }

            mean = groups[first] >= 0 && total > 0 ? mean / total : default;
            for (int row = first; row < end; row++)
            {
                u[row] -= weights[row] * mean;
                squares += Quads.Widen(u[row] * u[row]);
                if (sum is not null && weights[row] != 0)
                    Scatter(rows[row].Span, weights[row] * u[row], sum);
            }
        }

        return squares;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> Dot(ReadOnlySpan<SparseEntry> row, Vector128<float>[] x)
    {
        ref var first = ref MemoryMarshal.GetArrayDataReference(x);
        Vector128<float> a = default, b = default, c = default, d = default;
        for (; row.Length >= 4; row = row[4..])
        {
            a = Vector128.MultiplyAddEstimate(Unsafe.Add(ref first, (uint)row[0].Column), Vector128.Create(row[0].Value), a);
            b = Vector128.MultiplyAddEstimate(Unsafe.Add(ref first, (uint)row[1].Column), Vector128.Create(row[1].Value), b);
            c = Vector128.MultiplyAddEstimate(Unsafe.Add(ref first, (uint)row[2].Column), Vector128.Create(row[2].Value), c);
            d = Vector128.MultiplyAddEstimate(Unsafe.Add(ref first, (uint)row[3].Column), Vector128.Create(row[3].Value), d);
        }

        foreach (ref readonly var entry in row)
            a = Vector128.MultiplyAddEstimate(Unsafe.Add(ref first, (uint)entry.Column), Vector128.Create(entry.Value), a);
        return a + b + (c + d);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Scatter(ReadOnlySpan<SparseEntry> row, Vector128<float> scale, Vector128<float>[] sum)
    {
        ref var first = ref MemoryMarshal.GetArrayDataReference(sum);
        foreach (ref readonly var entry in row)
        {
            ref var target = ref Unsafe.Add(ref first, (uint)entry.Column);
            target = Vector128.MultiplyAddEstimate(scale, Vector128.Create(entry.Value), target);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Continues(int row) => row < groups.Length && groups[row] >= 0 && groups[row] == groups[row - 1];
}
