using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Terrane.Earth;

namespace Terrane.Traveltimes;

/// <summary>
/// Cuts a path that was traced on a grid into legs, one for each stay in a layer, with corners on the boundaries.
/// </summary>
internal sealed class LegBuilder
{
    private readonly List<int> layers = [];

    /// <summary>Adds a path to a chain. If the chain is not empty, its last node is the path's first point.</summary>
    /// <param name="chain">The ray so far.</param>
    /// <param name="path">The traced points.</param>
    /// <param name="medium">The model.</param>
    /// <param name="region">Where the path was free to go.</param>
    /// <param name="endsOn">The surface that the path ends on, or −1 if it ends the ray.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Append(List<RayNode> chain, List<Point3> path, Medium medium, Region region, int endsOn)
    {
        var points = CollectionsMarshal.AsSpan(path);
        AssignLayers(points, medium, region);
        if (chain.Count == 0)
            chain.Add(new(points[0], layers[0], NodeKind.End));
        CollectionsMarshal.AsSpan(chain)[^1].Layer = layers[0];

        double nothing = 1e-4 * medium.Grid.Finest;
        for (int i = 1; i < points.Length; i++)
        {
            for (int layer = layers[i - 1], step = Math.Sign(layers[i] - layer); layer != layers[i]; layer += step)
            {
                int boundary = step > 0 ? layer + 1 : layer;
                var crossing = Crossing(medium.Model.Boundaries[boundary], points[i - 1], points[i]);
                AddCorner(chain, new(crossing, layer + step, NodeKind.Corner, boundary), nothing, required: false);
            }

            bool glides = layers[i] > region.DeepestLayer;
            if (i + 1 < points.Length)
                chain.Add(glides ? new(points[i], layers[i], NodeKind.Glide, layers[i]) : new(points[i], layers[i]));
        }

        var kind = endsOn < 0 ? NodeKind.End : NodeKind.Corner;
        AddCorner(chain, new(points[^1], layers[^1], kind, endsOn), nothing, required: true);
    }

    /// <summary>Adds a node that ends a leg. A leg of no length, as in a layer that has pinched out, is left out.</summary>
    private static void AddCorner(List<RayNode> chain, RayNode corner, double nothing, bool required)
    {
        int start = chain.Count - 1;
        while (!chain[start].EndsLeg && (chain[start].Point - corner.Point).Length < nothing)
            start--;
        chain.RemoveRange(start + 1, chain.Count - start - 1);

        ref var previous = ref CollectionsMarshal.AsSpan(chain)[start];
        if (!previous.EndsLeg || (previous.Point - corner.Point).Length >= nothing || (start == 0 && corner.Kind == NodeKind.End))
            chain.Add(corner);
        else if (required && start > 0)
            previous = corner;
        else
            previous.Layer = corner.Layer;
    }

    private static Point3 Crossing(Surface boundary, Point3 from, Point3 to)
    {
        double before = from.Z - boundary.DepthAt(from.X, from.Y), after = to.Z - boundary.DepthAt(to.X, to.Y);
        var point = Point3.Lerp(from, to, before == after ? 0.5 : Math.Clamp(before / (before - after), 0, 1));
        return point with { Z = boundary.DepthAt(point.X, point.Y) };
    }

    private void AssignLayers(Span<Point3> points, Medium medium, Region region)
    {
        layers.Clear();
        int deepest = region.DeepestLayer + (region.HasSkin ? 1 : 0);
        foreach (var point in points)
            layers.Add(deepest == 0 ? 0 : Math.Min(medium.Model.LayerAt(point), deepest));

        // A ray that hugs the fast side of a boundary clips the grid's staircase. Such visits to the slow side are not real.
        for (int first = 1; first < points.Length; first++)
        {
            int host = layers[first - 1], last = first;
            while (last < points.Length && Math.Abs(layers[last] - host) == 1)
                last++;
            if (last > first && last < points.Length && layers[last] == host
                && (host > region.DeepestLayer || IsClipping(points[first..last], host, layers[first], medium)))
            {
                CollectionsMarshal.AsSpan(layers)[first..last].Fill(host);
            }
        }
    }

    private static bool IsClipping(Span<Point3> visit, int host, int visited, Medium medium)
    {
        var boundary = medium.Model.Boundaries[Math.Max(host, visited)];
        foreach (var point in visit)
        {
            if (Math.Abs(point.Z - boundary.DepthAt(point.X, point.Y)) > medium.Grid.Spacing.Z)
                return false;
        }

        var middle = visit[visit.Length / 2];
        return medium.At(visited, middle).Slowness >= medium.At(host, middle).Slowness;
    }
}
