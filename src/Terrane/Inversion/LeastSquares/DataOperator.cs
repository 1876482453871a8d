using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Terrane.Numerics;

namespace Terrane.Inversion;

/// <summary>One row of the derivative matrix A, as one rank sees it.</summary>
/// <param name="Entries">Its non-zeros.</param>
/// <param name="Weight">One over the datum's error; 0 leaves the row out.</param>
/// <param name="Part">The rows with the same number are summed together, on one rank; −1 if this rank does not hold it.</param>
/// <param name="Group">The data with the same number are known only relative to each other; −1 if it is in no group.</param>
internal readonly record struct DataRow(ReadOnlyMemory<SparseEntry> Entries, float Weight, int Part, int Group = -1);

/// <summary>
/// The weighted derivative matrix G = P W A, where P removes each group's weighted mean. It is applied to four vectors at
/// once, one in each SIMD lane: reading the matrix is the whole cost, so four trade-off weights cost the same as one.
/// </summary>
/// <remarks>
/// Each rank holds some parts of the rows, and a vector over the rows has values for those alone. Each part is summed in single
/// precision, and the parts exactly, so it does not matter which thread or rank has which part.
/// </remarks>
internal sealed class DataOperator
{
    /// <summary>With fewer entries than this, waking a second thread costs more than it saves.</summary>
    private const int FewestForThreads = 100_000;

    private readonly DataPart[] parts;
    private readonly double[] groupWeights;
    private readonly int[] used;
    private readonly int held;
    private readonly long entries;
    private readonly ConcurrentBag<ExactSums> spareTotals = [];
    private readonly ConcurrentBag<Vector128<float>[]> spareScratch = [];

    /// <param name="rows">The number of data.</param>
    /// <param name="rowAt">Gives each one's row.</param>
    /// <param name="columns">The number of unknowns.</param>
    /// <param name="run">The ranks that hold the rows between them.</param>
    public DataOperator(int rows, Func<int, DataRow> rowAt, int columns, RunContext run)
    {
        (Rows, Columns) = (rows, columns);
        SortedDictionary<int, List<int>> members = [];
        List<double> squares = [];
        for (int i = 0; i < rows; i++)
        {
            var row = rowAt(i);
            if (row.Part >= 0)
                (members.TryGetValue(row.Part, out var list) ? list : members[row.Part] = []).Add(i);
            while (squares.Count <= row.Group)
                squares.Add(0);
            if (row.Group >= 0)
                squares[row.Group] += row.Weight * row.Weight;
            entries += row.Entries.Length;
        }

        int count = 0;
        (List<int> Rows, int Start)[] lists = [.. members.Values.Select(list => (list, (count += list.Count) - list.Count))];
        parts = Workers(run).Map(lists.Length, k => new DataPart([.. lists[k].Rows], lists[k].Start, rowAt, columns));
        (groupWeights, held) = ([.. squares], count);

        double[] isUsed = new double[columns];
        foreach (int column in parts.SelectMany(part => part.Columns))
            isUsed[column] = 1;
        run.Ranks.Sum(isUsed);
        used = [.. Enumerable.Range(0, columns).Where(column => isUsed[column] > 0)];
    }

    public int Rows { get; }

    public int Columns { get; }

    /// <summary>This rank's share of a vector over all the rows.</summary>
    public Vector128<float>[] Held(Func<int, Vector128<float>> valueOfRow) =>
        [.. parts.SelectMany(part => part.Rows).Select(valueOfRow)];

    /// <summary>The vector over all the rows, from each rank's share.</summary>
    public Vector128<float>[] Whole(Vector128<float>[] u, RunContext run)
    {
        var whole = new Vector128<float>[Rows];
        void Place(ReadOnlySpan<int> rows, ReadOnlySpan<Vector128<float>> values)
        {
            for (int k = 0; k < rows.Length; k++)
                whole[rows[k]] = values[k];
        }

        if (run.Ranks.Count == 1)
        {
            Array.ForEach(parts, part => Place(part.Rows, u.AsSpan(part.Start)));
            return whole;
        }

        foreach (var share in run.Ranks.Exchange(Packing.Bytes(writer =>
        {
            writer.WriteValues<int>([.. parts.SelectMany(part => part.Rows)]);
            writer.WriteValues<Vector128<float>>(u);
        })).Select(Packing.Reader))
        {
            Place(share.ReadValues<int>(), share.ReadValues<Vector128<float>>());
        }

        return whole;
    }

