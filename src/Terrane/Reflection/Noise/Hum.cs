using System.Numerics;
using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.Reflection;

/// <summary>
/// Finds the hum of power lines in a trace, and subtracts the sinusoid that fits it (Butler and Russell, 1993). Unlike a notch,
/// that takes nothing from the signal. Loud times count for little, so that ground roll does not hide the hum or bias its fit.
/// </summary>
internal static class Hum
{
    /// <summary>A line's power over the median of the spectrum about it. Noise reaches this once in 2²⁵ tries.</summary>
    private const double Prominence = 25;

    /// <summary>The fraction by which a generator may run off its frequency.</summary>
    private const double Drift = 0.01;

    /// <summary>Railways, the two kinds of mains, and their second, third and fifth harmonics, in Hz.</summary>
    private static readonly double[] Lines = [50.0 / 3, 50, 60, 100, 120, 150, 180, 250, 300];

    /// <summary>The trace without its hum; the same trace if it has none.</summary>
    public static Trace Remove(Trace trace)
    {
        const int Neighbours = 12;
        if (!trace.IsLive || trace.Length < 8 * Neighbours)
            return trace;

        double[] weights = Weights(trace.Normalised().Samples);
        var fft = new RealFft(2 * trace.Length);
        double[] power = [.. fft.Forward([.. trace.Samples.Zip(weights, (sample, weight) => sample * weight)]).ToArray()
            .Select(bin => bin.Real * bin.Real + bin.Imaginary * bin.Imaginary)];
        double spacing = fft.Spacing(trace.RequireInterval());
        int wide = Neighbours * fft.Length / trace.Length;
        foreach (double line in Lines)
        {
            int low = (int)Math.Floor((1 - Drift) * line / spacing), high = (int)Math.Ceiling((1 + Drift) * line / spacing);
            if (low <= wide / 2 || high + wide / 2 >= power.Length)
                continue;
            int best = Enumerable.Range(low, high - low + 1).MaxBy(k => power[k]);

            // Each side is judged alone, since the edge of the signal's band also stands above what lies beyond it.
            double around = Math.Max(
                Statistics.Median(power[Math.Max(0, best - wide)..best]),
                Statistics.Median(power[best..Math.Min(power.Length, best + wide)]));
            if (power[best] > Prominence * around && power[best] >= Math.Max(power[best - 1], power[best + 1]))
                trace = Subtract(trace, weights, (double)best / fft.Length, 1.0 / fft.Length);
        }

        return trace;
    }

    /// <summary>One over the power about each sample, but no more than that of the trace's usual level.</summary>
    private static double[] Weights(float[] samples)
    {
        int block = Math.Max(8, samples.Length / 32);
        double[] powers = [.. samples.Chunk(block).Select(part => part.Average(sample => (double)sample * sample))];
        double usual = Math.Max(Statistics.Median(powers), 1e-12);
        float[] levels = [.. powers.Select((_, k) =>
            (float)(usual / Math.Max(usual, powers[Math.Max(0, k - 1)..Math.Min(powers.Length, k + 2)].Max())))];
        return [.. samples.Select((_, i) =>
            (double)levels.Between(Math.Clamp((i + 0.5) / block - 0.5, 0, levels.Length - 1.001)))];
    }

    /// <summary>The frequency, in cycles a sample, is refined by bisection within a step of the one given.</summary>
    private static Trace Subtract(Trace trace, double[] weights, double cycles, double step)
    {
        Complex Amplitude(double frequency, int part = 0, int parts = 1)
        {
            int from = part * weights.Length / parts, to = (part + 1) * weights.Length / parts;
            Complex sum = 0, turn = Complex.FromPolarCoordinates(1, -2 * Math.PI * frequency);
            var phase = Complex.FromPolarCoordinates(1, -2 * Math.PI * frequency * from);
            for (int i = from; i < to; i++, phase *= turn)
                sum += weights[i] * trace.Samples[i] * phase;
            return 2 * sum / weights[from..to].Sum();
        }

        for (int halving = 0; halving < 8; halving++)
        {
            step /= 2;
            cycles += Amplitude(cycles + step).Magnitude > Amplitude(cycles - step).Magnitude ? step : -step;
        }

        // Ringing in the ground makes a line in the spectrum too, but only hum is as strong all through the record.
        var hum = Amplitude(cycles);
        if (Enumerable.Range(0, 3).Count(third => (Amplitude(cycles, third, 3) - hum).Magnitude < hum.Magnitude / 2) < 2)
            return trace;
        return trace with
        {
            Samples = [.. trace.Samples.Select((sample, i) =>
                (float)(sample - hum.Magnitude * Math.Cos(2 * Math.PI * cycles * i + hum.Phase)))],
        };
    }
}
