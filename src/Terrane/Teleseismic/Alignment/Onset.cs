using System.Numerics.Tensors;
using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.Teleseismic;

/// <summary>Finds where the wave begins, from power alone, which neither misalignment nor reversal can cancel.</summary>
internal static class Onset
{
    /// <summary>The first rise to this part of the greatest power is the wave, and not a larger phase behind it.</summary>
    private const double MainRise = 0.5;

    /// <summary>
    /// Power below this part of the greatest counts as silence, so a zero-phase filter's precursor is not the onset.
    /// </summary>
    private const double Silence = 0.01;

    /// <summary>The median of more traces than this is no steadier.</summary>
    private const int MostTraces = 60;

    /// <summary>
    /// The time that best splits the array's median power, up to its first peak, into two stationary parts: the least of
    /// k ln(mean before) + (n − k) ln(mean after), which is Akaike's criterion as Maeda (1985) applies it.
    /// </summary>
    public static double Find(IReadOnlyList<Trace> traces, double from, double to)
    {
        double interval = traces[0].Interval;
        int stride = (traces.Count + MostTraces - 1) / MostTraces;
        int count = Math.Max(2, (int)((to - from) / interval) + 1);
        var parts = traces.Where((_, index) => index % stride == 0)
            .Select(trace => trace.Resample(interval, from, count).Envelope().Samples).ToList();
        parts.ForEach(part => TensorPrimitives.Multiply(part, LpMisfit.UnitScale(part), part));
        var power = new double[count];
        for (int i = 0; i < count; i++)
            power[i] = Math.Pow(Statistics.Median(parts.Select(part => (double)part[i])), 2);

        double greatest = TensorPrimitives.Max<double>(power);
        int peak = Math.Max(0, Array.FindIndex(power, value => value >= MainRise * greatest));
        while (peak + 1 < count && power[peak + 1] > power[peak])
            peak++;

        double total = TensorPrimitives.Sum<double>(power.AsSpan(..(peak + 1))), before = 0, floor = Silence * greatest;
        (double Criterion, int Index) best = (double.PositiveInfinity, 0);
        for (int k = 1; k <= peak; k++)
        {
            before += power[k - 1];
            int rest = peak + 1 - k;
            double criterion = k * Math.Log(before / k + floor) + rest * Math.Log((total - before) / rest + floor);
            if (criterion < best.Criterion)
                best = (criterion, k);
        }

        return from + best.Index * interval;
    }
}
