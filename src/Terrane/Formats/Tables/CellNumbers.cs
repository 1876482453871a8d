using System.Buffers;
using System.Text.RegularExpressions;
using Terrane.Earth;

namespace Terrane.Formats;

/// <summary>Which marks a set of cells is seen to use before the decimals.</summary>
[Flags]
internal enum DecimalMarks
{
    Unknown = 0,
    Point = 1,
    Comma = 2,
}

/// <summary>Numbers in cells, with either decimal mark and with thousands grouped or not.</summary>
internal static partial class CellNumbers
{
    private static readonly SearchValues<char> NumberMarks = SearchValues.Create("0123456789.,+-\u2212eE ");

    public static bool LooksNumeric(ReadOnlySpan<char> cell) =>
        NumberText.TryParse(cell, out _) || (cell.ContainsAnyInRange('0', '9') && TryParse(cell, DecimalMarks.Point, out _));

    /// <summary>Whether a cell such as <c>1,234</c> or <c>1.234</c> could be either a fraction or thousands.</summary>
    public static bool IsAmbiguous(ReadOnlySpan<char> cell) => cell.Length is >= 5 and <= 8 && Ambiguous().IsMatch(cell);

    /// <summary>The unit of a cell such as <c>12 ms</c>, and the length of its number.</summary>
    public static Unit? UnitIn(ReadOnlySpan<char> cell, out int digits) =>
        (digits = cell.IndexOfAnyExcept(NumberMarks)) > 0 && cell.Length - digits < 12
        && cell[..digits].ContainsAnyInRange('0', '9')
            ? Unit.Find(cell[digits..].ToString())
            : null;

    /// <summary>The decimal mark that this cell proves, if any.</summary>
    public static DecimalMarks Evidence(ReadOnlySpan<char> cell)
    {
        cell = UnitIn(cell, out int digits) is null ? cell : cell[..digits].TrimEnd();
        int last = cell.LastIndexOfAny('.', ',');
        if (last < 0 || IsAmbiguous(cell) || !LooksNumeric(cell))
            return DecimalMarks.Unknown;
        bool groupsThousands = cell.Count(cell[last]) > 1;
        return cell[last] == '.' != groupsThousands ? DecimalMarks.Point : DecimalMarks.Comma;
    }

    /// <summary>Reads a cell, using <paramref name="mark"/> only where the cell alone is ambiguous.</summary>
    public static bool TryParse(ReadOnlySpan<char> cell, DecimalMarks mark, out double value)
    {
        if (IsAmbiguous(cell))
        {
            bool isDecimal = cell[^4] == (mark == DecimalMarks.Comma ? ',' : '.');
            return NumberText.TryParse($"{cell[..^4]}{(isDecimal ? "." : "")}{cell[^3..]}", out value);
        }
        if (NumberText.TryParseEitherMark(cell, out value))
            return true;

        var match = Grouped().Match(NumberText.Plain(cell));
        string group = match.Groups["group"].Value;
        if (!match.Success || group == match.Groups["mark"].Value)
            return false;
        string whole = match.Groups["whole"].Value.Replace(group, "", StringComparison.Ordinal);
        return NumberText.TryParse($"{whole}.{match.Groups["decimals"]}", out value);
    }

    [GeneratedRegex(@"^[-+\u2212]?[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex Ambiguous();

    [GeneratedRegex(
        @"^(?<whole>[-+]?[1-9][0-9]{0,2}(?<group>[., '])[0-9]{3}(\k<group>[0-9]{3})*)((?<mark>[.,])(?<decimals>[0-9]*))?$")]
    private static partial Regex Grouped();
}
