namespace Terrane.Formats;

/// <summary>Finds the separator, the header and the first row of data from the shape of a table's first rows.</summary>
internal sealed class TableLayout
{
    public const int SampleRows = 300;

    /// <summary>So many rows of numbers in a run are data, not notes above the table.</summary>
    private const int ConvincingRun = 3;

    private const int SampleLength = 1 << 20;

    private static readonly char[] Separators = ['\t', ';', '|', ',', CellGrid.Blanks];

    /// <summary>Every recogniser asks about the start of the same file in turn.</summary>
    [ThreadStatic]
    private static (TextFile Head, TableLayout Layout)? latest;

    private readonly CellGrid sample;
    private readonly int[] dataRows;
    private readonly int[] numericColumns;
    private readonly int width;

    private TableLayout(TextFile file, char separator)
    {
        sample = new(file, separator, SampleRows);
        dataRows = [.. Rows.Where(row => Enumerable.Range(0, sample.Width(row)).Any(column => IsNumber(row, column)))];
        width = (dataRows.Length > 0 ? dataRows : Rows).CountBy(sample.Width)
            .OrderByDescending(group => group.Value).ThenByDescending(group => group.Key).FirstOrDefault().Key;
        numericColumns = [.. Enumerable.Range(0, width).Where(column =>
            dataRows.Count(row => IsNumber(row, column)) is > 0 and var numbers
                && numbers >= dataRows.Count(row => IsWord(row, column)))];

        Heading = FindHeaderRow() is { } header
            ? TableHeading.Around(header, sample, width, numericColumns)
            : TableHeading.Above(FirstRowOfNumbers(), sample, width, numericColumns);
    }

    public char Separator => sample.Separator;

    public TableHeading Heading { get; }

    /// <summary>Null if the table has no header.</summary>
    public string[]? Headers => Heading.Names;

    public int FirstRow => Heading.FirstRow;

    /// <summary>The line of the first row of data; null if there is none.</summary>
    public int? FirstLine => FirstRow < sample.RowCount ? sample.Line(FirstRow) : null;

    /// <summary>The number of cells that a row may have.</summary>
    public int Width => Headers?.Length ?? width;

    private IEnumerable<int> Rows => Enumerable.Range(0, sample.RowCount);

    private IEnumerable<int> Body => Rows.Skip(FirstRow);

    public static TableLayout Of(TextFile file, char? separator = null)
    {
        var head = file.Text.Length > SampleLength ? file with { Text = file.Text[..SampleLength] } : file;
        if (separator is { } given)
            return new(head, given);
        return (latest = latest?.Head == head ? latest : (head, Likeliest(head))).Value.Layout;
    }

    /// <summary>Whether a cell stands for a value that is not there.</summary>
    public static bool IsMissing(ReadOnlySpan<char> cell) => cell.IsEmpty || (cell.Length <= 4 && !char.IsAsciiDigit(cell[^1])
        && cell.ToString().ToUpperInvariant() is "NA" or "N/A" or "#N/A" or "NAN" or "NULL" or "NONE" or "-" or "--" or "\u2014");

    private static TableLayout Likeliest(TextFile head)
    {
        TableLayout[] layouts = [.. Separators.Select(candidate => new TableLayout(head, candidate))];
        var headerOnly = layouts[..^1]
            .Where(layout => layout is { width: > 1, dataRows: [], Headers: not null, FirstLine: null });
        if (headerOnly.FirstOrDefault() is { } bare
            && !layouts.Any(layout => layout is { width: > 1, Headers: not null, FirstLine: not null }))
        {
            return bare;
        }
        int mostRows = layouts.Max(layout => layout.width > 1 ? layout.dataRows.Length : 0);

        // A lone column of decimal commas also splits in two, but then its header does not.
        if (layouts[0] is { width: 1, Headers: [var name] } single && single.Body.Any()
            && single.Body.All(row => !single.IsWord(row, 0)) && !name.Contains(',', StringComparison.Ordinal))
        {
            return single;
        }
        return layouts.Where(layout => layout.width > 1 && 2 * layout.dataRows.Length >= mostRows)
            .MaxBy(layout => layout.Merit()) ?? layouts[..^1].MaxBy(layout => layout.Headers?.Length ?? 1)!;
    }

    /// <summary>The right separator gives a header that fits the rows, and leaves the most text as whole numbers.</summary>
    private (bool HeaderFits, double Digits) Merit()
    {
        double digits = Body.Sum(row => numericColumns.Sum(column => IsNumber(row, column) ? sample[row, column].Length : 0));
        bool fits = Headers is not null && 2 * Body.Count(Fits) > Body.Count()
            && 2 * Headers.Count(name => name is [>= '0' and <= '9', ..]) <= Headers.Length;

        // Without a header, tabs that indent a row are not empty cells.
        if (Separator == '\t' && Headers is null && Body.Any(row => sample[row, 0].IsEmpty))
            return (false, 0);
        return (fits, Separator == CellGrid.Blanks ? 0.7 * digits : digits);

        bool Fits(int row) => Separator == CellGrid.Blanks ? sample.Width(row) == Width : sample.Width(row) <= Width;
    }

    /// <summary>A lone <c>12 m</c> may be a name, as above a gather's channel. In a run of them it is a number.</summary>
    private bool IsNumber(int row, int column) => CellNumbers.LooksNumeric(sample[row, column])
        || (HasUnit(row, column) && (HasUnit(row - 1, column) || HasUnit(row + 1, column)));

    private bool HasUnit(int row, int column) =>
        row >= 0 && row < sample.RowCount && CellNumbers.UnitIn(sample[row, column], out _) is not null;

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

    /// <summary>A row that starts like a number is kept even if it is faulty, so that it is reported and not lost.</summary>
    private int FirstRowOfNumbers() => Rows.FirstOrDefault(row => sample.Width(row) >= Math.Min(2, width)
        && dataRows.Contains(row) && !(numericColumns is [0, ..] && IsWord(row, 0) && char.IsLetter(sample[row, 0][0])));
}
