using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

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
    private const float Silent = 1e-20f;

    /// <summary>Every local minimum of the misfit, for both polarities.</summary>
    /// <param name="stack">At unit RMS.</param>
    /// <param name="trace">Longer than the stack by the range of lags.</param>
    /// <param name="firstLag">The lag at which the two begin together.</param>
    /// <param name="norm">The exponent p.</param>
    public static List<Match> Minima(ReadOnlySpan<float> stack, ReadOnlySpan<float> trace, int firstLag, double norm)
    {
        int lags = trace.Length - stack.Length + 1;
        var (correlation, upright, reversed) = Curves(stack, trace, norm);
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

    /// <summary>
    /// At each lag, with that stretch of the trace brought to unit RMS: the means of V u, |V − u|ᵖ and |V + u|ᵖ. Each SIMD lane
    /// is one lag, so the arrays run on past the last.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static (float[] Correlation, float[] Upright, float[] Reversed) Curves(
        ReadOnlySpan<float> stack, ReadOnlySpan<float> trace, double norm)
    {
        int width = Vector<float>.Count, lags = (trace.Length - stack.Length + width) / width * width;
        float[] padded = new float[lags + stack.Length], correlation = new float[lags], upright = new float[lags],
        reversed = new float[lags];
        trace.CopyTo(padded);
        float mean = 1f / stack.Length;
        for (int lag = 0; lag < lags; lag += width)
        {
            Vector<float> energy = default, product = default, below = default, above = default;
            for (int t = 0; t < stack.Length; t++)
            {
                var u = Vector.LoadUnsafe(ref padded[lag + t]);
                (energy, product) = (energy + u * u, product + stack[t] * u);
            }

            var scale = Vector.GreaterThan(energy, new(Silent)).As<int,
            float>() & (Vector<float>.One / Vector.SquareRoot(mean * energy));
            for (int t = 0; t < stack.Length; t++)
            {
                Vector<float> u = scale * Vector.LoadUnsafe(ref padded[lag + t]), v = new(stack[t]);
                (below, above) = (below + Power(Vector.Abs(v - u), norm), above + Power(Vector.Abs(v + u), norm));
            }

            (mean * scale * product).CopyTo(correlation, lag);
            (mean * below).CopyTo(upright, lag);
            (mean * above).CopyTo(reversed, lag);
        }

        return (correlation, upright, reversed);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Power(Vector<float> x, double norm) => norm == 3 ? x * x * x : OtherPower(x, norm);

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static Vector<float> OtherPower(Vector<float> x, double norm)
    {
        var power = double.IsInteger(norm) ? x : x * Vector.Exp((float)(norm % 1) * Vector.Log(x));
        for (int k = 1; k < (int)norm; k++)
            power *= x;
        return power;
    }

    /// <summary>The parabola least + bend × (x − offset)² through values at −1, 0 and 1.</summary>
    private static (double Offset, double Least, double Bend) Vertex(double before, double at, double after)
    {
        double bend = (before + after) / 2 - at, offset = (before - after) / (4 * bend);
        return (offset, Math.Max(0, at - bend * offset * offset), bend);
    }
}
