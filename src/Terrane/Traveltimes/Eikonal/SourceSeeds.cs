using Terrane.Earth;

namespace Terrane.Traveltimes;

/// <summary>Gives the corners of a point source's cell their times, since no stencil works that close to it.</summary>
internal static class SourceSeeds
{
    public static void Add(SeedList seeds, int lane, Point3 source, SlownessGrid slowness, ColumnRange columns)
    {
        var grid = slowness.Grid;
        var (firstX, firstY, firstZ) = grid.CellOf(source);
        double atSource = slowness.VelocityAt(source);
        double gradient = VelocityGradient(slowness, source);
        for (int corner = 0; corner < (grid.IsFlat ? 4 : 8); corner++)
        {
            int iz = firstZ + (corner & 1), ix = firstX + ((corner >> 1) & 1), iy = firstY + (corner >> 2);
            int node = grid.Index(ix, iy, iz);
            if (slowness.Values[node] == 0 || !columns.Contains(ix, iy))
                continue;

            double distance = grid.Metric.Chord(source, grid.Node(ix, iy, iz)).Length;
            seeds.Add(node, lane, MeanSlowness(distance, atSource, 1 / slowness.Values[node], gradient) / TimeField.SlownessUnit);
        }
    }

    /// <summary>
    /// T / r along the circular ray in a constant gradient g: T = (2/g) asinh(g r / 2√(v₀v₁)) (Červený, 2001, section 3.7).
    /// </summary>
    private static double MeanSlowness(double distance, double from, double to, double gradient)
    {
        double velocity = Math.Sqrt(from * to), bend = gradient * distance / (2 * velocity);
        return (bend < 1e-6 ? 1 : Math.Asinh(bend) / bend) / velocity;
    }

    /// <summary>The size of the velocity gradient across a point's cell, 1/s.</summary>
    private static double VelocityGradient(SlownessGrid slowness, Point3 point)
    {
        var grid = slowness.Grid;
        var (ix, iy, iz) = grid.CellOf(point);
        Point3 low = grid.Node(ix, iy, iz), high = low + grid.Spacing;
        var change = new Point3(
            slowness.VelocityAt(point with { X = high.X }) - slowness.VelocityAt(point with { X = low.X }),
            grid.IsFlat ? 0 : slowness.VelocityAt(point with { Y = high.Y }) - slowness.VelocityAt(point with { Y = low.Y }),
            slowness.VelocityAt(point with { Z = high.Z }) - slowness.VelocityAt(point with { Z = low.Z }));
        double size = change.Over(grid.Spacing.Times(grid.Metric.ScaleAt(point))).Length;
        return double.IsFinite(size) ? size : 0;
    }
}
