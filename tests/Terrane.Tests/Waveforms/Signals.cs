using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.Tests.Waveforms;

/// <summary>Traces with known content, and measures of how two differ.</summary>
internal static class Signals
{
    public static Trace Of(Func<double, double> signal, int count, double interval, double delay = 0) =>
        new([.. Enumerable.Range(0, count).Select(i => (float)signal(delay + i * interval))], interval) { Delay = delay };

    public static Trace Sine(double frequency, int count, double interval) =>
        Of(t => double.SinPi(2 * frequency * t), count, interval);

    public static Trace Noise(int count, double interval, long seed)
    {
        var random = new RandomStream(seed);
        return Of(_ => random.Normal(), count, interval);
    }

    /// <summary>The amplitude of a sine wave, from the middle half of the trace.</summary>
    public static double Amplitude(Trace trace) =>
        Math.Sqrt(2) * Statistics.Rms(trace.Samples.Skip(trace.Length / 4).Take(trace.Length / 2).Select(x => (double)x));

    /// <summary>The RMS difference, as a fraction of the RMS of what was expected.</summary>
    public static double Misfit(IEnumerable<float> expected, IEnumerable<float> actual) =>
        Statistics.Rms(expected.Zip(actual, (a, b) => (double)a - b)) / Statistics.Rms(expected.Select(x => (double)x));
}
