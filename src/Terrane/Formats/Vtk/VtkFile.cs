using System.Runtime.InteropServices;
using System.Text;
using Terrane.Earth;

namespace Terrane.Formats;

/// <summary>
/// Writes a model in VTK's legacy binary format, with z up and NaN in the air. A profile stands where it lies on the map, and
/// a spherical model is curved, about the Earth's centre.
/// </summary>
internal static class VtkFile
{
    public static void Write(Stream stream, VelocityModel model, Unit length)
    {
        var raster = ModelRaster.Of(model);
        var grid = raster.Grid;
        Line($"# vtk DataFile Version 3.0\nTerrane velocity model, lengths in {length.Symbol}\nBINARY\nDATASET STRUCTURED_GRID");
        Line($"DIMENSIONS {grid.X.Count} {grid.Y.Count} {grid.Z.Count}\nPOINTS {grid.Count} double");

        // Levels go from the bottom up, so that the cells are right-handed.
        foreach (double depth in grid.Z.Nodes.Reverse())
        {
            var points = grid.Y.Nodes.SelectMany(y => grid.X.Nodes.Select(x => Place(model.Frame, new(x, y, depth))));
            Values<double>([.. points.SelectMany(point => new[] { point.X, point.Y, point.Z }).Select(length.FromSi)]);
        }

        Line($"\nPOINT_DATA {grid.Count}");
        foreach (var (name, values) in ModelFields.InOrder(raster.Fields))
        {
            var unit = ModelFields.UnitOf(name, length);
            string label = string.Concat(name.Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : '_'));
            Line($"SCALARS {label}{(unit is null ? "" : "_")}{unit?.Suffix} float 1\nLOOKUP_TABLE default");
            foreach (float[] level in NetCdfModelWriter.DepthSlowest(grid, ModelFields.InUnit(values, unit))
                .Chunk(grid.X.Count * grid.Y.Count).Reverse())
                Values(level);
            stream.WriteByte((byte)'\n');
        }

        void Line(FormattableString text) => stream.Write(Encoding.ASCII.GetBytes(FormattableString.Invariant(text) + "\n"));

        void Values<T>(T[] values)
            where T : struct
        {
            var bytes = MemoryMarshal.AsBytes(values.AsSpan());
            ClassicLayout.SwapOrder(bytes, Marshal.SizeOf<T>());
            stream.Write(bytes);
        }
    }

    private static Point3 Place(ModelFrame frame, Point3 node)
    {
        if (frame is not SphereFrame)
        {
            var (x, y, depth) = frame.ToWorld(node);
            return new(x, y, -depth);
        }
        var direction = new GeoPoint(node.Y, node.X).ToGeocentric().Vector;
        return (SphereFrame.Radius - node.Z) * new Point3(direction.X, direction.Y, direction.Z);
    }
}
