using Terrane.Formats;
using Terrane.Tomography;
using Terrane.Waveforms;

namespace Terrane.Workbench;

/// <summary>
/// The records as the picker sees them, with seismograms gathered by event. Beyond a budget their samples wait in a temporary
/// file.
/// </summary>
internal sealed class ShotStore : IDisposable
{
    private const long Budget = 512L << 20;

    private readonly TraceSpool spool;
    private readonly List<Gather> shots = [];

    /// <summary>For each shot, its blows; for each blow, the places of its traces in the spool.</summary>
    private readonly List<List<List<int>>> blows = [];

    public ShotStore(IEnumerable<Gather> records, bool stacksRepeats)
    {
        int count = 0;
        spool = new(records.SelectMany(Noted), Path.GetTempPath(), Budget);
        if (shots.Count == 0)
            throw new InputException("There are no traces to show.", "Check the files with terrane info.");
        Index = new(shots);

        IEnumerable<Trace> Noted(Gather record)
        {
            record = record with { Traces = [.. record.Traces.Where(trace => trace.Length > 1)] };
            if (record.Count == 0)
                return [];
            record.Traces[0].RequireInterval();
            if (record.Traces[0].Id is null)
                record = ShotPlacement.Grounded(ShotPlacement.Complete(record));
            Add(record.Map(trace => trace with { Samples = [], Native = null }), [.. Enumerable.Range(count, record.Count)]);
            count += record.Count;
            return record.Traces;
        }

        void Add(Gather headers, List<int> places)
        {
            if (headers.Traces[0].Id is not null && shots.FindIndex(shot => IsSameEvent(shot, headers)) is >= 0 and var section)
            {
                shots[section] = new(NameOf(headers.Traces[0].Event), [.. shots[section].Traces, .. headers.Traces]);
                blows[section][0].AddRange(places);
            }
            else if (stacksRepeats && shots.FindIndex(shot => VerticalStack.AreRepeats(shot, headers)) is >= 0 and var repeated)
                blows[repeated].Add(places);
            else
            {
                shots.Add(headers);
                blows.Add([places]);
            }
        }
    }

    /// <summary>Without their samples.</summary>
    public IReadOnlyList<Gather> Shots => shots;

    public ShotIndex Index { get; }

    public Gather Load(int shot) => VerticalStack.Sum(
        blows[shot].ConvertAll(places => new Gather(shots[shot].Name, places.ConvertAll(place => spool[place]))));

    public void Dispose() => spool.Dispose();

    private static string NameOf(EventOrigin? origin) => origin is null
        ? "Seismograms"
        : origin.Time?.ToString() ?? FormattableString.Invariant($"Event at {origin.Latitude:0.##}, {origin.Longitude:0.##}");

    private static bool IsSameEvent(Gather a, Gather b) =>
        (a.Traces[0], b.Traces[0]) is ({ Id: not null, Event: var one }, { Event: var other })
        && one?.Latitude == other?.Latitude && one?.Longitude == other?.Longitude
        && !(Math.Abs(one?.Time - other?.Time ?? 0) > 1);
}
