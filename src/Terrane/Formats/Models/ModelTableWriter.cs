using Terrane.Earth;

namespace Terrane.Formats;

/// <summary>
/// A model as a table: against depth if it does not vary sideways, and otherwise the nodes of an even grid without the air.
/// </summary>
internal static class ModelTableWriter
{
    /// <summary>Where the nodes of a profile lie, if it does not run along the user's x axis.</summary>
    public static readonly ColumnName MapX = new("map_x", Dimension.Length), MapY = new("map_y", Dimension.Length);

    private const int FloatDigits = 7;

    public static TableWriter Of(VelocityModel model, Unit length) =>
        model.IsLaterallyUniform ? Profile(model, length) : Nodes(model, length);

    private static TableWriter Profile(VelocityModel model, Unit length)
    {
        var nodes = DepthProfile.NodesOf(model).ToList();
        var writer = new TableWriter().Add("depth", length, nodes.Select(node => node.Depth));
        foreach (var wave in Enum.GetValues<Wave>().Where(wave => nodes.Any(node => node.Velocity(wave) > 0)))
            writer.Add(Field.Of(wave), length.PerSecond, nodes.Select(node => node.Velocity(wave)), FloatDigits);
        return writer;
    }

    private static TableWriter Nodes(VelocityModel model, Unit length)
    {
        var raster = ModelRaster.Of(model);
        int[] kept = [.. Enumerable.Range(0, raster.Grid.Count)
            .Where(node => !float.IsNaN(raster.Fields[Field.Of(model.MainWave)][node]))];
        Point3[] nodes = Array.ConvertAll(kept, raster.Grid.Node);

        var writer = new TableWriter();
        var coordinates = raster.Geometry == Geometry.Sphere ? Coordinates.Geographic : Coordinates.Cartesian;
        var style = new PositionStyle(coordinates, length, HasY: raster.Geometry != Geometry.Profile);
        PositionColumns.Write(writer, "", Array.ConvertAll(nodes, node => new Position(node.X, node.Y, node.Z)), style);
        foreach (var (name, values) in ModelFields.InOrder(raster.Fields))
            writer.Add(name, ModelFields.UnitOf(name, length), kept.Select(node => (double)values[node]), FloatDigits);
        if (model.Frame is ProfileFrame { IsOnGlobe: false } frame && frame != new ProfileFrame())
        {
            writer.Add(MapX.Name, length, nodes.Select(node => frame.ToWorld(node).X));
            writer.Add(MapY.Name, length, nodes.Select(node => frame.ToWorld(node).Y));
        }
        return writer;
    }
}
