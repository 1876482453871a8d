using System.Globalization;
using System.Text.RegularExpressions;

namespace Terrane.Formats;

/// <summary>
/// Dates with or without a time, in UTC unless they name a zone: year first, by the day of the year, with the month's name,
/// or day and month in either order if some cell of the column shows which. With dots, the day is first. A bare number
/// may be a spreadsheet's count of days.
/// </summary>
internal static partial class CellDates
{
    private const int Months = 12;

    /// <summary>The days from 1954 to 2049. Other numbers are more likely years, seconds or Julian dates.</summary>
    private const double FirstSerial = 19_725, LastSerial = 54_789;

    private const double DaysTo1904 = 1462;

    public static DateTime?[] Read(Column column, bool from1904, Action<string> warn)
    {
        string[] texts = column.Texts();
        if (Serials(column, texts, from1904 ? DaysTo1904 : 0) is { } serials)
        {
            int first = Array.FindIndex(serials, date => date is not null);
            warn(FormattableString.Invariant(
                $"{NumberText.Quote(column.Header)} is read as a spreadsheet's days, so {texts[first]} is {serials[first]:s}."));
            return serials;
        }

        var matches = texts.Select(text => YearLast().Match(text)).ToArray();
        bool dayFirst = matches.Any(match => match.Success && (Part(match, 1) > Months || match.Groups[2].Value == "."));
        bool monthFirst = matches.Any(match => match.Success && Part(match, 3) > Months);

        var dates = new DateTime?[texts.Length];
        for (int row = 0; row < texts.Length; row++)
        {
            if (column.IsMissing(row))
                continue;
            string text = CompactClock().Replace(Compact().Replace(texts[row], "$1-$2-$3"), "$1:$2:$3");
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

    /// <summary>Times in columns of year, month, day and perhaps hour, minute and second; null if there are none.</summary>
    public static DateTime?[]? ReadParts(Table table)
    {
        double[]? Numbers(string name, params string[] others) => table.Find(new(name, null, others))?.Numbers();
        if ((Numbers("year", "yr"), Numbers("month", "mo"), Numbers("day", "dy")) is not ({ } years, { } months, { } days))
            return null;
        double[]? hours = Numbers("hour", "hr"), minutes = Numbers("minute", "min", "mn", "mi");
        double[]? seconds = Numbers("second", "sec", "sc", "seconds");
        return [.. years.Select((year, row) =>
            Parse(string.Join('-', new[] { year, months[row], days[row] }.Select(part => NumberText.Format(part)))) is { } day
            && 3600 * (hours?[row] ?? 0) + 60 * (minutes?[row] ?? 0) + (seconds?[row] ?? 0) is >= 0 and <= 86_401 and var clock
            && year is > 1000 and < 3000
                ? (DateTime?)day.AddTicks((long)Math.Round(clock * TimeSpan.TicksPerSecond))
                : throw table.Error(row, "The year, month, day and time make no date.", "Give the year in four digits."))];
    }

    /// <summary>A clock's time of day, or a spreadsheet's fraction of a day; null if it is neither.</summary>
    public static TimeSpan? TimeOfDay(string text) =>
        NumberText.TryParseEitherMark(text, out double days) ? days is >= 0 and < 1 ? Milliseconds(days) : null
        : TimeOnly.TryParse(text.TrimEnd('Z').Replace(',', '.'), CultureInfo.InvariantCulture, out var clock) ? clock.ToTimeSpan()
        : null;

    /// <summary>Days since 30 December 1899, less an offset, if every cell that is filled holds such a count.</summary>
    private static DateTime?[]? Serials(Column column, string[] texts, double offset)
    {
        var dates = new DateTime?[texts.Length];
        foreach (int row in Enumerable.Range(0, texts.Length).Where(row => !column.IsMissing(row)))
        {
            if (!NumberText.TryParseEitherMark(texts[row], out double days) || days + offset is < FirstSerial or >= LastSerial)
                return null;
            dates[row] = new DateTime(1899, 12, 30, 0, 0, 0, DateTimeKind.Utc) + Milliseconds(days + offset);
        }
        return dates.Any(date => date is not null) ? dates : null;
    }

    private static TimeSpan Milliseconds(double days) => TimeSpan.FromMilliseconds((long)Math.Round(days * 86_400_000));

    private static DateTime? Parse(string text)
    {
        const DateTimeStyles AsUtc = DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal;
        if (DayOfYear().Match(text) is { Success: true } ordinal && Part(ordinal, 2) is >= 1 and <= 366)
            text = FormattableString.Invariant(
                $"{new DateTime(Part(ordinal, 1), 1, 1).AddDays(Part(ordinal, 2) - 1):yyyy-MM-dd} {ordinal.Groups[3]}");
        string zoned = text.Replace(" UTC", "Z", StringComparison.OrdinalIgnoreCase);
        return HasYear().IsMatch(text) && !NumberText.TryParse(text, out _)
            && DateTime.TryParse(zoned, CultureInfo.InvariantCulture, AsUtc, out var date) ? date : null;
    }

    private static int Part(Match match, int group) => int.Parse(match.Groups[group].ValueSpan, CultureInfo.InvariantCulture);

    [GeneratedRegex(@"^([0-9]{1,2})([-./])([0-9]{1,2})\2([0-9]{4})(.*)$")]
    private static partial Regex YearLast();

    [GeneratedRegex(@"^([12][0-9]{3})([01][0-9])([0-3][0-9])(?![0-9.])")]
    private static partial Regex Compact();

    [GeneratedRegex(@"(?<=^[0-9-]{10}[T ])([0-2][0-9])([0-5][0-9])([0-5][0-9])(?![0-9])")]
    private static partial Regex CompactClock();

    [GeneratedRegex(@"^([12][0-9]{3})[-/]([0-9]{3})(?:[T ](.*))?$")]
    private static partial Regex DayOfYear();

    [GeneratedRegex("[0-9]{4}")]
    private static partial Regex HasYear();
}
