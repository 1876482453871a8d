using System.Runtime.CompilerServices;

namespace Terrane.Earth;

/// <summary>The mean over a block that moves across a grid, at a cost that does not depend on the block's size.</summary>
internal static class MovingAverage
{
    /// <summary>
    /// Replaces each value by the mean of the nodes within a reach along each axis. The block shrinks at the edges.
    /// </summary>
    public static void Apply(Span<double> values, Grid grid, Point3 reach)
    {
        Along(values, grid.X, grid.Y.Count * grid.Z.Count, reach.X);
        Along(values, grid.Y, grid.Z.Count, reach.Y);
        Along(values, grid.Z, 1, reach.Z);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Along(Span<double> values, Axis axis, int stride, double reach)
    {
        int count = axis.Count;
        int[] first = [.. axis.Nodes.Select(node => axis.Nodes.Count(other => other < node - reach))];
        int[] end = [.. axis.Nodes.Select(node => axis.Nodes.Count(other => other <= node + reach))];
        double[] running = new double[count + 1];
        for (int slab = 0; slab < values.Length && count > 1; slab += count * stride)
        {
            for (int line = slab; line < slab + stride; line++)
            {
                for (int i = 0; i < count; i++)
                    running[i + 1] = running[i] + values[line + i * stride];
                for (int i = 0; i < count; i++)
                    values[line + i * stride] = (running[end[i]] - running[first[i]]) / (end[i] - first[i]);
            }
        }
    }
}
