using System.Collections.Immutable;

namespace Terrane.Earth;

/// <summary>A model sampled on one evenly spaced grid, as figures and other programs want it. The air is NaN.</summary>
/// <param name="Geometry">On a sphere the grid's X and Y are longitude and latitude; otherwise they are local metres.</param>
/// <param name="Grid">The nodes. Z is depth in metres.</param>
/// <param name="Fields">Every field of the model's layers.</param>
internal sealed record ModelRaster(Geometry Geometry, Grid Grid, ImmutableSortedDictionary<string, float[]> Fields)
{
    private const int MostDepths = 600;
    private const int MostNodes = 8_000_000;

    /// <summary>Samples a model about as finely as its own nodes.</summary>
    public static ModelRaster Of(VelocityModel model) => On(model, GridFor(model));

    /// <summary>An even grid about as fine as a model's own nodes.</summary>
    public static Grid GridFor(VelocityModel model)
    {
        var extent = ModelExtent.Of(model);
        var (x, y) = model.Frame is SphereFrame sphere ? GeographicAxes(sphere, extent) : (extent.AxisX(), extent.AxisY());
        int mostDepths = Math.Clamp(MostNodes / (x.Count * y.Count), 2, MostDepths);
        double spacing = Math.Max(extent.Spacing.Z, (extent.High.Z - extent.Low.Z) / (mostDepths - 1));
        return new(x, y, Axis.Covering(extent.Low.Z, extent.High.Z, spacing));
    }

    /// <summary>Samples a model on a given grid. Nodes beyond the model's sides are NaN.</summary>
    public static ModelRaster On(VelocityModel model, Grid grid)
    {
        var extent = ModelExtent.Of(model);
        float[] Blank() => [.. Enumerable.Repeat(float.NaN, grid.Count)];
        var fields = model.Layers.SelectMany(layer => layer.Fields.Keys).Distinct()
            .ToImmutableSortedDictionary(name => name, _ => Blank(), StringComparer.Ordinal);
        var pairs = model.Layers
            .Select(layer => layer.Fields.Select(field => (From: field.Value, To: fields[field.Key])).ToArray()).ToArray();
        var ranges =
            fields.Where(field => Field.Bounded(field.Key) is not null && model.Layers.Length > model.FirstRock + 1).ToList();

        for (int column = 0; column < grid.Count; column += grid.Z.Count)
        {
            var foot = grid.Node(column);
            if (model.Frame is SphereFrame)
                foot = model.Frame.ToLocal(new Position(foot.X, foot.Y, 0));
            if (!extent.Covers(foot))
                continue;

            double surface = model.Boundaries[0].DepthAt(foot.X, foot.Y);
            for (int iz = 0; iz < grid.Z.Count; iz++)
            {
                var point = foot with { Z = grid.Z[iz] };
                if (point.Z < surface - 1e-6)
                    continue;

                int layer = model.LayerAt(point);
                var inGrid = model.ToGrid(layer, point);
                foreach (var (from, to) in pairs[layer])
                    to[column + iz] = (float)model.Layers[layer].Grid.Interpolate(from, inGrid);
                foreach (var (name, to) in ranges)
                    to[column + iz] = (float)model.RangeEndAt(name, point);
            }
        }

        return new(model.Frame.Geometry, grid, fields);
    }

    private static (Axis Longitude, Axis Latitude) GeographicAxes(SphereFrame frame, ModelExtent extent)
    {
        Axis x = extent.AxisX(), y = extent.AxisY();
        var nodes = x.Nodes.SelectMany(atX => y.Nodes.Select(atY => frame.ToWorld(new Point3(atX, atY, 0)))).ToList();
        int denser = frame.Tilt == 0 ? 1 : 3;
        return (Axis.Even(nodes.Min(node => node.X), nodes.Max(node => node.X), x.Count * denser),
            Axis.Even(nodes.Min(node => node.Y), nodes.Max(node => node.Y), y.Count));
    }
}
