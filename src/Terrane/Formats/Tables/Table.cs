using Terrane.Earth;

namespace Terrane.Formats;

/// <summary>
/// A table from CSV, TSV, blank-separated text or an Excel workbook, however it was saved. Columns are found by name and
/// come back in SI. Rows are counted from 0 and leave out titles, comments, blank rows, repeated headers and totals.
/// </summary>
internal sealed class Table
{
    private const int LongestLoneHeader = 4000;

    private readonly CellGrid grid;
    private readonly TableLayout layout;
    private readonly bool fromWorkbook;
    private readonly int[] rows;
    private readonly HashSet<int> found = [];
    private ColumnHeader[] headers;
    private DecimalMarks[]? marks;

    private Table(TextFile file, char? separator, bool fromWorkbook)
    {
        this.fromWorkbook = fromWorkbook;
        layout = TableLayout.Of(file, separator);
        grid = new(file, layout.Separator);
        HasHeader = layout.Headers is not null;
        Headers = layout.Headers
            ?? [.. Enumerable.Range(1, layout.Width).Select(number => FormattableString.Invariant($"column {number}"))];
        headers = [.. Headers.Select(header => new ColumnHeader(header))];
        rows = new DataRows(grid, layout).Find();
    }

    public string Path => grid.Path;

    /// <summary>At least 1.</summary>
    public int RowCount => rows.Length;

    public bool HasHeader { get; private set; }

    /// <summary>Whether it is from a workbook whose day 0 is 1 January 1904.</summary>
    public bool CountsFrom1904 { get; private init; }

    /// <summary>As the file spells them, or "column 1" and so on.</summary>
    public IReadOnlyList<string> Headers { get; private set; }

    /// <summary>A column by its place, counted from 0.</summary>
    public Column this[int index] => new(this, index);

    public static Table Read(string path, Action<string>? warn = null)
    {
        byte[] bytes = InputFile.ReadBytes(path, TextFile.MaxBytes);
        if (Workbook.Recognises(bytes))
        {
            var sheet = Workbook.Read(path, bytes, warn);
            return new Table(sheet, '\t', fromWorkbook: true) { CountsFrom1904 = Workbook.CountsFrom1904(bytes) }.Checked();
        }

        var table = Parse(TextFile.From(path, bytes));
        if (!TextEncoding.IsUnicode(bytes) && table.FirstAccentedCell() is { } cell)
            warn?.Invoke(TextEncoding.Doubt(path, cell));
        return table;
    }

    /// <summary>The first rows of a file, for recognisers; null if it is no table. Faulty rows are left for the reader.</summary>
    public static Table? Glance(string path)
    {
        if (Workbook.Recognises(InputFile.Head(path, 4)))
            return Attempt.To(() => Read(path));
        var head = TextFile.Head(path);
        var whole = head.Text.Count('\n') > 2 ? head with { Text = head.Text[..head.Text.LastIndexOf('\n')] } : head;
        return Attempt.To(() => Split(whole)) is { } table ? table.HasHeader ? table : Attempt.To(table.Checked) : null;
    }

    /// <summary>Whether a file is a header with no rows under it, as a table is when nothing was found or kept.</summary>
    public static bool IsHeaderOnly(string path) => LoneHeader(path) is not null;

    /// <summary>The names in a file that is only a header; null for any other file.</summary>
    public static IReadOnlyList<string>? LoneHeader(string path)
    {
        var head = Workbook.Recognises(InputFile.Head(path, 4))
            ? Attempt.To(() => Workbook.Read(path, InputFile.ReadBytes(path, TextFile.MaxBytes), null))
            : TextFile.Head(path);
        return head is { Text.Length: < LongestLoneHeader } && TableLayout.Of(head) is { FirstLine: null } layout
            ? layout.Headers
            : null;
    }

    /// <summary>Reads text that is already in memory.</summary>
    public static Table Parse(TextFile file) => Split(file).Checked();

    /// <summary>Rows of tab-separated cells under these names, into which a reader has turned another program's lines.</summary>
    public static Table OfColumns(TextFile rows, params string[] names)
    {
        var table = new Table(rows, '\t', fromWorkbook: false).Checked();
        (table.Headers, table.headers) = (names, Array.ConvertAll(names, name => new ColumnHeader(name)));
        table.HasHeader = true;
        return table;
    }

    /// <summary>
    /// Names the columns by their order if the file does not name them, as in two-column topography. Words that may be a title
    /// or a header count as a header if they have any of these names, two other usual ones, or units of other things.
    /// </summary>
    public Table OrInOrder(params ColumnName[] names)
    {
        Unit?[] units = [.. Headers.Select(header => HasHeader ? ColumnHeader.UnitAtEnd(header) : null)];
        if (HasHeader && (!layout.Heading.IsDoubtful || names.Any(Has) || ColumnName.Usual.Count(Has) > 1
            || units.Zip(names).Any(pair => pair.First is { } unit && unit.Dimension != pair.Second.Dimension)))
        {
            return this;
        }
        HasHeader = false;
        Headers = [.. Headers.Select((header, index) =>
            index < names.Length ? $"{names[index].Name}_{units[index]?.Suffix}".TrimEnd('_') : header)];
        headers = [.. Headers.Select(header => new ColumnHeader(header))];
        return this;
    }

    /// <summary>Lets a column go by another name, in its own unit.</summary>
    public void Rename(ColumnName name, ColumnName other)
    {
        var column = Require(name);
        headers[column.Index] = new($"{other.Name} {column.Unit?.Suffix}");
    }

    /// <summary>Whether a column has this name, with no unit of another kind.</summary>
    public bool Has(ColumnName name) =>
        name.Spellings.Any(spelling => Matches(name, spelling).Any(match =>
            match.Unit is null || match.Unit.Dimension == name.Dimension));

