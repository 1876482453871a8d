using System.Collections.Immutable;
using Terrane.Earth;

namespace Terrane.Tomography;

/// <summary>Puts a model on the nodes that an inversion solves for.</summary>
internal static class Regridding
{
    /// <summary>Down to this depth, m, velocity follows the ground, even in a model on the sphere.</summary>
    public const double NearSurface = 1e3;

    /// <summary>How many depths are averaged for a node whose share of the column may hold a jump.</summary>
    private const int Samples = 9;

    /// <summary>
    /// The model on a design's nodes. The top layer of rock hangs from the ground, since its steep gradient belongs there;
    /// those beneath stretch between their boundaries; the last hangs from its top, or if deep on a sphere keeps to true depth.
    /// Held layers and surfaces stay exactly as they are.
    /// </summary>
    /// <param name="model">The model.</param>
    /// <param name="design">The nodes.</param>
    /// <param name="settings">What is held.</param>
    /// <param name="waves">The velocities to keep.</param>
    /// <param name="merge">Whether to make all the rock one smooth layer.</param>
    public static VelocityModel Onto(
        VelocityModel model, GridDesign design, TomographySettings settings, IReadOnlyList<Wave> waves, bool merge)
    {
        int count = merge ? model.FirstRock + 1 : model.Boundaries[..^1].Count(top => top.Depths.Min() < design.Bottom);
        bool Moves(int boundary) => boundary > model.FirstRock && !settings.HeldBoundaries.Contains(boundary);
        Surface[] tops = [.. model.Boundaries[..count].Select((top, k) => Moves(k) ? On(top, design.X, design.Y) : top)];
        var reflectors = model.Reflectors.Select((reflector, k) => settings.HeldReflectors.Contains(k + 1)
            ? reflector
            : On(reflector, Within(design.X, reflector.X), Within(design.Y, reflector.Y)));
        var shell = Ordering.Enforce(model.With(model.Layers[..count], tops, reflectors, bottom: design.Bottom), Moves);

        double ground = model.Ground.Depths.Average();
        shell = shell.With(shell.Layers.Select((layer, k) =>
            layer.IsWater || settings.HeldLayers.Contains(k + 1) ? layer : Empty(shell, k, design, ground)));
        return shell.With(shell.Layers.Select(Filled));

        Layer Filled(Layer layer, int k)
        {
            if (!layer.Fields.IsEmpty)
                return layer with { Fields = Velocities(layer) };

            foreach (string field in waves.Select(Field.Of))
                layer = layer.With(field, layer.Grid.Fill(node => Sample(model, merge ? null : k, field, shell, k, node)));
            return layer;
        }
    }

    /// <summary>One layer's velocities on a grid in true depth, so that they no longer move with its top.</summary>
    public static Layer InDepth(VelocityModel model, int layer)
    {
        var (own, top) = (model.Layers[layer], model.Boundaries[layer]);
        if (own.Vertical == VerticalAxis.Depth)
            return own;

        double mean = top.Depths.Average(), scale = model.VerticalMap(layer, top.X[0], top.Y[0]).Scale;
        var grid = new Grid(own.Grid.X, own.Grid.Y, new(own.Grid.Z.Nodes.Select(z => mean + z * scale)));
        var fields = Field.None;
        foreach (string name in Velocities(own).Keys)
            fields = fields.Add(name, grid.Fill(node => model.ValueIn(layer, name, node)));
        return new(grid, VerticalAxis.Depth, fields);
    }

    private static ImmutableSortedDictionary<string, float[]> Velocities(Layer layer) =>
        layer.Fields.RemoveRange(layer.Fields.Keys.Where(name => name is not (Field.Vp or Field.Vs)));

    private static Surface On(Surface surface, Axis x, Axis y) =>
        x.Count * y.Count > 1 ? Surface.From(x, y, surface.DepthAt) : Surface.Level(surface.Depths.Average());

    /// <summary>
    /// Nodes for a floating reflector: the model's if it has no ends or about reaches the model's, or else its own span.
    /// </summary>
    private static Axis Within(Axis model, Axis reflector) =>
        reflector.Count == 1 || reflector.Span > 0.9 * model.Span
            ? model
            : Axis.Covering(reflector.First, reflector.Last, model.MeanSpacing);

    private static Layer Empty(VelocityModel shell, int layer, GridDesign design, double ground)
    {
        double top = shell.Boundaries[layer].Depths.Average(), highest = shell.Boundaries[layer].Depths.Min();
        if (layer + 1 < shell.Layers.Length)
        {
            double thickness = Math.Max(shell.Boundaries[layer + 1].Depths.Average() - top, 1e-3 * design.Depth);
            if (layer == shell.FirstRock && shell.Layers[layer].Vertical != VerticalAxis.Fraction)
            {
                double thickest = shell.Boundaries[layer + 1].Depths.Max() - highest;
                double room = Math.Min(Math.Max(1.6 * thickness, thickest), design.Bottom - highest);
                return new(new(design.X, design.Y, design.Vertical(0, room)), VerticalAxis.BelowTop, Field.None);
            }

            var depths = design.Vertical(top - ground, thickness);
            var fractions = new Axis(depths.Nodes.Select(depth => depth / depths.Last));
            return new(new(design.X, design.Y, fractions), VerticalAxis.Fraction, Field.None);
        }

        var below = design.Vertical(top - ground, design.Bottom - highest);
        return shell.Frame is SphereFrame && design.Depth > NearSurface
            ? new(new(design.X, design.Y, new(below.Nodes.Select(depth => highest + depth))), VerticalAxis.Depth, Field.None)
            : new(new(design.X, design.Y, below), VerticalAxis.BelowTop, Field.None);
    }

    /// <summary>A node's velocity, from one layer of the old model or from whichever rock is there.</summary>
    private static double Sample(VelocityModel model, int? from, string field, VelocityModel shell, int layer, Point3 node)
    {
        var (own, old) = (shell.Layers[layer], model.Layers[from ?? model.FirstRock]);
        bool sameLayer = from is not null || model.Layers.Length == shell.Layers.Length;
        double At(double z)
        {
            var point = shell.FromGrid(layer, node with { Z = z });
            return own.Vertical == old.Vertical && sameLayer && own.Vertical != VerticalAxis.Depth
                ? old.Grid.Interpolate(old.Fields[field], node with { Z = z })
                : model.ValueIn(from ?? Math.Max(model.LayerAt(point), model.FirstRock), field, point);
        }

        // Where the old model is finer or has jumps, the mean slowness round the node keeps vertical times.
        var axis = own.Grid.Z;
        if (sameLayer && (old.Grid.Z.Count <= 2 * axis.Count || node.Z == axis.First))
            return At(node.Z);

        var cell = axis.Locate(node.Z);
        double width = axis[cell.Index + 1] - axis[cell.Index];
        double Place(int i) => Math.Clamp(node.Z + width * ((i + 0.5) / Samples - 0.5), axis.First, axis.Last);
        return Samples / Enumerable.Range(0, Samples).Sum(i => 1 / At(Place(i)));
    }
}
