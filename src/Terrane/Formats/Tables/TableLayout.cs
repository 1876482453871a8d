namespace Terrane.Formats;

/// <summary>Finds the separator, the header and the first row of data from the shape of a table's first rows.</summary>
internal sealed class TableLayout
{
    public const int SampleRows = 300;

    /// <summary>So many rows of numbers in a run are data, not notes above the table.</summary>
    private const int ConvincingRun = 3;

    private const int SampleLength = 1 << 20;

    private static readonly char[] Separators = ['\t', ';', '|', ',', CellGrid.Blanks];

    private readonly CellGrid sample;
    private readonly int[] dataRows;
    private readonly int[] numericColumns;
    private readonly int width;

    private TableLayout(TextFile file, char separator)
    {
        sample = new(file, separator, SampleRows);
        dataRows = [.. Rows.Where(row => Enumerable.Range(0, sample.Width(row)).Any(column => IsNumber(row, column)))];
        width = Math.Min(CellGrid.MaxColumns, (dataRows.Length > 0 ? dataRows : Rows).CountBy(sample.Width)
            .OrderByDescending(group => group.Value).ThenByDescending(group => group.Key).FirstOrDefault().Key);
        numericColumns = [.. Enumerable.Range(0, width).Where(column =>
            dataRows.Count(row => IsNumber(row, column)) is > 0 and var numbers
                && numbers >= dataRows.Count(row => IsWord(row, column)))];

        if (FindHeaderRow() is { } header)
            ReadHeader(header);
        else
            ReadWithoutHeader();
    }

    public char Separator => sample.Separator;

    /// <summary>Null if the table has no header.</summary>
    public string[]? Headers { get; private set; }

    /// <summary>Whether the header might as well be a title: a comment, or words between blanks.</summary>
    public bool HeaderIsDoubtful { get; private set; }

    public int FirstRow { get; private set; }

    /// <summary>The number of cells that a row may have.</summary>
    public int Width => Headers?.Length ?? width;

    private IEnumerable<int> Rows => Enumerable.Range(0, sample.RowCount);

    private IEnumerable<int> Body => Rows.Skip(FirstRow);

    public static TableLayout Of(TextFile file, char? separator = null)
    {
        var head = file.Text.Length > SampleLength ? file with { Text = file.Text[..SampleLength] } : file;
        if (separator is { } given)
            return new(head, given);

        TableLayout[] layouts = [.. Separators.Select(candidate => new TableLayout(head, candidate))];
        int mostRows = layouts.Max(layout => layout.width > 1 ? layout.dataRows.Length : 0);

        // A lone column of decimal commas also splits in two, but then its header does not.
        if (layouts[0] is { width: 1, Headers: [var name] } single && single.Body.Any()
            && single.Body.All(row => !single.IsWord(row, 0)) && !name.Contains(',', StringComparison.Ordinal))
        {
            return single;
        }
        return layouts.Where(layout => layout.width > 1 && 2 * layout.dataRows.Length >= mostRows)
            .MaxBy(layout => layout.Merit()) ?? layouts[0];
    }

    /// <summary>Whether a cell stands for a value that is not there.</summary>
    public static bool IsMissing(ReadOnlySpan<char> cell) => cell.IsEmpty || (cell.Length <= 4 && !char.IsAsciiDigit(cell[^1])
        && cell.ToString().ToUpperInvariant() is "NA" or "N/A" or "#N/A" or "NAN" or "NULL" or "NONE" or "-" or "--" or "\u2014");

    /// <summary>The right separator gives a header that fits the rows, and leaves the most text as whole numbers.</summary>
    private (bool HeaderFits, double Digits) Merit()
    {
        double digits = Body.Sum(row => numericColumns.Sum(column => IsNumber(row, column) ? sample[row, column].Length : 0));
        bool fits = Headers is not null && 2 * Body.Count(Fits) > Body.Count();
        return (fits, Separator == CellGrid.Blanks ? 0.7 * digits : digits);

        bool Fits(int row) => Separator == CellGrid.Blanks ? sample.Width(row) == Width : sample.Width(row) <= Width;
    }

    private bool IsNumber(int row, int column) => CellNumbers.LooksNumeric(sample[row, column]);

