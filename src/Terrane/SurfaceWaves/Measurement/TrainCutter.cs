using Terrane.Earth;
using Terrane.Teleseismic;
using Terrane.Waveforms;

namespace Terrane.SurfaceWaves;

/// <summary>Takes traces one at a time, and keeps the vertical and transverse wave trains of each source.</summary>
/// <param name="settings">They fix the times and periods that are kept.</param>
/// <param name="catalogue">The earthquakes; if there are none, each trace's header gives its own source.</param>
/// <param name="inventory">Positions, orientations and responses, which overrule the headers.</param>
/// <param name="wave">The only wave that is wanted, which is also what a trace of no stated component carries.</param>
internal sealed class TrainCutter(
    MeasureSettings settings, IReadOnlyList<EventOrigin> catalogue, Inventory inventory, WaveType? wave)
{
    private readonly List<WaveTrain> trains = [], horizontals = [];
    private readonly SortedDictionary<string, List<string>> noted = new(StringComparer.Ordinal);

    /// <summary>One line for each reason that traces were left out or are in doubt.</summary>
    public IEnumerable<string> Warnings =>
        noted.Select(reason => $"{reason.Key}: {Listing.Few(reason.Value.Distinct())}.");

    public void Add(Trace trace, string name)
    {
        trace = trace.Id is null ? trace : inventory.Describe(trace);
        if (!trace.IsLive || !(trace.Interval > 0))
        {
            LeaveOut(name, "are dead");
        }
        else if (catalogue.Count == 0)
        {
            Cut(WaveTrain.Folded(trace with { Delay = trace.Delay - (trace.SourceTime() ?? 0) }), name);
        }
        else if (trace.Site is null || trace.StartTime is null)
        {
            LeaveOut(name, "have no station position (give --stations) or no clock time");
        }
        else
        {
            foreach (var origin in catalogue)
            {
                var timed = trace with
                {
                    Event = origin,
                    Offset = null,
                    Reference = origin.Time,
                    Delay = trace.StartTime - origin.Time ?? 0
                };
                if (timed.End > 0 && timed.Delay < settings.LatestTime(timed.Distance()!.Value) / 2)
                    Cut(timed, $"{new EventNames().For(origin)} {trace.Id}");
            }
        }
    }

    /// <summary>Takes over what another has cut, so that files can be read side by side.</summary>
    public void Add(TrainCutter other)
    {
        trains.AddRange(other.trains);
        horizontals.AddRange(other.horizontals);
        foreach (var (warning, names) in other.noted)
            names.ForEach(name => Note(name, warning));
    }

    /// <summary>
    /// The trains, with pairs of horizontal components turned to the transverse, and a name of its own for each.
    /// </summary>
    public List<WaveTrain> Finish()
    {
        var sensors = horizontals.GroupBy(train =>
            (train.Trace.Id?.WithComponent('T'), train.Ends, train.Trace.Event?.Time, Math.Round(train.Distance)));
        foreach (var sensor in sensors)
        {
            var pair = sensor.OrderByDescending(train => train.Trace.Length).DistinctBy(train => train.Trace.Id).ToList();
            if (pair is [var a, var b] && a.Trace.DirectionToSource() is { } back && a.Trace.Delay < b.Trace.End
                && b.Trace.Delay < a.Trace.End)
                trains.Add(a with
                {
                    Trace = Rotation.ToRadialTransverse(
                        a.Trace, b.Trace with { Reference = a.Trace.Reference }, back).Transverse
                });
            else
                LeaveOut(pair[0].Name, "are horizontal, with no partner or no direction to the source");
        }

        return [.. trains.GroupBy(train => (train.Name, train.Wave)).SelectMany(namesakes => namesakes.Select((train, copy) =>
            copy == 0 ? train : train with { Name = FormattableString.Invariant($"{train.Name}-{copy + 1}") }))];
    }

    private void Cut(Trace trace, string name)
    {
        if (trace.Distance() is not { } signed || !(Math.Abs(signed) > 0))
        {
            LeaveOut(name, "have no distance from a source (give --stations and --events)");
            return;
        }

        char component = trace.Id?.Component ?? ' ';
        bool isHorizontal = component is 'N' or 'E' or '1' or '2'
            || (component is not ('T' or 'R' or 'Z') && Math.Abs(trace.Dip ?? 90) < 45);
        var carried = isHorizontal || component == 'T' ? WaveType.Love : component == 'Z' ? WaveType.Rayleigh : wave
            ?? WaveType.Rayleigh;
        if (component == 'R' || carried != (wave ?? carried))
            return;
        if (isHorizontal && trace.HorizontalAzimuth() is null)
        {
            LeaveOut(name, "are horizontal with no azimuth (give --stations)");
            return;
        }

        double distance = Math.Abs(signed);
        (isHorizontal ? horizontals : trains).Add(new(name, carried, distance, Conditioned(trace, distance))
        {
            Ends = EndsOf(trace, distance, name),
        });
    }

    /// <summary>A velocity measured over one distance must not be mapped along a path of another.</summary>
    private (GeoPoint, GeoPoint)? EndsOf(Trace trace, double distance, string name)
    {
        if (trace is not { Event: { } origin, Site: { } site })
            return null;

        GeoPoint source = new(origin.Latitude, origin.Longitude), receiver = new(site.Latitude, site.Longitude);
        double apart = source.DistanceTo(receiver) * GeoPoint.MetresPerDegree;

        // Headers hold positions in single precision, which is good to a few metres.
        if (Math.Max(Math.Abs(source.Latitude), Math.Abs(receiver.Latitude)) <= 90
            && Math.Abs(apart - distance) < 0.03 * apart + 5)
            return (source, receiver);

        Note(name, "Traces give no paths where the distance in the header is not that between its positions (check that it is "
            + "in km, and that latitude and longitude are not swapped)");
        return null;
    }

    /// <summary>An instrument delays long periods by several seconds, so its response is removed where it is known.</summary>
    private Trace Conditioned(Trace trace, double distance)
    {
        var response = trace.Id is null ? null : inventory.ResponseOf(trace);
        trace = WaveTrain.Reduced(trace, distance, settings);
        if (response is null || trace.Length < 16)
            return trace;
        double lowest = 1 / settings.PeriodRange(distance, trace.Interval).Longest, nyquist = 0.5 / trace.Interval;
        return lowest < nyquist
            ? trace.RemoveResponse(
                response, GroundMotion.Velocity, new FourCorner(lowest / 3, lowest / 1.5, 0.8 * nyquist, nyquist)) : trace;
    }

    private void LeaveOut(string name, string reason) => Note(name, $"Traces are left out that {reason}");

    private void Note(string name, string warning)
    {
        noted.TryAdd(warning, []);
        noted[warning].Add(name);
    }
}
