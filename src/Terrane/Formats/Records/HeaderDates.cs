using System.Globalization;
using System.Text.RegularExpressions;
using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>Dates as recorders write them.</summary>
internal static partial class HeaderDates
{
    /// <summary>Digital recording began in the 1960s, so two digits mean a year from 1960 to 2059.</summary>
    public static int FullYear(int year) => year switch { < 0 or >= 100 => year, < 60 => 2000 + year, _ => 1900 + year };

    /// <summary>
    /// Reads 07/JAN/2013, 17/10/2021, 10/17/21, Oct 17 2021 or 2021-10-17: day first, unless that is impossible.
    /// </summary>
    public static Instant? Parse(string? date, string? time, Oddities oddities)
    {
        if (string.IsNullOrWhiteSpace(date))
            return null;
        if (Day(date, oddities) is not { } day)
        {
            oddities.Warn($"The date '{date}' is not understood, and is left out.");
            return null;
        }

        bool timed = DateTime.TryParse(time, CultureInfo.InvariantCulture, DateTimeStyles.AdjustToUniversal, out var clock);
        return Instant.From(timed ? day + clock.TimeOfDay : day);
    }

    private static DateTime? Day(string date, Oddities oddities)
    {
        string[] parts = [.. Part().Matches(date).Select(match => match.Value)];
        if (parts is [{ Length: 8 } packed])
            parts = [packed[..4], packed[4..6], packed[6..]];
        if (parts.Length < 3)
            return null;

        int first = Value(parts[0]), second = Value(parts[1]), third = Value(parts[2]);
        bool yearFirst = parts[0].Length == 4 && char.IsDigit(parts[0][0]);
        bool monthFirst = !yearFirst && (char.IsLetter(parts[0][0]) || second > 12);
        var (year, month, day) =
            yearFirst ? (first, second, third) : monthFirst ? (third, first, second) : (third, second, first);
        year = FullYear(year);
        if (year is < 1900 or > 2200 || month is < 1 or > 12 || day < 1 || day > DateTime.DaysInMonth(year, month))
            return null;

        if (monthFirst)
            oddities.Note($"The date {date} has its month first.");
        else if (!yearFirst && char.IsDigit(parts[1][0]) && day <= 12 && day != month)
            oddities.Note($"The date {date} is read with its day first, as the standard has it.");
        return new DateTime(year, month, day);
    }

    private static int Value(string part) => int.TryParse(part, CultureInfo.InvariantCulture, out int number)
        ? number
        : 1 + Array.FindIndex(
            CultureInfo.InvariantCulture.DateTimeFormat.AbbreviatedMonthNames,
            name => name.Length > 0 && part.StartsWith(name, StringComparison.OrdinalIgnoreCase));

    [GeneratedRegex("[0-9]+|[A-Za-z]+")]
    private static partial Regex Part();
}
