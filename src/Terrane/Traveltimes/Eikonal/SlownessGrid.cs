using Terrane.Earth;

namespace Terrane.Traveltimes;

/// <summary>Slowness at the nodes of a propagation grid, s/m. Nodes that a wave may not enter hold 0.</summary>
internal sealed record SlownessGrid(PropagationGrid Grid, float[] Values)
{
    /// <summary>Samples a function of position that gives velocity.</summary>
    public static SlownessGrid Of(PropagationGrid grid, Func<Point3, double> velocity)
    {
        float[] values = new float[grid.Length];
        for (int ix = 0; ix < grid.CountX; ix++)
        {
            for (int iy = 0; iy < grid.CountY; iy++)
            {
                for (int iz = 0; iz < grid.CountZ; iz++)
                    values[grid.Index(ix, iy, iz)] = (float)(1 / velocity(grid.Node(ix, iy, iz)));
            }
        }

        return new(grid, values);
    }

    /// <summary>The velocity at a point, from the open corners of its cell; NaN if none is open.</summary>
    public double VelocityAt(Point3 point)
    {
        var (ix, iy, iz) = Grid.CellOf(point);
        var within = Grid.InCells(point) - new Point3(ix, iy, iz);
        double sum = 0, weights = 0;
        for (int corner = 0; corner < (Grid.IsFlat ? 4 : 8); corner++)
        {
            int dz = corner & 1, dx = (corner >> 1) & 1, dy = corner >> 2;
            float slowness = Values[Grid.Index(ix + dx, iy + dy, iz + dz)];
            double weight = 1e-9 + Math.Abs((1 - dx - within.X) * (Grid.IsFlat ? 1 : 1 - dy - within.Y) * (1 - dz - within.Z));
            if (slowness > 0)
                (sum, weights) = (sum + weight / slowness, weights + weight);
        }

        return sum / weights;
    }
}
