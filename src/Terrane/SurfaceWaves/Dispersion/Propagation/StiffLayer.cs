using System.Runtime.CompilerServices;
using Terrane.Numerics;

namespace Terrane.SurfaceWaves;

/// <summary>
/// Crosses a flat isotropic layer that is far faster than the wave, such as a pavement or floating ice. There the P and S
/// potentials are nearly the same motion, and going through them loses digits as (β / c)⁸. This form loses none.
/// </summary>
/// <remarks>
/// The minors obey (d, q, e)′ = X (p, s) and (p, s)′ = Y (d, q, e), where YX = [a² + b², 2b²; 2a², a² + b²] has the eigenvalues
/// (a ± b)², which are now far apart. The exponential is made of three functions of that 2 × 2 matrix.
/// </remarks>
internal static class StiffLayer<TV>
    where TV : unmanaged, ILanes<TV, double>
{
    /// <summary>Whether some lane needs this form and every lane can take it, given b² = 1 − c² / β².</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Suits(TV b2) => TV.Any(b2 > TV.Broadcast(0.93)) && !TV.Any(b2 < TV.Broadcast(0.04));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Cross(in Moduli<TV> layer, in Trial<TV> trial, TV a2, TV b2, ref Minors<TV> m)
    {
        TV one = TV.Broadcast(1), two = TV.Broadcast(2), a = TV.Sqrt(a2), b = TV.Sqrt(b2);
        var h = TV.Min(layer.Thickness * trial.Wavenumber, TV.Broadcast(20) / b);
        var functions = new Functions(a, b, h);

        TV b1 = layer.InverseC * trial.VelocitySquared, bs = layer.InverseL * trial.VelocitySquared, f = layer.F * layer.InverseC;
        var c22 = (layer.A - f * layer.F) * trial.SlownessSquared - layer.Rho;
        TV yp = two * m.Q - layer.Rho * m.D + bs * m.E, ys = c22 * m.D - two * f * m.Q + b1 * m.E;
        TV p = functions.Cosh.First(m.P, m.S) + functions.Sinh.First(yp, ys);
        TV s = functions.Cosh.Second(m.P, m.S) + functions.Sinh.Second(yp, ys);
        TV sumP = functions.Sinh.First(m.P, m.S) + functions.Rise.First(yp, ys);
        TV sumS = functions.Sinh.Second(m.P, m.S) + functions.Rise.Second(yp, ys);
        var d = functions.One * m.D + b1 * sumP + bs * sumS;

        // The same pivot as in the ordinary form: the responses of d to s and to e.
        var ownStiffness = b1 * functions.Sinh.First(default, one) + bs * functions.Sinh.Second(default, one);
        var clamped = b1 * functions.Rise.First(bs, b1) + bs * functions.Rise.Second(bs, b1);
        var pivotIsNegative = (ownStiffness * m.D + clamped * m.P) * m.D < default(TV);
        m.Poles += TV.Select((d < default(TV)) ^ (m.D < default(TV)), one, pivotIsNegative & two);
        (m.D, m.P, m.S) = (d, p, s);
        (m.Q, m.E) = (functions.One * m.Q + sumS - f * sumP, functions.One * m.E + c22 * sumP - layer.Rho * sumS);
    }

    /// <summary>1, cosh λh, sinh λh / λ and (cosh λh − 1) / λ² of the matrix λ² = YX, all over cosh ah cosh bh.</summary>
    private readonly struct Functions
    {
        public readonly TV One;
        public readonly Matrix Cosh, Sinh, Rise;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public Functions(TV a, TV b, TV h)
        {
            var half = TV.Broadcast(0.5);
            var sum = VerticalWave<TV>.Across((a + b) * (a + b), h * half);
            var difference = VerticalWave<TV>.Across((a - b) * (a - b), h * half);
            TV c1 = sum.Cosh * difference.Scale, s1 = sum.Sinh * difference.Scale;
            TV c2 = difference.Cosh * sum.Scale, s2 = difference.Sinh * sum.Scale, unit = sum.Scale * difference.Scale;
            unit *= unit;
            TV norm = TV.Broadcast(1) / (c1 * c1 + c2 * c2 - unit), ratio = b / a, inverse = a / b;
            One = unit * norm;
            Cosh = new((c1 * c1 - unit * half) * norm, (c2 * c2 - unit * half) * norm, ratio, inverse);
            Sinh = new(c1 * s1 * norm, c2 * s2 * norm, ratio, inverse);
            Rise = new(s1 * s1 * norm, s2 * s2 * norm, ratio, inverse);
        }
    }

    /// <summary>A function of YX, from half its values at the two eigenvalues.</summary>
    private readonly struct Matrix
    {
        private readonly TV diagonal, upper, lower;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Matrix(TV atSum, TV atDifference, TV ratio, TV inverse) =>
            (diagonal, upper, lower) = (atSum + atDifference, (atSum - atDifference) * ratio, (atSum - atDifference) * inverse);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TV First(TV p, TV s) => TV.MultiplyAdd(diagonal, p, upper * s);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TV Second(TV p, TV s) => TV.MultiplyAdd(diagonal, s, lower * p);
    }
}
