using System.Buffers;
using System.Globalization;
using System.Text.RegularExpressions;
using Terrane.Earth;

namespace Terrane.Formats;

/// <summary>
/// Builds a CSV table column by column. Numbers are given in SI and written in the column's unit, which ends its name.
/// Text that a spreadsheet would run as a formula gets a leading apostrophe, which <see cref="Table"/> takes off again.
/// </summary>
internal sealed partial class TableWriter
{
    /// <summary>Keeps a millimetre in map coordinates, and hides the rounding of unit conversions.</summary>
    private const int DefaultDigits = 10;

    /// <summary>A spreadsheet that expects another separator starts a cell after it, in quotes or not.</summary>
    private const string CellStart = @"(?<=^|[;\t\n\r])", Formula = @"(?=['""\s]{0,64}[-=+@＝＋－＠].)";

    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;|\t\"\n\r#");

    private static readonly SearchValues<char> FormulaMarks = SearchValues.Create("=+-@＝＋－＠");

    private readonly List<(string Header, Func<int, string> Cell)> columns = [];
    private int rowCount;

    /// <summary>Adds numbers; NaN is an empty cell. A column of the same header is replaced, as in every overload.</summary>
    /// <param name="name">Without the unit: <c>time</c> in seconds is headed <c>time_s</c>.</param>
    /// <param name="unit">Null for plain numbers, and for latitude and longitude.</param>
    /// <param name="values">In SI.</param>
    /// <param name="digits">Significant digits.</param>
    public TableWriter Add(string name, Unit? unit, IEnumerable<double> values, int digits = DefaultDigits)
    {
        double[] all = [.. values];
        return Add(unit is null ? name : $"{name}_{unit.Suffix}", all.Length, row => all[row] switch
        {
            double.NaN => "",
            double.PositiveInfinity => "inf",
            var value => NumberText.Format(unit?.FromSi(value) ?? value, digits),
        });
    }

    public TableWriter Add(string name, IEnumerable<int> values) =>
        Add(name, values.Select(value => value.ToString(CultureInfo.InvariantCulture)));

    public TableWriter Add(string name, IEnumerable<string?> texts)
    {
        string?[] all = [.. texts];
        return Add(name, all.Length, row => Escaped(all[row] ?? ""));
    }

    /// <summary>Carries columns over from a table that was read, with decimal commas turned into points.</summary>
    public TableWriter Carry(IEnumerable<Column> carried)
    {
        foreach (var column in carried)
            Add(column.Header, column.PortableTexts());
        return this;
    }

    /// <summary>Writes the file whole or not at all, with tabs if its extension is <c>.tsv</c>.</summary>
    public void Write(string path) =>
        OutputFile.WriteText(path, writer => Write(writer, InputFile.Extension(path) == ".tsv" ? '\t' : ','));

    public void Write(TextWriter writer, char separator = ',')
    {
        writer.Write(string.Join(separator, columns.Select(column => Escaped(column.Header))));
        for (int row = 0; row < rowCount; row++)
        {
            for (int column = 0; column < columns.Count; column++)
            {
                writer.Write(column == 0 ? '\n' : separator);
                writer.Write(columns[column].Cell(row));
            }
        }
        writer.Write('\n');
    }

    public override string ToString()
    {
        using var writer = new StringWriter(CultureInfo.InvariantCulture);
        Write(writer);
        return writer.ToString();
    }

    public static string Quoted(string text) => $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";

    /// <summary>Undoes the guard against formulas.</summary>
    public static string Unguarded(string text) =>
        text.Contains('\'', StringComparison.Ordinal) ? Guard().Replace(text, "") : text;

    private static string Escaped(string text)
    {
        if (text.AsSpan().ContainsAny(FormulaMarks) && !double.TryParse(text, CultureInfo.InvariantCulture, out _))
            text = FormulaStart().Replace(text, "'");
        return text.AsSpan().ContainsAny(NeedQuotes) || text is ['%' or '!' or '/' or '`', ..] ? Quoted(text) : text;
    }

    private TableWriter Add(string header, int count, Func<int, string> cell)
    {
        if (columns.Count > 0 && count != rowCount)
            throw new ArgumentException($"Column {header} has {count} rows, not {rowCount}.", nameof(count));
        rowCount = count;
        columns.RemoveAll(column => column.Header.Equals(header, StringComparison.OrdinalIgnoreCase));
        columns.Add((header, cell));
        return this;
    }

    [GeneratedRegex(CellStart + Formula, RegexOptions.Singleline)]
    private static partial Regex FormulaStart();

    [GeneratedRegex(CellStart + "'" + Formula, RegexOptions.Singleline)]
    private static partial Regex Guard();
}
