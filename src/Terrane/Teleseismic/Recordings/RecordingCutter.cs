using Terrane.Earth;
using Terrane.Numerics;
using Terrane.Traveltimes;
using Terrane.Waveforms;

namespace Terrane.Teleseismic;

/// <summary>A stretch of one channel about one event's arrival, with time zero at the predicted arrival.</summary>
internal sealed record Cut(string File, Trace Trace, StationPath Path);

/// <summary>
/// Takes traces one at a time and keeps only what lies about each event's predicted arrival, so that years of continuous data
/// need little memory.
/// </summary>
/// <param name="settings">The phase, and the events to select.</param>
/// <param name="catalogue">The events; if there are none, each trace's header names its own.</param>
/// <param name="inventory">Positions, orientations and responses, which overrule the headers.</param>
internal sealed class RecordingCutter(StackSettings settings, IReadOnlyList<EventOrigin> catalogue, Inventory inventory)
{
    /// <summary>Every body wave has arrived this many seconds after the origin.</summary>
    private const double LatestArrival = 3600;

    // Headers that differ by less than this, in degrees and seconds, describe one event.
    private const double SamePlace = 0.02, SameTime = 1;

    private readonly GlobalPhase phase = GlobalPhase.Parse(settings.Phase);
    private readonly List<(EventOrigin Origin, Instant? Clock, List<Cut> Cuts)> events =
        [.. catalogue.Select(origin => (origin, origin.Time, new List<Cut>()))];

    private readonly SortedDictionary<string, SortedSet<string>> remarks = new(StringComparer.Ordinal);

    /// <summary>One line for each reason that traces were left out or are in doubt.</summary>
    public IEnumerable<string> Warnings => remarks.Select(remark => $"{remark.Key}: {Listing.Few(remark.Value)}.");

    public void Add(Trace trace, string file)
    {
        if (trace.Length < 2 || !(trace.Interval > 0) || !Conditioning.CanCarry(trace, phase))
            return;

        var inHeader = trace.Site;
        trace = inventory.Describe(trace with { Id = trace.Id is { Station.Length: > 0 } id ? id : Unnamed(trace, file) });
        CompareSites(trace, inHeader);
        if (trace.Site is not { } site || !(Math.Abs(site.Latitude) <= 90 && Math.Abs(site.Longitude) <= 360))
            LeaveOut(trace, "have no station position (give --stations)");
        else if (catalogue.Count == 0 && trace.Event is null)
            LeaveOut(trace, "name no event (give --events)");
        else if (catalogue.Count > 0 && trace.StartTime is null)
            LeaveOut(trace, "have no clock time");
        else
            CutForEach(trace, file, catalogue.Count == 0 ? [HeaderEvent(trace)] : During(trace));
    }

    /// <summary>
    /// The events that have traces, in order of time, filtered and resampled; and those that were not selected.
    /// </summary>
    public (List<Teleseism> Events, List<SkippedEvent> Skipped) Finish(EventNames names, RunContext context, Action<string>? warn)
    {
        var stations = new StationNames(events.SelectMany(entry => entry.Cuts));
        List<Teleseism> selected = [];
        List<SkippedEvent> skipped = [];
        foreach (var (origin, _, cuts) in events.OrderBy(entry => entry.Clock))
        {
            context.Report("Filtering", (double)(selected.Count + skipped.Count) / events.Count);
            string name = names.For(origin);
            string? objection = settings.Objection(origin, cuts.Select(cut => cut.Path.Distance))
                ?? (cuts.Count == 0 ? $"no trace covers an arrival of {phase}" : null);
            if (objection is not null)
            {
                skipped.Add(new(name, objection));
                continue;
            }

            if (origin.Depth is null)
                warn?.Invoke($"{name} has no depth, and is taken to be at the surface.");
            var conditioning = new Conditioning(
                phase, settings.ScalesFor(phase).Band, inventory, note => warn?.Invoke($"{name}: {note}"));
            var recordings = conditioning.Apply(cuts, context)
                .ConvertAll(cut => new Recording(stations.Of(cut), cut.File, cut.Trace, cut.Path));
            selected.Add(new(name, origin, phase, recordings) { IsTimed = origin.Time is not null });
        }

        return (selected, skipped);
    }

    private static ChannelId Unnamed(Trace trace, string file) => new("", file, "", trace.Id?.Channel ?? "");

    private IEnumerable<int> During(Trace trace) => Enumerable.Range(0, events.Count).Where(index =>
        trace.StartTime - events[index].Origin.Time is { } begins && begins < LatestArrival
            && begins + trace.End - trace.Delay > 0);

    private int HeaderEvent(Trace trace)
    {
        var origin = trace.Event!;
        var clock = origin.Time ?? trace.StartTime;
        int index = events.FindLastIndex(known =>
            known.Origin.Time.HasValue == origin.Time.HasValue
            && Math.Abs(known.Clock - clock ?? 0) < (origin.Time is null ? LatestArrival : SameTime)
            && !(new GeoPoint(origin.Latitude, origin.Longitude)
                .DistanceTo(new(known.Origin.Latitude, known.Origin.Longitude)) > SamePlace));
        if (index < 0)
            events.Add((origin, clock, []));
        return index < 0 ? events.Count - 1 : index;
    }

    private void CutForEach(Trace trace, string file, IEnumerable<int> candidates)
    {
        var scales = settings.ScalesFor(phase);
        var (from, to) = settings.Window ?? (-2 * scales.WindowLength, 2 * scales.WindowLength);

        // Room for the noise before the window, and for the tapers and the filter's ringing.
        double margin = 2 * scales.WindowLength + scales.MaxShift + 4 / scales.Band.Low;
        foreach (var (origin, clock, cuts) in candidates.Select(index => events[index]))
        {
            if (settings.Objection(origin, []) is not null)
                continue;
            if (StationPath.Predict(settings.Times, phase, origin, trace.Site!) is not { } path)
            {
                LeaveOut(trace, $"lie where {phase} does not arrive from an event");
                continue;
            }

            // With no origin time the arrival may be anywhere in the trace, but its moveout is known all the same.
            double arrival = origin.Time is null ? path.Time - (cuts.Count > 0 ? cuts[0].Path.Time : path.Time) : path.Time;
            var lined = trace with
            {
                Reference = clock + arrival,
                Delay = (trace.StartTime - clock ?? trace.Delay - (trace.OriginTime ?? 0)) - arrival
            };
            lined = origin.Time is null ? lined : lined.Trim(from - margin, to + margin);
            if (lined.Length > 1)
                cuts.Add(new(file, lined, path));
        }
    }

    private void CompareSites(Trace trace, SensorSite? inHeader)
    {
        const double Elsewhere = 0.2;
        if (inHeader is null || trace.Site is not { } site || !inventory.Epochs.Any(epoch => epoch.Site is not null))
            return;
        if (new GeoPoint(site.Latitude, site.Longitude).DistanceTo(new(inHeader.Latitude, inHeader.Longitude)) > Elsewhere)
            Remark(trace, "Check for a swap or a wrong sign where --stations overrules the headers by over 20 km");
        else if (inventory.Describe(trace with { Site = null }).Site is null)
            Remark(trace, "The headers' positions are used for stations that --stations does not name");
    }

    private void LeaveOut(Trace trace, string reason) => Remark(trace, $"Traces are left out that {reason}");

    private void Remark(Trace trace, string remark)
    {
        remarks.TryAdd(remark, new(StringComparer.Ordinal));
        remarks[remark].Add(trace.Id!.Station);
    }
}
