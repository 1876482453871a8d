namespace Terrane.Earth;

/// <summary>
/// Seismic velocity in a profile, a volume or part of a sphere: smooth layers between boundaries, across which it may jump.
/// A model without boundaries is one layer.
/// </summary>
public sealed class VelocityModel
{
    /// <param name="frame">How the model lies in the user's coordinates.</param>
    /// <param name="tops">The top of each layer, downward. The first is the surface; they may touch but not cross.</param>
    /// <param name="layers">The layers, downward.</param>
    /// <param name="bottom">The depth where the last layer ends, m; infinite if the model sets none.</param>
    /// <param name="reflectors">Floating reflectors, which carry no jump and end at their first and last nodes.</param>
    internal VelocityModel(
        ModelFrame frame,
        IEnumerable<Surface> tops,
        IEnumerable<Layer> layers,
        double bottom,
        IEnumerable<Surface>? reflectors = null)
    {
        Frame = frame;
        Boundaries = [.. tops, Surface.Level(bottom)];
        Layers = [.. layers];
        Reflectors = [.. reflectors ?? []];
        ArgumentOutOfRangeException.ThrowIfNotEqual(Boundaries.Length, Layers.Length + 1, nameof(tops));
    }

    internal ModelFrame Frame { get; }

    /// <summary>Layer k lies between boundaries k and k + 1. The last is the level bottom of the model.</summary>
    internal Surface[] Boundaries { get; }

    internal Layer[] Layers { get; }

    internal Surface[] Reflectors { get; }

    internal double Bottom => Boundaries[^1].Depths[0];

    /// <summary>The top of the rock: the land surface or the seafloor.</summary>
    internal Surface Ground => Boundaries[FirstRock];

    /// <summary>The first layer that is not water.</summary>
    internal int FirstRock => Layers.Length > 1 && Layers[0].IsWater ? 1 : 0;

    /// <summary>P, or S in a model that has only that.</summary>
    internal Wave MainWave => Has(Wave.P) ? Wave.P : Wave.S;

    /// <summary>Whether nothing varies sideways, so that the model suits any survey, whatever its own frame.</summary>
    internal bool IsLaterallyUniform =>
        Boundaries.Concat(Reflectors).All(surface => surface.Depths.Length == 1)
        && Layers.All(layer => layer.Grid.Count == layer.Grid.Z.Count);

    /// <summary>P velocity in m/s; NaN in the air, or if the model has none.</summary>
    public double VpAt(Position position) => ValueAt(Field.Vp, Frame.ToLocal(position));

    /// <summary>S velocity in m/s; NaN in the air and in water, or if the model has none.</summary>
    public double VsAt(Position position) => ValueAt(Field.Vs, Frame.ToLocal(position));

    /// <summary>Surfaces are numbered through the boundaries and on through the floating reflectors.</summary>
    internal Surface SurfaceAt(int number) =>
        number < Boundaries.Length ? Boundaries[number] : Reflectors[number - Boundaries.Length];

    internal bool Has(Wave wave) => Layers.All(layer => layer.Velocity(wave) is not null);

    /// <summary>A copy with some parts replaced.</summary>
    internal VelocityModel With(
        IEnumerable<Layer>? layers = null,
        IEnumerable<Surface>? tops = null,
        IEnumerable<Surface>? reflectors = null,
        ModelFrame? frame = null,
        double? bottom = null) =>
        new(frame ?? Frame, tops ?? Boundaries[..^1], layers ?? Layers, bottom ?? Bottom, reflectors ?? Reflectors);

    /// <summary>A field's value at a point; NaN in the air, or where the layer lacks that field.</summary>
    internal double ValueAt(string field, Point3 point)
    {
        double surface = Boundaries[0].DepthAt(point.X, point.Y);
        if (double.IsNaN(point.Z))
            point = point with { Z = surface };
        return point.Z < surface - 1e-6 ? double.NaN : ValueIn(LayerAt(point), field, point);
    }

    /// <summary>A field's value in one layer, continued level beyond that layer's grid.</summary>
    internal double ValueIn(int layer, string field, Point3 point) =>
        Layers[layer].Fields.TryGetValue(field, out float[]? values)
            ? Layers[layer].Grid.Interpolate(values, ToGrid(layer, point))
            : double.NaN;

    /// <summary>The layer that holds a point. A point on a boundary, or in the air, belongs to the layer beneath.</summary>
    internal int LayerAt(Point3 point)
    {
        double depth = Math.Max(point.Z, Boundaries[0].DepthAt(point.X, point.Y));
        int layer = 0;
        while (layer + 1 < Layers.Length && depth >= Boundaries[layer + 1].DepthAt(point.X, point.Y))
            layer++;
        return layer;
    }

    /// <summary>
    /// One end of a velocity's range at a point. Within the range of a boundary it spans the layers on both sides.
    /// </summary>
    internal double RangeEndAt(string field, Point3 point)
    {
        int first = LayerAt(point), last = first;
        while (first > 0 && point.Z < Boundaries[first].ValueAt(Field.DepthHigh, point.X, point.Y))
            first--;
        while (last + 1 < Layers.Length && point.Z > Boundaries[last + 1].ValueAt(Field.DepthLow, point.X, point.Y))
            last++;
        double end = ValueIn(first, field, point);
        for (int layer = first + 1; layer <= last; layer++)
            end = Field.IsLow(field) ? double.MinNumber(end, ValueIn(layer, field, point))
                : double.MaxNumber(end, ValueIn(layer, field, point));
        return end;
    }

    /// <summary>A point in the coordinates of a layer's grid.</summary>
    internal Point3 ToGrid(int layer, Point3 point)
    {
        var (origin, scale) = VerticalMap(layer, point.X, point.Y);
        return point with { Z = (point.Z - origin) / scale };
    }

    /// <summary>Where a point of a layer's grid lies in the model.</summary>
    internal Point3 FromGrid(int layer, Point3 node)
    {
        var (origin, scale) = VerticalMap(layer, node.X, node.Y);
        return node with { Z = origin + node.Z * scale };
    }

    /// <summary>At one place, depth = origin + scale × the Z of the layer's grid.</summary>
    internal (double Origin, double Scale) VerticalMap(int layer, double x, double y)
    {
        const double Thinnest = 1e-6;
        var vertical = Layers[layer].Vertical;
        double top = vertical == VerticalAxis.Depth ? 0 : Boundaries[layer].DepthAt(x, y);
        return (top, vertical == VerticalAxis.Fraction ? Math.Max(Boundaries[layer + 1].DepthAt(x, y) - top, Thinnest) : 1);
    }
}
