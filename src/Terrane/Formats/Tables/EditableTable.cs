using Terrane.Earth;

namespace Terrane.Formats;

/// <summary>A column of an <see cref="EditableTable"/>, and the unit that it gets if the table has to gain it.</summary>
internal sealed record TableField(ColumnName Name, Unit? Unit = null)
{
    public TableField(string name, Unit? unit = null)
        : this(new ColumnName(name, unit?.Dimension), unit)
    {
    }
}

/// <summary>
/// A table whose cells are changed one by one. Other cells, unknown columns and the file's own units stay as they are.
/// Numbers go in and out in SI.
/// </summary>
internal sealed class EditableTable
{
    public const string ByUser = "user", ByProgram = "auto";

    /// <summary>Who made each row. No automatic pass replaces a row that says <see cref="ByUser"/>.</summary>
    public static readonly TableField Author = new(new ColumnName("picked_by", null, "by"));

    private readonly Table? source;
    private readonly List<string> headers = [];
    private readonly Dictionary<TableField, (int Index, double ToSi)?> columns = [];

    /// <summary>Reads a table. One that does not exist, or has only a header, has no rows.</summary>
    public EditableTable(string path)
    {
        Path = path;
        if (!HasRows(path))
            return;
        source = Table.Read(path);
        headers.AddRange(source.Headers);
        string[][] cells = [.. headers.Select((_, index) => source[index].PortableTexts())];
        Rows.AddRange(Enumerable.Range(0, source.RowCount).Select(row => new Row(this, [.. cells.Select(all => all[row])])));
    }

    public string Path { get; }

    public List<Row> Rows { get; } = [];

    public static bool HasRows(string path) =>
        File.Exists(path) && !InputFile.Head(path).All(letter => letter <= ' ') && !Table.IsHeaderOnly(path);

    /// <summary>Whether a table is down to its header, as one is when its last row has been deleted.</summary>
    public static bool IsEmptied(string path) => CanSave(path) && File.Exists(path) && !HasRows(path);

    /// <summary>Whether a file's name says that it is text which <see cref="Save"/> can write again.</summary>
    public static bool CanSave(string path) => System.IO.Path.GetExtension(path).ToUpperInvariant() is ".CSV" or ".TSV";

    /// <summary>Whether a file is a table in which a row is marked as the user's.</summary>
    public static bool HasEdits(string path) =>
        HasRows(path) && Table.Glance(path)?.Has(Author.Name) == true
        && new EditableTable(path).Rows.Exists(row => row.IsUsers);

    public bool Has(TableField field) => Find(field) is not null;

    public Row Add()
    {
        Rows.Add(new(this, []));
        return Rows[^1];
    }

    /// <summary>Gives the rows of a table with no <see cref="Author"/> column to the user, who must have made them.</summary>
    public void Claim()
    {
        if (!Has(Author))
            Rows.ForEach(row => row.Set(Author, ByUser));
    }

    public void Save()
    {
        var writer = new TableWriter();
        foreach (var (index, header) in headers.Index())
            writer.Add(header, Rows.Select(row => row.Cell(index)));
        writer.Write(Path);
    }

    private (int Index, double ToSi)? Find(TableField field)
    {
        if (columns.TryGetValue(field, out var known))
            return known;
        var column = source?.Find(field.Name);
        if (column is { Unit: null } && field.Unit is { } unit)
        {
            throw new InputException(
                $"The column {NumberText.Quote(column.Header)} states no unit.",
                $"End its name with one, as in {field.Name.Name}_{unit.Suffix}.", Path);
        }

        return columns[field] = column is null ? null : (column.Index, column.Unit?.ToSi ?? 1);
    }

    private (int Index, double ToSi) Require(TableField field)
    {
        if (Find(field) is { } found)
            return found;
        headers.Add(field.Unit is null ? field.Name.Name : $"{field.Name.Name}_{field.Unit.Suffix}");
        return (columns[field] = (headers.Count - 1, field.Unit?.ToSi ?? 1)).Value;
    }

    /// <summary>One row. A column that the table lacks reads as empty, and is added when it is set.</summary>
    internal sealed class Row(EditableTable table, List<string> cells)
    {
        public bool IsUsers => Text(Author).Equals(ByUser, StringComparison.OrdinalIgnoreCase);

        public string Cell(int index) => index < cells.Count ? cells[index] : "";

        public string Text(TableField field) => table.Find(field) is var (index, _) ? Cell(index).Trim() : "";

        /// <summary>NaN if the cell holds no number.</summary>
        public double Number(TableField field) =>
            NumberText.TryParse(Text(field), out double value) ? value * table.Find(field)!.Value.ToSi
            : field.Unit is { } unit && Text(field) is [_, ..] text
                ? Attempt.To(() => (double?)Quantity.Parse(text, unit.Dimension).ToSi(unit)) ?? double.NaN
                : double.NaN;

        public Row Set(TableField field, string text)
        {
            int index = table.Require(field).Index;
            while (cells.Count <= index)
                cells.Add("");
            cells[index] = text;
            return this;
        }

        public Row Set(TableField field, double value) =>
            Set(field, double.IsNaN(value) ? "" : NumberText.Format(value / table.Require(field).ToSi, 7));
    }
}
