using Terrane.Earth;

namespace Terrane.Traveltimes;

/// <summary>Turns solved time fields into one bent ray after another. One instance serves one thread.</summary>
internal sealed class RayFinder
{
    private const int MostRespacings = 8;

    private readonly List<Point3> path = [];
    private readonly LegBuilder legs = new();
    private readonly RayResampler resampler = new();
    private readonly RayBender bender = new();
    private readonly Ray ray = new();

    /// <summary>The ray from a point back to one lane's source; null if the wave does not reach the point.</summary>
    /// <param name="solved">The time fields.</param>
    /// <param name="lane">The source's lane.</param>
    /// <param name="target">The point. With a distant wave it is ignored, and the ray starts where that enters the model.</param>
    /// <param name="outside">The distant wave, if any.</param>
    /// <param name="tolerance">Bending stops when it gains less than this, s.</param>
    public Ray? Find(SolvedRoute solved, int lane, Point3 target, IDistantWave? outside, double tolerance)
    {
        var (route, medium) = (solved.Route, solved.Medium);
        var entry = outside is null ? target : EntrySearch.Find(solved.Down, lane, outside);
        if (entry is not { } start || !Trace(solved, lane, start))
            return null;

        var time = new PathTime(medium, route.Down.Reflector, outside);
        Refine(time, route, tolerance);
        if (route.Refracts && Reflection(route) is > 0 and var corner && OpenRefraction(corner, medium, route))
            Refine(time, route, tolerance);
        bool mayDive = route.Restart < 0 && outside is null && ray.Nodes[0].Layer < route.Down.DeepestLayer;
        if (mayDive && ray.Chain.TrueForAll(node => node.Kind != NodeKind.Corner))
            TryLayerBeneath(time, route, tolerance);
        ray.IsPrecritical = route.Refracts && Reflection(route) > 0;

        if (medium.Model.Boundaries[0] is { Depths.Length: > 1 } ground && resampler.FollowValleys(ray, ground))
        {
            bender.Bend(ray, time, tolerance);
            resampler.FollowValleys(ray, ground);
            time.Evaluate(ray.Nodes);
        }

        ray.Integrate(medium, outside?.TimeAt(ray.Nodes[0].Point, out _) ?? 0);
        return double.IsFinite(ray.Time) ? ray : null;
    }

    private bool Trace(SolvedRoute solved, int lane, Point3 start)
    {
        var (route, medium) = (solved.Route, solved.Medium);
        ray.Chain.Clear();
        path.Clear();
        if (solved.Up is { } up)
        {
            var restart = medium.Model.SurfaceAt(route.Restart);
            if (!new GradientDescent(up, lane, medium.Model, route.Up).ToSurface(start, restart, path))
                return false;

            legs.Append(ray.Chain, path, medium, route.Up, route.Restart);
            start = path[^1];
            path.Clear();
        }

        if (!new GradientDescent(solved.Down, lane, medium.Model, route.Down).ToSource(start, path))
            return false;

        legs.Append(ray.Chain, path, medium, route.Down, endsOn: -1);
        return true;
    }

    private void Refine(PathTime time, Route route, double tolerance)
    {
        for (int round = 0; round < MostRespacings; round++)
        {
            resampler.Resample(ray, time.Medium, route.Restart);
            if (route.Down.HasSkin)
                MarkGliding(route.Restart);
            if (bender.Bend(ray, time, tolerance))
                return;
        }
    }

    /// <summary>
    /// The grid cannot see a layer thinner than its cells, such as shallow water, near the source. So a ray that stayed in
    /// one layer, just above a faster one, races the path along the top of that.
    /// </summary>
    private void TryLayerBeneath(PathTime time, Route route, double tolerance)
    {
        var (medium, first, last) = (time.Medium, ray.Chain[0], ray.Chain[^1]);
        double cell = medium.Grid.Spacing.Z;
        Point3 Under(Point3 at) => at with { Z = medium.Model.Boundaries[first.Layer + 1].DepthAt(at.X, at.Y) + 0.01 * cell };
        Point3 down = Under(Point3.Lerp(first.Point, last.Point, 0.02)), up = Under(Point3.Lerp(first.Point, last.Point, 0.98));
        if (Math.Max(down.Z - first.Point.Z, up.Z - last.Point.Z) > Math.Min(3 * cell, (up - down).Range)
            || medium.At(medium.Model.LayerAt(down), down).Slowness >= first.After.Slowness)
        {
            return;
        }

        double direct = time.Evaluate(ray.Nodes);
        List<RayNode> kept = [.. ray.Chain];
        ray.Chain.Clear();
        legs.Append(ray.Chain, [first.Point, down, up, last.Point], medium, route.Down, endsOn: -1);
        Refine(time, route, tolerance);
        if (time.Evaluate(ray.Nodes) > direct)
            ray.Chain = kept;
    }

    /// <summary>A head wave keeps to its boundary, whatever the gradient beneath.</summary>
    private void MarkGliding(int boundary)
    {
        foreach (ref var node in ray.Nodes)
        {
            if (node.Kind == NodeKind.Free && node.Layer == boundary)
                (node.Kind, node.Surface) = (NodeKind.Glide, boundary);
        }
    }

    /// <summary>The node where the ray reflects from the route's surface; −1 if it passes beneath.</summary>
    private int Reflection(Route route)
    {
        var nodes = ray.Nodes;
        int corner = -1;
        for (int i = 0; i + 1 < nodes.Length; i++)
        {
            if (nodes[i].Layer >= route.Restart)
                return -1;
            if (nodes[i].Kind == NodeKind.Corner && nodes[i].Surface == route.Restart)
                corner = i;
        }

        return corner;
    }

    /// <summary>
    /// Just past the critical distance the grid cannot tell a refraction from the reflection. If the reflection is
    /// supercritical, this splits its corner in two, for bending to draw apart.
    /// </summary>
    private bool OpenRefraction(int index, Medium medium, Route route)
    {
        var (before, corner, after) = (ray.Chain[index - 1], ray.Chain[index], ray.Chain[index + 1]);
        var along = before.Direction + corner.Direction;
        if (corner.After.Slowness * along.Length / 2 <= medium.At(route.Restart, corner.Point).Slowness)
            return false;

        double reach = 0.4 * Math.Min((corner.Point - before.Point).Length, (after.Point - corner.Point).Length);
        var half = Math.Max(reach, 0.1 * medium.Grid.Spacing.X) / along.Length * along;
        ray.Chain[index] = new(corner.Point - half, route.Restart, NodeKind.Corner, route.Restart);
        ray.Chain.Insert(index + 1, new(corner.Point + half, corner.Layer, NodeKind.Corner, route.Restart));
        return true;
    }
}
