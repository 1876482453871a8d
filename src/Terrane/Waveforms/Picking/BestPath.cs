using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Terrane.Waveforms;

/// <summary>The way through the traces of a gather that collects the highest scores, by dynamic programming.</summary>
internal static class BestPath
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
            for (int i = 0; i < totals[trace].Length; i++)
            {
                int step = path[trace + 1] - i;
                float total = totals[trace][i] - penalty * Math.Max(0, Math.Max(least - step, step - most));
                if (total > best)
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
        float[] cone = [.. totals];
        for (int i = 1; i < count; i++)
            cone[i] = float.MaxNative(cone[i], cone[i - 1] - penalty);
        for (int i = count - 2; i >= 0; i--)
            cone[i] = float.MaxNative(cone[i], cone[i + 1] - penalty);

        int width = most - least + 1;
        var best = new float[count + width - 1];
        for (int i = 0; i < best.Length; i++)
        {
            int from = i - most, inside = Math.Clamp(from, 0, count - 1);
            best[i] = cone[inside] - penalty * Math.Abs(from - inside);
        }

        for (int covered = 1; covered < width; covered += Math.Min(covered, width - covered))
        {
            int reach = Math.Min(covered, width - covered);
            for (int i = 0; i + reach < best.Length; i++)
                best[i] = float.MaxNative(best[i], best[i + reach]);
        }

        return best[..count];
    }
}
