using System.Globalization;
using System.Text.RegularExpressions;

namespace Terrane.Formats;

/// <summary>
/// The lines of one SEED blockette in a RESP file. Each starts with the numbers of its blockette and field, as in B053F07, and
/// holds either a label, a colon and a value, or a row of a list.
/// </summary>
internal sealed partial class RespBlockette(int type, TextLine first)
{
    private readonly Dictionary<int, TextLine> values = [];
    private readonly List<(int Field, TextLine Line)> rows = [];

    public int Type => type;

    public TextLine First => first;

    public static bool IsField(TextLine line) => Tag().IsMatch(line.Text);

    /// <summary>A blockette ends where another type begins, or where one of its values comes again.</summary>
    public static IEnumerable<RespBlockette> Split(TextFile file)
    {
        RespBlockette? open = null;
        foreach (var line in file.Lines('#').Remaining())
        {
            if (Tag().Match(line.Text) is not { Success: true } tag)
                continue;
            int Part(int group) => int.Parse(tag.Groups[group].ValueSpan, CultureInfo.InvariantCulture);
            int colon = line.Text.IndexOf(':', StringComparison.Ordinal);
            if (open is null || open.Type != Part(1) || (colon >= 0 && open.values.ContainsKey(Part(2))))
            {
                if (open is not null)
                    yield return open;
                open = new(Part(1), line);
            }

            if (colon >= 0)
                open.values[Part(2)] = line.With(line.Text[(colon + 1)..].Trim());
            else
                open.rows.Add((Part(2), line.With(line.Text[tag.Length..])));
        }

        if (open is not null)
            yield return open;
    }

    public TextLine? Value(int field) => values.GetValueOrDefault(field) is { Count: > 0 } value ? value : null;

    /// <summary>The first word of a value, without any description after it; empty if there is none.</summary>
    public string Word(int field) => Value(field)?.Tokens[0] ?? "";

    public double? Number(int field) => Value(field)?.Number(0, "a number");

    /// <summary>The rows of a list, which must be as many as another field announces.</summary>
    public TextLine[] Rows(int field, int countField)
    {
        TextLine[] found = [.. rows.Where(row => row.Field == field).Select(row => row.Line)];
        return Value(countField) is { } count && count.Integer(0, "the number of rows") != found.Length
            ? throw count.Error(
                FormattableString.Invariant($"{count.Tokens[0]} rows are announced, and {found.Length} follow."),
                "Correct the count, or check that the file is whole.")
            : found;
    }

    [GeneratedRegex(@"^\s*B([0-9]{3})F([0-9]{2})(-[0-9]{2})?")]
    private static partial Regex Tag();
}
