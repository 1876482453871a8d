namespace Terrane.Waveforms;

/// <summary>The first arrival on one trace.</summary>
/// <param name="Trace">The trace.</param>
/// <param name="Time">On the trace's own time axis, before any trigger shift, in seconds.</param>
/// <param name="Error">Its standard error, in seconds.</param>
/// <param name="SignalToNoise">The height of the first lobe over the RMS swing before it.</param>
internal sealed record FirstBreak(Trace Trace, double Time, double Error, double SignalToNoise);

/// <summary>The first arrivals of one shot.</summary>
/// <param name="Gather">The record, repeated blows summed.</param>
/// <param name="Breaks">In order along the spread, without dead and hopeless traces.</param>
/// <param name="Period">The dominant period of the arrivals, in seconds.</param>
internal sealed record PickedShot(Gather Gather, IReadOnlyList<FirstBreak> Breaks, double Period)
{
    /// <summary>When the shot really was, on the traces' time axis. A travel time is a break's time less this.</summary>
    public double Shift { get; init; }

    /// <summary>The standard error of <see cref="Shift"/>; zero where the trigger is believed.</summary>
    public double ShiftError { get; init; }

    /// <summary>The inverse of <see cref="ToNumbers"/>.</summary>
    public static PickedShot FromNumbers(double[] numbers, Gather gather)
    {
        FirstBreak[] breaks =
            [.. numbers[3..].Chunk(4).Select(row => new FirstBreak(gather.Traces[(int)row[0]], row[1], row[2], row[3]))];
        return new(gather, breaks, numbers[0]) { Shift = numbers[1], ShiftError = numbers[2] };
    }

    /// <summary>All but the gather, for checkpoints and other ranks. A trace is named by its place in the gather.</summary>
    public double[] ToNumbers()
    {
        Trace[] traces = [.. Gather.Traces];
        return [Period, Shift, ShiftError, .. Breaks.SelectMany(found => (double[])
            [Array.FindIndex(traces, one => ReferenceEquals(one, found.Trace)), found.Time, found.Error, found.SignalToNoise])];
    }
}

/// <summary>The first arrivals of a survey.</summary>
/// <param name="Shots">In the order given.</param>
/// <param name="Reciprocals">The pairs of shots that were each recorded at the other's place.</param>
/// <param name="Warnings">What a user should look at.</param>
internal sealed record FirstBreaks(
    IReadOnlyList<PickedShot> Shots, IReadOnlyList<ReciprocalPair> Reciprocals, IReadOnlyList<string> Warnings)
{
    /// <summary>Forward less reverse travel time of each pair, after the shifts: zero if the picks were perfect.</summary>
    public IEnumerable<double> Mismatches => Reciprocals.Select(pair => pair.Mismatch(Shots));
}
