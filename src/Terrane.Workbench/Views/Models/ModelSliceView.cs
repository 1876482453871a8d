using Terrane.Earth;
using Terrane.Formats;
using Terrane.Numerics;
using Terrane.Reports;

namespace Terrane.Workbench;

/// <summary>The fields of NetCDF files: maps at a depth, sections along a line, and the column under a node.</summary>
internal sealed class ModelSliceView(IReadOnlyList<string> paths) : View("models", paths.Count > 1 ? "Grids" : "Model")
{
    private const int MapSize = 320, SectionColumns = 480, SectionRows = 240;

    private readonly Latest<List<GriddedField>> file = new();
    private readonly Latest<float[]> sampled = new();

    private readonly Lazy<List<(string Path, string Label)>> entries =
        new(() => [.. paths.SelectMany(path => GriddedField.Read(path).Select(one => (path, one.Label)))]);

    public override IReadOnlyList<string> Items => entries.Value.ConvertAll(entry =>
        paths.Count > 1 ? $"{Path.GetFileNameWithoutExtension(entry.Path)}: {entry.Label}" : entry.Label);

    /// <summary>Those of the file that is being shown.</summary>
    private List<GriddedField> Fields { get; set; } = [];

    /// <summary>Whether a file is NetCDF with something to draw.</summary>
    public static bool Suits(string path) =>
        File.Exists(path) && NetCdfFile.Recognises(InputFile.Head(path)) && GriddedField.Read(path).Count > 0;

    public override object Show(int item, Ask ask)
    {
        var (path, label) = entries.Value[item];
        Fields = file.ForFile(path, () => GriddedField.Read(path));
        var field = Fields.Find(one => one.Label == label)
            ?? throw new InputException($"The model no longer has {label}.", "Choose another field.", path);
        var plan = new Plan(field);
        return ask.Text("part") switch
        {
            "map" => Map(field, plan, ask),
            "section" => Section(field, plan, ask),
            "column" => Column(field, plan, plan.ToGrid(ask.Number("x"), ask.Number("y"))),
            _ => Describe(field, plan),
        };
    }

    private static double[] Range(IEnumerable<double> values, double clip) =>
        values.Where(double.IsFinite).ToList() is [_, ..] known
            ? [Statistics.Quantile(known, clip), Statistics.Quantile(known, 1 - clip)]
            : [0, 1];

    private object Describe(GriddedField field, Plan plan) => new
    {
        field.Label,
        field.DepthUnit,
        field.LengthUnit,
        field.IsGeographic,
        isProfile = field.Grid.Y.Count == 1,
        depths = field.Grid.Z.Nodes,
        plan.Labels,
        plan.Aspect,
        shores = plan.Shores(plan.Sheet(2)),
        coverage = Coverage?.Label,
        uncertainty = UncertaintyOf(field) is null ? null : field.Unit,
    };

    private object Map(GriddedField field, Plan plan, Ask ask)
    {
        var (sheet, depth) = (plan.Sheet(MapSize), field.Grid.Z[ask.Index("level", field.Grid.Z.Count)]);
        return Cut(field, sheet, (column, row) => plan.ToGrid(sheet.XOf(column), sheet.YOf(row)) with { Z = depth }, [], ask);
    }

    private object Section(GriddedField field, Plan plan, Ask ask)
    {
        var (x, z) = (field.Grid.X, field.Grid.Z);
        bool isProfile = field.Grid.Y.Count == 1;
        var (steps, length) = isProfile
            ? plan.Line(new(x.First, 0, 0), new(x.Last, 0, 0), SectionColumns)
            : plan.Line(
                plan.ToGrid(ask.Number("x0"), ask.Number("y0")), plan.ToGrid(ask.Number("x1"), ask.Number("y1")), SectionColumns);
        double start = isProfile && !field.IsGeographic ? x.First : 0;
        var sheet = new Raster(SectionColumns, SectionRows, start, start + length, z.First, z.Last);
        return Cut(
            field, sheet, (column, row) => steps[column] with { Z = sheet.YOf(row) },
            [.. steps.Select(step => plan.ToMap(step.X, step.Y)).SelectMany(at => new[] { at.X, at.Y })], ask);
    }

