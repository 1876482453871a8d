using System.Numerics;
using System.Runtime.CompilerServices;
using Terrane.Waveforms;

namespace Terrane.Reflection;

/// <summary>The sum of the traces of one midpoint.</summary>
internal static class CmpStack
{
    /// <summary>
    /// The sum at each time over the number of samples that are not muted, raised to a power: 1 gives the mean, and 0.5
    /// evens out noise instead of signal. The result stands at the midpoint, with no offset.
    /// </summary>
    public static Trace Of(IReadOnlyList<Trace> gather, double power = 1)
    {
        var traces = Sampling.Shared(gather);
        float[] sums = new float[traces[0].Length], counts = new float[sums.Length];
        int fold = 0;
        foreach (var trace in traces.Where(trace => trace.IsLive))
        {
            Add(trace.Samples, sums, counts);
            fold++;
        }

        for (int i = 0; i < sums.Length; i++)
            sums[i] /= counts[i] == 0 ? 1 : power == 1 ? counts[i] : MathF.Pow(counts[i], (float)power);

        var place = traces[0].CdpPoint ?? Midpoint(traces);
        return new(sums, traces[0].Interval)
        {
            Delay = traces[0].Delay,
            Cdp = traces[0].Cdp,
            Source = place,
            Receiver = place,
            CdpPoint = place,
            Offset = 0,
            Blows = Math.Max(fold, 1),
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
