using Terrane.Numerics;

namespace Terrane.Inversion;

/// <summary>Unknowns with no bounds.</summary>
internal sealed record FreeParameters(int Count) : IParameters
{
    public Range[] Classes => [Range.EndAt(Count)];

    public ParameterState Realise(double[] wanted) => new(wanted, wanted);

    public void Limit(double[] step)
    {
    }
}

/// <summary>Data that are linear in the unknowns. Every rank holds all the rows, so it is solved on one rank's threads.</summary>
/// <param name="Data">What is known of their noise.</param>
/// <param name="Observed">Their values.</param>
/// <param name="Rows">The matrix.</param>
internal sealed record LinearData(IReadOnlyList<Datum> Data, double[] Observed, ReadOnlyMemory<SparseEntry>[] Rows) : IDataTerm
{
    public IReadOnlyList<DataRun> Runs => [];

    public Response Respond(ParameterState state, RunContext run) => new Linear(Rows, run.Tabulate(Rows.Length, i =>
    {
        double residual = Observed[i];
        foreach (var (column, value) in Rows[i].Span)
            residual -= value * state.Values[column];
        return residual;
    }));

    private sealed class Linear(ReadOnlyMemory<SparseEntry>[] rows, double[] residuals) : Response
    {
        public override double Residual(int datum) => residuals[datum];

        public override (ReadOnlyMemory<SparseEntry> Entries, int Part) Row(int datum) => (rows[datum], 0);

        public override long DropRows() => 0;
    }
}
