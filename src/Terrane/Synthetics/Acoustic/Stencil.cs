using MathNet.Numerics.LinearAlgebra;
using Terrane.Numerics;

namespace Terrane.Synthetics;

/// <summary>
/// An eight-point staggered derivative, Σ cₘ (f(x + (m + ½)h) − f(x − (m + ½)h))/h, whose weights are fitted to the wavelet by
/// least squares in place of a Taylor series (Holberg, 1987).
/// </summary>
/// <param name="Spacing">Of the grid, m.</param>
/// <param name="Weights">Four of them, outward.</param>
/// <param name="Distortion">The RMS error of the pulse, as a fraction, after the whole record in the slowest material.</param>
internal sealed record Stencil(double Spacing, double[] Weights, double Distortion)
{
    /// <summary>The <see cref="Distortion"/> that the automatic grid allows.</summary>
    public const double Tolerance = 0.015;

    /// <summary>Points in the dominant wavelength, at least, so that boundaries reflect with their true strength.</summary>
    private const double FewestPoints = 11;

    private const int Frequencies = 64;

    /// <summary>The coarsest grid that keeps the pulse within <see cref="Tolerance"/>.</summary>
    public static Stencil Coarsest(Wavelet wavelet, double slowest, double duration)
    {
        double spacing = slowest / wavelet.Frequency / FewestPoints;
        while (true)
        {
            var stencil = For(Nice.Digits(spacing), wavelet, slowest, duration);
            if (stencil.Distortion <= Tolerance)
                return stencil;
            spacing *= 0.97;
        }
    }

    public static Stencil For(double spacing, Wavelet wavelet, double slowest, double duration)
    {
        // Faster rock and oblique paths use lower wavenumbers, so below the peak all count as much as the peak does.
        double[] frequencies = [.. Enumerable.Range(1, Frequencies).Select(k => wavelet.Highest * k / Frequencies)];
        double[] phases = [.. frequencies.Select(f => 2 * Math.PI * f * spacing / slowest)];
        double[] emphasis =
            [.. frequencies.Select(f => Math.Max(f, wavelet.Frequency)).Select(f => f * wavelet.SpectrumAt(f).Magnitude)];
        double Term(int k, int m) => 2 * Math.Sin((m + 0.5) * phases[k]) / phases[k];
        double[] weights = Matrix<double>.Build.Dense(Frequencies, 4, (k, m) => emphasis[k] * Term(k, m)).QR()
            .Solve(Vector<double>.Build.Dense(emphasis)).ToArray();

        double wrong = 0, total = 0;
        for (int k = 0; k < Frequencies; k++)
        {
            double power = Math.Pow(wavelet.SpectrumAt(frequencies[k]).Magnitude, 2);
            double lag = 2 * Math.PI * frequencies[k] * duration * (weights.Select((weight, m) => weight * Term(k, m)).Sum() - 1);
            (wrong, total) = (wrong + power * Math.Min(lag * lag, 2), total + power);
        }

        return new(spacing, weights, Math.Sqrt(wrong / total));
    }

    /// <summary>The longest stable time step in two dimensions, h/(v √2 Σ|cₘ|), in seconds.</summary>
    public double LongestStep(double fastest) => Spacing / (fastest * Math.Sqrt(2) * Weights.Sum(Math.Abs));
}
