using System.Numerics;
using Terrane.Numerics;

namespace Terrane.Waveforms;

/// <summary>Amplitude at frequencies <paramref name="Spacing"/> Hz apart, from zero.</summary>
internal sealed record AmplitudeSpectrum(double Spacing, double[] Amplitudes)
{
    /// <summary>The frequency of the largest amplitude, leaving out zero.</summary>
    public double PeakFrequency => Spacing * Enumerable.Range(1, Amplitudes.Length - 1).MaxBy(k => Amplitudes[k]);
}

/// <summary>What the Fourier transform tells about traces.</summary>
internal static class Spectra
{
    /// <summary>The magnitude of the analytic signal, |x + iH[x]| (Taner, Koehler and Sheriff, 1979).</summary>
    public static Trace Envelope(this Trace trace)
    {
        var fft = new RealFft(trace.Length + trace.Length / 4);
        var spectrum = fft.Forward(trace.Samples);
        foreach (ref var bin in spectrum)
            bin = new Complex(bin.Imaginary, -bin.Real);
        spectrum[0] = spectrum[^1] = 0;
        var quadrature = fft.Inverse(spectrum);
        var samples = new float[trace.Length];
        for (int i = 0; i < samples.Length; i++)
            samples[i] = (float)Math.Sqrt((double)trace.Samples[i] * trace.Samples[i] + quadrature[i] * quadrature[i]);
        return trace with { Samples = samples };
    }

    /// <summary>
    /// The RMS over traces of |X(f)| Δt, after a detrend and a light taper. The traces share one sample interval.
    /// </summary>
    public static AmplitudeSpectrum Average(IReadOnlyList<Trace> traces)
    {
        double interval = traces[0].RequireInterval();
        var fft = new RealFft(traces.Max(trace => trace.Length));
        var power = new double[fft.Bins];
        foreach (var trace in traces)
        {
            var spectrum = fft.Forward(trace.Detrend().Taper(0.02).Samples);
            for (int k = 0; k < power.Length; k++)
                power[k] += spectrum[k].Real * spectrum[k].Real + spectrum[k].Imaginary * spectrum[k].Imaginary;
        }

        return new(fft.Spacing(interval), Array.ConvertAll(power, sum => Math.Sqrt(sum / traces.Count) * interval));
    }
}
