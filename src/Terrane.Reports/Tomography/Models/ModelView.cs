using System.Runtime.CompilerServices;
using Terrane.Earth;

namespace Terrane.Reports;

/// <summary>A model ready to be drawn: where its rays reach, and the box that is worth showing.</summary>
internal sealed class ModelView
{
    /// <summary>Room round the sampled ground, as a part of its size.</summary>
    private const double Margin = 0.04;

    /// <summary>How much of its colour a wide gap between the rays of a profile keeps.</summary>
    private const double BetweenRays = 0.55;

    private readonly float[]?[] masks, envelopes;

    public ModelView(VelocityModel model, Scene scene)
    {
        (Model, Scene, Extent) = (model, scene, ModelExtent.Of(model));
        masks = [.. model.Layers.Select(layer => CoverageMask.Of(layer.Grid, layer.Fields.GetValueOrDefault(Field.Coverage)))];
        envelopes = scene.IsProfile ? CoverageMask.Envelopes(model) : new float[]?[masks.Length];
        HasCoverage = masks.Any(mask => mask?.Any(value => value > 0.5) == true);
        (Low, High) = HasCoverage ? SampledBox() : (Extent.Low, Extent.High);
    }

    public VelocityModel Model { get; }

    public Scene Scene { get; }

    public ModelExtent Extent { get; }

    /// <summary>Whether the model says where its rays went. If not, all of it counts as sampled.</summary>
    public bool HasCoverage { get; }

    /// <summary>The least corner of the box that figures show.</summary>
    public Point3 Low { get; init; }

    public Point3 High { get; init; }

    /// <summary>The layers of rock, counted from 0.</summary>
    public IEnumerable<int> Rock => Enumerable.Range(Model.FirstRock, Model.Layers.Length - Model.FirstRock);

    /// <summary>
    /// The surfaces inside the rock: boundaries, then floating reflectors, as <see cref="VelocityModel.SurfaceAt"/> counts.
    /// </summary>
    public IEnumerable<int> InnerSurfaces =>
        Rock.Skip(1).Concat(Enumerable.Range(Model.Boundaries.Length, Model.Reflectors.Length));

    public string NameOf(int surface) => surface >= Model.Boundaries.Length
        ? $"Floating reflector {surface - Model.Boundaries.Length + 1}"
        : IsMoho(surface) ? $"Moho (base of layer {surface})" : $"Base of layer {surface}";

    public bool IsSampled(int layer, int node) => !HasCoverage || masks[layer]?[node] > 0.5;

    /// <summary>A field's value at a point of one layer, and how well that is sampled, from 0 to 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double Value, double Sampled) At(ModelField field, int layer, Point3 point)
    {
        if (field.Values[layer] is not { } values)
            return (double.NaN, 0);
        var (grid, inGrid) = (Model.Layers[layer].Grid, Model.ToGrid(layer, point));
        double sampled = !HasCoverage || !field.IsMasked ? 1
            : masks[layer] is { } mask ? CoverageMask.Opacity(grid.Interpolate(mask, inGrid)) : 0;
        if (sampled < 1 && envelopes[layer] is { } envelope)
            sampled += (1 - sampled) * BetweenRays * CoverageMask.Opacity(grid.Interpolate(envelope, inGrid));
        if (field.IsMasked && field.Certainty?[layer] is { } certainty)
            sampled = Math.Min(sampled, grid.Interpolate(certainty, inGrid));
        return (grid.Interpolate(values, inGrid), sampled);
    }

    /// <summary>The same in whichever layer holds the point; NaN in the air, in the water and outside the model.</summary>
    public (double Value, double Sampled) At(ModelField field, Point3 point) =>
        Extent.Covers(point) && point.Z >= Model.Ground.DepthAt(point.X, point.Y) - 1e-6 && point.Z <= Model.Bottom + 1e-6
            ? At(field, Math.Max(Model.LayerAt(point), Model.FirstRock), point)
            : (double.NaN, 0);

    /// <summary>A field's values at the nodes that are shown in full, from which to make its colour scale.</summary>
    public IEnumerable<double> Shown(ModelField field) =>
        from layer in Rock
        where field.Values[layer] is not null
        from node in Enumerable.Range(0, Model.Layers[layer].Grid.Count)
        where (!field.IsMasked || IsSampled(layer, node)) && IsInside(layer, node)
        select (double)field.Values[layer]![node];

    /// <summary>
    /// How well a surface is pinned at each place, from 0 to 1: by reflections, or by rays that cross it if there are none.
    /// </summary>
    public Func<double, double, double> Touched(int surface, bool orCrossed = false)
    {
        var own = Model.SurfaceAt(surface);
        var grid = new Grid(own.X, own.Y, Axis.Constant);
        return CoverageMask.Of(grid, own.Fields.GetValueOrDefault(orCrossed ? Field.Coverage : Field.Hits)) is { } mask
            ? (x, y) => CoverageMask.Opacity(grid.Interpolate(mask, new(x, y, 0)))
            : (_, _) => HasCoverage ? 0 : 1;
    }

    /// <summary>Where the sampled nodes are.</summary>
    public IEnumerable<Point3> SampledNodes() =>
        from layer in Rock
        let grid = Model.Layers[layer].Grid
        from node in Enumerable.Range(0, grid.Count)
        where IsSampled(layer, node) && IsInside(layer, node)
        select Model.FromGrid(layer, grid.Node(node));

    /// <summary>The grid of a last layer may run on above its top, or below the model's bottom.</summary>
    private bool IsInside(int layer, int node)
    {
        if (Model.Layers[layer].Vertical == VerticalAxis.Fraction)
            return true;
        var at = Model.FromGrid(layer, Model.Layers[layer].Grid.Node(node));
        return at.Z >= Model.Boundaries[layer].DepthAt(at.X, at.Y) - 1e-6
            && at.Z <= Model.Boundaries[layer + 1].DepthAt(at.X, at.Y) + 1e-6;
    }

    /// <summary>The first boundary with the mantle's velocity beneath it, at a depth where a Moho can be.</summary>
    private bool IsMoho(int surface)
    {
        const double Mantle = 7400, Shallowest = 4e3;
        bool IsMantle(int layer) => Model.Layers[layer].Velocity(Wave.P)?.Average() > Mantle;
        return IsMantle(surface) && !IsMantle(surface - 1) && Model.Boundaries[surface].Depths.Average() > Shallowest;
    }

    private (Point3 Low, Point3 High) SampledBox()
    {
        Point3 low = Extent.High, high = Extent.Low;
        foreach (var point in SampledNodes().Concat(Scene.Instruments))
        {
            low = new(Math.Min(low.X, point.X), Math.Min(low.Y, point.Y), 0);
            high = new(Math.Max(high.X, point.X), Math.Max(high.Y, point.Y), Math.Max(high.Z, point.Z));
        }

        var room = Margin * (high - low with { Z = Extent.Low.Z });
        return (
            new(Math.Max(Extent.Low.X, low.X - room.X), Math.Max(Extent.Low.Y, low.Y - room.Y), Extent.Low.Z),
            new(Math.Min(Extent.High.X, high.X + room.X), Math.Min(Extent.High.Y, high.Y + room.Y),
                Math.Min(Extent.High.Z, high.Z + 3 * room.Z)));
    }
}
