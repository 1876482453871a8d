namespace Terrane.Earth;

/// <summary>The box that a model's nodes span in its local frame, and the spacing that would show their detail.</summary>
internal sealed record ModelExtent(Point3 Low, Point3 High, Point3 Spacing)
{
    public static ModelExtent Of(VelocityModel model)
    {
        var boundaries = model.Boundaries[..^1];
        Grid[] grids = [.. model.Layers.Select(layer => layer.Grid)];
        var (lowX, highX, spacingX) = Along([.. grids.Select(grid => grid.X)], [.. boundaries.Select(top => top.X)]);
        var (lowY, highY, spacingY) = Along([.. grids.Select(grid => grid.Y)], [.. boundaries.Select(top => top.Y)]);

        var last = model.Layers[^1];
        double top = boundaries[0].Depths.Min(), deepestTop = boundaries[^1].Depths.Max();
        double lastNode = last.Grid.Z.Last + (last.Vertical == VerticalAxis.Depth ? 0 : deepestTop);
        double bottom = double.IsFinite(model.Bottom) ? model.Bottom : Math.Max(lastNode, deepestTop + (deepestTop - top) / 4);

        // A boundary or a slope cuts across level rows of nodes, so it needs many more of them.
        bool level = model.Layers.Length == 1 && boundaries[0].Depths.Max() == top;
        double spacingZ = level ? double.PositiveInfinity : (bottom - top) / (spacingY < double.PositiveInfinity ? 60 : 200);
        foreach (var layer in model.Layers.Where(layer => layer.Vertical != VerticalAxis.Fraction && layer.Grid.Z.Count > 1))
            spacingZ = Math.Min(spacingZ, layer.Grid.Z[1] - layer.Grid.Z[0]);

        // Coarse hand-placed nodes along a profile do not fall on any even grid.
        if (model.Layers.Length > 1 && double.IsInfinity(spacingY) && highX > lowX)
            spacingX = Math.Min(spacingX, (highX - lowX) / 300);
        return new(new(lowX, lowY, top), new(highX, highY, bottom), new(spacingX, spacingY, spacingZ));
    }

    public Axis AxisX() => Axis.Covering(Low.X, High.X, Spacing.X);

    public Axis AxisY() => Axis.Covering(Low.Y, High.Y, Spacing.Y);

    /// <summary>Whether a point lies within the sides. A model has no sides in a direction in which it does not vary.</summary>
    public bool Covers(Point3 point) => Within(point.X, Low.X, High.X) && Within(point.Y, Low.Y, High.Y);

    private static bool Within(double value, double low, double high) =>
        low == high || Math.Abs(value - (low + high) / 2) <= (high - low) * (0.5 + 1e-6);

    private static (double Low, double High, double Spacing) Along(Axis[] ofLayers, Axis[] ofBoundaries)
    {
        var axes = ofLayers.Where(axis => axis.Count > 1).ToList();
        if (axes.Count == 0)
            axes.AddRange(ofBoundaries.Where(axis => axis.Count > 1));
        return axes.Count == 0
            ? (0, 0, double.PositiveInfinity)
            : (axes.Min(axis => axis.First), axes.Max(axis => axis.Last), axes.Min(axis => axis.MeanSpacing));
    }
}
