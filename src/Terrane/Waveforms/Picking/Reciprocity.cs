using Terrane.Numerics;

namespace Terrane.Waveforms;

/// <summary>Two shots, and the time at which each was seen at the other's place, on its own record's axis.</summary>
internal sealed record ReciprocalPair(int First, int Second, double Forward, double Reverse, double Error)
{
    /// <summary>Forward less reverse travel time, after the shots' shifts.</summary>
    public double Mismatch(IReadOnlyList<PickedShot> shots) => Forward - shots[First].Shift - (Reverse - shots[Second].Shift);
}

/// <summary>A wave takes as long from A to B as from B to A, whatever the ground. That checks both picks and triggers.</summary>
internal static class Reciprocity
{
    public static List<ReciprocalPair> Pairs(IReadOnlyList<PickedShot> shots)
    {
        List<ReciprocalPair> pairs = [];
        double[] spacings = [.. shots.Select(shot => Spacing(shot.Gather))];
        for (int a = 0; a < shots.Count; a++)
        {
            for (int b = a + 1; b < shots.Count; b++)
            {
                if (TimeAt(shots[a], shots[b].Gather.Source, spacings[a]) is var (forward, forwardError)
                    && TimeAt(shots[b], shots[a].Gather.Source, spacings[b]) is var (reverse, reverseError))
                {
                    pairs.Add(new(a, b, forward, reverse, double.Hypot(forwardError, reverseError)));
                }
            }
        }

        return pairs;
    }

    /// <summary>The usual distance between neighbouring receivers.</summary>
    public static double Spacing(Gather gather) => Statistics.Median(gather.Traces.Zip(gather.Traces.Skip(1))
        .Select(pair => pair is ({ Receiver: { } a }, { Receiver: { } b }) ? a.SlantDistanceTo(b) : 0).Where(step => step > 0));

    /// <summary>The arrival at a point on the spread, along the line through the two picks nearest to it.</summary>
    private static (double Time, double Error)? TimeAt(PickedShot shot, SurveyPoint? place, double spacing)
    {
        if (place is not { } point || shot.Gather.Source is not { } source || source.DistanceTo(point) < 2 * spacing)
            return null;

        FirstBreak[] near = [.. shot.Breaks.Where(pick => Away(pick) <= 2.2 * spacing).OrderBy(Away).Take(2)];
        if (near is [var only, ..] && Away(only) < 0.1 * spacing)
            return (only.Time, only.Error);
        if (near is not [var first, var second] || Away(first) > 1.2 * spacing
            || Math.Abs(Range(second) - Range(first)) < 0.3 * spacing)
            return null;

        // The curve may bend between the two, by more where it is steep.
        double part = (source.DistanceTo(point) - Range(first)) / (Range(second) - Range(first));
        double picking = double.Hypot((1 - part) * first.Error, part * second.Error);
        double bending = 0.3 * part * (second.Time - first.Time);
        return (double.Lerp(first.Time, second.Time, part), double.Hypot(picking, bending));

        double Away(FirstBreak pick) => pick.Trace.Receiver!.Value.DistanceTo(point);

        double Range(FirstBreak pick) => pick.Trace.Receiver!.Value.DistanceTo(source);
    }
}
