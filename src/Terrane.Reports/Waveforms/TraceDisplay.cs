namespace Terrane.Reports;

/// <summary>How traces are drawn.</summary>
internal enum TraceStyle
{
    /// <summary>Wiggles where there is room for them, and otherwise an image.</summary>
    Auto,
    Wiggle,
    Image,
}

/// <summary>What traces are set out along.</summary>
internal enum TraceAxis
{
    /// <summary>The first of offset, midpoint and trace number that puts the traces in order.</summary>
    Auto,
    Offset,
    Receiver,
    Cdp,
    Trace,
}

/// <summary>How to draw a gather, a section or a record section. By default it follows from the traces.</summary>
internal sealed record TraceDisplay
{
    public TraceStyle Style { get; init; }

    public TraceAxis Axis { get; init; }

    /// <summary>In m/s. Each trace is drawn earlier by its distance over this.</summary>
    public double? ReductionVelocity { get; init; }

    /// <summary>The earliest time to show, in seconds after any reduction.</summary>
    public double? From { get; init; }

    /// <summary>The latest time to show.</summary>
    public double? To { get; init; }

    /// <summary>Whether all traces share one scale, so that amplitudes compare. By default only those of a section do.</summary>
    public bool? TrueAmplitude { get; init; }

    /// <summary>
    /// The amplitude of a trace that fills its width or the colour scale; by default, from what is shown of it.
    /// </summary>
    public Func<Waveforms.Trace, double>? FullScale { get; init; }

    /// <summary>Multiplies the amplitudes, which are then clipped.</summary>
    public double Gain { get; init; } = 1;

    /// <summary>Of an image; by default grey.</summary>
    public ColourMap? Colours { get; init; }
}
