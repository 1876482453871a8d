using System.Numerics;
using System.Runtime.CompilerServices;

namespace Terrane.Waveforms;

/// <summary>
/// Butterworth filters, |H|² = 1/(1 + Ω²ⁿ), as second-order sections by the bilinear transform. With w = tan(πfΔt),
/// Ω is w/w₂ for a low-pass, w₁/w for a high-pass, and (w² − w₁w₂)/(w(w₂ − w₁)) for a band.
/// </summary>
internal static class Butterworth
{
    /// <summary>Added to every sample, so that a decaying tail never reaches the slow subnormal numbers.</summary>
    private const double SubnormalGuard = 1e-200;

    /// <summary>Keeps the frequencies between two corners in Hz. A corner that is null, or above Nyquist, is left open.</summary>
    /// <param name="trace">What to filter.</param>
    /// <param name="low">Where the high-pass side is down by 3 dB.</param>
    /// <param name="high">Where the low-pass side is down by 3 dB.</param>
    /// <param name="order">Poles on each side, for one pass.</param>
    /// <param name="zeroPhase">Run forwards and backwards, which squares the gain. Without it, onsets stay causal.</param>
    public static Trace BandPass(this Trace trace, double? low, double? high, int order = 4, bool zeroPhase = true)
    {
        double interval = trace.RequireInterval(), nyquist = 0.5 / interval;
        if (low >= nyquist || low >= high || high <= 0)
        {
            throw new InputException(
                FormattableString.Invariant(
                    $"Nothing passes between {low ?? 0:G4} and {Math.Min(high ?? nyquist, nyquist):G4} Hz."),
                "Give a low corner below the high one and below the Nyquist frequency.");
        }

        double? w1 = low > 0 ? double.TanPi(low.Value * interval) : null;
        double? w2 = high < nyquist ? double.TanPi(high.Value * interval) : null;
        if (w1 is null && w2 is null)
            return trace;

        Section[] sections = [.. Design(w1, w2, order)];
        var values = new double[trace.Length];
        for (int i = 0; i < values.Length; i++)
            values[i] = trace.Value(i);
        for (int pass = 0; pass < (zeroPhase ? 2 : 1); pass++)
        {
            Run(sections, values);
            if (zeroPhase)
                Array.Reverse(values);
        }

        return trace with { Samples = Array.ConvertAll(values, value => (float)value) };
    }

    private static IEnumerable<Section> Design(double? w1, double? w2, int order)
    {
        for (int k = 0; k < (order + 1) / 2; k++)
        {
            var pole = Complex.FromPolarCoordinates(1, Math.PI * (0.5 + (k + 0.5) / order));
            bool real = 2 * k + 1 == order;
            if (w1 is { } from && w2 is { } to)
            {
                double width = to - from;
                Complex centre = pole * width / 2, spread = Complex.Sqrt(centre * centre - from * to);
                Complex[] poles = real ? [] : [centre + spread, centre - spread];
                if (real)
                    yield return Section.Bilinear(0, width, 0, 1, width, from * to);
                foreach (var p in poles)
                    yield return Section.Bilinear(0, width, 0, 1, -2 * p.Real, p.Magnitude * p.Magnitude);
                continue;
            }

            double w = w1 ?? w2 ?? 1;
            yield return (real, lowPass: w1 is null) switch
            {
                (true, true) => new(w / (1 + w), w / (1 + w), 0, (w - 1) / (1 + w), 0),
                (true, false) => new(1 / (1 + w), -1 / (1 + w), 0, (w - 1) / (1 + w), 0),
                (false, true) => Section.Bilinear(0, 0, w * w, 1, -2 * w * pole.Real, w * w),
                (false, false) => Section.Bilinear(1, 0, 0, 1, -2 * w * pole.Real, w * w),
            };
        }
    }

    /// <summary>All sections advance together, so that their chains of dependent operations overlap.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Run(ReadOnlySpan<Section> sections, Span<double> values)
    {
        Span<(double First, double Second)> states = stackalloc (double, double)[sections.Length];
        foreach (ref double value in values)
        {
            double x = value;
            for (int s = 0; s < sections.Length; s++)
            {
                ref readonly var section = ref sections[s];
                ref var state = ref states[s];
                double y = section.B0 * x + state.First;
                state.First = section.B1 * x + state.Second - section.A1 * y;
                state.Second = section.B2 * x + SubnormalGuard - section.A2 * y;
                x = y;
            }

            value = x;
        }
    }

    /// <summary>(B0 + B1 z⁻¹ + B2 z⁻²) / (1 + A1 z⁻¹ + A2 z⁻²).</summary>
    private readonly record struct Section(double B0, double B1, double B2, double A1, double A2)
    {
        /// <summary>From (n2 s² + n1 s + n0) / (d2 s² + d1 s + d0), with s = (1 − z⁻¹)/(1 + z⁻¹).</summary>
        public static Section Bilinear(double n2, double n1, double n0, double d2, double d1, double d0)
        {
            double a0 = d2 + d1 + d0;
            return new((n2 + n1 + n0) / a0, 2 * (n0 - n2) / a0, (n2 - n1 + n0) / a0, 2 * (d0 - d2) / a0, (d2 - d1 + d0) / a0);
        }
    }
}
