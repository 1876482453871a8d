using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Terrane.Numerics;

namespace Terrane.Inversion;

/// <summary>
/// The Jacobian A, applied to sixteen vectors at once. Each rank holds some of its rows, and every rank gets the whole product.
/// </summary>
/// <remarks>
/// Aᵀu is summed in 32-bit fixed point, which is exact in any order, so it does not depend on threads or ranks. By Cauchy and
/// Schwarz, |Σᵢ aᵢⱼ uᵢ| ≤ |w aⱼ| |u / w| for any weights w, which sets each column's and each lane's unit.
/// </remarks>
internal sealed class LaneJacobian
{
    /// <summary>With fewer entries than this, waking a second thread costs more than it saves.</summary>
    private const int FewestForThreads = 100_000;

    private const float FullScale = 2e9f;

    private readonly (int Number, ReadOnlyMemory<SparseEntry> Entries)[] rows;
    private readonly Range[] pieces;
    private readonly LaneArray[] sums;
    private readonly float[] columnScales, errors;
    private readonly RunContext run;

    /// <param name="rowAt">Gives each row, and its part.</param>
    /// <param name="weights">One over each datum's error, roughly; 0 for one that no product will have a value for.</param>
    /// <param name="columns">The number of unknowns.</param>
    /// <param name="run">The ranks that hold the rows between them.</param>
    public LaneJacobian(
        Func<int, (ReadOnlyMemory<SparseEntry> Entries, int Part)> rowAt, double[] weights, int columns, RunContext run)
    {
        (Rows, Columns, this.run) = (weights.Length, columns, run);
        errors = Array.ConvertAll(weights, weight => weight > 0 ? (float)(1 / weight) : 0);

        // The rows of one part touch the same columns, and so find them in the cache.
        long[] order = [.. Enumerable.Range(0, Rows).Where(i => rowAt(i).Part >= 0).Select(i => ((long)rowAt(i).Part << 32) + i)];
        Array.Sort(order);
        rows = Array.ConvertAll(order, key => ((int)key, rowAt((int)key).Entries));
        pieces = Divide(rows, run.Work.Workers);
        sums = Array.ConvertAll(pieces, _ => new LaneArray(columns));

        // Only a size's exponent is used. The odd factor keeps a size that is a power of two, give or take a bit, off the edge.
        double[] squares = ColumnSquares(weights);
        run.Ranks.Sum(squares);
        columnScales = Array.ConvertAll(
            squares, square => square > 1e-60 ? float.ScaleB(1, -1 - Math.ILogB(1.0123456789 * Math.Sqrt(square))) : 0);
    }

    public int Rows { get; }

    public int Columns { get; }

    /// <summary>image ← A x.</summary>
    public void Multiply(LaneArray x, LaneArray image)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(x.Length, Columns);
        image.Span.Clear();
        run.For(pieces.Length, k => Multiply(rows.AsSpan(pieces[k]), x.Span, image.Span));
        if (run.Ranks.Count == 1)
            return;

