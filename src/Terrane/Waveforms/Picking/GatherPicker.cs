using System.Numerics.Tensors;
using Terrane.Numerics;

namespace Terrane.Waveforms;

/// <summary>
/// Picks one shot. Every trace scores every time as an onset; the best path through those scores that could be a
/// travel-time curve says which arrival is the first; and each onset is then timed on its trace and checked by its neighbours.
/// </summary>
internal sealed class GatherPicker
{
    /// <summary>In samples.</summary>
    private const double ShortestPeriod = 4;

    private readonly Gather gather;
    private readonly Trace[] traces;
    private readonly float[][] samples;
    private readonly Trace axis;
    private readonly double spacing;

    /// <summary>From the source, negative on one side of it, rising.</summary>
    private readonly double[] offsets;

    /// <summary>The sample at which a trace near the source first grows loud, and that trace's distance.</summary>
    private readonly (int Index, double Distance) loud;

    private OnsetSeries[] series = [];
    private double period;

    /// <summary>The samples within which the arrivals lie. Until a first, coarse search has shown that, null.</summary>
    private int? horizon;

    private GatherPicker(Gather gather, Trace[] live)
    {
        (this.gather, traces) = (gather, [.. live.OrderBy(SignedDistance)]);
        offsets = Array.ConvertAll(traces, SignedDistance);
        spacing = Reciprocity.Spacing(gather);
        axis = live.MaxBy(trace => trace.Length)!;
        samples = Array.ConvertAll(traces, trace =>
            ((trace.Interval, trace.Delay, trace.Length) == (axis.Interval, axis.Delay, axis.Length)
                ? trace.Demean()
                : trace.Demean().Resample(axis.Interval, axis.Delay, axis.Length)).Normalised().Samples);
        loud = Enumerable.Range(0, traces.Length).OrderBy(i => Math.Abs(offsets[i])).Take(3)
            .Select(i => (Index: Array.FindIndex(samples[i], sample => Math.Abs(sample) > 0.4), Distance: Math.Abs(offsets[i])))
            .OrderBy(trace => trace.Index).ElementAt(traces.Length < 3 ? 0 : 1);
    }

    private int Stride => Math.Max(1, (int)(period / (horizon is null ? 10 : 24)));

    private MoveoutRules Moveout => new(offsets, axis, period, Stride);

    /// <param name="gather">One shot, with positions.</param>
    /// <param name="expected">For some traces, the time that a reciprocal shot predicts.</param>
    public static PickedShot Pick(Gather gather, Func<Trace, double?>? expected = null)
    {
        Trace[] live =
            [.. gather.Traces.Where(trace => trace is { IsLive: true, Length: >= 16, Source: not null, Receiver: not null })];
        live = Connected(live);
        return live.Length == 0 ? new(gather, [], double.NaN) : new GatherPicker(gather, live).Pick(expected);
    }

    /// <summary>The straight distance from source to receiver, with the sign of the side that the receiver is on.</summary>
    public static double SignedDistance(Trace trace) => trace is { Source: { } source, Receiver: { } receiver }
        ? Math.CopySign(source.SlantDistanceTo(receiver), source.OffsetTo(receiver))
        : 0;

    /// <summary>Leaves out channels a hundred times quieter than others at like distances: they have no geophone.</summary>
    public static Trace[] Connected(Trace[] traces)
    {
        const int Reach = 4;
        var ranked = traces.OrderBy(trace => Math.Abs(SignedDistance(trace)))
            .Select(trace => (Trace: trace, Level: Math.Abs(trace.Scale) * TensorPrimitives.Norm(trace.Demean().Samples)))
            .ToArray();
        return
        [
            .. ranked.Where((own, i) =>
                own.Level > 0.01 * Statistics.Median(ranked.Skip(i - 1).Take(2 * Reach + 1).Select(other => other.Level)))
                .Select(own => own.Trace),
        ];
    }

    private PickedShot Pick(Func<Trace, double?>? expected)
    {
        FindPeriod();
        Sharpen(Moveout.Roughly(Scores(null).For(0)));

        var evidence = Scores(Moveout.Roughly(Scores(null).For(0)));
        int[] up = Moveout.Roughly(evidence.For(1)), down = Moveout.Roughly(evidence.For(-1));
        int polarity = up.Select((start, i) => evidence.Vote(i, start / Stride, down[i] / Stride)).Sum() >= 0 ? 1 : -1;

        int[] path = Moveout.Closely(Favour(evidence.For(polarity), expected));
        var onsets = new OnsetTimer(series, offsets, period, polarity).Time(path).ConvertAll(AtSource);
        return new(
            gather,
            onsets.ConvertAll(onset =>
                new FirstBreak(
                    traces[onset.Trace], axis.TimeOf(onset.Position), onset.Error * axis.Interval, onset.SignalToNoise)),
            period * axis.Interval);
    }

    /// <summary>
    /// A geophone beside the source is thrown into a ringing, clipped burst that smoothing all but removes. Its start is
    /// abrupt and gives the time of the shot, so it is read from the raw samples.
    /// </summary>
    private TimedOnset AtSource(TimedOnset onset)
    {
        float[] trace = samples[onset.Trace];
        int from = (int)Math.Clamp(onset.Position - period / 2, 0, trace.Length - 1);
        int jump = Array.FindIndex(trace, from, sample => Math.Abs(sample - trace[from]) > 0.1);
        return Math.Abs(offsets[onset.Trace]) < 0.3 * spacing && jump > 0 && jump < from + period
            ? onset with { Position = jump - 0.5, Error = Math.Max(period / 60, 0.5) }
            : onset;
    }

