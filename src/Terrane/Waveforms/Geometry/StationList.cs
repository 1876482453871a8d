namespace Terrane.Waveforms;

/// <summary>A surveyor's list of stations, in order along the line, which does not say which channel stood at which.</summary>
/// <param name="points">The stations.</param>
internal sealed class StationList(IReadOnlyList<SurveyPoint> points)
{
    /// <summary>
    /// The stations of a record's channels, or null if its headers do not show them. They are those at the headers' own
    /// positions, or else the run of neighbours that lies from the source as the headers' offsets say.
    /// </summary>
    /// <param name="record">Traces with the positions or offsets of their headers.</param>
    /// <param name="source">The shot, in the list's own coordinates, if that is known.</param>
    public SurveyPoint[]? Match(IReadOnlyList<Trace> record, SurveyPoint? source)
    {
        double tolerance = Numerics.Statistics.Median(points.Zip(points.Skip(1), (a, b) => a.DistanceTo(b))) / 3;
        if (record.All(trace => trace.Receiver is not null) && record.DistinctBy(trace => trace.Receiver).Count() == record.Count)
        {
            SurveyPoint[] nearest = [.. record.Select(trace => points.MinBy(trace.Receiver!.Value.DistanceTo))];
            if (nearest.Zip(record).All(pair => pair.First.DistanceTo(pair.Second.Receiver!.Value) <= tolerance))
                return nearest;
        }

        if (source is not { } shot || !HasOffsets(record))
            return null;
        var runs =
            from first in Enumerable.Range(0, points.Count)
            from step in (int[])[1, -1]
            where first + step * (record.Count - 1) is var last && last >= 0 && last < points.Count
            where record.Index().All(channel => Math.Abs(channel.Item.Offset ?? 0) is var offset
                && Math.Abs(points[first + step * channel.Index].DistanceTo(shot) - offset) <= tolerance + 0.01 * offset)
            orderby step descending
            select record.Select((_, k) => points[first + step * k]).ToArray();

        // A run and its mirror image have the same offsets, and channels are usually numbered as the stations are.
        return runs.FirstOrDefault();
    }

    public static bool HasOffsets(IReadOnlyList<Trace> record) => record.DistinctBy(trace => trace.Offset ?? 0).Skip(1).Any();
}
