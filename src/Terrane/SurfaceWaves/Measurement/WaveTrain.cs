using Terrane.Earth;
using Terrane.Waveforms;

namespace Terrane.SurfaceWaves;

/// <summary>One component of an earthquake record or a noise correlation, ready for frequency-time analysis.</summary>
/// <param name="Name">Unique among the records of its wave type.</param>
/// <param name="Wave">What the component carries.</param>
/// <param name="Distance">From the source, in m.</param>
/// <param name="Trace">With time zero at the origin, or at zero lag.</param>
internal sealed record WaveTrain(string Name, WaveType Wave, double Distance, Trace Trace)
{
    /// <summary>Null where the header gives only a distance.</summary>
    public (GeoPoint Source, GeoPoint Receiver)? Ends { get; init; }

    /// <summary>The first and last sample at which the waves are sought.</summary>
    public (int First, int Last) Window(MeasureSettings settings)
    {
        var (slowest, fastest) = settings.VelocityRange(Distance);
        return ((int)Math.Clamp(Math.Ceiling(Trace.IndexOf(Distance / fastest)), 1, Trace.Length + 1),
            (int)Math.Clamp(Trace.IndexOf(Distance / slowest), -1, Trace.Length - 2));
    }

    public bool CoversArrivals(MeasureSettings settings) => Window(settings) is var (first, last) && last > first;

    /// <summary>The mean of the two sides of a correlation whose lags are symmetric; any other trace as it is.</summary>
    public static Trace Folded(Trace trace)
    {
        if (!(trace.Delay < 0 && Math.Abs(trace.Delay + trace.End) < 1.5 * trace.Interval))
            return trace;

        int half = (int)(Math.Min(-trace.Delay, trace.End) / trace.Interval + 1e-3);
        float[] lags = trace.Resample(trace.Interval, -half * trace.Interval, 2 * half + 1).Samples;
        return trace with
        {
            Delay = 0,
            Samples = [.. Enumerable.Range(0, half + 1).Select(i => (lags[half + i] + lags[half - i]) / 2)]
        };
    }

    /// <summary>Keeps only the times and frequencies that the analysis uses, so that a large set needs little memory.</summary>
    public static Trace Reduced(Trace trace, double distance, MeasureSettings settings)
    {
        var kept = trace.Trim(0, settings.LatestTime(distance));
        if (kept.Length < 2)
            return kept;
        double interval = settings.PeriodRange(distance, trace.Interval).Shortest / MeasureSettings.SamplesPerPeriod;
        kept = kept.Detrend().Taper(0.01);
        return interval > 1.5 * trace.Interval ? kept.Resample(interval) : kept;
    }
}
