using System.Globalization;

namespace Terrane.Numerics;

/// <summary>
/// Rounds what is chosen from the data to what a person would have typed, so that a study file repeats it exactly.
/// </summary>
internal static class Nice
{
    /// <summary>The nearest number with this many significant digits.</summary>
    public static double Digits(double value, int digits = 2) =>
        double.Parse(value.ToString($"G{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>The nearest of 1, 1.5, 2, 2.5, 3, 4, 5, 6 and 8 times a power of ten.</summary>
    public static double Step(double value)
    {
        double power = Math.Pow(10, Math.Floor(Math.Log10(value)));
        double[] steps = [1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10];
        return Digits(power * steps.MinBy(step => Math.Abs(Math.Log(step * power / value))));
    }

    /// <summary>The largest of 1, 2, 2.5 and 5 times a power of ten that is not above a positive value.</summary>
    public static double Below(double value)
    {
        double decade = Math.Pow(10, Math.Floor(Math.Log10(value * (1 + 1e-9))));
        return Digits(decade * Array.FindLast([1, 2, 2.5, 5], step => step * decade <= value * (1 + 1e-9)));
    }
}
