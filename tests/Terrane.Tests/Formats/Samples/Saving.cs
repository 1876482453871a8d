using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Terrane.Formats;

namespace Terrane.Tests.Formats;

/// <summary>One way in which an editor, a spreadsheet or a person changes a file without changing what it says.</summary>
/// <param name="Name">For the message of a failure.</param>
/// <param name="Forms">The files that it happens to.</param>
/// <param name="Save">The content that it leaves.</param>
internal sealed record Saving(string Name, Form Forms, Func<Sample, byte[]> Save)
{
    private const Form Loose = Form.Table | Form.Words | Form.Toml | Form.Xml;

    public static IReadOnlyList<Saving> All { get; } = [.. Encodings(), .. Lines(), .. Words(), .. Tables(), .. Toml()];

    private static IEnumerable<Saving> Encodings() =>
    [
        In("UTF-8 with a mark", Encoding.UTF8, true), In("UTF-16", Encoding.Unicode, true),
        In("UTF-16 without a mark", Encoding.BigEndianUnicode, false), In("UTF-32", Encoding.UTF32, true),
        In("Windows-1252", Encoding.Latin1, false),
        new("one letter in Windows-1252", Form.Text, sample =>
            Encoding.Latin1.GetBytes(Encoding.Latin1.GetString(sample.Bytes).Replace("Ã¦", "æ"))),
        new("gzip", Form.Any, sample => sample.Name.EndsWith(".gz") ? sample.Bytes : MadeFiles.Gzip(sample.Bytes)),
    ];

    private static IEnumerable<Saving> Lines() =>
    [
        Edit("Windows line ends", Form.Text, text => text.Replace("\n", "\r\n")),
        Edit("old Mac line ends", Form.Text, text => text.Replace('\n', '\r')),
        Edit("no last line end", Form.Text, text => text.TrimEnd('\n')),
        Edit("blank lines and Ctrl-Z at the end", Form.Text, text => text + "\n  \n\x1A"),
        Edit("blanks at the ends of lines", Form.Text, text => text.Replace("\n", " \t\n")),
        Edit("a blank line above every line", Loose, text => "\n" + text.Replace("\n", "\n \n")),
        Edit("a code fence", Loose, text => $"```text\n{text}```\n"),
        Edit("a comment above", Form.Table | Form.Words | Form.Toml, text => "# Line 7, as picked in May\n" + text),
        Edit("a title", Form.Table | Form.Words, text => "Survey of the north valley, spring 2024\n\n" + text),
    ];

    private static IEnumerable<Saving> Words() =>
    [
        Edit("tabs", Form.Words, text => Regex.Replace(text, " +", "\t")),
        Edit("single blanks", Form.Words, text => Regex.Replace(Regex.Replace(text, " +", " "), "(?m)^ ", "")),
        Edit("no-break spaces", Form.Words | Form.Toml, text => Regex.Replace(text, "(?<![a-z]) | (?![a-z])", "\u00A0")),
        Edit("commas", Form.Words, text => Regex.Replace(text, @"(?m)(?<=^[^#\n]*[^\s#]) +(?=[^\s#])", ",")),
        Edit("decimal commas", Form.Words, text => Regex.Replace(text, @"(?<=\d)\.(?=\d)", ",")),
        Edit("typographic minus signs", Form.Words | Form.Table, text => Regex.Replace(text, @"(?<!\w)-(?=\d)", "\u2212")),
        Edit("keywords in capitals", Form.Words, text => Regex.Replace(text, @"(?m)^(#.*|[a-z]+\b)", Upper)),
    ];

