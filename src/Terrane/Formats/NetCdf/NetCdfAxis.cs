using Terrane.Earth;

namespace Terrane.Formats;

/// <summary>What a dimension of a grid runs along.</summary>
internal enum AxisRole
{
    Unknown,
    X,
    Y,
    Longitude,
    Latitude,
    Depth,
    Elevation,
    Radius,

    /// <summary>Vertical, without saying which way.</summary>
    Z,
}

/// <summary>One dimension of a gridded variable, understood from the CF attributes and usual names of its coordinates.</summary>
/// <param name="Role">What it runs along.</param>
/// <param name="Values">The coordinates, in the file's unit.</param>
/// <param name="Unit">The unit of length, if one is stated.</param>
/// <param name="Stride">The step through the variable's data from one node to the next.</param>
internal sealed record NetCdfAxis(AxisRole Role, double[] Values, Unit? Unit, int Stride)
{
    /// <summary>The axis of a grid that does not vary in that direction.</summary>
    public static readonly NetCdfAxis Absent = new(AxisRole.Unknown, [0], null, 0);

    /// <summary>A variable's axes. Dimensions of one node that mean nothing to us, such as a time, are left out.</summary>
    public static List<NetCdfAxis> Of(NetCdfDataset dataset, NetCdfVariable variable)
    {
        List<NetCdfAxis> axes = [];
        int stride = 1;
        foreach (string dimension in Enumerable.Reverse(variable.Dimensions))
        {
            int count = dataset.Dimensions[dimension];
            var coordinates = dataset.Variables.GetValueOrDefault(dimension) is { Dimensions: [var own] } named
                && own == dimension
                ? named
                : dataset.Variables.Values.FirstOrDefault(other =>
                    other.Dimensions.SequenceEqual([dimension]) && RoleOf(other) != AxisRole.Unknown);
            if (coordinates is not null && RoleOf(coordinates) is not AxisRole.Unknown and var role)
            {
                double[] values = coordinates.Data is float[] narrow && !coordinates.Attributes.ContainsKey("scale_factor")
                    ? Array.ConvertAll(narrow, NumberText.Widen)
                    : coordinates.Values();
                axes.Add(new(
                    role,
                    values,
                    role is AxisRole.Longitude or AxisRole.Latitude ? null : UnitOf(coordinates, Dimension.Length),
                    stride));
            }
            else if (count != 1)
            {
                throw new InputException(
                    $"The dimension {NumberText.Quote(dimension)} of {NumberText.Quote(variable.Name)} has no known direction.",
                    "Give it a coordinate variable named x, y, lon, lat or depth.");
            }
            stride *= count;
        }
        return axes;
    }

    /// <summary>What a variable measures, by its units, its <c>positive</c> attribute or its names.</summary>
    public static AxisRole RoleOf(NetCdfVariable variable)
    {
        string units = variable.Attributes.Text("units")?.ToUpperInvariant() ?? "";
        var headers = new[] { variable.Name, variable.Attributes.Text("standard_name"), variable.Attributes.Text("long_name") }
            .OfType<string>().Select(name => new ColumnHeader(name)).ToList();
        bool Is(ColumnName name) =>
            headers.Any(header => name.Spellings.Any(spelling => header.Matches(spelling, name.Dimension, out _, out _)));

        return (variable.Attributes.Text("positive")?.ToUpperInvariant(), variable.Attributes.Text("axis")) switch
        {
            ("DOWN", _) => AxisRole.Depth,
            _ when Is(new("radius", Dimension.Length)) => AxisRole.Radius,
            ("UP", _) => AxisRole.Elevation,
            _ when units is "DEGREES_EAST" or "DEGREE_EAST" or "DEGREES_E" || Is(ColumnName.Longitude) => AxisRole.Longitude,
            _ when units is "DEGREES_NORTH" or "DEGREE_NORTH" or "DEGREES_N" || Is(ColumnName.Latitude) => AxisRole.Latitude,
            _ when Is(ColumnName.Depth) => AxisRole.Depth,
            _ when Is(ColumnName.Elevation.Or("topography", "topo", "height_above_mean_sea_level", "surface_altitude")) =>
                AxisRole.Elevation,
            (_, var letter) when letter == "X" || Is(ColumnName.X) => AxisRole.X,
            (_, var letter) when letter == "Y" || Is(ColumnName.Y) => AxisRole.Y,
            (_, var letter) when letter == "Z" || Is(PositionColumns.Z) => AxisRole.Z,
            _ => AxisRole.Unknown,
        };
    }

    /// <summary>The unit in a variable's <c>units</c>; null if it states none.</summary>
    public static Unit? UnitOf(NetCdfVariable variable, Dimension dimension)
    {
        if (variable.Attributes.Text("units") is not { } text || string.IsNullOrWhiteSpace(text))
            return null;
        return ColumnHeader.FindUnit(text) is { } unit && unit.Dimension == dimension ? unit : throw new InputException(
            $"{NumberText.Quote(variable.Name)} is in {NumberText.Quote(text)}, which is none of {Unit.Symbols(dimension)}.",
            "Convert it, or correct its units attribute.");
    }

    /// <summary>The coordinates in metres, or in degrees.</summary>
    public double[] InSi(Unit assumed) =>
        Role is AxisRole.Longitude or AxisRole.Latitude
            ? Values
            : Array.ConvertAll(Values, value => value * (Unit ?? assumed).ToSi);
}
