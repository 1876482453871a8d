using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Terrane.Numerics;

namespace Terrane.Inversion;

/// <summary>Rows of a <see cref="DataOperator"/> that one thread always takes together, and the kernels that read them.</summary>
internal sealed class DataPart
{
    private readonly DataRow[] rows;
    private readonly bool hasGroups;
    private int[]? slots;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public DataPart(int[] numbers, int start, Func<int, DataRow> rowAt, int columns)
    {
        (Rows, Start, rows) = (numbers, start, Array.ConvertAll(numbers, number => rowAt(number)));
        hasGroups = rows.Any(row => row.Group >= 0);

        // This is also the check of every column against its bounds, which the kernels then leave out.
        byte[] isTouched = new byte[columns];
        foreach (var row in rows)
        {
            foreach (var entry in row.Entries.Span)
                isTouched[entry.Column] = 1;
        }

        Columns = new int[isTouched.AsSpan().Count((byte)1)];
        for (int k = 0, column = -1; k < Columns.Length; k++)
            Columns[k] = column += isTouched[column + 1] == 1 ? 1 : 1 + isTouched.AsSpan(column + 1).IndexOf((byte)1);
    }

    /// <summary>The rows' numbers in the whole matrix.</summary>
    public int[] Rows { get; }

    /// <summary>Where their values start in this rank's share of a vector.</summary>
    public int Start { get; }

    /// <summary>The columns in which they have entries, in order.</summary>
    public int[] Columns { get; }

    /// <summary>The place of each of its columns in the ordered list of all that are used.</summary>
    public int[] SlotsAmong(int[] used)
    {
        if (slots is not null)
            return slots;

        int[] found = new int[Columns.Length];
        for (int k = 0, slot = 0; k < found.Length; found[k++] = slot)
            slot += used[slot] == Columns[k] ? 0 : used.AsSpan(slot).IndexOf(Columns[k]);
        return slots = found;
    }

    /// <summary>u ← W A x + keep × u, for the rows that are in groups.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void StartGroups(Vector128<float>[] x, Vector128<float> keep, Vector128<float>[] u)
    {
        for (int k = 0; hasGroups && k < rows.Length; k++)
        {
            if (rows[k].Group >= 0)
                u[Start + k] = keep * u[Start + k] + Product(rows[k], x);
        }
    }

    /// <summary>Adds w u to the sum of each row's group.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddToGroups(Vector128<float>[] u, Vector256<double>[] sums)
    {
        for (int k = 0; hasGroups && k < rows.Length; k++)
        {
            if (rows[k].Group >= 0)
                sums[rows[k].Group] += Quads.Widen(rows[k].Weight * u[Start + k]);
        }
    }

    /// <summary>Finishes u ← G x + keep × u, and then sum += Gᵀu if a sum is given. Returns |u|².</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector128<float> Sweep(
        Vector128<float>[] x, Vector128<float> keep, Vector128<float>[] means, Vector128<float>[] u, Vector128<float>[]? sum)
    {
        Vector256<double> squares = default;
        for (int k = 0; k < rows.Length; k++)
        {
            ref readonly var row = ref rows[k];
            ref var value = ref u[Start + k];
            value = row.Group >= 0 ? value - row.Weight * means[row.Group] : keep * value + Product(row, x);
            squares += Quads.Widen(value * value);
            if (sum is not null && row.Weight != 0)
                Scatter(row.Entries.Span, row.Weight * value, sum);
        }

        return Quads.Narrow(squares);
    }

    /// <summary>This part's share of <see cref="DataOperator.ColumnSums"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector128<float> SumColumns(Func<int, DataRow, Vector128<float>> factorOfRow, Vector128<float>[] sums)
    {
        Vector128<float> signless = Vector128.Create(0, -0f, 0, 0), squared = Vector128.Create(0, 0, -1, 0).AsSingle();
        for (int k = 0; k < rows.Length; k++)
        {
            var factor = factorOfRow(Rows[k], rows[k]);
            foreach (ref readonly var entry in factor == default ? [] : rows[k].Entries.Span)
            {
                var value = Vector128.Create(entry.Value);
                var forms = Vector128.ConditionalSelect(squared, value * value, Vector128.AndNot(value, signless));
                sums[entry.Column] += factor * forms.WithElement(3, 1);
            }
        }

        return default;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> Product(in DataRow row, Vector128<float>[] x) =>
        row.Weight == 0 ? default : row.Weight * Dot(row.Entries.Span, x);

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
}
