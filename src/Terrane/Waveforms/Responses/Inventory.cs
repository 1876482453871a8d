namespace Terrane.Waveforms;

/// <summary>What station metadata say about one channel, or a whole station, over one span of time.</summary>
/// <param name="Id">Its codes. An empty channel code stands for every channel, and an empty station for every station.</param>
internal sealed record ChannelEpoch(ChannelId Id)
{
    /// <summary>The location code of metadata that do not say which location they are for.</summary>
    public const string AnyLocation = "*";

    public Instant? Start { get; init; }

    public Instant? End { get; init; }

    public SensorSite? Site { get; init; }

    /// <inheritdoc cref="Trace.Azimuth"/>
    public double? Azimuth { get; init; }

    /// <inheritdoc cref="Trace.Dip"/>
    public double? Dip { get; init; }

    /// <summary>In Hz.</summary>
    public double? SampleRate { get; init; }

    public InstrumentResponse? Response { get; init; }

    /// <summary>Where it was read, for messages.</summary>
    public string? File { get; init; }
}

/// <summary>Station metadata from any number of files.</summary>
internal sealed class Inventory(IEnumerable<ChannelEpoch> epochs)
{
    private readonly ILookup<string, ChannelEpoch> byStation =
        epochs.ToLookup(epoch => epoch.Id.Station, StringComparer.OrdinalIgnoreCase);

    public IEnumerable<ChannelEpoch> Epochs => byStation.SelectMany(station => station);

    /// <summary>The response in force when the trace was recorded, if there is one.</summary>
    /// <exception cref="InputException">Responses that differ fit the trace equally well.</exception>
    public InstrumentResponse? ResponseOf(Trace trace)
    {
        ChannelEpoch[] found = [.. Matching(trace).Where(epoch => epoch.Response is not null)];
        if (found.MinBy(epoch => epoch.Response!.IsSensitivityOnly) is not { Response: { } response } best)
            return null;

        // A trace with no date cannot tell one epoch from another.
        var rival = Array.Find(found, other => other != best && other.Response!.IsSensitivityOnly == response.IsSensitivityOnly
            && Closeness(other) == Closeness(best) && (trace.Reference is null || other.Start == best.Start)
            && !response.AgreesWith(other.Response, trace.Interval));
        string files = string.Join(" and ", new[] { best.File, rival?.File }.Select(Path.GetFileName).Distinct());
        return rival is null ? response : throw new InputException(
            $"Different responses in {files} fit {trace.Id?.ToString() ?? "a trace with no codes"} equally well.",
            "Give only the right one, or put the codes and dates in each file's comments or name.");
    }

    /// <summary>The trace with its position and orientation from the metadata, where they have them.</summary>
    public Trace Describe(Trace trace)
    {
        ChannelEpoch[] found = [.. Matching(trace)];
        var oriented = Array.Find(found, epoch => epoch.Azimuth is not null || epoch.Dip is not null);
        return trace with
        {
            Site = Array.Find(found, epoch => epoch.Site is not null)?.Site ?? trace.Site,
            Azimuth = oriented?.Azimuth ?? trace.Azimuth,
            Dip = oriented?.Dip ?? trace.Dip,
        };
    }

    /// <summary>The epochs that cover the middle of the trace: its own channel first, the latest first.</summary>
    private IEnumerable<ChannelEpoch> Matching(Trace trace)
    {
        var id = trace.Id ?? new("", "", "", "");
        var time = trace.Reference + (trace.Delay + trace.End) / 2;
        return byStation[id.Station].Concat(byStation[""])
            .Where(epoch => epoch.Id.Network.Length == 0 || id.Network.Length == 0 || Same(epoch.Id.Network, id.Network))
            .Where(epoch => epoch.Id.Channel.Length == 0 || Same(epoch.Id.Channel, id.Channel))
            .Where(epoch => epoch.Id.Channel.Length == 0 || epoch.Id.Location == ChannelEpoch.AnyLocation
                || Same(epoch.Id.Location, id.Location))
            .Where(epoch => !(time < epoch.Start) && !(time > epoch.End))
            .OrderByDescending(epoch => (Closeness(epoch), epoch.Start?.Nanoseconds ?? long.MinValue));
    }

    private static (bool Channel, bool Station, bool Location) Closeness(ChannelEpoch epoch) =>
        (epoch.Id.Channel.Length > 0, epoch.Id.Station.Length > 0, epoch.Id.Location != ChannelEpoch.AnyLocation);

    /// <summary>Archives write an empty location as two dashes.</summary>
    private static bool Same(string a, string b) => a.Trim('-', ' ').Equals(b.Trim('-', ' '), StringComparison.OrdinalIgnoreCase);
}
