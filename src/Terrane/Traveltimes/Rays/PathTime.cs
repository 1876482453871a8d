using System.Runtime.CompilerServices;
using Terrane.Earth;

namespace Terrane.Traveltimes;

/// <summary>The time along a chain of points, T = Σ ℓ (s₁ + s₂) / 2, and its gradient with respect to every point.</summary>
/// <param name="Medium">The model.</param>
/// <param name="Reflector">A floating reflector that the chain must stay above, or −1.</param>
/// <param name="Outside">The wave that brings the ray to its first point, if it comes from outside the model.</param>
internal readonly record struct PathTime(Medium Medium, int Reflector, IDistantWave? Outside)
{
    /// <summary>Moves each point back to where it may be, fills in the nodes, and returns the time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Evaluate(Span<RayNode> nodes)
    {
        for (int i = 0; i < nodes.Length; i++)
            Place(ref nodes[i], nodes[Math.Max(i - 1, 0)].Layer, i + 1 == nodes.Length);

        var metric = Medium.Grid.Metric;
        double time = 0, shortest = 1e-6 * Medium.Grid.Finest;
        nodes[0].Pull = default;
        for (int i = 0; i + 1 < nodes.Length; i++)
        {
            ref RayNode from = ref nodes[i], to = ref nodes[i + 1];
            var middle = 0.5 * (from.Point + to.Point);
            var scale = metric.ScaleAt(middle);
            var step = (to.Point - from.Point).Times(scale);
            double length = Math.Sqrt(step.Dot(step) + shortest * shortest);
            double slowness = (from.After.Slowness + to.Before.Slowness) / 2;
            (from.Length, from.Direction) = (length, 1 / length * step);
            time += length * slowness;

            var along = slowness * from.Direction.Times(scale);
            var both = metric.IsSpherical ? slowness / 2 * Metric.Stretch(middle, step, length) : default;
            from.Pull += length / 2 * from.After.Gradient - along + both;
            to.Pull = length / 2 * to.Before.Gradient + along + both;
        }

        if (Outside is null)
            return time;

        time += Outside.TimeAt(nodes[0].Point, out var gradient);
        nodes[0].Pull += gradient.Times(metric.ScaleAt(nodes[0].Point));
        return time;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Place(ref RayNode node, int layerBefore, bool isLast)
    {
        var (grid, model) = (Medium.Grid, Medium.Model);
        var point = new Point3(
            double.ClampNative(node.Point.X, grid.Low.X, grid.High.X),
            double.ClampNative(node.Point.Y, grid.Low.Y, grid.High.Y),
            node.Point.Z);
        if (node.Kind == NodeKind.Corner && node.Surface == Reflector)
            point = model.SurfaceAt(Reflector).Nearest(point);

        int layer = isLast ? layerBefore : node.Layer;
        var bounds = Medium.BoundsAt(layer, point);
        if (node.Kind == NodeKind.Free)
        {
            point = point with { Z = Confine(ref node, point, bounds) };
        }
        else if (node.Kind != NodeKind.End)
        {
            node.Slope = Medium.Touch(model.SurfaceAt(node.Surface), point);
            point = point with { Z = node.Slope.Z };
        }

        node.Point = point;
        node.After = Medium.At(layer, point, bounds);
        node.Before = layerBefore == layer ? node.After : Medium.At(layerBefore, point);
    }

    /// <summary>The depth of a free point, held within its layer and above the reflector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Confine(ref RayNode node, Point3 point, in LayerBounds bounds)
    {
        var (floor, floorSurface) = (bounds.Base, node.Layer + 1);
        if (Reflector >= 0 && Medium.Model.SurfaceAt(Reflector) is var reflector && reflector.Spans(point.X, point.Y)
            && Medium.Touch(reflector, point) is var touch && touch.Z < floor.Z)
        {
            (floor, floorSurface) = (touch, Reflector);
        }

        // A point that was pressed stays on its surface as it slides, until a step lifts it off.
        bool wasPressed = node.Surface >= 0;
        if (wasPressed ? node.Slope.Z < 0 : point.Z <= bounds.Top.Z)
        {
            (node.Surface, node.Slope) = (node.Layer, bounds.Top with { Z = -1 });
            return bounds.Top.Z;
        }

        if (point.Z >= floor.Z || (wasPressed && node.Surface == floorSurface))
        {
            (node.Surface, node.Slope) = (floorSurface, floor with { Z = 1 });
            return Math.Max(floor.Z, bounds.Top.Z);
        }

        node.Surface = -1;
        return point.Z;
    }
}
