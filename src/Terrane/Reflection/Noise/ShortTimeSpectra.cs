using System.Numerics;
using Terrane.Numerics;

namespace Terrane.Reflection;

/// <summary>
/// Cuts series into half-overlapping windows and transforms each, and back again. A sine taper is applied both ways, so that
/// unchanged spectra give the series back (Allen and Rabiner, 1977). Each thread needs its own.
/// </summary>
internal sealed class ShortTimeSpectra
{
    private readonly RealFft fft;
    private readonly double[] taper, piece;

    /// <param name="window">In samples. The nearest power of two is used.</param>
    public ShortTimeSpectra(double window)
    {
        fft = new((int)Math.Clamp(window / Math.Sqrt(2), 8, 1 << 16));
        taper = [.. Enumerable.Range(0, fft.Length).Select(i => double.SinPi((i + 0.5) / fft.Length))];
        piece = new double[fft.Length];
    }

    /// <summary>Window k is centred on the sample k times this.</summary>
    public int Hop => fft.Length / 2;

    public int Bins => fft.Bins;

    public Complex[][] Forward(float[] samples)
    {
        var spectra = new Complex[(samples.Length - 1) / Hop + 2][];
        for (int k = 0; k < spectra.Length; k++)
        {
            for (int i = 0, at = (k - 1) * Hop; i < piece.Length; i++, at++)
                piece[i] = (uint)at < samples.Length ? samples[at] * taper[i] : 0;
            spectra[k] = fft.Forward(piece).ToArray();
        }

        return spectra;
    }

    /// <summary>The series that has these spectra, with the zeros of the original's mutes.</summary>
    public float[] Inverse(Complex[][] spectra, float[] original)
    {
        var samples = new float[original.Length];
        for (int k = 0; k < spectra.Length; k++)
        {
            var values = fft.Inverse(spectra[k]);
            for (int i = 0, at = (k - 1) * Hop; i < values.Length; i++, at++)
            {
                if ((uint)at < samples.Length && original[at] != 0)
                    samples[at] += (float)(values[i] * taper[i]);
            }
        }

        return samples;
    }
}
