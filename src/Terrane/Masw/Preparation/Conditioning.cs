using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.Masw;

/// <summary>Filters a record as asked, and cuts it to the times that hold its ground roll.</summary>
internal static class Conditioning
{
    /// <summary>
    /// The slowest useful waves, at the highest frequencies, take about this many times as long as the strongest.
    /// </summary>
    private const double TailRatio = 2;

    /// <summary>
    /// Dominant periods left whole on each side of the wave train, then tapered. Fewer would bias the longest waves.
    /// </summary>
    private const double MarginPeriods = 5;

    public static SpreadRecord Apply(SpreadRecord record, MaswSettings settings)
    {
        Trace[] traces = [.. record.Traces.Select(trace => trace.Detrend().Normalised().Taper(0.002))];
        if (settings.BandPass is var (low, high))
            traces = Array.ConvertAll(traces, trace => trace.BandPass(low, high));
        if (settings.Fan is { } fan)
            traces = fan.Keep(traces);

        // The window is found before any gain, which would lift the noise to the level of the waves.
        double dominant = MedianFrequency(traces);
        var (windows, moveout) = Windows(traces, record.Offsets, 1 / dominant);
        if (settings.Agc is { } length)
            traces = Array.ConvertAll(traces, trace => trace.Agc(length));
        if (settings.MuteVelocity is { } speed)
            traces = [.. traces.Select((trace, i) => trace.MuteTop(record.Offsets[i] / speed, 0.25 / dominant))];
        if (windows is not null)
            traces = [.. traces.Zip(windows, (trace, window) => Cut(trace, window.From, window.To, MarginPeriods / dominant))];
        return record with { Traces = traces, DominantFrequency = dominant, Moveout = moveout };
    }

    private static Trace Cut(Trace trace, double from, double to, double margin) => trace
        .Trim(Math.Min(from - 2 * margin, trace.End), Math.Max(to + 2 * margin, trace.Delay))
        .MuteTop(from - 2 * margin, margin).MuteBottom(to + 2 * margin, margin);

    private static double MedianFrequency(Trace[] traces)
    {
        var (spacing, amplitudes) = Spectra.Average(traces);
        double left = amplitudes.Sum(amplitude => amplitude * amplitude) / 2;
        return spacing * Math.Max(2, Array.FindIndex(amplitudes, amplitude => (left -= amplitude * amplitude) <= 0));
    }

    /// <summary>
    /// Noise fills the whole record and the waves only part, so a window raises weak ridges out of it. The window follows a
    /// robust line through the times of greatest energy, and needs no trust in the trigger. Null if there is no such line.
    /// </summary>
    private static ((double From, double To)[]? Windows, double Moveout) Windows(Trace[] traces, double[] offsets, double period)
    {
        double[] peaks = [.. traces.Select(trace => TimeOfGreatestEnergy(trace, period))];
        int stride = 1 + peaks.Length / 64;
        double slowness = Statistics.Median(
            from i in Enumerable.Range(0, peaks.Length)
            from j in Enumerable.Range(0, i)
            where (i - j) % stride == 0 && offsets[i] > offsets[j]
            select (peaks[i] - peaks[j]) / (offsets[i] - offsets[j]));
        double[] origins = [.. peaks.Select((time, i) => time - slowness * offsets[i])];
        double origin = Statistics.Median(origins), scatter = Statistics.RobustDeviation(origins);
        (double, double)[]? windows = slowness > 0 && scatter < slowness * offsets[^1] / 2 + period
            ? [.. offsets.Select(offset => (origin - 2 * scatter, origin + TailRatio * slowness * offset + 2 * scatter))]
            : null;
        return (windows, scatter < Math.Abs(slowness) * (offsets[^1] - offsets[0]) / 5 ? slowness : double.NaN);
    }

    private static double TimeOfGreatestEnergy(Trace trace, double period)
    {
        float[] samples = trace.Samples;
        int width = (int)Math.Clamp(2 * period / trace.Interval, 1, samples.Length), bestEnd = 0;
        double energy = 0, best = -1;
        for (int i = 0; i < samples.Length; i++)
        {
            energy += samples[i] * samples[i] - (i >= width ? samples[i - width] * samples[i - width] : 0);
            if (energy > best)
                (best, bestEnd) = (energy, i);
        }

        return trace.TimeOf(bestEnd - width / 2.0);
    }
}
