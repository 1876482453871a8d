using Terrane.Teleseismic;
using Terrane.Traveltimes;
using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>Which samples to ask for: a window about each event's arrival, or whole days.</summary>
/// <param name="channels">Their epochs say when each was recording, and where.</param>
internal sealed class WaveformPlan(IReadOnlyList<ChannelEpoch> channels)
{
    private const double Day = 86_400;

    /// <summary>The order in which a station's vertical channels serve, where the user names none.</summary>
    public static IReadOnlyList<string> UsualChannels { get; } = ["BHZ", "HHZ", "EHZ", "SHZ"];

    /// <summary>Whether each station gives only its first channel among <see cref="UsualChannels"/>.</summary>
    public bool OnePerStation { get; init; }

    /// <summary>A window on each channel that the phase reaches, from its predicted arrival.</summary>
    /// <param name="origin">The event, which must have a time.</param>
    /// <param name="phase">The wave.</param>
    /// <param name="window">Seconds after the arrival; the first is usually negative.</param>
    public WaveformWindow[] About(EventOrigin origin, GlobalPhase phase, (double From, double To) window)
    {
        // A catalogue may put a source above sea level, where the model has no rays.
        var source = origin with { Depth = Math.Max(origin.Depth ?? 0, 0) };
        var time = origin.Time!.Value;
        return
        [
            .. from channel in Recording(new(time, time + 1))
               let path = channel.Site is { } site ? StationPath.Predict(GlobalTimes.Ak135, phase, source, site) : null
               where path is not null
               let arrival = (time + path.Time).Rounded(Instant.PerSecond)
               select new WaveformWindow(channel.Id, new(arrival + window.From, arrival + window.To)),
        ];
    }

    /// <summary>For each day in UTC and each station, its channels' part of a span.</summary>
    public IEnumerable<(DateTime Day, WaveformWindow[] Windows)> Days(FdsnSpan span)
    {
        for (var midnight = Instant.From(span.Start.ToDateTime().Date); midnight < span.End; midnight += Day)
        {
            FdsnSpan part = new(new[] { midnight, span.Start }.Max(), new[] { midnight + Day, span.End }.Min());
            foreach (var station in Recording(part).GroupBy(channel => (channel.Id.Network, channel.Id.Station)))
                yield return (midnight.ToDateTime(), [.. station.Select(channel => new WaveformWindow(channel.Id, part))]);
        }
    }

    private IEnumerable<ChannelEpoch> Recording(FdsnSpan span)
    {
        var open = channels.Where(epoch => epoch.Id.Channel != "" && !(epoch.Start >= span.End) && !(epoch.End <= span.Start))
            .DistinctBy(epoch => epoch.Id).OrderBy(epoch => epoch.Id.ToString(), StringComparer.Ordinal);
        return !OnePerStation ? open : open.GroupBy(epoch => (epoch.Id.Network, epoch.Id.Station))
            .Select(station => station.MinBy(epoch => (uint)UsualChannels.ToList().IndexOf(epoch.Id.Channel))!);
    }
}
