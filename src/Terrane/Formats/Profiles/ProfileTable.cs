using System.Text;
using Terrane.Earth;
using Terrane.SurfaceWaves;

namespace Terrane.Formats;

/// <summary>One row of a 1-D model, with NaN for what it does not give, and the line that it stands on.</summary>
internal readonly record struct ProfileRow(RadialNode Node, int Line);

/// <summary>
/// A 1-D model as its file gives it, for every method that takes one: a table of depths, elevations, radii or layers, TauP's
/// <c>.tvel</c> or <c>.nd</c>, FMTOMO's <c>.vel</c>, or CPS's model96. Each method fills in what the file lacks.
/// </summary>
/// <param name="Path">The file.</param>
/// <param name="Rows">From the top down. Of layers, each is at its top, and the last is the half-space.</param>
/// <param name="LengthUnit">The file's own, for results.</param>
internal sealed record ProfileTable(string Path, IReadOnlyList<ProfileRow> Rows, Unit LengthUnit)
{
    private const int MaxRows = 100_000;

    public static readonly ColumnName Top = new("top", Dimension.Length, "top_depth");
    public static readonly ColumnName Radius = new("radius", Dimension.Length, "r");

    /// <summary>Whether each row holds down to the next. If not, the model is linear between them.</summary>
    public bool IsLayered { get; private init; }

    /// <summary>Whether the file gave radii, and so describes a sphere.</summary>
    public bool IsRadial { get; private init; }

    /// <summary>The first line whose Qp had to be lowered, with the value given and the one used.</summary>
    public (int Line, double Given, double Used)? LoweredQp { get; private init; }

    /// <summary>What the file gives beside the isotropic velocities, which are all that a velocity model holds.</summary>
    public IEnumerable<string> Extras()
    {
        var nodes = Rows.Select(row => row.Node).ToList();
        if (nodes.Exists(node => !double.IsNaN(node.Density)))
            yield return "density";
        if (nodes.Exists(node => double.IsFinite(node.QMu) || double.IsFinite(node.QKappa)))
            yield return "Q";
        if (nodes.Exists(node => !node.Vph.Equals(node.Vpv) || !node.Vsh.Equals(node.Vsv) || node.Eta != 1))
            yield return "anisotropy";
    }

    /// <summary>Rows between which the model is linear. A depth that comes twice is a boundary.</summary>
    public IEnumerable<ProfileRow> Knots => !IsLayered ? Rows : Rows.SelectMany((row, index) =>
        index + 1 < Rows.Count ? [row, row with { Node = row.Node with { Depth = Rows[index + 1].Node.Depth } }] : new[] { row });

    /// <summary>Whether a file's extension names another program's list, whose columns are fixed.</summary>
    public static bool IsList(string path) => InputFile.Extension(path) is ".tvel" or ".nd" or ".vel";

    public static ProfileTable Read(string path, Action<string>? warn = null) =>
        Read(Open(path, warn), warn) is var profile && Model96File.IsSpherical(path) ? profile with { IsRadial = true } : profile;

    /// <summary>The file as a table whose columns have names, which a header-less one gets from the look of its first.</summary>
    public static Table Open(string path, Action<string>? warn)
    {
        var table = Model96File.Recognises(path) ? Model96File.AsTable(path, warn)
            : IsList(path) ? ListAsTable(path) : Table.Read(path, warn);
        return table.Has(ModelFields.Vp) || table.Has(ModelFields.Vs)
            ? table
            : table.OrInOrder(FirstColumnOf(table), ModelFields.Vp, ModelFields.Vs, ColumnName.Density);
    }

    public static ProfileTable Read(Table table, Action<string>? warn)
    {
        if (table.RowCount > MaxRows)
            throw table.Error(MaxRows, "A 1-D model has at most 100,000 rows.", "Average it over thicker layers.");
        var columns = new MaterialColumns(table);
        var materials = columns.Read();
        ColumnName[] names = [ColumnName.Thickness, ColumnName.Depth, Top, Radius, ColumnName.Elevation, PositionColumns.Z];
        var name = Array.Find(names, table.Has) ?? throw table.Missing("thickness_m, depth_m or radius_km");
        var vertical = table.Require(name);
        var unit = vertical.Unit ?? ModelFields.LengthOf(columns.VelocityUnit);
        if (vertical.Unit is null || !columns.UnitIsStated)
        {
            warn?.Invoke($"{table.Path}: not every unit is stated, so its {name.Name} column is read in {unit.Symbol} and its "
                + $"velocities in {columns.VelocityUnit.Symbol}.");
        }

        double[] depths = name == ColumnName.Thickness ? Tops(vertical, unit)
            : name == Radius ? DepthsOf(vertical.Numbers(unit), table.Path)
            : vertical.Numbers(unit);
        var samples = depths.Zip(materials.Select(node => double.IsNaN(node.Vp) ? node.Vs : node.Vp));
        if (name == ColumnName.Elevation
            || (name == PositionColumns.Z && !NodeGrid.PointsDown(samples, warning => warn?.Invoke($"{table.Path}: {warning}"))))
            depths = Array.ConvertAll(depths, height => 0 - height);
        List<ProfileRow> rows =
            [.. materials.Select((node, row) => new ProfileRow(node with { Depth = depths[row] }, table.Line(row)))];
        if (depths[0] > depths[^1])
            rows.Reverse();
        bool isLayered = name == ColumnName.Thickness || name == Top;
        return new ProfileTable(table.Path, rows, unit)
        {
            IsLayered = isLayered,
            IsRadial = name == Radius,
            LoweredQp = columns.ExcessiveQp is var (at, given, used) ? (table.Line(at), given, used) : null,
        }.Checked();
    }

