using System.Globalization;
using System.Text.RegularExpressions;

namespace Terrane.Formats;

/// <summary>
/// Dates with or without a time, in UTC unless they name a zone: year first, with the month's name, or day and month in either
/// order if some cell of the column shows which. With dots, the day is first.
/// </summary>
internal static partial class CellDates
{
    private const int Months = 12;

    public static DateTime?[] Read(Column column)
    {
        string[] texts = column.Texts();
        var matches = texts.Select(text => YearLast().Match(text)).ToArray();
        bool dayFirst = matches.Any(match => match.Success && (Part(match, 1) > Months || match.Groups[2].Value == "."));
        bool monthFirst = matches.Any(match => match.Success && Part(match, 3) > Months);

        var dates = new DateTime?[texts.Length];
        for (int row = 0; row < texts.Length; row++)
        {
            if (column.IsMissing(row))
                continue;
            string text = Compact().Replace(texts[row], "$1-$2-$3");
            if (matches[row] is { Success: true } match)
            {
                if (dayFirst == monthFirst && Part(match, 1) != Part(match, 3))
                    throw column.NotA(
                        "date whose day and month can be told apart", row, "Write dates year first, as 2024-02-01.");
                text = match.Result(dayFirst ? "$4-$3-$1$5" : "$4-$1-$3$5");
            }
            dates[row] = Parse(text) ?? throw column.NotA("date", row, "Write it as 2024-02-01 or 2024-02-01T13:45:10.5.");
        }
        return dates;
    }

    private static DateTime? Parse(string text)
    {
        const DateTimeStyles AsUtc = DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal;
        string zoned = text.Replace(" UTC", "Z", StringComparison.OrdinalIgnoreCase);
        return HasYear().IsMatch(text) && !NumberText.TryParse(text, out _)
            && DateTime.TryParse(zoned, CultureInfo.InvariantCulture, AsUtc, out var date) ? date : null;
    }

    private static int Part(Match match, int group) => int.Parse(match.Groups[group].ValueSpan, CultureInfo.InvariantCulture);

    [GeneratedRegex(@"^([0-9]{1,2})([-./])([0-9]{1,2})\2([0-9]{4})(.*)$")]
    private static partial Regex YearLast();

    [GeneratedRegex(@"^([12][0-9]{3})([01][0-9])([0-3][0-9])(?![0-9.])")]
    private static partial Regex Compact();

    [GeneratedRegex("[0-9]{4}")]
    private static partial Regex HasYear();
}
