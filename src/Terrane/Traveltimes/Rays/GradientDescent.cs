using System.Runtime.CompilerServices;
using Terrane.Earth;

namespace Terrane.Traveltimes;

/// <summary>Follows a ray backward, down the gradient of a time field, without leaving its region.</summary>
internal readonly struct GradientDescent(TimeField field, int lane, VelocityModel model, Region region)
{
    /// <summary>The step, in cells.</summary>
    private const double Step = 0.8;

    /// <summary>After this many steps with no gain the ray is caught in a fold of the interpolated field.</summary>
    private const int Patience = 4;

    /// <summary>Adds the points from a start to the lane's source. False if the wave never came there.</summary>
    public bool ToSource(Point3 start, List<Point3> path) => Follow(start, null, path);

    /// <summary>Adds the points from a start to the surface that the field was restarted from.</summary>
    public bool ToSurface(Point3 start, Surface surface, List<Point3> path) => Follow(start, surface, path);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Follow(Point3 point, Surface? surface, List<Point3> path)
    {
        var grid = field.Grid;
        var low = grid.Node(field.Columns.FirstX, field.Columns.FirstY, 0);
        var high = grid.Node(field.Columns.LastX, field.Columns.LastY, 0);
        var perCell = grid.PerCell;
        double earliest = double.PositiveInfinity;
        path.Add(point);
        for (int steps = 40 * (grid.CountX + grid.CountY + grid.CountZ), idle = 0; steps > 0; steps--)
        {
            bool arrives = surface is null
                ? ArrivesAtSource(point, perCell, path)
                : ArrivesAtSurface(point, surface, idle > 0 ? 1.5 : 0.5, path);
            if (arrives)
                return true;

            double time = field.TimeAt(lane, point, out var gradient);
            (earliest, idle) = time < earliest ? (time, 0) : (earliest, idle + 1);
            var direction = grid.Metric.PerMetre(gradient, point);
            double cells = direction.Times(perCell).Length;
            if (idle >= Patience || double.IsInfinity(time) || !(cells > 0))
            {
                if (EarliestNodeNear(point, ref earliest) is not { } node)
                    return path.Count > 1 && Abandon(point, surface, path);
                (point, idle) = (node, 0);
            }
            else
            {
                point -= Step / cells * direction;
                double x = double.ClampNative(point.X, low.X, high.X), y = double.ClampNative(point.Y, low.Y, high.Y);
                point = Confine(new(x, y, point.Z));
            }

            path.Add(point);
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool ArrivesAtSource(Point3 point, Point3 perCell, List<Point3> path)
    {
        var apart = (point - field.Sources[lane]).Times(perCell);
        if (apart.Dot(apart) > 1.5)
            return false;

        path.Add(field.Sources[lane]);
        return true;
    }

    private bool ArrivesAtSurface(Point3 point, Surface surface, double cells, List<Point3> path)
    {
        var spacing = field.Grid.Spacing;
        var foot = region.Reflector >= 0 ? surface.Nearest(point) : point;
        foot = foot with { Z = surface.DepthAt(foot.X, foot.Y) };
        if (point.Z < foot.Z - cells * spacing.Z || (foot - point).Over(spacing).Range > cells)
            return false;
        if (region.Reflector >= 0 && point.Z > foot.Z + 2 * spacing.Z)
            return false;

        if (path.Count > 1)
            path.RemoveAt(path.Count - 1);
        path.Add(foot);
        return true;
    }

    /// <summary>
    /// At a false minimum, as a sharp contrast can leave beside a source, joins up and leaves the rest to bending.
    /// </summary>
    private bool Abandon(Point3 point, Surface? surface, List<Point3> path)
    {
        var end = surface is null ? field.Sources[lane] : region.Reflector >= 0 ? surface.Nearest(point) : point;
        path.Add(surface is null ? end : end with { Z = surface.DepthAt(end.X, end.Y) });
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Point3 Confine(Point3 point)
    {
        var grid = field.Grid;
        double floor = Medium.Floor(model, region, point) + (region.HasSkin ? 2 * grid.Spacing.Z : 0);
        double top = model.Boundaries[0].DepthAt(point.X, point.Y);
        return point with { Z = double.MaxNative(top, double.MinNative(point.Z, double.MinNative(floor, grid.High.Z))) };
    }

    private Point3? EarliestNodeNear(Point3 point, ref double earliest)
    {
        const int Reach = 2;
        var grid = field.Grid;
        var (cx, cy, cz) = grid.CellOf(point);
        Point3? best = null;
        for (int ix = cx - Reach + 1; ix <= cx + Reach; ix++)
        {
            for (int iy = cy - Reach + 1; iy <= cy + Reach; iy++)
            {
                for (int iz = Math.Max(cz - Reach + 1, 0); iz <= Math.Min(cz + Reach, grid.CountZ - 1); iz++)
                {
                    if (field.Columns.Contains(ix, iy) && field.TimeAt(lane, ix, iy, iz) is var time && time < earliest)
                        (earliest, best) = (time, grid.Node(ix, iy, iz));
                }
            }
        }

        return best;
    }
}