    public InputException Error(ProfileRow row, string cause, string remedy) => new(cause, remedy, Path, row.Line);

    /// <summary>Refuses a model in which any row lacks this velocity.</summary>
    public void Require(Wave wave)
    {
        foreach (var row in Rows.Where(row => double.IsNaN(row.Node.Velocity(wave))))
        {
            string name = wave == Wave.P ? "Vp" : "Vs";
            throw Has(wave)
                ? Error(row, $"This row has no {name}.", "Fill it in, or remove the row.")
                : new InputException($"The model has no {name}.", $"Add a column {Field.Of(wave)}_m_s (or _km_s).", Path);
        }
    }

    public bool Has(Wave wave) => Rows.Any(row => !double.IsNaN(row.Node.Velocity(wave)));

    /// <summary>These have depth, Vp and, from TauP, Vs and density. .tvel has titles, and .nd names its boundaries.</summary>
    private static Table ListAsTable(string path)
    {
        string[] names = ["depth_km", "vp_km_s", "vs_km_s", "density_g_cm3"];
        names = InputFile.Extension(path) == ".vel" ? names[..2] : names;
        var text = new StringBuilder();
        int lineNumber = 1;
        foreach (var line in TextFile.Read(path).Lines('#').Remaining().SkipWhile(line => !line.StartsWithNumbers(2)))
        {
            if (line.Count == 1 && !line.StartsWithNumbers(1))
                continue;
            var cells = names.Take(Math.Max(line.Count, Math.Min(3, names.Length)))
                .Select((name, column) => NumberText.Format(line.Number(column, name), 17));
            text.Append('\n', line.LineNumber - lineNumber).AppendJoin('\t', cells);
            lineNumber = line.LineNumber;
        }
        return Table.Parse(new(path, text.ToString())).OrInOrder([.. names.Select(name => new ColumnName(name, null))]);
    }

    /// <summary>Depths start at the surface and increase. Thicknesses end with a half-space of 0, or have a density.</summary>
    private static ColumnName FirstColumnOf(Table table)
    {
        double[] values = Attempt.To(() => table[0].NumbersOrNaN(allowInfinity: true)) ?? [];
        if (values is [<= 0, ..] && values.Order().SequenceEqual(values) && values.Distinct().Count() * 2 >= values.Length)
            return ColumnName.Depth;
        return values is [> 0, .., 0 or double.NaN or double.PositiveInfinity] || (values is [> 0, ..] && table.Headers.Count > 3)
            ? ColumnName.Thickness
            : throw table.Missing("vp_m_s or vs_m_s, beside depth_m or thickness_m");
    }

    private static double[] Tops(Column thickness, Unit unit)
    {
        double[] values = thickness.NumbersOrNaN(unit, allowInfinity: true), tops = new double[values.Length];
        for (int row = 0; row + 1 < values.Length; row++)
        {
            tops[row + 1] = tops[row] + (values[row] >= 0 && double.IsFinite(values[row])
                ? values[row]
                : throw thickness.NotA("thickness", row, "Only the last row, the half-space, needs none."));
        }
        return tops;
    }

    private static double[] DepthsOf(double[] radii, string path)
    {
        double surface = radii.Max();
        return Math.Abs(surface / DispersionPhysics.EarthRadius - 1) <= 0.005
            ? Array.ConvertAll(radii, radius => surface - radius)
            : throw new InputException(
                $"The largest radius is {NumberText.Format(surface / 1000, 5)} km, and the Earth's is 6371 km.",
                "Check the unit; other planets are not supported.",
                path);
    }

    private ProfileTable Checked()
    {
        foreach (var (index, row) in Rows.Index())
        {
            var (node, above) = (row.Node, Rows[Math.Max(0, index - 1)].Node);
            if (node.Depth < above.Depth)
                throw Error(row, "This row is out of order.", "Sort the rows by depth, and repeat a depth for a boundary.");
            if (!(Math.Abs(node.Depth) <= 1.005 * GeoPoint.EarthRadius))
                throw Error(row, "This row lies past the centre of the Earth.", "Check whether the unit is m or km.");
            if (!IsLayered && node.Depth > above.Depth && node.IsFluid != above.IsFluid)
                throw Error(row, "A fluid grades into a solid here.", "Give the boundary's depth twice, once for each side.");
        }
        return this;
    }
}
