using System.Numerics.Tensors;
using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.Reflection;

/// <summary>
/// One minus the semblance of neighbouring traces along the dip (Marfurt and others, 1998). The dip is the one that suits a much
/// longer stretch of the line, so that the step at a fault is not taken for a steep reflector.
/// </summary>
internal static class Discontinuity
{
    /// <summary>Dips tried on each side of level.</summary>
    private const int Dips = 6;

    /// <summary>A trace from 0 to 1 for each trace of the section. Where there is no signal it is 0.</summary>
    /// <param name="section">A stacked line.</param>
    /// <param name="period">Of its wavelet, in samples.</param>
    /// <param name="reach">Traces compared on each side.</param>
    /// <param name="context">Workers.</param>
    public static Trace[] Of(Section section, double period, int reach, RunContext context)
    {
        int length = section.Times.Length, window = Math.Max(2, (int)period), around = 4 * reach;
        float[][] data = [.. section.Traces.Select(trace => trace.IsLive ? trace.Samples : new float[length])];
        float scale = 1 / Math.Max(1e-30f, data.Max(samples => Series.Peak(samples)));
        data = Array.ConvertAll(data, samples => Array.ConvertAll(samples, sample => sample * scale));
        float floor = 0.02f * (2 * window + 1) * (2 * reach + 1) * data.Average(
            samples => TensorPrimitives.SumOfSquares<float>(samples) / length);

        float[][] best = [.. data.Select(_ => new float[length])], result = [.. data.Select(_ => new float[length])];
        for (int step = -Dips; step <= Dips; step++)
        {
            double dip = step * period / (2.0 * Dips * reach);
            var measured = context.Map(data.Length, k => Measure(data, k, reach, dip, window, floor + 1e-30f));
            context.For(data.Length, k =>
            {
                var steadiness = new float[length];
                for (int other = Math.Max(0, k - around); other <= Math.Min(data.Length - 1, k + around); other++)
                    AddShifted(measured[other], (int)Math.Round(dip * (other - k)), 1, steadiness);
                for (int i = 0; i < length; i++)
                {
                    if (steadiness[i] > best[k][i])
                        (best[k][i], result[k][i]) = (steadiness[i], 1 - measured[k][i]);
                }
            });
            context.Report("Measuring discontinuity", (step + Dips + 1.0) / (2 * Dips + 1));
        }

        return [.. section.Traces.Select((trace, k) => trace with { Samples = result[k] })];
    }

    /// <summary>
    /// Semblance along one dip, with a floor added above and below the line so that silence counts as continuous.
    /// </summary>
    private static float[] Measure(float[][] data, int centre, int reach, double dip, int window, float floor)
    {
        int length = data[centre].Length, from = Math.Max(0, centre - reach), to = Math.Min(data.Length - 1, centre + reach);
        float[] sum = new float[length], energy = new float[length], moved = new float[length];
        for (int k = from; k <= to; k++)
        {
            double shift = dip * (k - centre), whole = Math.Floor(shift);
            Array.Clear(moved);
            AddShifted(data[k], (int)whole, (float)(1 - shift + whole), moved);
            AddShifted(data[k], (int)whole + 1, (float)(shift - whole), moved);
            TensorPrimitives.Add(sum, moved, sum);
            TensorPrimitives.MultiplyAdd(moved, moved, energy, energy);
        }

        double coherent = 0, total = 0;
        for (int i = -window; i < length; i++)
        {
            if (i + window is var enters && enters < length)
                (coherent, total) = (coherent + (double)sum[enters] * sum[enters], total + energy[enters]);
            if (i - window - 1 is var leaves and >= 0)
                (coherent, total) = (coherent - (double)sum[leaves] * sum[leaves], total - energy[leaves]);
            if (i >= 0)
                moved[i] = (float)Math.Clamp((coherent / (to - from + 1) + floor) / (total + floor), 0, 1);
        }

        return moved;
    }

    /// <summary>target[i] += weight × source[i + shift].</summary>
    private static void AddShifted(float[] source, int shift, float weight, float[] target)
    {
        int count = source.Length - Math.Abs(shift);
        if (count <= 0)
            return;
        var part = target.AsSpan(Math.Max(-shift, 0), count);
        TensorPrimitives.MultiplyAdd(source.AsSpan(Math.Max(shift, 0), count), weight, part, part);
    }
}
