using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Terrane.Earth;

namespace Terrane.Traveltimes;

/// <summary>Spaces a ray's points to suit the model, leg by leg.</summary>
internal sealed class RayResampler
{
    /// <summary>A visit to a layer that bending has shrunk below this many steps was a mistake.</summary>
    private const double Collapsed = 0.02;

    /// <summary>Even a short leg needs a few segments, to curve.</summary>
    private const double FewestInRay = 8;

    private readonly List<double> reach = [];
    private List<RayNode> spare = [];

    /// <summary>Replaces the free points of every leg by evenly spaced ones.</summary>
    /// <param name="ray">The ray.</param>
    /// <param name="medium">The model.</param>
    /// <param name="required">The surface that the ray must go on touching, or −1.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Resample(Ray ray, Medium medium, int required)
    {
        Unfold(ray);
        var nodes = ray.Nodes;
        reach.Clear();
        reach.Add(0);
        for (int i = 1; i < nodes.Length; i++)
            reach.Add(reach[^1] + medium.Steps[nodes[i - 1].Layer].Between(nodes[i - 1].Point, nodes[i].Point));

        double density = Math.Max(1, FewestInRay / Math.Max(reach[^1], 1e-3));
        spare.Clear();
        spare.Add(nodes[0]);
        for (int start = 0, end = 1; end < nodes.Length; end++)
        {
            if (!nodes[end].EndsLeg)
                continue;

            double steps = reach[end] - reach[start];
            bool returns = nodes[start].Kind == NodeKind.Corner && nodes[start].Surface == nodes[end].Surface;
            if (returns && steps < Collapsed)
                Merge(nodes[end], required);
            else
                AddLeg(nodes, start, end, (int)Math.Max(Math.Ceiling(steps * density), returns ? 2 : 1));
            start = end;
        }

        (ray.Chain, spare) = (spare, ray.Chain);
    }

    /// <summary>Adds a point wherever a segment would cut across the air. Returns whether there was any such place.</summary>
    public bool FollowValleys(Ray ray, Surface ground)
    {
        var nodes = ray.Nodes;
        spare.Clear();
        for (int i = 0; i < nodes.Length; i++)
        {
            spare.Add(nodes[i]);
            if (i + 1 < nodes.Length)
                AddValleys(nodes[i].Point, nodes[i + 1].Point, nodes[i].Layer, ground, levels: 4);
        }

        (ray.Chain, spare) = (spare, ray.Chain);
        return ray.Chain.Count > spare.Count;
    }

    /// <summary>Drops the points at which a leg doubles back.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Unfold(Ray ray)
    {
        var nodes = ray.Nodes;
        int kept = 1;
        for (int i = 1; i < nodes.Length; i++)
        {
            while (!nodes[kept - 1].EndsLeg
                && (nodes[kept - 1].Point - nodes[kept - 2].Point).Dot(nodes[i].Point - nodes[kept - 1].Point) < 0)
                kept--;
            if (kept++ != i)
                nodes[kept - 1] = nodes[i];
        }

        CollectionsMarshal.SetCount(ray.Chain, kept);
    }

    private void AddValleys(Point3 from, Point3 to, int layer, Surface ground, int levels)
    {
        // On a profile the ground is straight between its nodes, so only they can stand below a chord.
        var deepest = Point3.Lerp(from, to, 0.5);
        double air = ground.Y.Count > 1 ? ground.DepthAt(deepest.X, deepest.Y) - deepest.Z : 0;
        double left = Math.Min(from.X, to.X), right = Math.Max(from.X, to.X);
        bool isProfile = ground.Y.Count == 1;
        for (int node = ground.X.Locate(left).Index; isProfile && node < ground.X.Count && ground.X[node] < right; node++)
        {
            var onChord = Point3.Lerp(from, to, (ground.X[node] - from.X) / (to.X - from.X));
            if (ground.X[node] > left && ground.Depths[node] - onChord.Z > air)
                (deepest, air) = (onChord, ground.Depths[node] - onChord.Z);
        }

        if (levels == 0 || air <= 1e-4 * (to - from).Length)
            return;

        deepest = deepest with { Z = deepest.Z + air };
        AddValleys(from, deepest, layer, ground, levels - 1);
        spare.Add(new(deepest, layer));
        AddValleys(deepest, to, layer, ground, levels - 1);
    }

    private void Merge(in RayNode end, int required)
    {
        ref var corner = ref CollectionsMarshal.AsSpan(spare)[^1];
        bool stays = corner.Surface == required || spare[^2].Layer != end.Layer;
        corner = stays ? end : new(end.Point, end.Layer);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddLeg(Span<RayNode> nodes, int start, int end, int segments)
    {
        var inside = nodes[start + 1].Kind == NodeKind.Glide ? nodes[start + 1] : new(default, nodes[start].Layer);
        for (int added = 1, i = start; added < segments; added++)
        {
            double at = reach[start] + (reach[end] - reach[start]) * added / segments;
            while (i + 1 < end && reach[i + 1] <= at)
                i++;
            double part = (at - reach[i]) / Math.Max(reach[i + 1] - reach[i], 1e-300);
            inside.Point = Point3.Lerp(nodes[i].Point, nodes[i + 1].Point, part);
            spare.Add(inside);
        }

        spare.Add(nodes[end]);
    }
}
