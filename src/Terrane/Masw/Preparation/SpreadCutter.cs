using Terrane.Waveforms;
using static System.FormattableString;

namespace Terrane.Masw;

/// <summary>Cuts shot gathers into the off-end records whose dispersion is measured.</summary>
internal static class SpreadCutter
{
    /// <summary>With fewer channels than this, no ridge can be told from noise.</summary>
    public const int FewestChannels = 6;

    /// <summary>The usual MASW spread, taken from a longer fixed one when shots walk through it.</summary>
    private const int UsualChannels = 24;

    /// <summary>The short side of a split spread is kept only if it has this many channels.</summary>
    private const int FewestOnShortSide = 11;

    private const int MostRecords = 100_000;

    public static List<SpreadRecord> Cut(IEnumerable<Gather> gathers, MaswSettings settings, Action<string> warn)
    {
        var shots = Blows.Stack(gathers.Select(gather => gather.RequireGeometry()), settings, warn);
        var sides = shots.ConvertAll(Sides);

        // Shots inside the spread mark a refraction layout. Whole sides would then all be centred near its middle.
        bool isWindowed = settings.Slide is not null || (sides.Count(both => both.Count == 2) > 2 && settings.MaxOffset is null);
        var records = new List<SpreadRecord>();
        foreach (var (shot, both) in shots.Zip(sides))
        {
            int before = records.Count;
            foreach (var (direction, traces) in both)
                records.AddRange(
                    Windows(shot.Name + direction, traces, isWindowed, both.Max(side => side.Traces.Count), settings));
            if (records.Count == before)
                warn(Invariant(
                    $"{shot.Name} is left out: no side of it has enough live channels in the offsets and spread asked for."));
            if (records.Count > MostRecords)
                throw new InputException(Invariant($"There would be over {MostRecords} records."), "Slide in longer steps.");
        }

        return records.Count > 0 ? Named(records) : throw new InputException(
            Invariant(
                $"No gather has {FewestChannels} live channels on one side of its source, in the range asked for."),
            "Check the geometry, the offsets and the spread length.");
    }

    /// <summary>All the usable traces on the side of a gather that a record was cut from.</summary>
    public static List<Trace> WholeSide(IEnumerable<Gather> gathers, SpreadRecord record, MaswSettings settings)
    {
        var first = record.Traces[0];
        var same = gathers.Where(gather => gather.Source is { } source && source.DistanceTo(first.Source!.Value) < 0.01);
        return Blows.Stack(same, settings).SelectMany(Sides).Select(side => side.Traces)
            .First(side => side.Exists(trace => trace.Receiver == first.Receiver))
            .FindAll(trace => SpreadRecord.DistanceOf(trace) >= record.Offsets[0]);
    }

    /// <summary>Live traces on each side of the source, nearest first, with what to add to the gather's name.</summary>
    private static List<(string Direction, List<Trace> Traces)> Sides(Gather shot)
    {
        var live = shot.Traces
            .Where(trace => trace is { IsLive: true, Source: not null, Receiver: not null } && trace.Interval == shot.Interval)
            .OrderBy(SpreadRecord.DistanceOf).ToList();
        double spacing = SpreadRecord.SpacingOf(live.ConvertAll(SpreadRecord.DistanceOf));

        // A geophone beside the plate is overdriven, and belongs to neither side.
        var sides = live.Where(trace => SpreadRecord.DistanceOf(trace) > 0.3 * spacing)
            .GroupBy(trace => trace.Source!.Value.OffsetTo(trace.Receiver!.Value) > 0).OrderBy(side => side.Key).ToList();
        return sides.ConvertAll(side => (sides.Count == 1 ? "" : side.Key ? " up" : " down", side.ToList()));
    }

    private static IEnumerable<SpreadRecord> Windows(
        string name, List<Trace> side, bool isWindowed, int longest, MaswSettings settings)
    {
        double spacing = SpreadRecord.SpacingOf(side.ConvertAll(SpreadRecord.DistanceOf)), slack = spacing / 4;
        double nearest = settings.MinOffset ?? (isWindowed ? 1.5 * spacing : 0);
        double farthest = settings.MaxOffset ?? double.PositiveInfinity;
        var usable = Between(side, nearest - slack, farthest + slack);
        if (usable.Count < (side.Count < longest && settings.SpreadLength is null ? FewestOnShortSide : FewestChannels))
            yield break;

        double first = SpreadRecord.DistanceOf(usable[0]), available = SpreadRecord.DistanceOf(usable[^1]) - first;
        int channels = settings.Slide is null ? UsualChannels : Math.Clamp(longest / 2, FewestOnShortSide + 1, UsualChannels);
        double length = settings.SpreadLength ?? (isWindowed ? Math.Min((channels - 1) * spacing, available) : available);
        double step = Math.Max(settings.Slide ?? double.PositiveInfinity, spacing);
        for (double start = first; start == first || start + length <= first + available + slack; start += step)
        {
            var window = Between(usable, start - slack, start + length + slack);
            var record = window.Count >= FewestChannels ? new SpreadRecord(name, window) : null;
            if (record?.Length >= 0.75 * length)
                yield return settings.Slide is null
                    ? record : record with { Name = Invariant($"{name} from {record.Offsets[0]:0.#} m") };
        }
    }

    private static List<Trace> Between(List<Trace> side, double near, double far) =>
        side.FindAll(trace => SpreadRecord.DistanceOf(trace) is var distance && distance >= near && distance <= far);

    /// <summary>Files in different folders may share a name, but curves are matched to records by it.</summary>
    private static List<SpreadRecord> Named(List<SpreadRecord> records)
    {
        var taken = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        return records.ConvertAll(record => record with
        {
            Name = Enumerable.Range(1, records.Count).Select(n => n == 1 ? record.Name : Invariant($"{record.Name} ({n})"))
                .First(taken.Add),
        });
    }
}
