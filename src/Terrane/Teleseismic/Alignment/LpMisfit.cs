using System.Numerics.Tensors;

namespace Terrane.Teleseismic;

/// <summary>One way to lay a trace on the stack.</summary>
/// <param name="Lag">In samples, to a fraction of one; positive if the trace is late.</param>
/// <param name="Polarity">1, or −1 if the trace must be turned over.</param>
/// <param name="Misfit">The square of the Lp norm of stack − trace for each sample, both at unit RMS.</param>
/// <param name="Correlation">After any turning over.</param>
/// <param name="HalfWidth">In samples, of the misfit minimum.</param>
/// <param name="AtLimit">Whether the misfit was still falling at the end of the search.</param>
internal readonly record struct Match(double Lag, int Polarity, double Misfit, double Correlation, double HalfWidth, bool AtLimit)
{
    /// <summary>
    /// Minus the logarithm of its probability, up to a constant, once it has been weighed against the other minima.
    /// </summary>
    public double Cost { get; init; }
}

/// <summary>
/// The misfit P(τ) = Σ |V(t) − u(t + τ)|ᵖ of a trace u against a stack V (Rawlinson and Kennett, 2004, Geophys. J. Int. 157,
/// 332–340).
/// </summary>
internal static class LpMisfit
{
    /// <summary>
    /// The error is the shift that raises the misfit by this factor, which Rawlinson and Kennett calibrate with noise.
    /// </summary>
    private const double ErrorRise = 1.15;

    /// <summary>A sum of squares this small, of samples that peak at 1, is no signal.</summary>
    public const float Silent = 1e-20f;

    /// <summary>Every local minimum of the misfit, for both polarities.</summary>
    /// <param name="stack">At unit RMS.</param>
    /// <param name="trace">Longer than the stack by the range of lags.</param>
    /// <param name="firstLag">The lag at which the two begin together.</param>
    /// <param name="norm">The exponent p.</param>
    public static List<Match> Minima(ReadOnlySpan<float> stack, ReadOnlySpan<float> trace, int firstLag, double norm)
    {
        int lags = trace.Length - stack.Length + 1;
        var (correlation, upright, reversed) = MisfitCurves.Of(stack, trace, norm);
        List<Match> minima = [];
        foreach (var (curve, polarity) in (ReadOnlySpan<(float[], int)>)[(upright, 1), (reversed, -1)])
        {
            for (int lag = 0; lag < lags; lag++)
            {
                if ((lag > 0 && curve[lag - 1] <= curve[lag]) || (lag < lags - 1 && curve[lag + 1] < curve[lag]))
                    continue;

                // The square of the norm is a parabola about its minimum, whatever p is.
                double Squared(int at) => Math.Pow(curve[at], 2 / norm);
                bool atLimit = lag == 0 || lag == lags - 1;
                var (offset, least, bend) = atLimit
                    ? (0, Squared(lag), 0) : Vertex(Squared(lag - 1), Squared(lag), Squared(lag + 1));
                double width = atLimit ? lags : Math.Min(lags, Math.Sqrt((Math.Pow(ErrorRise, 2 / norm) - 1) * least / bend));
                minima.Add(new(firstLag + lag + offset, polarity, least, polarity * correlation[lag], width, atLimit));
            }
        }

        return minima;
    }

    /// <summary>The factor that brings samples to unit RMS; 0 if they are all zero.</summary>
    public static float UnitScale(ReadOnlySpan<float> samples) =>
        TensorPrimitives.SumOfSquares(samples) is > Silent and var energy ? MathF.Sqrt(samples.Length / energy) : 0;

    /// <summary>The parabola least + bend × (x − offset)² through values at −1, 0 and 1.</summary>
    private static (double Offset, double Least, double Bend) Vertex(double before, double at, double after)
    {
        double bend = (before + after) / 2 - at, offset = (before - after) / (4 * bend);
        return (offset, Math.Max(0, at - bend * offset * offset), bend);
    }
}
