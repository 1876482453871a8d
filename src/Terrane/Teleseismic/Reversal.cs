using Terrane.Waveforms;

namespace Terrane.Teleseismic;

/// <summary>A run of events over which a station was reversed.</summary>
/// <param name="Station">Its name.</param>
/// <param name="First">The origin time of the first event in the run.</param>
/// <param name="Last">That of the last.</param>
/// <param name="Events">How many there are.</param>
/// <param name="UprightBefore">The last event before the run at which it was upright: the fault began between the two.</param>
/// <param name="UprightAfter">The first such event after the run.</param>
internal sealed record Reversal(
    string Station, Instant? First, Instant? Last, int Events, Instant? UprightBefore, Instant? UprightAfter)
{
    /// <summary>Flagged traces say nothing about polarity, so they neither start nor end a run.</summary>
    public static List<Reversal> Find(IEnumerable<StackedEvent> events)
    {
        List<Reversal> reversals = [];
        var sightings = events.OrderBy(stacked => stacked.Event.Origin.Time)
            .SelectMany(
                stacked => stacked.Good.Select(residual => (residual.Station, stacked.Event.Origin.Time, residual.IsReversed)));
        foreach (
            var station in sightings.GroupBy(sighting => sighting.Station).OrderBy(group => group.Key, StringComparer.Ordinal))
        {
            var history = station.ToList();
            for (int first = 0, next; first < history.Count; first = next)
            {
                next = history.FindIndex(first, sighting => sighting.IsReversed != history[first].IsReversed);
                next = next < 0 ? history.Count : next;
                if (history[first].IsReversed)
                {
                    reversals.Add(new(
                        station.Key, history[first].Time, history[next - 1].Time, next - first,
                        history.ElementAtOrDefault(first - 1).Time, history.ElementAtOrDefault(next).Time));
                }
            }
        }

        return reversals;
    }
}
