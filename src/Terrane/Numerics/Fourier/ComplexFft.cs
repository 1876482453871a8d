using System.Numerics;
using FftFlat;

namespace Terrane.Numerics;

/// <summary>The transform X(k) = Σ x(n) exp(−2πi kn/N), in place, with 1/N on the way back. Each thread needs its own.</summary>
/// <param name="minimumLength">The length is the next power of two from this.</param>
internal sealed class ComplexFft(int minimumLength)
{
    private readonly FastFourierTransform transform = new(RealFft.LengthFor(minimumLength));

    public int Length { get; } = RealFft.LengthFor(minimumLength);

    public void Forward(Span<Complex> values) => transform.Forward(values);

    public void Inverse(Span<Complex> values) => transform.Inverse(values);
}
