using System.Runtime.CompilerServices;

namespace Terrane.Traveltimes;

/// <summary>The cubic with given values and slopes at the two ends of an interval.</summary>
internal static class Hermite
{
    /// <summary>Its value and slope at a fraction of the way across an interval of this width.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (double Value, double Slope) At(
        double fraction, double width, double value0, double slope0, double value1, double slope1)
    {
        double chord = (value1 - value0) / width, square = 3 * chord - 2 * slope0 - slope1, cube = slope0 + slope1 - 2 * chord;
        return (
            value0 + width * fraction * (slope0 + fraction * (square + fraction * cube)),
            slope0 + fraction * (2 * square + 3 * fraction * cube));
    }
}
