using Terrane.Waveforms;

namespace Terrane.Teleseismic;

/// <summary>Why a trace's residual is not to be used.</summary>
public enum TraceFault
{
    /// <summary>It is good.</summary>
    None,

    /// <summary>It does not resemble the stack.</summary>
    Dissimilar,

    /// <summary>It may be aligned on the wrong swing of the wave.</summary>
    CycleSkip,

    /// <summary>A person has left it out.</summary>
    Dropped,
}

/// <summary>One station's arrival relative to the others', for one event.</summary>
public sealed class StationResidual
{
    internal StationResidual(string eventName, Recording recording) => (Event, Recording) = (eventName, recording);

    /// <summary>The event's name.</summary>
    public string Event { get; }

    /// <summary>The station's code, with its network if two places share the code.</summary>
    public string Station => Recording.Station;

    /// <summary>Observed minus predicted, in seconds, less the mean over the event's good traces. Positive is late.</summary>
    public double Residual { get; internal init; }

    /// <summary>In seconds, from the width of the misfit minimum.</summary>
    public double Error { get; internal init; }

    /// <summary>Whether the trace was upside down against the majority. A flagged trace is never said to be.</summary>
    public bool IsReversed => Flag == TraceFault.None && Polarity < 0;

    /// <summary>With the stack of the other traces.</summary>
    public double Correlation { get; internal init; }

    /// <summary>Any reason not to use it.</summary>
    public TraceFault Flag { get; internal init; }

    internal Recording Recording { get; }

    /// <summary>What lines the trace up with the stack, in seconds.</summary>
    internal double Shift { get; init; }

    internal int Polarity { get; init; }

    /// <summary>Whether the waveform alone tells its polarity.</summary>
    internal bool IsPolarityClear { get; init; }

    /// <summary>The part of the residual that the station's height explains.</summary>
    internal double HeightDelay { get; init; }

    /// <summary>The RMS in the window over that before it; NaN if nothing was recorded before it.</summary>
    internal double Snr { get; init; }
}

/// <summary>One event, stacked.</summary>
/// <param name="Event">What was stacked.</param>
/// <param name="Residuals">One for each trace that covers the window.</param>
/// <param name="Window">The part that was compared, in the time of the event's traces.</param>
/// <param name="Linear">The mean of the good traces, aligned and at unit RMS in the window.</param>
/// <param name="Quadratic">The mean of their squares.</param>
/// <param name="Iterations">How many sweeps it took.</param>
internal sealed record StackedEvent(
    Teleseism Event, IReadOnlyList<StationResidual> Residuals, (double Start, double End) Window, Trace Linear, Trace Quadratic,
    int Iterations)
{
    public IEnumerable<StationResidual> Good => Residuals.Where(residual => residual.Flag == TraceFault.None);
}

/// <summary>An event that gave no residuals, and why, as a clause.</summary>
internal sealed record SkippedEvent(string Name, string Reason)
{
    public override string ToString() => $"{Name} is left out: {Reason}.";
}

/// <summary>One station over all events.</summary>
/// <param name="Name">As in the residuals.</param>
/// <param name="Site">Null if its position is not known.</param>
/// <param name="Good">Its residuals that are not flagged.</param>
internal sealed record StationSummary(string Name, SensorSite? Site, IReadOnlyList<StationResidual> Good)
{
    /// <summary>NaN if it has none.</summary>
    public double MeanResidual => Good.Sum(residual => residual.Residual) / Good.Count;
}

/// <summary>Relative arrival times of a set of teleseisms.</summary>
public sealed class StackResult
{
    internal StackResult(IReadOnlyList<StackedEvent> events, IReadOnlyList<SkippedEvent> skipped, IReadOnlyList<string> warnings)
    {
        (Events, Skipped, Warnings) = (events, skipped, warnings);
        Residuals = [.. events.SelectMany(stacked => stacked.Residuals)];
        Reversals = Reversal.Find(events);
        Stations =
        [
            .. Residuals.GroupBy(residual => residual.Station).OrderBy(station => station.Key, StringComparer.Ordinal)
                .Select(station => new StationSummary(
                    station.Key,
                    station.Select(residual => residual.Recording.Path?.Site).FirstOrDefault(site => site is not null),
                    [.. station.Where(residual => residual.Flag == TraceFault.None)])),
        ];
    }

    /// <summary>Event by event, flagged traces included.</summary>
    public IReadOnlyList<StationResidual> Residuals { get; }

    /// <summary>What the user should know before using them.</summary>
    public IReadOnlyList<string> Warnings { get; }

    internal IReadOnlyList<StackedEvent> Events { get; }

    internal IReadOnlyList<SkippedEvent> Skipped { get; }

    internal IReadOnlyList<StationSummary> Stations { get; }

    internal IReadOnlyList<Reversal> Reversals { get; }
}