    private bool IsWord(int row, int column) => !IsMissing(sample[row, column]) && !IsNumber(row, column);

    private bool NamesColumns(int row) => numericColumns.Length == 0
        ? sample.Width(row) >= width
        : 2 * numericColumns.Count(column => IsWord(row, column)) > numericColumns.Length;

    private bool IsData(int row) =>
        numericColumns.Any(column => IsNumber(row, column)) && !numericColumns.Any(column => IsWord(row, column));

    private int? FindHeaderRow()
    {
        int[] candidates = [.. Rows.Where(NamesColumns)];
        if (numericColumns.Length == 0 || candidates.Length == 0)
            return candidates.Length > 0 ? candidates[0] : null;

        int[] runs = [.. candidates.Select(row =>
            Rows.Skip(row + 1).TakeWhile(next => !NamesColumns(next)).Count(dataRows.Contains))];
        int needed = Math.Min(ConvincingRun, runs.Max());
        int header = candidates[Array.FindIndex(runs, run => run >= needed)];

        // Words below the data are a note or a mistake, unless they repeat an earlier header.
        int first = candidates.First(row => sample.Texts(row).SequenceEqual(sample.Texts(header)));
        int dataAbove = Rows.Take(first).Count(row => IsData(row) && sample.Width(row) >= width);
        if (dataAbove == 0)
            return first;
        return candidates.Where(row => row < first && IsData(row + 1) && IsWord(row, 0) && sample.Width(row) >= width)
            .Select(row => (int?)row).LastOrDefault();
    }

    private void ReadHeader(int row)
    {
        string[] names = sample.Texts(row);
        string[] above = row > 0 ? sample.Texts(row - 1) : [];
        FirstRow = row + 1;
        if (IsUnitRow(names) && above.Length >= names.Length)
            names = WithUnits(above, names);
        else if (above.Length > 1 && names.Where(name => name.Length > 0).CountBy(name => name).Any(group => group.Value > 1))
            names = WithGroups(above, names);
        else if (Separator == CellGrid.Blanks && names.Length != width && !names.Any(name => ColumnHeader.EndsWithUnit(name)))
            names = [];

        Headers = names.Length > 0 ? names : HeaderInComment();
        HeaderIsDoubtful = Separator == CellGrid.Blanks || names.Length == 0;
    }

    private void ReadWithoutHeader()
    {
        // A row that starts like a number is kept even if it is faulty, so that it is reported and not lost.
        FirstRow = Rows.FirstOrDefault(row => sample.Width(row) >= Math.Min(2, width) && dataRows.Contains(row)
            && !(numericColumns is [0, ..] && IsWord(row, 0) && char.IsLetter(sample[row, 0][0])));
        Headers = HeaderInComment();
        HeaderIsDoubtful = true;
    }

    private string[]? HeaderInComment() => sample.CommentsAbove(FirstRow)
        .SelectMany(comment => new[] { comment.TrimStart('#', '%', '!', '/'), $"number{comment[1..]}" })
        .SelectMany(text => new[] { Separator, CellGrid.Blanks }.Select(separator => new CellGrid(new("", text), separator)))
        .Where(grid => grid.RowCount == 1 && grid.Width(0) == width && !numericColumns.Any(column =>
            CellNumbers.LooksNumeric(grid[0, column])))
        .Select(grid => grid.Texts(0))
        .FirstOrDefault(names => !names[0].StartsWith("number", StringComparison.Ordinal) || Separator != CellGrid.Blanks);

    private static bool IsUnitRow(string[] cells) =>
        cells.Count(ColumnHeader.IsUnit) is > 0 and var units && 2 * units >= cells.Count(cell => cell.Any(char.IsLetter));

    private static string[] WithUnits(string[] names, string[] units) => [.. names.Select((name, column) =>
        column < units.Length && ColumnHeader.IsUnit(units[column])
            ? $"{name} ({units[column].Trim('(', ')', '[', ']')})"
            : name)];

    /// <summary>Joins a header of two rows, where "source" spans "x" and "depth".</summary>
    private static string[] WithGroups(string[] groups, string[] names) => [.. names.Select((name, column) =>
        $"{groups.Take(column + 1).LastOrDefault(group => group.Length > 0)} {name}".Trim())];
}
