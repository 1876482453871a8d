using System.Numerics;

namespace Terrane.Synthetics;

/// <summary>The shape of a source's pulse.</summary>
internal enum WaveletShape
{
    /// <summary>Zero-phase, with its peak at the arrival time.</summary>
    Ricker,

    /// <summary>Starts at the arrival time, as an explosion does and as deconvolution assumes.</summary>
    MinimumPhase,
}

/// <summary>The pulse as it is seen far from the source.</summary>
/// <param name="Shape">Its kind.</param>
/// <param name="Frequency">Where its spectrum peaks, Hz.</param>
internal sealed record Wavelet(WaveletShape Shape, double Frequency)
{
    /// <summary>Above this, in Hz, the spectrum is under a thousandth of its peak.</summary>
    public double Highest => 3.2 * Frequency;

    /// <summary>How long before its arrival time the pulse begins, s.</summary>
    public double Lead => (Shape == WaveletShape.Ricker ? 1.4 : 0.2) / Frequency;

    /// <summary>∫ w(t) exp(−2πift) dt. The minimum-phase pulse is a Butterworth band of orders two and eight.</summary>
    public Complex SpectrumAt(double frequency)
    {
        double ratio = frequency / Frequency;
        if (Shape == WaveletShape.Ricker)
            return 2 / Math.Sqrt(Math.PI) * ratio * ratio * Math.Exp(-ratio * ratio) / Frequency;
        Complex low = new(0, ratio / 0.7), high = new(0, ratio / 1.25);
        return 0.8 / Frequency * low * low * LowPass(low, 2) * LowPass(high, 8);
    }

    private static Complex LowPass(Complex s, int order)
    {
        var denominator = Complex.One;
        for (int k = 0; k < order / 2; k++)
            denominator *= s * s + 2 * double.SinPi((2 * k + 1.0) / (2 * order)) * s + 1;
        return 1 / denominator;
    }
}
