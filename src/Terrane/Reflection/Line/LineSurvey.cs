using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.Reflection;

/// <summary>What the first traces of a line show, from which a flow for it can be chosen.</summary>
internal sealed class LineSurvey
{
    /// <summary>The part of a trace's energy that has come when its first break has.</summary>
    private const double OnsetEnergy = 0.005;

    /// <param name="traces">Enough of them to hold a few shots.</param>
    /// <exception cref="InputException">All are dead.</exception>
    public LineSurvey(IReadOnlyList<Trace> traces)
    {
        // SEG-Y cannot tell a source and receiver that are both at the origin from none.
        if (traces.Count(trace => trace.Source is null) * 4 < traces.Count)
            traces = [.. traces.Select(
                trace => trace is { Source: null, Receiver: null } ? trace.Placed(default, default) : trace)];
        Times = Sampling.Of(traces[0]);
        int stride = traces.Count / 128 + 1;
        Trace[] sample = [.. traces.Where(trace => trace.IsLive).Where((_, k) => k % stride == 0)];
        Band = Bandwidth.Of([.. sample.Select(trace => trace.Agc((Times.End - Times.Delay) / 4))])
            ?? throw new InputException("The first traces are all dead.", "Give a flow of your own with --flow.");
        HasOffsets = traces.DistinctBy(trace => trace.Offset ?? 0).Skip(1).Any();
        HasCoordinates = traces.All(trace => trace is { Source: not null, Receiver: not null })
            && traces.DistinctBy(trace => trace.Receiver).Skip(1).Any();
        HasBins = traces.Any(trace => trace.Cdp != 0);
        IsOneMidpoint = HasBins && traces.All(trace => trace.Cdp == traces[0].Cdp)
            && !traces.All(trace => trace.Source == traces[0].Source);
        HasRelief = HasCoordinates && HeightsAreSound(traces);

        double farthest = traces.Max(trace => Math.Abs(trace.Offset ?? 0));
        double speed = Statistics.Quantile(
            sample.Where(trace => Math.Abs(trace.Offset ?? 0) > farthest / 3)
                .Select(trace => Math.Abs(trace.Offset!.Value) / Onset(trace)), 0.6);
        FirstBreakVelocity = speed * Times.End > 1.5 * farthest && speed < 9000 ? speed : null;
        SlowestReflection = Slowest(
        [
            .. from trace in sample
               let x = Math.Abs(trace.Offset ?? 0)
               where x > 0 && x <= farthest / 3
               orderby x
               select (x, Onset(trace)),
        ]);
    }

    public Sampling Times { get; }

    public Bandwidth Band { get; }

    public bool HasOffsets { get; }

    public bool HasCoordinates { get; }

    public bool HasBins { get; }

    /// <summary>Whether the traces are one midpoint gather, which stacks to a single trace.</summary>
    public bool IsOneMidpoint { get; }

    /// <summary>Whether both sources and receivers have elevations, and these vary.</summary>
    public bool HasRelief { get; }

    /// <summary>Offset over time of the first breaks on the far traces, m/s; null where they cannot be made out.</summary>
    public double? FirstBreakVelocity { get; }

    /// <summary>A stacking velocity that no reflection is under, from the near first breaks, m/s; NaN without any.</summary>
    public double SlowestReflection { get; }

    /// <summary>
    /// Headers often lack the sources' heights or hold something else there, which shows beside the nearest receiver.
    /// </summary>
    private static bool HeightsAreSound(IReadOnlyList<Trace> traces)
    {
        const double DeepestCharge = 100;
        var heights = traces.Select(trace => trace.Receiver!.Value.Elevation).ToList();
        return heights.Max() > heights.Min() && heights.Count(height => height == 0) < heights.Count / 4 && traces
            .GroupBy(trace => trace.Source!.Value, trace => trace.Receiver!.Value)
            .All(shot => shot.MinBy(shot.Key.DistanceTo) is var near && shot.Key.Depth is >= 0 and < DeepestCharge
                && Math.Abs(shot.Key.Elevation - near.Elevation) < 5 + 0.3 * shot.Key.DistanceTo(near));
    }

    /// <summary>
    /// First breaks on the line τ + x/v show ground of velocity v under a cover that takes τ. The RMS velocity at a later time
    /// t is then at least v √(1 − τ/t), and the mute leaves no reflection sooner than a period and a half after τ.
    /// </summary>
    private double Slowest((double X, double Time)[] near)
    {
        double average = 0.75 * Statistics.Median(near.Select(one => one.X / one.Time)), clear = 1.5 / Band.Dominant;
        double slowness = Statistics.Median(near.Zip(near.Skip(near.Length / 2))
            .Where(pair => pair.Second.X > pair.First.X)
            .Select(pair => (pair.Second.Time - pair.First.Time) / (pair.Second.X - pair.First.X)));
        double cover = Math.Max(0, Statistics.Median(near.Select(one => one.Time - slowness * one.X)));

        // A slope that is far from the average velocity is more likely noise than rock.
        return slowness > 0 ? Math.Clamp(0.9 * Math.Sqrt(clear / (cover + clear)) / slowness, average, 2 * average) : average;
    }

    private static double Onset(Trace trace)
    {
        double left = OnsetEnergy * trace.Samples.Sum(sample => (double)sample * sample);
        return Math.Max(
            trace.Interval, trace.TimeOf(Array.FindIndex(trace.Samples, sample => (left -= (double)sample * sample) <= 0)));
    }
}
