using System.Text.RegularExpressions;

namespace Terrane.Formats;

/// <summary>Latitudes and longitudes as a field book has them: <c>36.5 S</c>, <c>W 70°15.5'</c>, <c>-36°30'12.5"</c>.</summary>
internal static partial class CellAngles
{
    private const string Number = "[0-9]{1,3}(?:[.,][0-9]+)?";

    public static bool TryParse(ReadOnlySpan<char> cell, out double degrees)
    {
        degrees = 0;
        if (cell.Length > 40 || Angle().Match(NumberText.Plain(cell)) is not { Success: true } match)
            return false;
        foreach (var (index, part) in match.Groups["part"].Captures.Index())
        {
            if (!NumberText.TryParseEitherMark(part.ValueSpan, out double value) || (index > 0 && value >= 60))
                return false;
            degrees += value / Math.Pow(60, index);
        }

        var sides = match.Groups["side"];
        degrees *= sides.Value is "-" or "S" or "W" ? -1 : 1;
        return sides.Captures.Count <= 1;
    }

    [GeneratedRegex(
        $@"^(?<side>[-NSEW])? ?(?<part>{Number}) ?(?:[°º] ?(?:(?<part>{Number}) ?['′] ?(?:(?<part>{Number}) ?[""″”']*)?)?)?"
        + " ?(?<side>[NSEW])?$")]
    private static partial Regex Angle();
}
