namespace Terrane.Formats;

/// <summary>The names of a table's columns, put together from its row of names and any rows of groups and units.</summary>
internal sealed class TableHeading
{
    private readonly CellGrid sample;
    private readonly int width;
    private readonly int[] numericColumns;
    private readonly List<string[]> rows = [];

    private TableHeading(CellGrid sample, int width, int[] numericColumns, int firstRow) =>
        (this.sample, this.width, this.numericColumns, FirstRow) = (sample, width, numericColumns, firstRow);

    /// <summary>Each with its unit; null if the table has none.</summary>
    public string[]? Names { get; private set; }

    /// <summary>Whether the names might as well be a title: a comment, or words between blanks.</summary>
    public bool IsDoubtful { get; private set; } = true;

    /// <summary>The first row of data.</summary>
    public int FirstRow { get; private set; }

    /// <summary>Why the heading cannot be used, should its separator prove to be the table's.</summary>
    public InputException? Fault { get; private set; }

    /// <summary>Its rows as they stand, which come again where files were joined.</summary>
    public IReadOnlyList<string[]> Rows => rows;

    private bool HasBlanks => sample.Separator == CellGrid.Blanks;

    /// <summary>The heading that a row of words belongs to.</summary>
    public static TableHeading Around(int row, CellGrid sample, int width, int[] numericColumns)
    {
        var heading = new TableHeading(sample, width, numericColumns, row + 1);
        heading.Read(row);
        return heading;
    }

    /// <summary>Whatever heading the comments above the first row of data hold.</summary>
    public static TableHeading Above(int firstRow, CellGrid sample, int width, int[] numericColumns)
    {
        var heading = new TableHeading(sample, width, numericColumns, firstRow);
        heading.Names = heading.NamesInComments(firstRow);
        return heading;
    }

    private void Read(int row)
    {
        string[]? units = null;
        if (AreUnits(Cells(row)) && Cells(row - 1).Length >= Cells(row).Length)
            units = Take(row--);
        else if (AreUnits(Cells(row)) && NamesInComments(row) is { } commented)
            Names = WithUnits(commented, Take(row));
        else if (AreUnits(Cells(row + 1)) && (numericColumns.Length > 0 || row + 2 == sample.RowCount))
            units = Take(FirstRow++);
        else
            units = Comments(FirstRow).FirstOrDefault(cells => cells.Length <= Cells(row).Length && AreUnits(cells, only: true));
        if (Names is not null)
            return;

        string[] names = Take(row);
        if (Cells(row - 1).Length > 1 && names.Where(name => name.Length > 0).CountBy(name => name).Any(group => group.Value > 1))
            names = WithGroups(Take(row - 1), names);
        else if (HasBlanks && units is null && names.Length != width
            && names.All(name => ColumnHeader.UnitAtEnd(name) is null))
            names = [];
        IsDoubtful = HasBlanks && units is null;
        Names = names.Length == 0 ? NamesInComments(FirstRow) : units is null ? names : WithUnits(names, units);
    }

    private string[] Cells(int row) => row >= 0 && row < sample.RowCount ? sample.Texts(row) : [];

    private string[] Take(int row)
    {
        rows.Add(Cells(row));
        return rows[^1];
    }

    /// <summary>Each way to cut the comments above a row into cells, the nearest comment first.</summary>
    private IEnumerable<string[]> Comments(int row) => sample.CommentsAbove(row)
        .SelectMany(comment => HasBlanks
            ? [comment.TrimStart('#', '%', '!', '/')]
            : new[] { comment.TrimStart('#', '%', '!', '/'), $"number{comment[1..]}" })
        .SelectMany(text => new[] { sample.Separator, CellGrid.Blanks }.Select(mark => new CellGrid(new("", text), mark)))
        .Where(grid => grid.RowCount == 1).Select(grid => grid.Texts(0));

    private string[]? NamesInComments(int row)
    {
        var worded = Comments(row)
            .Where(cells => !numericColumns.Any(at => CellNumbers.LooksNumeric(cells.ElementAtOrDefault(at))));
        string[]? units = worded.FirstOrDefault() is { } nearest && AreUnits(nearest, only: true) ? nearest : null;
        string[]? names = worded.FirstOrDefault(cells => cells.Length == width && !AreUnits(cells, only: true));
        return names is null || units is null ? names : WithUnits(names, units);
    }

    /// <summary>Whether a row holds no number, and units in half of its words or, if <paramref name="only"/>, in all.</summary>
    private static bool AreUnits(string[] cells, bool only = false) =>
        cells.Count(ColumnHeader.IsUnit) is > 0 and var units && !cells.Any(cell => CellNumbers.LooksNumeric(cell))
        && (only ? 1 : 2) * units >= cells.Count(cell => cell.Any(char.IsLetter) && cell is not ['(' or '[', ..]);

    /// <summary>A word that is no known unit is kept too, so that a column in it is refused and not misread.</summary>
    private string[] WithUnits(string[] names, string[] units)
    {
        // Blanks cannot show which columns have no unit, unless those are the columns of words.
        int[] places = HasBlanks && units.Length < names.Length ? numericColumns : [.. Enumerable.Range(0, units.Length)];
        if (places.Length != units.Length)
        {
            Fault = new(
                "The row of units has fewer entries than the row of names.", "Write - under each column that has no unit.",
                sample.Path, sample.Line(Math.Max(0, FirstRow - 1)));
        }

        var unitOf = places.Zip(units).ToDictionary(pair => pair.First, pair => pair.Second.Trim('(', ')', '[', ']', ' '));
        return [.. names.Select((name, column) =>
            unitOf.GetValueOrDefault(column) is { } unit && !TableLayout.IsMissing(unit)
            && (ColumnHeader.UnitAtEnd(name) is not { } own || own != ColumnHeader.FindUnit(unit))
                ? $"{name} ({unit})"
                : name)];
    }

    /// <summary>Joins a header of two rows, where "source" spans "x" and "depth".</summary>
    private static string[] WithGroups(string[] groups, string[] names)
    {
        string group = "";
        return [.. names.Select((name, column) =>
            $"{(group = groups.ElementAtOrDefault(column) is { Length: > 0 } next ? next : group)} {name}".Trim())];
    }
}
