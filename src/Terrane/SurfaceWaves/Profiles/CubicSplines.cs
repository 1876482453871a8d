using System.Runtime.CompilerServices;

namespace Terrane.SurfaceWaves;

/// <summary>Cubic B-splines on 0 to 1, clamped so that the curve takes its first and last coefficients at the ends.</summary>
/// <param name="interior">The knots between the ends. There are four more splines than these.</param>
internal sealed class CubicSplines(IEnumerable<double> interior)
{
    private readonly double[] knots = [0, 0, 0, 0, .. interior, 1, 1, 1, 1];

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

        double Blend(double a, double b, int from, int to) =>
            a + (b - a) * (u - knots[k + from]) / (knots[k + to] - knots[k + from]);
        double first = Blend(coefficients[k - 3], coefficients[k - 2], -2, 1),
            second = Blend(coefficients[k - 2], coefficients[k - 1], -1, 2);
        double third = Blend(coefficients[k - 1], coefficients[k], 0, 3);
        return Blend(Blend(first, second, -1, 1), Blend(second, third, 0, 2), 0, 1);
    }
}
