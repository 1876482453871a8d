using Terrane.Numerics;

namespace Terrane.Waveforms;

/// <summary>
/// One evenly sampled recording. Times are in seconds from time zero: the shot, or a seismogram's reference time.
/// Samples are shared between copies, so a change makes a new array: see <see cref="Edited"/>.
/// </summary>
internal sealed record Trace
{
    /// <summary>The most samples in one trace: a month at 100 Hz.</summary>
    public const int LongestLength = 1 << 28;

    /// <param name="samples">The stored numbers, with no gain applied.</param>
    /// <param name="interval">Seconds between samples; zero if the file does not say.</param>
    public Trace(float[] samples, double interval)
    {
        Samples = samples;
        Interval = interval;
    }

    public float[] Samples
    {
        get;
        init
        {
            field = value;
            Exact = null;
        }
    }

    /// <summary>The stored numbers, only where single precision rounds them, so that a conversion loses nothing.</summary>
    public double[]? Exact { get; init; }

    /// <summary>Seconds between samples; zero if the file does not say.</summary>
    public double Interval { get; init; }

    /// <summary>The time of the first sample; negative when recording began before the shot.</summary>
    public double Delay { get; init; }

    /// <summary>The clock at time zero, if known.</summary>
    public Instant? Reference { get; init; }

    /// <summary>The field record, or shot, number; zero if unknown.</summary>
    public int Record { get; init; }

    /// <summary>The place in its record, from 1; zero if unknown.</summary>
    public int Channel { get; init; }

    /// <summary>The common-midpoint bin; zero if unknown.</summary>
    public int Cdp { get; init; }

    public SurveyPoint? Source { get; init; }

    public SurveyPoint? Receiver { get; init; }

    /// <summary>The centre of its common-midpoint bin.</summary>
    public SurveyPoint? CdpPoint { get; init; }

    /// <summary>From source to receiver in metres, negative for a receiver behind the source. See <see cref="Placed"/>.</summary>
    public double? Offset { get; init; }

    /// <summary>How many blows were summed into it.</summary>
    public int Blows { get; init; } = 1;

    /// <summary>How many traces of one midpoint were stacked into it; zero if it is no stack.</summary>
    public int Fold { get; init; }

    public TraceStatics Statics { get; init; }

    /// <summary>What turns the samples into the recorder's physical unit. It has not been applied.</summary>
    public double Scale { get; init; } = 1;

    /// <summary>Whether the header marks it as dead, or as an auxiliary channel that holds no ground motion.</summary>
    public bool Unused { get; init; }

    public ChannelId? Id { get; init; }

    public SensorSite? Site { get; init; }

    /// <summary>The direction of positive motion, in degrees clockwise from north.</summary>
    public double? Azimuth { get; init; }

    /// <summary>The direction of positive motion, in degrees down from the horizontal: −90 is up.</summary>
    public double? Dip { get; init; }

    public EventOrigin? Event { get; init; }

    /// <summary>When the earthquake happened, in seconds from time zero, where the header gives that.</summary>
    public double? OriginTime { get; init; }

    /// <summary>
    /// The direction from the station to the source, in degrees clockwise from north, where the header gives it.
    /// </summary>
    public double? BackAzimuth { get; init; }

    /// <summary>The unit of the samples, such as "m/s", once it is known.</summary>
    public string? Unit { get; init; }

    /// <summary>What a log channel holds in place of samples.</summary>
    public string? Text { get; init; }

    public INativeHeader? Native { get; init; }

    public int Length => Samples.Length;

    /// <summary>The time of the last sample.</summary>
    public double End => TimeOf(Length - 1);

    /// <summary>The clock at the first sample.</summary>
    public Instant? StartTime => Reference + Delay;

    /// <summary>Whether it holds ground motion: in use, finite and not constant.</summary>
    public bool IsLive =>
        !Unused && Length > 1 && float.IsFinite(Series.Peak(Samples))
        && (Samples[Length / 2] != Samples[0] || Samples.AsSpan().ContainsAnyExcept(Samples[0]));

    /// <summary>A trace of stored numbers that may need more than single precision.</summary>
    public static Trace FromExact(double[] values, double interval)
    {
        var samples = new float[values.Length];
        bool rounded = false;
        for (int i = 0; i < values.Length; i++)
        {
            samples[i] = (float)values[i];
            rounded |= samples[i] != values[i];
        }

        return new(samples, interval) { Exact = rounded ? values : null };
    }

    /// <summary>A number of samples that is about to be allocated.</summary>
    /// <exception cref="InputException">It is over <see cref="LongestLength"/>.</exception>
    public static int CheckedLength(double count) => count <= LongestLength
        ? (int)count
        : throw new InputException(
            FormattableString.Invariant($"A trace would have {count:N0} samples, and the limit is {LongestLength:N0}."),
            "Check the units of the times given, or work on shorter pieces.");

    /// <summary>One sample at its full stored precision.</summary>
    public double Value(int index) => Exact?[index] ?? Samples[index];

    public double TimeOf(double index) => Delay + index * Interval;

    /// <summary>Where a time falls among the samples, in fractions of a sample and possibly outside them.</summary>
    public double IndexOf(double time) => (time - Delay) / Interval;

    /// <summary>The same trace between these points, with the offset that follows from them.</summary>
    public Trace Placed(SurveyPoint source, SurveyPoint receiver) =>
        this with { Source = source, Receiver = receiver, Offset = source.OffsetTo(receiver) };

    /// <summary>The same trace with a copy of its samples that <paramref name="edit"/> has changed in place.</summary>
    public Trace Edited(Action<float[]> edit)
    {
        float[] samples = [.. Samples];
        edit(samples);
        return this with { Samples = samples };
    }

    /// <summary>The sample interval, for work that cannot be done without it.</summary>
    /// <exception cref="InputException">The file gave none.</exception>
    public double RequireInterval() => Interval > 0
        ? Interval
        : throw new InputException("The traces have no sample interval.", "Give it with --sample-interval, as in 1ms.");
}
