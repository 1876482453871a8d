using Terrane.Numerics;

namespace Terrane.Inversion;

/// <summary>
/// Unknowns and the data that depend on them. The data, classes and groups of all the terms are numbered through.
/// </summary>
internal sealed class InverseProblem
{
    private readonly IReadOnlyList<IDataTerm> terms;
    private readonly int[] firsts;

    public InverseProblem(IParameters parameters, params IReadOnlyList<IDataTerm> terms)
    {
        (Parameters, this.terms, firsts) = (parameters, terms, new int[terms.Count]);
        List<Datum> data = [];
        var (classes, groups) = (0, 0);
        foreach (var (k, term) in terms.Index())
        {
            firsts[k] = data.Count;
            data.AddRange(term.Data.Select(one =>
                one with { Class = classes + one.Class, Group = one.Group < 0 ? -1 : groups + one.Group }));
            (classes, groups) = (data.Max(one => one.Class) + 1, data.Max(one => one.Group) + 1);
        }

        Data = [.. data];
        var numbers = Enumerable.Range(0, Data.Length);
        var byClass = numbers.ToLookup(i => Data[i].Class);
        Classes = [.. Enumerable.Range(0, classes).Select(number => byClass[number].ToArray())];
        Groups = [.. numbers.Where(i => Data[i].Group >= 0).GroupBy(i => Data[i].Group).Select(members => members.ToArray())];
    }

    public IParameters Parameters { get; }

    public Datum[] Data { get; }

    /// <summary>The numbers of the data of each class.</summary>
    public int[][] Classes { get; }

    /// <summary>The numbers of the data of each group.</summary>
    public int[][] Groups { get; }

    public DataRun[] Runs => field ??= [.. terms.SelectMany((term, k) =>
        term.Runs.Select(run => run with { Members = Array.ConvertAll(run.Members, member => firsts[k] + member) }))];

    /// <summary>How a fit weighs outliers.</summary>
    public OutlierRule Outliers { get; init; } = new();

    /// <summary>The fit of the state nearest to some values.</summary>
    public Fit Evaluate(double[] values, RunContext run)
    {
        var state = Parameters.Realise(values);
        return new(this, state, [.. terms.Select(term => term.Respond(state, run))], run);
    }

    /// <summary>A datum's term, and its number there.</summary>
    public (int Term, int Datum) Locate(int datum)
    {
        int term = firsts.Length - 1;
        while (firsts[term] > datum)
            term--;
        return (term, datum - firsts[term]);
    }
}
