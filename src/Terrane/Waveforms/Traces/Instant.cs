using System.Globalization;

namespace Terrane.Waveforms;

/// <summary>A moment in UTC, to the nanosecond that miniSEED 3 records, between the years 1678 and 2261.</summary>
/// <param name="Nanoseconds">Since the start of 1970, without leap seconds.</param>
internal readonly record struct Instant(long Nanoseconds) : IComparable<Instant>
{
    public const long PerSecond = 1_000_000_000;

    private const long PerTick = 100;
    private const int FirstYear = 1678;
    private const int LastYear = 2261;

    /// <summary>The part of the second that has passed, in nanoseconds.</summary>
    public long Fraction => (Nanoseconds % PerSecond + PerSecond) % PerSecond;

    /// <summary>Reads the clock time as UTC. Dates such as 2599, which stand for "no end", are brought into range.</summary>
    public static Instant From(DateTime time) => time.Year switch
    {
        < FirstYear => From(new DateTime(FirstYear, 1, 1)),
        > LastYear => From(new DateTime(LastYear, 12, 31)),
        _ => new((time.Ticks - DateTime.UnixEpoch.Ticks) * PerTick),
    };

    /// <summary>From a year and a day counted from 1, as seismic headers give them; null if these are no date.</summary>
    public static Instant? FromDayOfYear(int year, int day, int hour, int minute, int second, long nanoseconds = 0)
    {
        if (year is < FirstYear or > LastYear || day is < 1 or > 366 || (uint)hour > 24 || (uint)minute > 60 || (uint)second > 60)
            return null;
        long seconds = (((day - 1) * 24L + hour) * 60 + minute) * 60 + second;
        return new Instant(From(new DateTime(year, 1, 1)).Nanoseconds + seconds * PerSecond + nanoseconds);
    }

    /// <summary>Reads ISO 8601, as UTC unless it names a zone; null if it is not that.</summary>
    public static Instant? Parse(string? text) =>
        text?.Trim() is [_, _, _, _, '-' or '/', ..] trimmed && DateTime.TryParse(
            trimmed,
            CultureInfo.InvariantCulture,
            DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal,
            out var time)
            ? From(time)
            : null;

    public static Instant operator +(Instant time, double seconds) =>
        new(time.Nanoseconds + (long)Math.Round(seconds * PerSecond));

    /// <summary>The seconds from <paramref name="earlier"/> to <paramref name="later"/>.</summary>
    public static double operator -(Instant later, Instant earlier) =>
        (double)((Int128)later.Nanoseconds - earlier.Nanoseconds) / PerSecond;

    public static bool operator <(Instant a, Instant b) => a.Nanoseconds < b.Nanoseconds;

    public static bool operator >(Instant a, Instant b) => a.Nanoseconds > b.Nanoseconds;

    public static bool operator <=(Instant a, Instant b) => a.Nanoseconds <= b.Nanoseconds;

    public static bool operator >=(Instant a, Instant b) => a.Nanoseconds >= b.Nanoseconds;

    public int CompareTo(Instant other) => Nanoseconds.CompareTo(other.Nanoseconds);

    /// <summary>The nearest multiple of <paramref name="step"/> nanoseconds, which must divide a second.</summary>
    public Instant Rounded(long step) => new(Nanoseconds - Fraction + (Fraction + step / 2) / step * step);

    public DateTime ToDateTime() => DateTime.UnixEpoch.AddTicks((Nanoseconds - Fraction) / PerTick + Fraction / PerTick);

    /// <summary>ISO 8601 with six decimals, or nine where they are needed.</summary>
    public override string ToString() => Fraction % 1000 == 0
        ? string.Create(CultureInfo.InvariantCulture, $"{ToDateTime():s}.{Fraction / 1000:D6}Z")
        : string.Create(CultureInfo.InvariantCulture, $"{ToDateTime():s}.{Fraction:D9}Z");
}
