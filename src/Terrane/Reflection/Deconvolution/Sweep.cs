using System.Numerics;
using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.Reflection;

/// <summary>Vibroseis sweeps, and correlation with them.</summary>
internal static class Sweep
{
    /// <summary>sin 2π(f₁t + (f₂ − f₁)t²/2T), with sine-squared ramps at its ends. Frequencies in Hz, times in seconds.</summary>
    public static Trace Linear(double from, double to, double duration, double taper, double interval)
    {
        if (Math.Max(from, to) > 0.5 / interval)
            throw new InputException("The sweep goes above the Nyquist frequency of the traces.", "Check its frequencies.");
        var samples = new float[Trace.CheckedLength(Math.Round(duration / interval) + 1)];
        for (int i = 0; i < samples.Length; i++)
            samples[i] = (float)double.SinPi(2 * i * interval * (from + (to - from) * i * interval / (2 * duration)));
        Shaping.TaperEnds(samples, Math.Min(0.5, taper / duration), power: 2);
        return new(samples, interval);
    }

    /// <summary>
    /// y(τ) = Σ x(t + τ) s(t) / Σ s², so that an echo of the sweep becomes a zero-phase pulse of its own height.
    /// </summary>
    /// <param name="traces">Uncorrelated, of one sample interval.</param>
    /// <param name="pilot">The sweep, at that interval. Zeros at its end do not count toward its length.</param>
    /// <param name="listen">The seconds to keep; by default what is left of the record after the sweep.</param>
    public static Trace[] Correlate(IReadOnlyList<Trace> traces, Trace pilot, double? listen)
    {
        if (!(pilot with { Unused = false }).IsLive)
            throw new InputException("The pilot trace is dead.", "Check which channel holds the sweep.");
        if (traces.Any(trace => Math.Abs(trace.Interval / pilot.RequireInterval() - 1) > 1e-6))
            throw new InputException("The sweep and the traces have different sample intervals.", "Resample one of them.");

        float floor = 1e-3f * pilot.Peak();
        int sweep = Array.FindLastIndex(pilot.Samples, sample => Math.Abs(sample) > floor) + 1;
        int longest = traces.Select(trace => trace.Length).DefaultIfEmpty(pilot.Length).Max();
        int kept = (int)Math.Min(longest, listen is { } time ? Math.Round(time / pilot.Interval) + 1 : longest - sweep + 1);
        if (kept < 2)
            throw new InputException(
                "The sweep fills the whole record.", "Check its length, or give the time to keep as listen.");

        var fft = new RealFft(Math.Max(longest, sweep + kept));
        double energy = pilot.Samples.Sum(sample => (double)sample * sample);
        Complex[] matched =
            [.. fft.Forward(pilot.Samples.AsSpan(0, sweep)).ToArray().Select(bin => Complex.Conjugate(bin) / energy)];
        return [.. traces.Select(trace =>
        {
            var spectrum = fft.Forward(trace.Samples);
            for (int k = 0; k < spectrum.Length; k++)
                spectrum[k] *= matched[k];
            var samples = new float[kept];
            fft.Inverse(spectrum, samples);
            return trace with { Samples = samples, Delay = trace.Delay - pilot.Delay };
        })];
    }
}