    /// <summary>
    /// The column with this name or, failing that, with the first synonym that is there; null if there is none.
    /// </summary>
    /// <exception cref="InputException">Two columns have the name, or its unit is unknown or of the wrong kind.</exception>
    public Column? Find(ColumnName name)
    {
        foreach (string spelling in name.Spellings)
        {
            var usable = Matches(name, spelling).Where(match => match.Fits).ToList();
            if (usable.Count > 1)
            {
                string both = NumberText.QuoteAll(usable.Select(match => Headers[match.Index]));
                throw HeaderError($"More than one column could be {name.Name}: {both}.", "Remove or rename all but one.");
            }
            if (usable is [var only])
            {
                found.Add(only.Index);
                return new(this, only.Index, name.Dimension, only.Unit);
            }
        }

        // A synonym with a unit of another kind is simply another column, as "v_s" is no velocity in seconds.
        var faulty = name.Spellings
            .SelectMany(spelling => Matches(name, spelling)
                .Where(match => match.Unit is null || match.Unit.Dimension == name.Dimension || spelling == name.Name));
        if (faulty.FirstOrDefault() is not { } unfit)
            return null;
        string header = NumberText.Quote(Headers[unfit.Index]), symbols = Unit.Symbols(name.Dimension!.Value);
        throw headers[unfit.Index].HasTwoUnits
            ? HeaderError($"Column {header} has two different units.", "Remove the wrong one.")
            : HeaderError($"The unit of {header} is not one of {symbols}.", "Convert the column, or correct its name.");
    }

    public Column Require(ColumnName name) => Find(name) ?? throw Missing(name.Name + name.Dimension switch
    {
        Dimension.Length => "_m (or _km)",
        Dimension.Time => "_s (or _ms)",
        Dimension.Velocity => "_m_s (or _km_s)",
        Dimension.Frequency => "_hz",
        Dimension.Density => "_kg_m3 (or _g_cm3)",
        _ => "",
    });

    /// <summary>The error for a table that lacks <paramref name="columns"/>, listing what it has.</summary>
    public InputException Missing(string columns) => HasHeader
        ? HeaderError(
            $"There is no column {columns}; the columns are {NumberText.QuoteAll(Headers)}.",
            "Add the column, or rename the one that holds it.")
        : HeaderError($"No header names the columns, and {columns} is needed.", "Add a first row with a name for each column.");

    /// <summary>The named columns that <see cref="Find"/> has not returned, to be carried along.</summary>
    public IEnumerable<Column> Others() =>
        Enumerable.Range(0, Headers.Count).Where(index => !found.Contains(index) && Headers[index].Length > 0)
            .Select(index => this[index]);

    /// <summary>The line of the file, or the row of the sheet, counted from 1.</summary>
    public int Line(int row) => grid.Line(rows[row]);

    public InputException Error(int row, string cause, string remedy) => new(cause, remedy, Path, Line(row));

    public ReadOnlySpan<char> Cell(int row, int column) => grid[rows[row], column];

    public string Text(int row, int column) => grid.Text(rows[row], column);

    /// <summary>
    /// How to read <c>1,234</c> and <c>1.234</c> in a column: as its other cells show, or else the other columns.
    /// </summary>
    public DecimalMarks DecimalMarkOf(int column)
    {
        marks ??= FindDecimalMarks();
        var seen = marks[column] != DecimalMarks.Unknown ? marks[column] : marks.Aggregate((all, next) => all | next);
        return seen switch
        {
            DecimalMarks.Comma when fromWorkbook && marks[column] != DecimalMarks.Comma => DecimalMarks.Unknown,
            DecimalMarks.Point or DecimalMarks.Comma => seen,
            DecimalMarks.Unknown when grid.Separator == ';' && HasComma(column) => DecimalMarks.Comma,
            _ => DecimalMarks.Unknown,
        };
    }

    private IEnumerable<Match> Matches(ColumnName name, string spelling)
    {
        for (int index = 0; index < headers.Length; index++)
        {
            if (headers[index].Matches(spelling, name.Dimension, out var unit, out bool unknown))
                yield return new(index, unit, Fits: !unknown && (unit is null || unit.Dimension == name.Dimension));
        }
    }

    private bool HasComma(int column) => rows.Any(row => grid[row, column].Contains(','));

    private DecimalMarks[] FindDecimalMarks()
    {
        var columns = Enumerable.Range(0, Headers.Count);
        return grid.MayHaveCommas && columns.Any(HasComma)
            ? [.. columns.Select(column =>
                rows.Aggregate(DecimalMarks.Unknown, (seen, row) => seen | CellNumbers.Evidence(grid[row, column])))]
            : [.. columns.Select(_ => DecimalMarks.Point)];
    }

    private InputException HeaderError(string cause, string remedy) =>
        new(cause, remedy, Path, HasHeader && layout.FirstRow > 0 ? grid.Line(layout.FirstRow - 1) : null);

    /// <summary>Excel's own hint at the separator is blanked, not cut, so that line numbers hold.</summary>
    private static Table Split(TextFile file) => file.Text is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', var separator, '\n', ..]
        ? new(file with { Text = file.Text[5..] }, separator, fromWorkbook: false)
        : new(file, null, fromWorkbook: false);

    private string? FirstAccentedCell() => rows.SelectMany(grid.Texts).FirstOrDefault(cell => !System.Text.Ascii.IsValid(cell));

    private Table Checked()
    {
        new DataRows(grid, layout).Check(rows);
        return this;
    }

    private sealed record Match(int Index, Unit? Unit, bool Fits);
}
