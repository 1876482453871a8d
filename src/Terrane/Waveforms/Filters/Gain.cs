using System.Numerics.Tensors;
using Terrane.Numerics;

namespace Terrane.Waveforms;

/// <summary>Changes of amplitude.</summary>
internal static class Gain
{
    public static Trace Scaled(this Trace trace, double factor) =>
        trace.Edited(samples => Series.Scale(samples, (float)factor, samples));

    /// <summary>The largest absolute sample.</summary>
    public static float Peak(this Trace trace) => Series.Peak(trace.Samples);

    /// <summary>Scaled to a peak of one, unless it is all zeros.</summary>
    public static Trace Normalised(this Trace trace) =>
        float.IsNormal(trace.Peak()) ? trace.Scaled(1 / trace.Peak()) with { Scale = 1 } : trace;

    /// <summary>Scaled to an RMS of one between two times, unless it is silent there.</summary>
    public static Trace Balanced(this Trace trace, double from = double.NegativeInfinity, double to = double.PositiveInfinity)
    {
        var window = double.IsInfinity(from) && double.IsInfinity(to) ? trace : trace.Trim(from, to);
        double level = window.Peak() * TensorPrimitives.Norm(window.Normalised().Samples) / Math.Sqrt(window.Length);
        return double.IsNormal(level) ? trace.Scaled(1 / level) with { Scale = 1 } : trace;
    }

    /// <summary>
    /// The gain tⁿ at each sample of a trace, t in seconds, which makes up for spreading and absorption. It is 0 before the shot.
    /// </summary>
    public static float[] TimePower(Trace trace, double power) =>
        [.. Enumerable.Range(0, trace.Length)
            .Select(i => trace.TimeOf(i) > 0 || power == 0 ? (float)Math.Pow(trace.TimeOf(i), power) : 0)];
}
