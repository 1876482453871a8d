using Terrane.Numerics;

namespace Terrane.Inversion;

/// <summary>What is known of one datum's noise before the inversion.</summary>
/// <param name="Error">Its stated standard error. Where the noise is estimated, only the ratios within a class count.</param>
/// <param name="Class">Data of one class, such as a phase, share a noise level. A term numbers its classes from 0.</param>
internal readonly record struct Datum(double Error, int Class = 0)
{
    /// <summary>The user's factor on its weight.</summary>
    public double Weight { get; init; } = 1;

    /// <summary>Data with the same number are known only relative to each other; −1 if it is in no group.</summary>
    public int Group { get; init; } = -1;

    /// <summary>The logarithm of whatever its error may grow with, such as its travel time; 0 for a typical datum.</summary>
    public double LogSize { get; init; }
}

/// <summary>Data of one class in a row, each of which samples nearly the same ground as the one before it.</summary>
/// <param name="Members">Their numbers, in order.</param>
/// <param name="Gaps">How far each is from the one before, in typical gaps; null if their errors are independent.</param>
internal sealed record DataRun(int[] Members, double[]? Gaps);

/// <summary>One kind of data, and its forward problem. A problem with two terms is a joint inversion.</summary>
internal interface IDataTerm
{
    IReadOnlyList<Datum> Data { get; }

    /// <summary>The neighbours among the data. No datum is in two runs, and none that drifts is in a group.</summary>
    IReadOnlyList<DataRun> Runs { get; }

    /// <summary>Predicts every datum, with its derivatives.</summary>
    Response Respond(ParameterState state, RunContext run);
}

/// <summary>What one state says of a term's data.</summary>
internal abstract class Response
{
    /// <summary>Observed minus predicted; NaN if the datum cannot be predicted.</summary>
    public abstract double Residual(int datum);

    /// <summary>
    /// The row of the Jacobian, and its part: rows with the same number are held by one rank, and have −1 on the others.
    /// </summary>
    public abstract (ReadOnlyMemory<SparseEntry> Entries, int Part) Row(int datum);

    /// <summary>Lets go of the rows, and returns how many entries they had.</summary>
    public abstract long DropRows();
}
