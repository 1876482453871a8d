using System.Runtime.CompilerServices;

namespace Terrane.SurfaceWaves;

/// <summary>Cubic B-splines on 0 to 1, clamped so that the curve takes its first and last coefficients at the ends.</summary>
internal sealed class CubicSplines
{
    private readonly double[] knots;

    // One over the distance from each knot to the next, to the second after it, and to the third.
    private readonly double[] overOne, overTwo, overThree;

    /// <param name="interior">The knots between the ends. There are four more splines than these.</param>
    public CubicSplines(IEnumerable<double> interior)
    {
        knots = [0, 0, 0, 0, .. interior, 1, 1, 1, 1];
        double[] Over(int apart) => [.. knots.Zip(knots.Skip(apart), (from, to) => 1 / (to - from))];
        (overOne, overTwo, overThree) = (Over(1), Over(2), Over(3));
    }

    /// <summary>Where one spline has most of its weight: its Greville abscissa.</summary>
    public double Centre(int spline) => (knots[spline + 1] + knots[spline + 2] + knots[spline + 3]) / 3;

    /// <summary>The curve at u, by de Boor's recurrence.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double At(ReadOnlySpan<double> coefficients, double u)
    {
        u = Math.Clamp(u, 0, 1);
        int k = 3;
        while (k < knots.Length - 5 && u >= knots[k + 1])
            k++;

        double fromSecondLast = u - knots[k - 2], fromLast = u - knots[k - 1], fromOwn = u - knots[k];
        double first = double.Lerp(coefficients[k - 3], coefficients[k - 2], fromSecondLast * overThree[k - 2]);
        double second = double.Lerp(coefficients[k - 2], coefficients[k - 1], fromLast * overThree[k - 1]);
        double third = double.Lerp(coefficients[k - 1], coefficients[k], fromOwn * overThree[k]);
        return double.Lerp(
            double.Lerp(first, second, fromLast * overTwo[k - 1]), double.Lerp(second, third, fromOwn * overTwo[k]),
            fromOwn * overOne[k]);
    }
}
