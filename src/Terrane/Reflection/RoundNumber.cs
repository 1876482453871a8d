using System.Globalization;

namespace Terrane.Reflection;

/// <summary>Values chosen from the data, made fit to be read and typed.</summary>
internal static class RoundNumber
{
    /// <summary>The largest of 1, 2, 2.5 and 5 times a power of ten that is not above a positive value.</summary>
    public static double Below(double value)
    {
        double decade = Math.Pow(10, Math.Floor(Math.Log10(value * (1 + 1e-9))));
        return Near(decade * Array.FindLast([1, 2, 2.5, 5], step => step * decade <= value * (1 + 1e-9)));
    }

    /// <summary>The nearest number with this many significant digits.</summary>
    public static double Near(double value, int digits = 2) =>
        double.Parse(value.ToString($"E{digits - 1}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}
