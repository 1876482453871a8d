using Terrane.Earth;
using Terrane.Formats;
using Terrane.Reports;

namespace Terrane.Workbench;

/// <summary>One variable of a NetCDF grid, in the file's own units. An axis that it lacks has one node.</summary>
internal sealed class GriddedField
{
    private readonly NetCdfVariable variable;
    private readonly NetCdfAxis[] axes;
    private readonly Lazy<float[]> values;

    private GriddedField(NetCdfVariable variable, NetCdfAxis[] axes)
    {
        (this.variable, this.axes) = (variable, axes);
        Grid = new(Rising(axes[0]), Rising(axes[1]), Rising(axes[2]));
        values = new(Reordered);
    }

    public string Name => variable.Name;

    public string Unit => variable.Attributes.Text("units") is { } units and not "1" ? units : "";

    public string Label => Unit.Length > 0 ? $"{Name} ({Unit})" : Name;

    public Grid Grid { get; }

    public float[] Values => values.Value;

    public bool IsGeographic => axes[0].Role == AxisRole.Longitude;

    public string LengthUnit => axes[0].Unit?.Symbol ?? "km";

    public string DepthUnit => axes[2].Unit?.Symbol ?? LengthUnit;

    /// <summary>The variables that vary along at least two of x, y and depth.</summary>
    public static List<GriddedField> Read(string path)
    {
        var dataset = NetCdfFile.Read(path);
        List<GriddedField> fields = [];
        foreach (var variable in dataset.Variables.Values.Where(one => one is { IsNumeric: true, Dimensions.Length: > 1 }))
        {
            var all = Attempt.To(() => NetCdfAxis.Of(dataset, variable)) ?? [];
            NetCdfAxis Along(params AxisRole[] roles) => all.Find(axis => roles.Contains(axis.Role)) ?? NetCdfAxis.Absent;
            NetCdfAxis[] axes =
                [Along(AxisRole.X, AxisRole.Longitude), Along(AxisRole.Y, AxisRole.Latitude), Along(AxisRole.Depth)];
            bool isWhole = axes.Count(axis => axis != NetCdfAxis.Absent) == all.Count;
            if (isWhole && axes[0].Values.Length > 1 && axes[1].Values.Length * axes[2].Values.Length > 1)
                fields.Add(new(variable, axes));
        }

        return fields;
    }

    /// <summary>Linear between the nodes that have values; NaN outside the grid, or where most of the weight has none.</summary>
    public double At(Point3 point) => At(Values, point);

    /// <summary>The same for other values on this grid.</summary>
    public double At(float[] field, Point3 point)
    {
        if (!Covers(Grid.X, point.X) || !Covers(Grid.Y, point.Y) || !Covers(Grid.Z, point.Z))
            return double.NaN;
        Span<int> nodes = stackalloc int[8];
        Span<double> weights = stackalloc double[8];
        double sum = 0, known = 0;
        for (int k = Grid.Weights(point, nodes, weights) - 1; k >= 0; k--)
        {
            if (float.IsFinite(field[nodes[k]]))
                (sum, known) = (sum + weights[k] * field[nodes[k]], known + weights[k]);
        }

        return known >= 0.5 ? sum / known : double.NaN;
    }

    /// <summary>The mean at each depth, over the nodes that have coverage or, failing those, over all that have values.</summary>
    public double[] LevelMeans(GriddedField? coverage) => [.. Enumerable.Range(0, Grid.Z.Count).Select(level =>
    {
        var nodes = Enumerable.Range(0, Grid.X.Count * Grid.Y.Count).Select(column => column * Grid.Z.Count + level)
            .Where(node => float.IsFinite(Values[node])).ToList();
        var reached = nodes.FindAll(node => coverage?.At(Grid.Node(node)) > 0);
        return (reached.Count > 0 ? reached : nodes).Select(node => (double)Values[node]).DefaultIfEmpty(double.NaN).Average();
    })];

    /// <summary>Of a coverage: over ½ where the data reach, with small gaps closed as the figures do.</summary>
    public float[] Sampled() => CoverageMask.Of(Grid, Values)!;

    private static bool Covers(Axis axis, double value) =>
        axis.Count == 1 || (value >= axis.First - 1e-6 * axis.Span && value <= axis.Last + 1e-6 * axis.Span);

    private static Axis Rising(NetCdfAxis axis) => new(axis.Values.Order());

    private float[] Reordered()
    {
        double[] stored = variable.Values();
        int Offset(NetCdfAxis axis, int node) =>
            axis.Stride * (axis.Values[0] > axis.Values[^1] ? axis.Values.Length - 1 - node : node);
        var ordered = new float[Grid.Count];
        for (int node = 0; node < ordered.Length; node++)
        {
            var (x, y, z) = Grid.Split(node);
            ordered[node] = (float)stored[Offset(axes[0], x) + Offset(axes[1], y) + Offset(axes[2], z)];
        }

        return ordered;
    }
}