    /// <summary>This rank's share of G x.</summary>
    public Vector128<float>[] Multiply(Vector128<float>[] x, RunContext run)
    {
        var u = new Vector128<float>[held];
        var means = GroupMeans(x, default, u, run);
        Workers(run).For(parts.Length, k => parts[k].Sweep(x, default, means, u, null));
        return u;
    }

    /// <summary>
    /// In one pass: u ← G x + keep × u, and then sum += Gᵀu. Returns |u|². The vector u must have no part that P would remove.
    /// </summary>
    public Vector256<double> Sweep(
        Vector128<float>[] x, Vector128<float> keep, Vector128<float>[] u, Vector128<float>[] sum, RunContext run)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(x.Length, Columns);
        var means = GroupMeans(x, keep, u, run);
        return Accumulate((part, scratch) => part.Sweep(x, keep, means, u, scratch), sum, run);
    }

    /// <summary>For each column, Σᵢ fᵢ × (aᵢ, |aᵢ|, aᵢ², 1) over its non-zeros aᵢ in A, with a factor f for each row.</summary>
    public Vector128<float>[] ColumnSums(Func<int, DataRow, Vector128<float>> factorOfRow, RunContext run)
    {
        var sums = new Vector128<float>[Columns];
        Accumulate((part, scratch) => part.SumColumns(factorOfRow, scratch), sums, run);
        return sums;
    }

    /// <summary>The diagonal of (WA)ᵀWA.</summary>
    public float[] Diagonal(RunContext run) =>
        Array.ConvertAll(ColumnSums((_, row) => Vector128.Create(row.Weight * row.Weight), run), sums => sums[2]);

    private RunContext Workers(RunContext run) => entries < FewestForThreads ? run.Inner : run;

    /// <summary>Starts the rows that are in groups, which cannot be finished until every part has added to their means.</summary>
    private Vector128<float>[] GroupMeans(Vector128<float>[] x, Vector128<float> keep, Vector128<float>[] u, RunContext run)
    {
        if (groupWeights.Length == 0)
            return [];

        Workers(run).For(parts.Length, k => parts[k].StartGroups(x, keep, u));
        var sums = new Vector256<double>[groupWeights.Length];
        foreach (var part in parts)
            part.AddToGroups(u, sums);
        run.Ranks.Sum(MemoryMarshal.Cast<Vector256<double>, double>(sums.AsSpan()));
        return [.. sums.Zip(groupWeights, (sum, weight) => weight > 0 ? Quads.Narrow(sum / weight) : default)];
    }

    /// <summary>Adds to a sum whatever the parts of all the ranks scatter, and returns the total of what they return.</summary>
    private Vector256<double> Accumulate(
        Func<DataPart, Vector128<float>[], Vector128<float>> scatter, Vector128<float>[] sum, RunContext run)
    {
        var totals = spareTotals.TryTake(out var idle) ? idle : new(parts, used);
        var returned = Workers(run).Map(parts.Length, k =>
        {
            var scratch = spareScratch.TryTake(out var free) ? free : new Vector128<float>[Columns];
            var result = scatter(parts[k], scratch);
            totals.Take(k, scratch);
            spareScratch.Add(scratch);
            return result;
        });
        totals.AddTo(sum, run);
        spareTotals.Add(totals);

        // These are of like size, so double precision holds their sum exactly.
        Span<Vector256<double>> grand = [returned.Aggregate(default(Vector256<double>), (all, one) => all + Quads.Widen(one))];
        run.Ranks.Sum(MemoryMarshal.Cast<Vector256<double>, double>(grand));
        return grand[0];
    }
}
