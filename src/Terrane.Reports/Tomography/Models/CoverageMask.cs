using System.Runtime.CompilerServices;
using Terrane.Earth;

namespace Terrane.Reports;

/// <summary>
/// Which nodes the rays sample, as a smooth field that passes ½ at the edge of the sampled ground. Gaps of a few nodes between
/// rays are closed, since the smoothing ties those nodes to their neighbours; the outer edge stays where the rays end.
/// </summary>
internal static class CoverageMask
{
    /// <summary>The reach of the closing, as a part of the nodes along an axis.</summary>
    private const double Reach = 0.025;

    /// <summary>The mask at a grid's nodes, from their coverage; null if they have none recorded.</summary>
    public static float[]? Of(Grid grid, float[]? coverage)
    {
        if (coverage is null)
            return null;

        double[] mask = Array.ConvertAll(coverage, value => value > 0 ? 1.0 : 0);
        var indices = new Grid(Counting(grid.X), Counting(grid.Y), Counting(grid.Z));
        var reach = new Point3(ReachAlong(grid.X), ReachAlong(grid.Y), ReachAlong(grid.Z));

        // A mean over a block is above 0 wherever any node is set, and 1 only where all are: a dilation, then an erosion.
        MovingAverage.Apply(mask, indices, reach);
        Threshold(mask, 1e-9);
        MovingAverage.Apply(mask, indices, reach);
        Threshold(mask, 1 - 1e-9);
        double[] blurred = [.. mask];
        MovingAverage.Apply(blurred, indices, new(1, 1, 1));
        MovingAverage.Apply(blurred, indices, new(Math.Ceiling(reach.X / 2), Math.Floor(reach.Y / 2), Math.Floor(reach.Z / 2)));
        return [.. mask.Zip(blurred, (sharp, soft) => (float)(0.15 * sharp + 0.85 * soft))];
    }

    /// <summary>
    /// For each layer of a profile, the mask of all that lies above the deepest ray, wide gaps between rays included.
    /// </summary>
    public static float[]?[] Envelopes(VelocityModel model)
    {
        var floors = model.Layers.Index().Where(layer => layer.Item.Fields.ContainsKey(Field.Coverage))
            .Select(layer => (layer.Item.Grid.X, Depths: Floor(model, layer.Index))).ToList();
        bool IsAbove(Point3 point) => floors.Exists(floor => point.Z <= floor.X.Interpolate(floor.Depths, point.X) + 1e-6);
        return [.. model.Layers.Select((layer, k) => layer.Fields.ContainsKey(Field.Coverage)
            ? Of(layer.Grid, layer.Grid.Fill(node => IsAbove(model.FromGrid(k, node)) ? 1 : 0))
            : null)];
    }

    /// <summary>From 0 outside to 1 inside, with a narrow, even edge.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Opacity(double mask)
    {
        double across = Math.Clamp((mask - 0.25) / 0.45, 0, 1);
        return across * across * (3 - 2 * across);
    }

    /// <summary>
    /// The depth of the deepest node with rays in each column of a layer; far above the ground where there is none.
    /// </summary>
    private static double[] Floor(VelocityModel model, int layer)
    {
        const double Nowhere = -1e9;
        var (grid, coverage) = (model.Layers[layer].Grid, model.Layers[layer].Fields[Field.Coverage]);
        return [.. Enumerable.Range(1, grid.X.Count)
            .Select(columns => Array.FindLastIndex(coverage, columns * grid.Z.Count - 1, grid.Z.Count, value => value > 0))
            .Select(node => node < 0 ? Nowhere : model.FromGrid(layer, grid.Node(node)).Z)];
    }

    private static Axis Counting(Axis axis) => Axis.Even(0, axis.Count - 1, axis.Count);

    private static double ReachAlong(Axis axis) => Math.Clamp(Math.Round(Reach * axis.Count), 1, 4);

    private static void Threshold(double[] values, double level)
    {
        for (int i = 0; i < values.Length; i++)
            values[i] = values[i] > level ? 1 : 0;
    }
}
