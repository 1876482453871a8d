using Terrane.Earth;

namespace Terrane.Waveforms;

/// <summary>
/// One evenly sampled recording, from a geophone or a station. Headers that it does not show are kept, and written again.
/// </summary>
public sealed class Seismogram
{
    /// <summary>A recording with no headers.</summary>
    /// <param name="samples">They are copied.</param>
    /// <param name="interval">Seconds between samples.</param>
    /// <param name="delay">The time of the first sample after the shot, in seconds.</param>
    public Seismogram(ReadOnlySpan<float> samples, double interval, double delay = 0)
        : this(new Trace([.. samples], interval) { Delay = delay })
    {
        if (!(interval > 0 && double.IsFinite(interval + delay)))
            throw new ArgumentOutOfRangeException(nameof(interval), "The interval must be positive, and both times finite.");
    }

    internal Seismogram(Trace trace) => Trace = trace;

    /// <summary>The stored numbers, with no gain applied.</summary>
    public ReadOnlyMemory<float> Samples => Trace.Samples;

    /// <summary>Seconds between samples; zero if the file does not say.</summary>
    public double Interval => Trace.Interval;

    /// <summary>The time of the first sample after the shot or the reference time, in seconds.</summary>
    public double Delay => Trace.Delay;

    /// <summary>The clock at the first sample, in UTC, if the file has one.</summary>
    public DateTime? StartTime => Trace.StartTime?.ToDateTime();

    /// <summary>The SEED codes of a station's channel, such as <c>IU.ANMO.00.BHZ</c>.</summary>
    public string? Codes => Trace.Id?.ToString();

    /// <summary>Where a survey's source was, in metres.</summary>
    public Position? Source => Trace.Source?.ToPosition();

    /// <summary>Where a survey's receiver was, in metres.</summary>
    public Position? Receiver => Trace.Receiver?.ToPosition();

    internal Trace Trace { get; }

    /// <summary>The same recording between these points.</summary>
    public Seismogram Placed(Position source, Position receiver) =>
        new(Trace.Placed(SurveyPoint.From(source), SurveyPoint.From(receiver)));

    /// <summary>The same headers over other samples, which are copied.</summary>
    public Seismogram WithSamples(ReadOnlySpan<float> samples) => new(Trace with { Samples = [.. samples] });
}
