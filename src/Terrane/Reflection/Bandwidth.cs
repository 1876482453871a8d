using Terrane.Waveforms;

namespace Terrane.Reflection;

/// <summary>The frequencies that traces hold, in Hz.</summary>
/// <param name="Low">One hundredth of the power lies below this.</param>
/// <param name="Dominant">Half of the power lies below this. Unlike the peak it is steady, and unlike the mean it heeds little
/// noise.</param>
/// <param name="High">Where the spectrum has fallen by 25 dB for good.</param>
internal sealed record Bandwidth(double Low, double Dominant, double High)
{
    private const int MostTraces = 64;

    /// <summary>From a sample of the traces, each counting alike; null if all are dead.</summary>
    public static Bandwidth? Of(IReadOnlyList<Trace> traces)
    {
        int stride = traces.Count / MostTraces + 1;
        List<Trace> live = [.. Enumerable.Range(0, traces.Count).Where(k => k % stride == 0).Select(k => traces[k])
            .Where(trace => trace.IsLive)];
        if (live.Count == 0)
            live = [.. traces.Where(trace => trace.IsLive).Take(MostTraces)];
        if (live.Count == 0)
            return null;

        var spectrum =
            Spectra.Average([.. live.Where(trace => trace.Interval == live[0].Interval).Select(trace => trace.Normalised())]);
        double[] power = [.. spectrum.Amplitudes.Select(amplitude => amplitude * amplitude)];
        double total = power.Sum();
        if (!(total > 0))
            return null;
        double Below(double part)
        {
            double left = part * total;
            int bin = Array.FindIndex(power, value => (left -= value) <= 0);
            return Math.Max(1, bin + 0.5 + left / power[bin]);
        }

        int width = Math.Max(1, (int)(Below(0.5) / 8));
        double[] smooth = [.. power.Chunk(width).Select(band => band.Average())];
        double floor = smooth.Max() / 300, high = (Array.FindLastIndex(smooth, value => value >= floor) + 1.0) * width;
        return new(Below(0.01) * spectrum.Spacing, Below(0.5) * spectrum.Spacing, high * spectrum.Spacing);
    }
}
