using System.Numerics.Tensors;
using Terrane.Numerics;
using static System.FormattableString;

namespace Terrane.Masw;

/// <summary>Tells whether a record saw layered ground. Over a fault or a void, no one plane wave explains its traces.</summary>
internal static class ScatterTest
{
    /// <summary>The coherence that the better part of a sound ridge reaches, at wavelengths that the spread resolves.</summary>
    private const double LeastFocus = 0.55;

    /// <summary>A ridge this coherent is one plane wave, whatever its short halves suggest.</summary>
    private const double SharpFocus = 0.8;

    /// <summary>The most that the near and far halves of a spread may differ in phase velocity, as a ratio.</summary>
    private const double LargestContrast = 1.4;

    /// <summary>Why the image is scattered, or null if it is not.</summary>
    public static string? Judge(RecordSpectra spectra, Ridge ridge)
    {
        // Long waves look coherent over any ground, and the ridge's faint end is incoherent over any.
        var resolved = ridge.Peaks.Where(peak => peak.Wavenumber > 2 * ridge.Cell && peak.IsStrongest).ToList();
        if (resolved.Count < 3)
            return ridge.Peaks.Count(peak => peak.Coherence > 0.8) >= 3
                ? null : "the image is scattered at all but the longest waves";

        double focus = Statistics.Quantile(resolved.Select(peak => peak.Coherence), 0.75);
        if (focus < LeastFocus)
            return Invariant($"the image is scattered (coherence {focus:F2})");

        int half = spectra.Record.Traces.Count / 2;
        double contrast = Math.Exp(Math.Abs(Statistics.Median(
            resolved.Select(peak => Math.Log(Wavenumber(spectra, peak, ..half) / Wavenumber(spectra, peak, half..))))));
        return contrast > LargestContrast && focus < SharpFocus
            ? Invariant($"the image is scattered: one half of the spread is {100 * (contrast - 1):F0}% faster than the other")
            : null;
    }

    /// <summary>
    /// The strongest wavenumber on some of the traces, within a factor of 2.5 of the peak's and short of aliasing.
    /// </summary>
    private static double Wavenumber(RecordSpectra spectra, Peak peak, Range traces)
    {
        const int Trials = 192;
        Span<float> wavenumbers = stackalloc float[Trials], beam = stackalloc float[Trials];
        double least = peak.Wavenumber / 2.5, most = Math.Min(2.5 * peak.Wavenumber, least + 0.9 / spectra.Record.Spacing);
        for (int i = 0; i < Trials; i++)
            wavenumbers[i] = (float)double.Lerp(least, most, i / (Trials - 1.0));
        spectra.Coherence(peak.Column, traces, wavenumbers, beam);
        return wavenumbers[TensorPrimitives.IndexOfMax(beam)];
    }
}
