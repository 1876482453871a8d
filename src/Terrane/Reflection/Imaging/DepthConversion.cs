using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.Reflection;

/// <summary>Stretches migrated traces from two-way time to depth, along the vertical, by Dix's interval velocities.</summary>
/// <param name="Velocities">RMS velocities.</param>
/// <param name="Step">Metres between the new samples.</param>
/// <param name="Deepest">The depth of the last, m.</param>
internal sealed record DepthConversion(VelocityField Velocities, double Step, double Deepest)
{
    /// <summary>Trace files know only time, so by custom a metre is stored as a millisecond.</summary>
    public const double SecondsPerMetre = 1e-3;

    private const int Phases = 512;

    private static readonly double[] Kernel =
        [.. Enumerable.Range(0, 4 * Phases + 2).Select(k => LaneSampler.SincWeight((double)k / Phases))];

    /// <summary>A step that loses nothing in the slowest layer, and a depth that holds the whole trace everywhere.</summary>
    public static DepthConversion For(VelocityField velocities, Sampling times, double? step, double? deepest)
    {
        double slowest = velocities.Functions.Min(function => function.Picks.Min(pick => function.IntervalAt(pick.Time)));
        return new(
            velocities,
            step ?? Nice.Below(slowest * times.Interval / 2),
            deepest ?? velocities.Functions.Max(function => function.DepthAt(times.End)));
    }

    public Trace Apply(Trace trace)
    {
        var samples = new float[Trace.CheckedLength(Math.Floor(Math.Max(Deepest, 0) / Step) + 1)];
        double[] depths = [.. Enumerable.Range(0, trace.Length).Select(i => Velocities.DepthAt(trace.Cdp, trace.TimeOf(i)))];
        for (int j = 0, i = 0; j < samples.Length && trace.Length > 1; j++)
        {
            while (i + 2 < depths.Length && depths[i + 1] < j * Step)
                i++;
            double thickness = depths[i + 1] - depths[i], index = i + (j * Step - depths[i]) / thickness;
            if (index >= 0 && index <= trace.Length - 1)
                samples[j] = Interpolate(trace.Samples, index, Math.Max(1, Step / thickness));
        }

        return trace with { Samples = samples, Delay = 0, Interval = Step * SecondsPerMetre };
    }

    /// <summary>A sinc that is widened where the new samples are coarser than the old, so that nothing aliases.</summary>
    private static float Interpolate(float[] samples, double index, double width)
    {
        double sum = 0;
        for (int i = (int)Math.Max(0, Math.Ceiling(index - 4 * width)); i <= Math.Min(samples.Length - 1, index + 4 * width); i++)
            sum += samples[i] * Kernel[(int)(Math.Abs(i - index) / width * Phases + 0.5)];
        return (float)(sum / width);
    }
}