    private static IEnumerable<Saving> Tables() =>
    [
        Cells("semicolons", rows => rows, ";"), Cells("tabs", rows => rows, "\t"), Cells("pipes", rows => rows, " | "),
        Cells("blanks", rows => Each(rows, cell => cell.Length > 0 ? cell : "\"\""), "   "),
        Cells("blanks after commas", rows => rows, ", "),
        Cells("quotes", rows => Each(rows, cell => $"\"{cell}\"")),
        Cells("decimal commas", rows => Each(rows, cell => cell.Replace('.', ',')), ";"),
        Cells("decimal commas in quotes", rows => Each(rows, cell => $"\"{cell.Replace('.', ',')}\"")),
        Cells("exponents", rows => Each(rows, cell => cell.Contains('.') && NumberText.TryParse(cell, out double value)
            ? value.ToString("0.0#########E+00", CultureInfo.InvariantCulture)
            : cell)),
        Cells("choices in capitals", rows => Each(rows, cell =>
            cell is "rayleigh" or "love" or "group" or "user" or "auto" or "yes" or "no" ? cell.ToUpperInvariant() : cell)),
        Cells("dates with the day first", rows => Each(rows, cell => Regex.Replace(cell, @"(\d{4})-(..)-(..)T", "$3/$2/$1 "))),
        Cells("names in capitals", rows => [[.. rows[0].Select(name => name.ToUpperInvariant())], .. rows[1..]]),
        Cells("names as words", rows => [[.. rows[0].Select(Split).Select(name => name.Unit.Length == 0
            ? name.Words
            : $"{name.Words} ({name.Unit})")], .. rows[1..]]),
        Cells("a row of units", rows => WithUnits(rows, unit => unit)),
        Cells("a row of units in brackets", rows => WithUnits(rows, unit => $"[{(unit.Length > 0 ? unit : "-")}]"), "\t"),
        Cells("units in the cells", rows => [rows[0], .. rows[1..].Select(row =>
            row.Select((cell, column) => $"{cell} {Split(rows[0][column]).Unit}".Trim()).ToArray())]),
        Cells("units in the names and in a row", rows => [rows[0], .. WithUnits(rows, unit => unit)[1..]], ";"),
        Cells("the header as a comment", rows => [[$"# {rows[0][0]}", .. rows[0][1..]], .. rows[1..]]),
        Cells("details above", rows => [["Operator", "Ann"], ["Year", "2024"], [""], .. rows]),
        Cells("empty columns and rows", rows =>
            [.. rows.SelectMany(row => new[] { [.. row, "", ""], new string[row.Length + 2] })]),
        Cells("reversed columns", rows =>
            rows[0][^1].StartsWith("channel_") ? rows : [.. rows.Select(row => row.Reverse().ToArray())]),
        Cells("another column", rows => [[.. rows[0], "remark"], .. rows[1..].Select(row => (string[])[.. row, "as before"])]),
        Cells("the header again", rows => [.. rows[..2], rows[0], .. rows[2..]]),
        Edit("Excel's line that names the separator", Form.Table, text => "sep=;\n" + text.Replace(',', ';')),
        new("a workbook", Form.Table, sample => MadeFiles.Workbook(sample.Text)),
    ];

    private static IEnumerable<Saving> Toml() =>
    [
        Edit("curly quotes", Form.Toml, text => Regex.Replace(text, "\"(.*?)\"", "“$1”")),
        Edit("keys in capitals", Form.Toml, text => Regex.Replace(text, @"(?m)^\w+|\btrue|(?<=^(op|command) = ).*", Upper)),
        Edit("one heading in capitals", Form.Toml, text => new Regex(@"\[\[\w+").Replace(text, Upper, 1)),
        Edit("Windows paths", Form.Toml, text => Regex.Replace(text, "\"([^\"]*)/(\\w+\\.csv)\"", @"'$1\$2'")),
        Edit("numbers in quotes", Form.Toml, text => Regex.Replace(text, @"(?m)= (\d+|true)$", "= \"$1\"")),
    ];

    private static string Upper(Match match) => match.Value.ToUpperInvariant();

    private static Saving In(string name, Encoding encoding, bool mark) =>
        new(name, Form.Text, sample => [.. mark ? encoding.Preamble : [], .. encoding.GetBytes(sample.Text)]);

    private static Saving Edit(string name, Form forms, Func<string, string> edit) =>
        new(name, forms, sample => Encoding.UTF8.GetBytes(edit(sample.Text)));

    private static Saving Cells(string name, Func<string[][], string[][]> edit, string separator = ",") =>
        Edit(name, Form.Table, text => string.Concat(edit([.. text.TrimEnd('\n').Split('\n').Select(row => row.Split(','))])
            .Select(row => string.Join(separator, row) + "\n")));

    private static string[][] Each(string[][] rows, Func<string, string> edit) =>
        [.. rows.Select(row => row.Select(edit).ToArray())];

    private static (string Words, string Unit) Split(string header)
    {
        var parts = Regex.Match(header, "^(.)(.*?)(?:_(k?m_s|g_cm3|k?m|s|hz|deg))?$").Groups;
        return (parts[1].Value.ToUpperInvariant() + parts[2].Value.Replace('_', ' '), parts[3].Value.Replace('_', '/'));
    }

    private static string[][] WithUnits(string[][] rows, Func<string, string> spell) =>
        [[.. rows[0].Select(name => Split(name).Words)], [.. rows[0].Select(name => spell(Split(name).Unit))], .. rows[1..]];
}
