using System.Globalization;

namespace Terrane.Formats;

/// <summary>The content of a NetCDF file, in memory. An attribute is a string, a number or an array of numbers.</summary>
internal sealed class NetCdfDataset
{
    public OrderedDictionary<string, int> Dimensions { get; } = [];

    public OrderedDictionary<string, NetCdfVariable> Variables { get; } = [];

    public NetCdfAttributes Attributes { get; } = [];

    /// <summary>Adds a dimension and its coordinate variable.</summary>
    public NetCdfVariable AddAxis(string name, IEnumerable<double> values, string? units = null)
    {
        double[] nodes = [.. values];
        Dimensions.Add(name, nodes.Length);
        var axis = Add(name, [name], nodes, units);

        // GMT takes a grid's extent and registration from this.
        axis.Attributes["actual_range"] = new[] { nodes.Min(), nodes.Max() };
        return axis;
    }

    /// <summary>Adds a variable whose last dimension changes fastest. NaN is the fill value of floating-point data.</summary>
    public NetCdfVariable Add(string name, string[] dimensions, Array data, string? units = null, string? longName = null)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(
            data.LongLength, dimensions.Aggregate(1L, (count, next) => count * Dimensions[next]));
        var variable = new NetCdfVariable(name, dimensions, data);
        if (longName is not null)
            variable.Attributes["long_name"] = longName;
        if (units is not null)
            variable.Attributes["units"] = units;
        if (data is float[] or double[] && !Dimensions.ContainsKey(name))
            variable.Attributes["_FillValue"] = data is float[]? new[] { float.NaN } : new[] { double.NaN };
        Variables.Add(name, variable);
        return variable;
    }
}

/// <summary>The attributes of a file or a variable, in the file's order.</summary>
internal sealed class NetCdfAttributes : OrderedDictionary<string, object>
{
    public string? Text(string name) => this.GetValueOrDefault(name) as string;

    public double? Number(string name) =>
        this.GetValueOrDefault(name) is { } value
            && (value is Array { Length: > 0 } values ? values.GetValue(0) : value) is IConvertible first and not string
            ? first.ToDouble(CultureInfo.InvariantCulture)
            : null;
}

/// <summary>An array as it is stored, with its last dimension changing fastest.</summary>
internal sealed record NetCdfVariable(string Name, string[] Dimensions, Array Data)
{
    /// <summary>What the NetCDF library leaves in floating-point values that were never written.</summary>
    private const double DefaultFill = 9.969209968386869e36;

    public NetCdfAttributes Attributes { get; } = [];

    public bool IsNumeric => Data is not char[];

    /// <summary>
    /// The values that the data stand for: <c>scale_factor</c> and <c>add_offset</c> applied, and NaN for fill.
    /// </summary>
    public double[] Values()
    {
        double scale = Attributes.Number("scale_factor") ?? 1, offset = Attributes.Number("add_offset") ?? 0;
        double fill = Attributes.Number("_FillValue") ?? (Data is short[]? -32767 : Data is int[]? -2147483647 : DefaultFill);
        double missing = Attributes.Number("missing_value") ?? fill;
        if (Data is float[])
            missing = (float)missing;

        double[] values = Data switch
        {
            float[] floats => Array.ConvertAll(floats, value => (double)value),
            double[] doubles => [.. doubles],
            _ => [.. Data.Cast<IConvertible>().Select(value => value is char ? double.NaN : value.ToDouble(null))],
        };
        foreach (ref double value in values.AsSpan())
            value = value == fill || value == missing ? double.NaN : value * scale + offset;
        return values;
    }
}
