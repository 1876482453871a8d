using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Terrane.Numerics;

namespace Terrane.Inversion;

/// <summary>
/// Adds up what the parts of a matrix give to each column, with the same result in any order and on any ranks. Each value is
/// first rounded to a multiple of 2⁻⁵⁰ of its column's size, after which no addition rounds (Demmel and Nguyen, 2013).
/// </summary>
/// <remarks>An inversion grows one differing bit to a thousandth of its misfit, so nearly exact would not do.</remarks>
/// <param name="parts">This rank's parts.</param>
/// <param name="used">The columns that any rank has entries in.</param>
internal sealed class ExactSums(DataPart[] parts, int[] used)
{
    private readonly Vector128<float>[][] values = Array.ConvertAll(parts, part => new Vector128<float>[part.Columns.Length]);
    private readonly Vector256<double>[] sizes = new Vector256<double>[used.Length], totals = new Vector256<double>[used.Length];

    /// <summary>Takes what a part has scattered over the columns, and leaves zeros there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Take(int part, Vector128<float>[] scattered)
    {
        var (columns, own) = (parts[part].Columns, values[part]);
        for (int k = 0; k < columns.Length; k++)
            (own[k], scattered[columns[k]]) = (scattered[columns[k]], default);
    }

    /// <summary>Adds the total over all the ranks' parts to a sum.</summary>
    public void AddTo(Vector128<float>[] sum, RunContext run)
    {
        if (run.Ranks.Count == 1)
        {
            // One stripe's values then stay in the cache through all three steps.
            run.ForStripes(used.Length, (from, to) =>
            {
                Measure(from, to);
                Add(from, to);
                Deliver(sum, from, to);
            });
            return;
        }

        run.ForStripes(used.Length, Measure);
        run.Ranks.Sum(MemoryMarshal.Cast<Vector256<double>, double>(sizes.AsSpan()));
        run.ForStripes(used.Length, Add);
        run.Ranks.Sum(MemoryMarshal.Cast<Vector256<double>, double>(totals.AsSpan()));
        run.ForStripes(used.Length, (from, to) => Deliver(sum, from, to));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Measure(int from, int to)
    {
        var own = sizes;
        own.AsSpan(from..to).Clear();
        for (int part = 0; part < parts.Length; part++)
        {
            var (slots, given) = (parts[part].SlotsAmong(used), values[part]);
            for (int k = FirstFrom(slots, from); k < slots.Length && slots[k] < to; k++)
                own[slots[k]] += Quads.Widen(Vector128.Abs(given[k]));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(int from, int to)
    {
        // Only a size's exponent is used. The odd factor keeps a size that is a power of two, give or take a bit, off the edge.
        var (shifts, own, exponent) = (sizes, totals, Vector256.Create(double.PositiveInfinity));
        for (int slot = from; slot < to; slot++)
            (shifts[slot], own[slot]) = (6 * ((1.0123456789 * shifts[slot]) & exponent), default);
        for (int part = 0; part < parts.Length; part++)
        {
            var (slots, given) = (parts[part].SlotsAmong(used), values[part]);
            for (int k = FirstFrom(slots, from); k < slots.Length && slots[k] < to; k++)
                own[slots[k]] += Quads.Widen(given[k]) + shifts[slots[k]] - shifts[slots[k]];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Deliver(Vector128<float>[] sum, int from, int to)
    {
        for (int slot = from; slot < to; slot++)
            sum[used[slot]] += Quads.Narrow(totals[slot]);
    }

    private static int FirstFrom(int[] slots, int from) => Array.BinarySearch(slots, from) is var at && at < 0 ? ~at : at;
}
