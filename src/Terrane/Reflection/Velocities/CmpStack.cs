using System.Numerics;
using System.Runtime.CompilerServices;
using Terrane.Waveforms;

namespace Terrane.Reflection;

/// <summary>The sum of the traces of one midpoint.</summary>
/// <param name="first">Gives the bin and the times.</param>
internal sealed class CmpStack(Trace first)
{
    private readonly float[] sums = new float[first.Length], counts = new float[first.Length];
    private int fold;

    /// <inheritdoc cref="Result"/>
    public static Trace Of(IReadOnlyList<Trace> gather, double power = 1)
    {
        var traces = Sampling.Shared(gather);
        var stack = new CmpStack(traces[0] with { CdpPoint = traces[0].CdpPoint ?? Midpoint(traces) });
        foreach (var trace in traces)
            stack.Add(trace);
        return stack.Result(power);
    }

    public void Add(Trace trace)
    {
        if (!trace.IsLive)
            return;
        Add(trace.Samples, sums, counts);
        fold++;
    }

    /// <summary>
    /// The sum at each time over the number of samples that are not muted, raised to a power: 1 gives the mean, and 0.5
    /// evens out noise instead of signal. The result stands at the midpoint, with no offset.
    /// </summary>
    public Trace Result(double power = 1)
    {
        var samples = new float[sums.Length];
        for (int i = 0; i < sums.Length; i++)
            samples[i] = sums[i] / (counts[i] == 0 ? 1 : power == 1 ? counts[i] : MathF.Pow(counts[i], (float)power));
        return new(samples, first.Interval)
        {
            Delay = first.Delay,
            Cdp = first.Cdp,
            Source = first.CdpPoint,
            Receiver = first.CdpPoint,
            CdpPoint = first.CdpPoint,
            Offset = 0,
            Blows = Math.Max(fold, 1),
            Fold = fold,
            Statics = new() { Datum = first.Statics.Datum },
        };
    }

    private static SurveyPoint? Midpoint(IReadOnlyList<Trace> traces)
    {
        SurveyPoint[] points = [.. traces.Select(LineGeometry.MidpointOf).OfType<SurveyPoint>()];
        return points.Length == 0 ? null : new(points.Average(point => point.X), points.Average(point => point.Y));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add(float[] samples, float[] sums, float[] counts)
    {
        int i = 0;
        for (; i + Vector<float>.Count <= sums.Length; i += Vector<float>.Count)
        {
            var values = new Vector<float>(samples, i);
            (new Vector<float>(sums, i) + values).CopyTo(sums, i);
            (new Vector<float>(counts, i) + Vector.AndNot(Vector<float>.One, Vector.IsZero(values))).CopyTo(counts, i);
        }

        for (; i < sums.Length; i++)
            (sums[i], counts[i]) = (sums[i] + samples[i], counts[i] + (samples[i] == 0 ? 0 : 1));
    }
}
