using System.Buffers;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace Terrane.Formats;

/// <summary>
/// Delimited text cut into rows of trimmed cells, which stay ranges of the one string so that a million rows cost little.
/// Blank rows, rules and comments are left out. Quoting follows RFC 4180.
/// </summary>
internal sealed partial class CellGrid
{
    /// <summary>The separator that stands for any run of blanks and tabs.</summary>
    public const char Blanks = ' ';

    public const int MaxColumns = 16384;

    private static readonly SearchValues<char> RuleMarks = SearchValues.Create("-=_+|:,; \t");

    private readonly TextFile file;
    private readonly List<(int Start, int Length)> cells = [];
    private readonly List<(int FirstCell, int Width, int Line)> rows = [];
    private readonly List<(int BeforeRow, string Text)> comments = [];
    private int position;
    private int line = 1;

    public CellGrid(TextFile file, char separator, int maxRows = int.MaxValue)
    {
        (this.file, Separator) = (file, separator);
        while (position < file.Text.Length && rows.Count < maxRows)
            ReadRow();
    }

    public char Separator { get; }

    public string Path => file.Path;

    public int RowCount => rows.Count;

    public int Characters => file.Text.Length;

    /// <summary>False if no cell can hold a comma, which is known without a look at each.</summary>
    public bool MayHaveCommas => file.Text.Contains(Separator == ',' ? '"' : ',', StringComparison.Ordinal);

    /// <summary>The first line with a quote that never closes, which is then taken as plain text.</summary>
    public int? UnclosedQuoteLine { get; private set; }

    /// <summary>The first line with more than <see cref="MaxColumns"/> cells, of which the rest are dropped.</summary>
    public int? TooWideLine { get; private set; }

    /// <summary>The cell without its outer quotes; empty past the end of the row.</summary>
    public ReadOnlySpan<char> this[int row, int column]
    {
        get
        {
            var (first, width, _) = rows[row];
            return column < width ? file.Text.AsSpan(cells[first + column].Start, cells[first + column].Length) : [];
        }
    }

    /// <summary>The number of cells up to the last that is not empty.</summary>
    public int Width(int row) => rows[row].Width;

    public int Line(int row) => rows[row].Line;

    public string Text(int row, int column) => this[row, column].ToString().Replace("\"\"", "\"", StringComparison.Ordinal);

    public string[] Texts(int row) => [.. Enumerable.Range(0, Width(row)).Select(column => Text(row, column))];

    /// <summary>The comment lines between a row and the one before it, nearest first.</summary>
    public IEnumerable<string> CommentsAbove(int row) =>
        comments.Where(comment => comment.BeforeRow == row).Select(comment => comment.Text).Reverse();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadRow()
    {
        string text = file.Text;
        int end = LineEnd(position);
        var content = text.AsSpan(position, end - position).Trim();
        if (content is ['#' or '%' or '!', ..] or ['/', '/', ..] && !SpreadsheetError().IsMatch(content))
        {
            if (rows.Count < TableLayout.SampleRows)
                comments.Add((rows.Count, content.ToString()));
        }
        else if (content.ContainsAnyExcept(RuleMarks))
        {
            int first = cells.Count, firstLine = line, width = 0;
            while (position <= end)
            {
                var cell = ReadCell(ref end);
                if (cells.Count - first < MaxColumns)
                    cells.Add(cell);
                else if (cell.Length > 0)
                    TooWideLine ??= firstLine;
                if (cell.Length > 0)
                    width = cells.Count - first;
            }
            cells.RemoveRange(first + width, cells.Count - first - width);
            if (width > 0)
                rows.Add((first, width, firstLine));
        }
        (position, line) = (end + 1, line + 1);
    }

    /// <summary>Takes one cell and its separator. A quoted cell may run over lines, which moves <paramref name="end"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int Start, int Length) ReadCell(ref int end)
    {
        string text = file.Text;
        bool blanks = Separator == Blanks;
        while (position < end && char.IsWhiteSpace(text[position]) && (blanks || text[position] != Separator))
            position++;
        if (position < end && text[position] == '"' && ReadQuoted(ref end) is { } quoted)
            return quoted;
        if (blanks && position < end && text[position] == '#')
            position = end;

        int start = position;
        while (position < end && (blanks ? !EndsWord(text, start, position, end) : text[position] != Separator))
            position++;
        return Trimmed(start, position++);
    }

    /// <summary>A blank ends a cell unless it lies between a name and its unit in brackets, as in <c>depth (km)</c>.</summary>
    private static bool EndsWord(string text, int start, int at, int end) =>
        char.IsWhiteSpace(text[at]) && !(at + 1 < end && text[at + 1] is '(' or '[' && char.IsLetter(text[start]));

    private (int Start, int Length)? ReadQuoted(ref int end)
    {
        string text = file.Text;
        int close = position + 1;
        while ((close = text.IndexOf('"', close)) >= 0 && close + 1 < text.Length && text[close + 1] == '"')
            close += 2;

        int next = close + 1;
        while (Separator != Blanks && next < text.Length && text[next] == ' ')
            next++;
        bool closesCell = close >= 0
            && (next == text.Length || text[next] == Separator || text[next] == '\n'
                || (Separator == Blanks && text[next] == '\t'));
        if (!closesCell)
        {
            if (close < 0 || close > end)
                UnclosedQuoteLine ??= line;
            return null;
        }

        var cell = Trimmed(position + 1, close);
        if (close > end)
            (line, end) = (line + text.AsSpan(position, close - position).Count('\n'), LineEnd(close));
        position = next + 1;
        return cell;
    }

    private (int Start, int Length) Trimmed(int start, int end)
    {
        var cell = file.Text.AsSpan(start, end - start).TrimStart();
        return (end - cell.Length, cell.TrimEnd().Length);
    }

    /// <summary>A failed formula, such as <c>#DIV/0!</c>, which starts a row of data and not a comment.</summary>
    [GeneratedRegex(@"^#(N/A|NV\b|[\p{Lu}/0]+[!?])")]
    private static partial Regex SpreadsheetError();

    private int LineEnd(int from) => file.LineEnd(from, line);
}
