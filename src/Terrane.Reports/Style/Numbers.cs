using System.Globalization;
using Terrane.Earth;

namespace Terrane.Reports;

/// <summary>Numbers as a reader wants them, the same under every locale.</summary>
internal static class Numbers
{
    /// <summary>
    /// Rounded to some significant digits, with no exponent unless it is very large or small. Whole digits all stay.
    /// </summary>
    public static string Short(double value, int digits = 3)
    {
        if (!double.IsFinite(value))
            return "n/a";
        if (value == 0)
            return "0";

        int exponent = (int)Math.Floor(Math.Log10(Math.Abs(value)));
        string format = exponent is < -5 or > 11
            ? $"0.{new string('#', digits - 1)}e0"
            : $"0.{new string('#', Math.Max(0, digits - 1 - exponent))}";
        return value.ToString(format, CultureInfo.InvariantCulture);
    }

    /// <summary>A count with its thousands marked: 21,331.</summary>
    public static string Count(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    /// <summary>A time in seconds, shown in ms when it is under one (0.72 ms), and in µs when it is under ten of those.</summary>
    public static string Time(double seconds) => Math.Abs(seconds) switch
    {
        > 0 and < 1e-5 => $"{Short(1e6 * seconds)} µs",
        < 1 => $"{Short(1e3 * seconds)} ms",
        _ => $"{Short(seconds)} s",
    };

    /// <summary>The unit for an axis of times up to this many seconds.</summary>
    public static Unit TimeUnitFor(double seconds) =>
        Math.Abs(seconds) switch { < 1e-3 => Unit.Microsecond, < 1 => Unit.Millisecond, _ => Unit.Second };
}
