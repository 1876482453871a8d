using System.Numerics;
using Terrane.Numerics;

namespace Terrane.Waveforms;

/// <summary>Turns counts into ground motion by spectral division.</summary>
internal static class ResponseRemoval
{
    /// <summary>The default band ends where the instrument is this many times less sensitive than at its best.</summary>
    private const double WeakestGain = 30;

    /// <summary>
    /// U(f) = X(f) B(f) / R(f), in SI. The mean is removed, the ends are tapered along a quarter cosine, and the trace is
    /// padded to at least twice its length.
    /// </summary>
    /// <param name="trace">In counts.</param>
    /// <param name="response">R.</param>
    /// <param name="output">The motion wanted.</param>
    /// <param name="band">B, which keeps the division from raising noise where R is small. By default <see
    /// cref="UsableBand"/>.</param>
    /// <param name="waterLevel">If given, |R| is held to no less than this many dB below its peak.</param>
    /// <param name="taper">The fraction tapered at each end.</param>
    public static Trace RemoveResponse(
        this Trace trace, InstrumentResponse response, GroundMotion output = GroundMotion.Velocity, FourCorner? band = null,
        double? waterLevel = null, double taper = 0.025)
    {
        var fft = new RealFft(2 * trace.Length);
        double spacing = fft.Spacing(trace.RequireInterval());
        var at = response.To(output);
        band ??= UsableBand(trace, response);
        var gains = new Complex[fft.Bins];
        for (int k = 1; k < gains.Length; k++)
            gains[k] = waterLevel is not null || band.GainAt(k * spacing) > 0 ? at(k * spacing) : 0;
        double floor = waterLevel is { } decibels ? gains.Max(gain => gain.Magnitude) * Math.Pow(10, -decibels / 20) : 0;

        float[] samples = trace.Demean().Samples;
        Shaping.TaperEnds(samples, taper, power: 1);
        var spectrum = fft.Forward(samples);
        for (int k = 0; k < gains.Length; k++)
        {
            double size = gains[k].Magnitude;
            spectrum[k] *= size > 0 ? band.GainAt(k * spacing) / (gains[k] * Math.Max(1, floor / size)) : 0;
        }

        fft.Inverse(spectrum, samples);
        string unit = output switch { GroundMotion.Displacement => "m", GroundMotion.Velocity => "m/s", _ => "m/s2" };
        return trace with { Samples = samples, Unit = unit, Scale = 1 };
    }

    /// <summary>
    /// Where the instrument is within 30 dB of its best, inside what the trace can hold: from four cycles in its length to
    /// 80% of its Nyquist frequency.
    /// </summary>
    public static FourCorner UsableBand(Trace trace, InstrumentResponse response)
    {
        const int Steps = 100;
        double highest = 0.4 / trace.RequireInterval(), lowest = Math.Min(4 / (trace.Length * trace.Interval), highest / 2);
        double[] frequencies = [.. Enumerable.Range(0, Steps + 1)
            .Select(i => lowest * Math.Pow(highest / lowest, (double)i / Steps))];

        // A seismometer is flat in velocity and an accelerometer in acceleration, whichever unit its metadata use.
        var (low, high) = new[] { GroundMotion.Velocity, GroundMotion.Acceleration }.Select(motion =>
        {
            var at = response.To(motion);
            double[] sizes = Array.ConvertAll(frequencies, frequency => at(frequency).Magnitude);
            double least = sizes.Max() / WeakestGain;
            return (Low: Array.FindIndex(sizes, size => size >= least), High: Array.FindLastIndex(sizes, size => size >= least));
        }).MaxBy(range => range.High - range.Low);
        return low < 0
            ? throw new InputException($"The response of {trace.Id} is not finite.", "Check its gains and poles.")
            : new(frequencies[low] / 2, frequencies[low], frequencies[high], frequencies[high] * 1.125);
    }
}
