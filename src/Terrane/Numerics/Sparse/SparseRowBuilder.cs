using System.Runtime.CompilerServices;

namespace Terrane.Numerics;

/// <summary>One non-zero of a sparse row.</summary>
internal readonly record struct SparseEntry(int Column, float Value);

/// <summary>Sums contributions into sparse rows, one row after another. One instance serves one thread.</summary>
internal sealed class SparseRowBuilder(int columns)
{
    /// <summary>Rows are cut from slabs of this many entries, which the garbage collector never has to move.</summary>
    private const int SlabLength = 1 << 15;

    private readonly float[] sums = new float[columns];
    private readonly int[] touched = new int[columns + 1];
    private int count;
    private Memory<SparseEntry> free;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int column, double value)
    {
        // Without a branch, which would be mispredicted half the time. A column that is listed twice does no harm.
        float before = sums[column], after = before + (float)value;
        touched[count] = column;
        count += (before == 0) & (after != 0) & (count < columns) ? 1 : 0;
        sums[column] = after;
    }

    /// <summary>Returns the row so far, and starts an empty one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlyMemory<SparseEntry> Finish()
    {
        if (free.Length < count)
            free = GC.AllocateUninitializedArray<SparseEntry>(Math.Max(count, SlabLength));

        var entries = free.Span;
        int length = 0;
        foreach (int column in touched.AsSpan(0, count))
        {
            if (sums[column] != 0)
                entries[length++] = new(column, sums[column]);
            sums[column] = 0;
        }

        var row = free[..length];
        (free, count) = (free[length..], 0);
        return row;
    }
}