    /// <summary>
    /// Shortens the period of the earliest traces, from which the ground has not yet taken the high frequencies.
    /// </summary>
    private void Sharpen(int[] path)
    {
        int apex = path.Min();
        for (int i = 0; i < series.Length; i++)
        {
            double shorter = Math.Max(ShortestPeriod, 0.5 * period + 0.6 * (path[i] - apex));
            series[i] = shorter < period ? new(samples[i], shorter) : series[i];
        }
    }

    /// <summary>
    /// A record's spectrum is mostly ground roll, so shorter periods are tried too. The shortest that shows onsets as clearly
    /// as any, on the better half of the traces, is then measured on what follows them.
    /// </summary>
    private void FindPeriod()
    {
        const double AsGood = 0.05;
        double longest = MedianPeriod(samples);
        var trials = Enumerable.Range(0, 3).Select(octave =>
        {
            Rescale(longest / (1 << octave));
            var scores = Scores(null).For(0);
            int[] path = Moveout.Roughly(scores);
            var betterHalf = path.Select((start, i) => scores[i][start / Stride]).Order().Skip(path.Length / 2);
            return (Merit: betterHalf.Average(), Period: period, Path: path);
        }).ToList();
        var best = trials.FindLast(trial => trial.Merit >= trials.Max(other => other.Merit) - AsGood);
        (period, horizon) = (best.Period, Math.Min(axis.Length, best.Path.Max() + (int)(3 * longest)));
        Rescale(Math.Min(1.5 * period, MedianPeriod(best.Path.Select((start, i) => FirstCycles(samples[i], start)))));
    }

    private void Rescale(double samplesInPeriod)
    {
        period = Math.Clamp(samplesInPeriod, ShortestPeriod, Math.Max(ShortestPeriod, axis.Length / 4.0));
        series = Array.ConvertAll(samples, trace => new OnsetSeries(trace, period));
    }

    /// <summary>What follows an onset, fading out, since later arrivals are stronger and of longer period.</summary>
    private float[] FirstCycles(float[] trace, int start) =>
    [
        .. Enumerable.Range(0, (int)(2 * period)).Select(i =>
            start + i < trace.Length
                ? (trace[start + i] - trace[start]) * (float)Math.Pow(double.CosPi(i / (4 * period)), 2)
                : 0),
    ];

    /// <summary>In samples, at the frequency that halves each trace's power; the median over traces.</summary>
    private static double MedianPeriod(IEnumerable<float[]> windows)
    {
        RealFft? fft = null;
        return Statistics.Median(windows.Select(window =>
        {
            fft ??= new RealFft(Math.Max(window.Length, 1024));
            var spectrum = fft.Forward(window);
            var power = new double[spectrum.Length];
            for (int k = 1; k < power.Length; k++)
                power[k] = power[k - 1] + spectrum[k].Real * spectrum[k].Real + spectrum[k].Imaginary * spectrum[k].Imaginary;
            return fft.Length / (double)Math.Max(1, Array.FindIndex(power, sum => sum >= power[^1] / 2));
        }));
    }

    private OnsetScores Scores(int[]? path) =>
        new(
            [.. series.Select((trace, i) => Causal(trace.Ratios(horizon ?? axis.Length, Stride, period), i))],
            period / Stride,
            path?.Select(index => index / Stride).ToArray());

    /// <summary>
    /// Footsteps, the swing of the hammer and the pulse of the trigger are onsets too. Nothing counts that comes too long
    /// before the nearest traces grow loud. If those bear out the trigger, little counts that comes before it, or with it on
    /// any trace that is not beside the source, or sooner than any rock could carry it.
    /// </summary>
    private float[] Causal(float[] ratios, int trace)
    {
        double earliest = loud.Index - loud.Distance * MoveoutRules.GreatestSlowness / axis.Interval - 1.5 * period;
        double trigger = axis.IndexOf(0);
        bool believed = earliest < trigger && trigger < loud.Index;
        double doubtful = !believed ? earliest : trigger + period * (Math.Abs(offsets[trace]) > 1.5 * spacing ? 1.0 / 16 : -0.25);
        if (believed)
            doubtful = Math.Max(doubtful, axis.IndexOf(Math.Abs(offsets[trace]) / MoveoutRules.FastestRock) - period / 2);
        for (int k = 0; k < ratios.Length && k * Stride < Math.Max(earliest, doubtful); k++)
            ratios[k] *= k * Stride < earliest ? 0 : 0.25f;
        return ratios;
    }

    private float[][] Favour(float[][] scores, Func<Trace, double?>? expected)
    {
        foreach (var (trace, row) in traces.Zip(scores))
        {
            if (expected?.Invoke(trace) is not { } time)
                continue;
            for (int k = 0; k < row.Length; k++)
                row[k] += (float)Math.Max(0, 1 - Math.Abs(k * Stride - axis.IndexOf(time)) / (period / 3));
        }

        return scores;
    }
}
