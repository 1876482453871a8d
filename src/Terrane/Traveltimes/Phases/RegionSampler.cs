using System.Runtime.CompilerServices;
using Terrane.Earth;
using Terrane.Numerics;

namespace Terrane.Traveltimes;

/// <summary>
/// Puts a region of a model on a propagation grid. The air and whatever lies beneath the region are closed to waves,
/// but for the corners of cells that their edges cut, which carry the velocity just inside.
/// </summary>
internal sealed class RegionSampler(VelocityModel model, Region region, PropagationGrid grid)
{
    /// <summary>How many rows of nodes beneath a boundary carry a head wave.</summary>
    private const int SkinRows = 2;

    private readonly float[][] velocities = [.. model.Layers.Select(layer => layer.Velocity(region.Wave)!)];

    public SlownessGrid Sample(RunContext run)
    {
        float[] values = new float[grid.Length];
        var edges = run.Map(grid.CountX, ix =>
            Enumerable.Range(0, grid.CountY).Select(iy => Edges(grid.Node(ix, iy, 0))).ToArray());
        run.For(grid.CountX, ix =>
        {
            for (int iy = 0; iy < grid.CountY; iy++)
            {
                double top = double.PositiveInfinity, floor = double.NegativeInfinity;
                for (int jx = Math.Max(ix - 1, 0); jx <= Math.Min(ix + 1, grid.CountX - 1); jx++)
                {
                    for (int jy = Math.Max(iy - 1, 0); jy <= Math.Min(iy + 1, grid.CountY - 1); jy++)
                        (top, floor) = (Math.Min(top, edges[jx][jy].Top), Math.Max(floor, edges[jx][jy].Floor));
                }

                int first = Math.Max((int)Math.Floor((top - grid.Low.Z) / grid.Spacing.Z - 1e-6), 0);
                int spare = region.HasSkin ? SkinRows + 1 : 1;
                int last = (int)Math.Min((floor - grid.Low.Z) / grid.Spacing.Z + spare, grid.CountZ - 1);
                SampleColumn(values.AsSpan(grid.Index(ix, iy, 0), grid.CountZ), grid.Node(ix, iy, 0), first, last);
            }
        });
        return new(grid, values);
    }

    private (double Top, double Floor) Edges(Point3 at) =>
        (model.Boundaries[0].DepthAt(at.X, at.Y), Medium.Floor(model, region, at));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SampleColumn(Span<float> column, Point3 at, int first, int last)
    {
        int layers = region.DeepestLayer + 1;
        Span<double> depths = stackalloc double[layers + 1];
        Span<(double Origin, double Scale)> maps = stackalloc (double, double)[layers];
        depths[layers] = Medium.Floor(model, region, at);
        for (int layer = 0; layer < layers; layer++)
        {
            depths[layer] = Math.Min(model.Boundaries[layer].DepthAt(at.X, at.Y), depths[layers]);
            maps[layer] = model.VerticalMap(layer, at.X, at.Y);
        }

        double half = grid.Spacing.Z / 2, sliver = half * 1e-3;
        double skin = region.HasSkin ? 1 / model.ValueIn(layers, Field.Of(region.Wave), at with { Z = depths[layers] }) : 0;
        for (int iz = first, upper = 0; iz <= last; iz++)
        {
            double depth = grid.Low.Z + iz * grid.Spacing.Z;
            double from = Math.Min(Math.Max(depth - half, depths[0]), depths[layers] - sliver);
            double to = Math.Max(Math.Min(depth + half, depths[layers]), from + sliver);
            while (upper + 1 < layers && depths[upper + 1] <= from)
                upper++;

            // A node's share of the column may hold a jump. The mean slowness there keeps vertical times exact.
            double slowness = 0;
            bool whole = upper + 1 == layers || depths[upper + 1] >= to;
            for (int layer = upper; layer < layers && (layer == upper || depths[layer] < to); layer++)
            {
                double low = whole ? from : Math.Max(from, depths[layer]), high = whole ? to : Math.Min(to, depths[layer + 1]);
                double z = ((whole ? Math.Clamp(depth, from, to) : (low + high) / 2) - maps[layer].Origin) / maps[layer].Scale;
                double share = (high - low) / (to - from);
                slowness += share / model.Layers[layer].Grid.Interpolate(velocities[layer], at with { Z = z });
            }

            double beneath = region.HasSkin ? Math.Clamp((depth + half - depths[layers]) / (2 * half), 0, 1) : 0;
            column[iz] = (float)double.Lerp(slowness, skin, beneath);
        }
    }
}
