using Terrane.Waveforms;

namespace Terrane.Tests.Reflection;

/// <summary>Traces made of Ricker wavelets at known times.</summary>
internal static class Reflectors
{
    public static double Ricker(double time, double frequency)
    {
        double phase = Math.Pow(Math.PI * frequency * time, 2);
        return phase > 30 ? 0 : (1 - 2 * phase) * Math.Exp(-phase);
    }

    public static Trace At(IEnumerable<(double Time, double Height)> events, int count, double interval, double frequency)
    {
        var samples = new float[count];
        foreach (var (time, height) in events)
        {
            for (int i = 0; i < count; i++)
                samples[i] += (float)(height * Ricker(i * interval - time, frequency));
        }

        return new(samples, interval);
    }

    /// <summary>The time and height of the largest sample, refined by a parabola.</summary>
    public static (double Time, double Height) Strongest(Trace trace)
    {
        int at = Enumerable.Range(1, trace.Length - 2).MaxBy(i => Math.Abs(trace.Samples[i]));
        double before = trace.Samples[at - 1], middle = trace.Samples[at], after = trace.Samples[at + 1];
        double shift = (before - after) / (2 * (before - 2 * middle + after));
        return (trace.TimeOf(at + shift), middle - shift * (before - after) / 4);
    }

    public static void Note(FormattableString text) =>
        TestContext.Current.TestOutputHelper?.WriteLine(FormattableString.Invariant(text));
}