        foreach (var share in run.Ranks.Exchange(Packing.Bytes(writer =>
        {
            writer.WriteValues<int>(Array.ConvertAll(rows, row => row.Number));
            writer.WriteValues<Vector512<float>>(Array.ConvertAll(rows, row => image[row.Number]));
        })).Select(Packing.Reader))
        {
            foreach (var (number, value) in share.ReadValues<int>().Zip(share.ReadValues<Vector512<float>>()))
                image[number] = value;
        }
    }

    /// <summary>result ← Aᵀu.</summary>
    public void MultiplyTransposed(LaneArray u, LaneArray result)
    {
        var norm = Vector512.Sqrt(run.MapStripes(Rows, (from, to) => Squares(u.Span, from, to)).Aggregate((a, b) => a + b));
        var scale = Vector512.GreaterThan(norm, Vector512.Create(1e-25f)) & (Vector512.Create(FullScale) / norm);
        run.For(pieces.Length, k => Scatter(rows.AsSpan(pieces[k]), u.Span, scale, sums[k].Span));
        run.ForStripes(Columns, Gather);
        if (run.Ranks.Count > 1)
        {
            var own = MemoryMarshal.Cast<Vector512<float>, int>(sums[0].Span);
            double[] totals = new double[own.Length];
            for (int i = 0; i < own.Length; i++)
                totals[i] = own[i];
            run.Ranks.Sum(totals);
            for (int i = 0; i < own.Length; i++)
                own[i] = (int)(long)totals[i];
        }

        run.ForStripes(Columns, (from, to) => Deliver(result.Span, norm / FullScale, from, to));
    }

    private static Range[] Divide((int, ReadOnlyMemory<SparseEntry> Entries)[] rows, int workers)
    {
        long entries = rows.Sum(row => (long)row.Entries.Length), seen = 0;
        var pieces = new Range[entries < FewestForThreads ? 1 : workers];
        for (int k = 0, end = 0; k < pieces.Length; k++)
        {
            int start = end;
            while (end < rows.Length && (k + 1 == pieces.Length || seen < entries * (k + 1) / pieces.Length))
                seen += rows[end++].Entries.Length;
            pieces[k] = start..end;
        }

        return pieces;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Multiply(
        Span<(int Number, ReadOnlyMemory<SparseEntry> Entries)> rows, Span<Vector512<float>> x, Span<Vector512<float>> image)
    {
        ref var first = ref MemoryMarshal.GetReference(x);
        foreach (ref readonly var row in rows)
        {
            Vector512<float> a = default, b = default, c = default, d = default;
            var rest = row.Entries.Span;
            for (; rest.Length >= 4; rest = rest[4..])
            {
                a = Term(ref first, rest[0], a);
                b = Term(ref first, rest[1], b);
                c = Term(ref first, rest[2], c);
                d = Term(ref first, rest[3], d);
            }

            foreach (ref readonly var entry in rest)
                a = Term(ref first, entry, a);
            image[row.Number] = a + b + (c + d);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<float> Term(ref Vector512<float> first, in SparseEntry entry, Vector512<float> sum) =>
        Vector512.MultiplyAddEstimate(Unsafe.Add(ref first, (uint)entry.Column), Vector512.Create(entry.Value), sum);

    /// <summary>This is also the check of every column against its bounds, which the kernels then leave out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] ColumnSquares(double[] weights)
    {
        double[] squares = new double[Columns];
        foreach (var (number, entries) in rows)
        {
            double weight = weights[number] * weights[number];
            foreach (ref readonly var entry in entries.Span)
                squares[entry.Column] += weight * entry.Value * entry.Value;
        }

        return squares;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector512<float> Squares(Span<Vector512<float>> u, int from, int to)
    {
        Vector512<float> sum = default;
        for (int i = from; i < to; i++)
            sum += u[i] * errors[i] * (u[i] * errors[i]);
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scatter(
        Span<(int Number, ReadOnlyMemory<SparseEntry> Entries)> own, Span<Vector512<float>> u, Vector512<float> scale,
        Span<Vector512<float>> sum)
    {
        ref var first = ref Unsafe.As<Vector512<float>, Vector512<int>>(ref MemoryMarshal.GetReference(sum));
        ref float scales = ref MemoryMarshal.GetArrayDataReference(columnScales);
        foreach (ref readonly var row in own)
        {
            var value = scale * u[row.Number];
            foreach (ref readonly var entry in row.Entries.Span)
            {
                nuint column = (uint)entry.Column;
                ref var target = ref Unsafe.Add(ref first, column);
                target += Vector512.ConvertToInt32Native(value * (entry.Value * Unsafe.Add(ref scales, column)));
            }
        }
    }

    /// <summary>Adds the threads' sums to the first, and leaves zeros in the others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(int from, int to)
    {
        var total = sums[0].Span;
        foreach (var other in sums.AsSpan(1))
        {
            var part = other.Span;
            for (int j = from; j < to; j++)
                (total[j], part[j]) = ((total[j].AsInt32() + part[j].AsInt32()).AsSingle(), default);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Deliver(Span<Vector512<float>> result, Vector512<float> unit, int from, int to)
    {
        var total = sums[0].Span;
        for (int j = from; j < to; j++)
        {
            float size = columnScales[j] > 0 ? 1 / columnScales[j] : 0;
            (result[j], total[j]) = (Vector512.ConvertToSingle(total[j].AsInt32()) * unit * size, default);
        }
    }
}
