using System.Numerics.Tensors;

namespace Terrane.Waveforms;

/// <summary>Sums repeated blows at one source point, which raises signal over random noise by the root of their number.</summary>
internal static class VerticalStack
{
    /// <summary>Positions closer than this, in metres, are the same.</summary>
    private const double Tolerance = 0.01;

    /// <summary>
    /// One gather for each source position and spread, in order of first appearance and named after its first record.
    /// Records with no positions stay apart, since nothing says that they are repeats.
    /// </summary>
    public static List<Gather> Repeats(IEnumerable<Gather> records)
    {
        List<List<Gather>> groups = [];
        foreach (var record in records)
        {
            if (groups.Find(group => AreRepeats(group[0], record)) is { } found)
                found.Add(record);
            else
                groups.Add([record]);
        }

        return groups.ConvertAll(Sum);
    }

    public static bool AreRepeats(Gather a, Gather b) =>
        a.Count == b.Count && Same(a.Source, b.Source) && a.HasGeometry
        && a.Traces.Zip(b.Traces).All(pair => Same(pair.First.Receiver, pair.Second.Receiver));

    /// <summary>
    /// The sum channel by channel, on the sample times and in the units of the first record. Dead traces add nothing.
    /// </summary>
    public static Gather Sum(IReadOnlyList<Gather> records) => records.Count == 1
        ? records[0]
        : records[0] with { Traces = [.. records[0].Traces.Select((first, i) => Sum(first, records.Select(r => r.Traces[i])))] };

    private static Trace Sum(Trace first, IEnumerable<Trace> blows)
    {
        var sum = new float[first.Length];
        int count = 0;
        foreach (var blow in blows.Where(blow => blow.IsLive))
        {
            bool aligned = (blow.Interval, blow.Delay, blow.Length) == (first.Interval, first.Delay, first.Length);
            var samples = (aligned ? blow : blow.Resample(first.Interval, first.Delay, first.Length)).Samples;
            TensorPrimitives.MultiplyAdd(samples, (float)(blow.Scale / first.Scale), sum, sum);
            count += blow.Blows;
        }

        return count == 0 ? first : first with { Samples = sum, Blows = count, Unused = false };
    }

    private static bool Same(SurveyPoint? a, SurveyPoint? b) => a is { } p && b is { } q && p.SlantDistanceTo(q) < Tolerance;
}
