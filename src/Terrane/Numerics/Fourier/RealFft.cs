using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using FftFlat;

namespace Terrane.Numerics;

/// <summary>
/// The transform of a real series, X(k) = Σ x(n) exp(−2πi kn/N) for k = 0 to N/2, with 1/N on the way back.
/// It owns its buffer, so each thread needs its own, and a result lasts until the next call.
/// </summary>
internal sealed class RealFft
{
    private readonly RealFourierTransform transform;
    private readonly double[] buffer;

    /// <param name="minimumLength">The length is the next power of two from this.</param>
    public RealFft(int minimumLength)
    {
        Length = LengthFor(minimumLength);
        transform = new RealFourierTransform(Length);
        buffer = new double[Length + 2];
    }

    public int Length { get; }

    /// <summary>The number of frequencies, from zero to Nyquist.</summary>
    public int Bins => Length / 2 + 1;

    /// <summary>The shortest transform that holds this many samples.</summary>
    public static int LengthFor(int minimum) => (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(minimum, 4));

    /// <summary>The step between bins in Hz, for samples <paramref name="interval"/> seconds apart.</summary>
    public double Spacing(double interval) => 1 / (Length * interval);

    /// <summary>The spectrum of the samples padded with zeros. It may be edited in place and passed to Inverse.</summary>
    public Span<Complex> Forward(ReadOnlySpan<float> samples)
    {
        TensorPrimitives.ConvertChecked<float, double>(samples, buffer);
        return Transform(samples.Length);
    }

    /// <inheritdoc cref="Forward(ReadOnlySpan{float})"/>
    public Span<Complex> Forward(ReadOnlySpan<double> samples)
    {
        samples.CopyTo(buffer);
        return Transform(samples.Length);
    }

    /// <summary>The <see cref="Length"/> samples that have this spectrum of <see cref="Bins"/> values.</summary>
    public Span<double> Inverse(ReadOnlySpan<Complex> spectrum)
    {
        var bins = MemoryMarshal.Cast<double, Complex>(buffer.AsSpan());
        spectrum.CopyTo(bins);
        transform.Inverse(bins);
        return buffer.AsSpan(0, Length);
    }

    /// <summary>Fills <paramref name="samples"/> with the start of the series that has this spectrum.</summary>
    public void Inverse(ReadOnlySpan<Complex> spectrum, Span<float> samples) =>
        TensorPrimitives.ConvertChecked<double, float>(Inverse(spectrum)[..samples.Length], samples);

    private Span<Complex> Transform(int filled)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(filled, Length);
        buffer.AsSpan(filled).Clear();
        return transform.Forward(buffer);
    }
}
