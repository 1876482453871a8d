using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Terrane.Numerics;

namespace Terrane.Waveforms;

/// <summary>The way through the traces of a gather that collects the highest scores, by dynamic programming.</summary>
internal static unsafe class BestPath
{
    /// <summary>One index for each trace.</summary>
    /// <param name="scores">For each trace in order along the spread, all of one length.</param>
    /// <param name="steps">For each trace but the last, the changes of index to the next that cost nothing.</param>
    /// <param name="penalty">The cost of each index further than that.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] Find(IReadOnlyList<float[]> scores, IReadOnlyList<(int Least, int Most)> steps, float penalty)
    {
        var totals = new float[scores.Count][];
        totals[0] = scores[0];
        for (int trace = 1; trace < totals.Length; trace++)
        {
            totals[trace] = Reachable(totals[trace - 1], steps[trace - 1], penalty);
            TensorPrimitives.Add(totals[trace], scores[trace], totals[trace]);
        }

        var path = new int[totals.Length];
        path[^1] = Array.IndexOf(totals[^1], totals[^1].Max());
        for (int trace = path.Length - 2; trace >= 0; trace--)
        {
            var (least, most) = steps[trace];
            float best = float.NegativeInfinity;
            float[] row = totals[trace];
            for (int i = 0, step = path[trace + 1]; i < row.Length; i++, step--)
            {
                if (row[i] > best && row[i] - penalty * Math.Max(0, Math.Max(least - step, step - most)) is var total
                    && total > best)
                    (best, path[trace]) = (total, i);
            }
        }

        return path;
    }

    /// <summary>
    /// The best total that can arrive at each index: a cone spread by two sweeps, then a sliding maximum by doubling.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static float[] Reachable(float[] totals, (int Least, int Most) step, float penalty)
    {
        int count = totals.Length, least = Math.Clamp(step.Least, -count, count), most = Math.Clamp(step.Most, least, count);
        int width = most - least + 1, length = count + width - 1;
        float* cone = LaneScratch.Take(count + length + Vector<float>.Count), best = cone + count;
        float carried = float.NegativeInfinity;
        for (int i = 0; i < count; i++)
            cone[i] = carried = float.MaxNative(totals[i], carried - penalty);
        for (int i = count - 2; i >= 0; i--)
            cone[i] = carried = float.MaxNative(cone[i], carried - penalty);

        for (int i = 0; i < length; i++)
        {
            int from = i - most;
            best[i] = from < 0 ? cone[0] + penalty * from
                : from < count ? cone[from]
                : cone[count - 1] - penalty * (from - count + 1);
        }

        // The last register of each pass spoils values beyond those that later passes need.
        for (int covered = 1; covered < width; covered += Math.Min(covered, width - covered))
        {
            int reach = Math.Min(covered, width - covered);
            for (int i = 0; i + reach < length; i += Vector<float>.Count)
                Vector.MaxNative(Vector.Load(best + i), Vector.Load(best + i + reach)).Store(best + i);
        }

        return Shaping.CopyOf(new(best, count));
    }
}
