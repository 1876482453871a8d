using System.Globalization;

namespace Terrane.Tomography;

/// <summary>
/// Rounds what is chosen from the data to what a person would have typed, so that a study file repeats it exactly.
/// </summary>
internal static class Nice
{
    public static double Digits(double value, int digits) =>
        double.Parse(value.ToString($"G{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>The nearest of 1, 1.5, 2, 2.5, 3, 4, 5, 6 and 8 times a power of ten.</summary>
    public static double Step(double value)
    {
        double power = Math.Pow(10, Math.Floor(Math.Log10(value)));
        double[] steps = [1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10];
        return Digits(power * steps.MinBy(step => Math.Abs(Math.Log(step * power / value))), 2);
    }
}
