namespace Terrane.Waveforms;

/// <summary>Trends, tapers, cuts and mutes.</summary>
internal static class Shaping
{
    /// <summary>A time within this part of a sample of it counts as on the sample.</summary>
    private const double Slack = 1e-4;

    /// <summary>A new array that is not zeroed first, which in a long flow would cost as much as a filter.</summary>
    public static float[] CopyOf(ReadOnlySpan<float> samples)
    {
        var copy = GC.AllocateUninitializedArray<float>(samples.Length);
        samples.CopyTo(copy);
        return copy;
    }

    public static Trace Demean(this Trace trace) => trace.Detrend(linear: false);

    /// <summary>Subtracts the least-squares line, or only the mean.</summary>
    public static Trace Detrend(this Trace trace, bool linear = true)
    {
        int count = trace.Length;
        double middle = (count - 1) / 2.0, sum = 0, moment = 0;
        for (int i = 0; i < count; i++)
        {
            sum += trace.Value(i);
            moment += (i - middle) * trace.Value(i);
        }

        double mean = sum / count, slope = linear && count > 1 ? 12 * moment / (count * ((double)count * count - 1)) : 0;
        var samples = new float[count];
        for (int i = 0; i < count; i++)
            samples[i] = (float)(trace.Value(i) - mean - slope * (i - middle));
        return trace with { Samples = samples };
    }

    /// <summary>Brings each end to zero along sin²(πt/2T), where T is this fraction of the trace, at most a half.</summary>
    public static Trace Taper(this Trace trace, double fraction = 0.05) =>
        trace.Edited(samples => TaperEnds(samples, fraction, power: 2));

    /// <summary>Weights this fraction at each end by a quarter of a sine wave, raised to a power.</summary>
    public static void TaperEnds(Span<float> samples, double fraction, int power)
    {
        int length = Math.Min((int)Math.Round(fraction * samples.Length), samples.Length / 2);
        for (int i = 0; i < length; i++)
        {
            float weight = (float)Math.Pow(double.SinPi(0.5 * i / length), power);
            samples[i] *= weight;
            samples[^(i + 1)] *= weight;
        }
    }

    /// <summary>The samples between two times, which may be infinite unless what was not recorded is padded with zeros.</summary>
    public static Trace Trim(this Trace trace, double from, double to, bool pad = false)
    {
        trace.RequireInterval();
        double first = Math.Ceiling(trace.IndexOf(from) - Slack), last = Math.Floor(trace.IndexOf(to) + Slack);
        if (!pad || !double.IsFinite(first))
            first = Math.Clamp(first, 0, trace.Length);
        if (!pad || !double.IsFinite(last))
            last = Math.Min(last, trace.Length - 1);

        int count = Trace.CheckedLength(Math.Max(0, last - first + 1));
        return trace with
        {
            Samples = Window(trace.Samples, first, count),
            Exact = trace.Exact is { } exact ? Window(exact, first, count) : null,
            Delay = trace.TimeOf(first),
        };
    }

    /// <summary>Zeros the samples between two times, with sin² ramps of <paramref name="ramp"/> seconds outside them.</summary>
    public static Trace Mute(this Trace trace, double from, double to, double ramp = 0)
    {
        double slack = Slack * trace.RequireInterval();
        int first = (int)Math.Clamp(Math.Floor(trace.IndexOf(from - ramp)), 0, trace.Length);
        int end = (int)Math.Clamp(Math.Ceiling(trace.IndexOf(to + ramp)) + 1, 0, trace.Length);
        return trace.Edited(samples =>
        {
            for (int i = first; i < end; i++)
            {
                double outside = Math.Max(from - trace.TimeOf(i), trace.TimeOf(i) - to);
                if (outside <= slack)
                    samples[i] = 0;
                else if (outside < ramp)
                    samples[i] *= (float)(0.5 - 0.5 * double.CosPi(outside / ramp));
            }
        });
    }

    /// <summary>Zeros everything up to a time.</summary>
    public static Trace MuteTop(this Trace trace, double time, double ramp = 0) =>
        trace.Mute(double.NegativeInfinity, time, ramp);

    /// <summary>Zeros everything from a time on.</summary>
    public static Trace MuteBottom(this Trace trace, double time, double ramp = 0) =>
        trace.Mute(time, double.PositiveInfinity, ramp);

    private static T[] Window<T>(T[] values, double first, int count)
    {
        var window = new T[count];
        double from = Math.Max(first, 0), end = Math.Min(first + count, values.Length);
        if (end > from)
            Array.Copy(values, (int)from, window, (int)(from - first), (int)(end - from));
        return window;
    }
}
