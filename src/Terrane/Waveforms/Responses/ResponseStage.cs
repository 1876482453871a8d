using System.Numerics;

namespace Terrane.Waveforms;

/// <summary>One link of a recording chain, as chapter 6 and appendix C of the SEED manual (version 2.4) define them.</summary>
internal abstract record ResponseStage
{
    /// <summary>The complex gain at a frequency in Hz, for signals that vary as exp(+2πift).</summary>
    public abstract Complex At(double frequency);
}

/// <summary>A gain that is the same at every frequency.</summary>
internal sealed record GainStage(double Gain) : ResponseStage
{
    public override Complex At(double frequency) => Gain;
}

/// <summary>H = A Π(s − zero) / Π(s − pole).</summary>
/// <param name="Zeros">The roots above the line.</param>
/// <param name="Poles">The roots below it.</param>
/// <param name="Constant">A.</param>
/// <param name="Variable">s at a frequency in Hz: 2πif or if for an analogue stage, exp(2πifΔt) for a digital one.</param>
internal sealed record PoleZeroStage(
    Complex[] Zeros, Complex[] Poles, double Constant, Func<double, Complex> Variable) : ResponseStage
{
    public static Complex Radians(double frequency) => new(0, 2 * Math.PI * frequency);

    public override Complex At(double frequency)
    {
        Complex s = Variable(frequency), above = Constant, below = 1;
        foreach (var zero in Zeros)
            above *= s - zero;
        foreach (var pole in Poles)
            below *= s - pole;
        return above / below;
    }
}

/// <summary>H = Σ bₖ xᵏ / Σ aₖ xᵏ, advanced by the time that the recorder has already taken off its clock.</summary>
/// <param name="Numerators">b.</param>
/// <param name="Denominators">a; none for a finite impulse response.</param>
/// <param name="Variable">x at a frequency in Hz: exp(−2πifΔt) for a digital stage.</param>
/// <param name="Advance">In seconds.</param>
internal sealed record CoefficientStage(
    double[] Numerators, double[] Denominators, Func<double, Complex> Variable, double Advance)
    : ResponseStage
{
    public override Complex At(double frequency)
    {
        var x = Variable(frequency);
        return Polynomial(Numerators, x) / Polynomial(Denominators, x)
            * Complex.FromPolarCoordinates(1, 2 * Math.PI * frequency * Advance);
    }

    private static Complex Polynomial(double[] coefficients, Complex x)
    {
        Complex sum = coefficients.Length == 0 ? 1 : 0;
        for (int k = coefficients.Length - 1; k >= 0; k--)
            sum = sum * x + coefficients[k];
        return sum;
    }
}

/// <summary>Measured amplitudes and phases (degrees) at rising frequencies, linear between them and constant outside.</summary>
internal sealed record TabulatedStage(double[] Frequencies, double[] Amplitudes, double[] Phases) : ResponseStage
{
    public override Complex At(double frequency)
    {
        int found = Array.BinarySearch(Frequencies, frequency);
        int above = Math.Min(found < 0 ? ~found : found, Frequencies.Length - 1), below = Math.Max(above - 1, 0);
        double span = Frequencies[above] - Frequencies[below];
        double part = span > 0 ? Math.Clamp((frequency - Frequencies[below]) / span, 0, 1) : 0;
        double phase = Phases[below] + part * Math.IEEERemainder(Phases[above] - Phases[below], 360);
        return Complex.FromPolarCoordinates(
            double.Lerp(Amplitudes[below], Amplitudes[above], part), double.DegreesToRadians(phase));
    }
}