    /// <summary>The field and its masks on a sheet, with colour limits from the part that the data reach.</summary>
    private object Cut(GriddedField field, Raster sheet, Func<int, int, Point3> place, double[] track, Ask ask)
    {
        List<double> all = [], reached = [];
        var (coverage, uncertainty) = (Coverage, UncertaintyOf(field));
        float[]? mask = coverage is null ? null : sampled.For(coverage, coverage.Sampled);
        sheet.With("east", (column, row) => place(column, row).X).With("north", (column, row) => place(column, row).Y);
        double[]? means = ask.Flag("isRelative") ? field.LevelMeans(coverage) : null;
        sheet.With("absolute", (column, row) => field.At(place(column, row))).With("value", (column, row) =>
        {
            var point = place(column, row);
            all.Add(means is null ? field.At(point) : 100 * (field.At(point) / field.Grid.Z.Interpolate(means, point.Z) - 1));
            return all[^1];
        });
        if (coverage is not null)
        {
            sheet.With("coverage", (column, row) => coverage.At(place(column, row))).With("sampled", (column, row) =>
            {
                double share = coverage.At(mask!, place(column, row));
                if (share > 0.5)
                    reached.Add(all[row * sheet.Columns + column]);
                return share;
            });
        }

        if (uncertainty is not null)
            sheet.With("uncertainty", (column, row) => uncertainty(place(column, row)));
        var colours = Raster.Colours(means is null ? ColoursOf(field) : ColourMap.Diverging);

        // A boundary's relief is tens of percent from the mean, and must not take the whole scale.
        double[] range = Range(reached.Count > 0 ? reached : all, means is null ? 0.005 : 0.03);
        return new { image = sheet, range, track, colours };
    }

    /// <summary>The values under the nearest node, with the ends of its corridor.</summary>
    private object Column(GriddedField field, Plan plan, Point3 near)
    {
        var node = new Point3(
            field.Grid.X.Nodes.MinBy(x => Math.Abs(x - near.X)), field.Grid.Y.Nodes.MinBy(y => Math.Abs(y - near.Y)), 0);
        var (low, high, half) = (Named(field.Name + "_low"), Named(field.Name + "_high"), UncertaintyOf(field));
        var (across, up) = plan.ToMap(node.X, node.Y);
        return new
        {
            east = node.X,
            north = node.Y,
            x = across,
            y = up,
            points =
                from depth in field.Grid.Z.Nodes
                let point = node with { Z = depth }
                let value = field.At(point)
                where double.IsFinite(value)
                let width = half?.Invoke(point) ?? double.NaN
                select new { depth, value, low = low?.At(point) ?? value - width, high = high?.At(point) ?? value + width },
        };
    }

    private static ColourMap ColoursOf(GriddedField field) =>
        field.Name == Field.Deviation || field.Name.EndsWith("_half_width", StringComparison.Ordinal) ? ColourMap.Sequential
        : field.Unit.EndsWith("/s", StringComparison.Ordinal) ? ColourMap.Velocity
        : field.Unit is "%" or "percent" ? ColourMap.Diverging : ColourMap.Sequential;

    private GriddedField? Coverage => Named(Field.Coverage) ?? Named("path_density");

    /// <summary>Half the width of a field's corridor, or the standard deviation of the model's velocity.</summary>
    private Func<Point3, double>? UncertaintyOf(GriddedField field) =>
        (Named(field.Name + "_half_width") ?? (field == Fields[0] ? Named(Field.Deviation) ?? Named("error") : null))
            is { } half ? half.At
        : (Named(field.Name + "_low"), Named(field.Name + "_high")) is ({ } low, { } high)
            ? point => (high.At(point) - low.At(point)) / 2
            : null;

    private GriddedField? Named(string name) => Fields.Find(field => field.Name == name);
}
