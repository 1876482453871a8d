using System.Runtime.CompilerServices;
using Terrane.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Terrane.SurfaceWaves;

/// <summary>
/// How one body wave, with φ″ = ν²φ, crosses a thickness h: <see cref="Cosh"/> = cosh νh and <see cref="Sinh"/> = sinh νh / ν,
/// which become cos and sin where ν² is negative. Both are multiplied by <see cref="Scale"/>, so that neither overflows.
/// </summary>
internal struct VerticalWave<TV>
    where TV : unmanaged, ILanes<TV, double>
{
    /// <summary>The most phase one step may span. Below π, a clamped slice has no mode of its own to be missed.</summary>
    public const double MaxPhase = 3;

    public TV Cosh, Sinh, Scale;

    /// <summary>
    /// Near ν²h² = 0 the power series serve both signs with no square root, and only lanes that decay strongly need an
    /// exponential. ν²h² must be at least −<see cref="MaxPhase"/>².
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static VerticalWave<TV> Across(TV nuSquared, TV h)
    {
        TV one = TV.Broadcast(1), y = nuSquared * h * h;
        if (TV.Any(TV.Abs(y) > one))
        {
            AcrossThick(nuSquared, h, out var thick);
            return new() { Cosh = thick.Cosh, Sinh = thick.Sinh, Scale = thick.Scale };
        }

        Series(y, TV.Broadcast(1 / 20922789888000.0), TV.Broadcast(1 / 355687428096000.0), out var cosh, out var ratio);
        return new() { Cosh = cosh, Sinh = h * ratio, Scale = one };
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void AcrossThick(TV nuSquared, TV h, out VerticalWave<TV> wave)
    {
        TV one = TV.Broadcast(1), y = nuSquared * h * h, isSteep = y > TV.Broadcast(MaxPhase * MaxPhase);
        TV cosh = default, sinh = default, scale = one;
        if (TV.Any(~isSteep))
        {
            HalfAngleSeries(y * TV.Broadcast(0.25), out var c, out var s);
            (cosh, sinh) = (TV.MultiplyAdd(c + c, c, -one), h * s * c);
        }

        if (TV.Any(isSteep))
        {
            var nu = TV.Sqrt(TV.Abs(nuSquared));
            var decay = LaneMath.Exp(-TV.Min(nu * h, TV.Broadcast(80)));
            cosh = TV.Select(isSteep, TV.MultiplyAdd(decay, decay, one), cosh);
            sinh = TV.Select(isSteep, TV.MultiplyAdd(-decay, decay, one) / nu, sinh);
            scale = TV.Select(isSteep, decay + decay, one);
        }

        (wave.Cosh, wave.Sinh, wave.Scale) = (cosh, sinh, scale);
    }

    /// <summary>
    /// Cuts a layer into equal slices of less than <see cref="MaxPhase"/>. A layer that alone holds more than the mode sought
    /// is thinned first: the count is still too high, which is all the search needs to know, and the cost stays bounded.
    /// </summary>
    /// <returns>The number of slices; <paramref name="h"/> becomes the thickness of one.</returns>
    [MethodImpl(AggressiveInlining)]
    public static int Slice(TV nuSquared, ref TV h, int mode)
    {
        if (!TV.Any(nuSquared * h * h < TV.Broadcast(-MaxPhase * MaxPhase)))
            return 1;

        var wavenumber = TV.Sqrt(TV.Max(-nuSquared, TV.Broadcast(1e-200)));
        h = TV.Min(h, TV.Broadcast(Math.PI * (mode + 5.0)) / wavenumber);
        int slices = 1;
        while (TV.Any(wavenumber * h > TV.Broadcast(MaxPhase * slices)))
            slices++;
        h *= TV.Broadcast(1.0 / slices);
        return slices;
    }

    /// <summary>
    /// Each slice is divided by its own growth, cosh νh. Multiplying by this before each later slice makes the product the
    /// growth of the whole layer, so that the secular function does not jump when another lane changes the number of slices.
    /// </summary>
    /// <param name="nuSquared">ν².</param>
    /// <param name="tanh">tanh νz / ν over the slices crossed: zero at first, and advanced here.</param>
    [MethodImpl(AggressiveInlining)]
    public readonly TV Rescale(TV nuSquared, ref TV tanh)
    {
        tanh = TV.MultiplyAdd(tanh, Cosh, Sinh) / TV.MultiplyAdd(tanh, Sinh * nuSquared, Cosh);
        return TV.Select(nuSquared > default(TV), Cosh / TV.MultiplyAdd(tanh, Sinh * nuSquared, Cosh), TV.Broadcast(1));
    }

    /// <summary><see cref="Series"/> with two more terms, to rounding for |y| ≤ 2.25.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void HalfAngleSeries(TV y, out TV cosh, out TV sinh)
    {
        var c = TV.MultiplyAdd(y, TV.Broadcast(1 / 2432902008176640000.0), TV.Broadcast(1 / 6402373705728000.0));
        var s = TV.MultiplyAdd(y, TV.Broadcast(1 / 121645100408832000.0), TV.Broadcast(1 / 355687428096000.0));
        Series(y, TV.MultiplyAdd(c, y, TV.Broadcast(1 / 20922789888000.0)), s, out cosh, out sinh);
    }

    /// <summary>cosh √y = Σ yⁿ / (2n)! and sinh √y / √y = Σ yⁿ / (2n + 1)!, given the coefficients c and s of y⁸.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void Series(TV y, TV c, TV s, out TV cosh, out TV sinh)
    {
        c = TV.MultiplyAdd(c, y, TV.Broadcast(1 / 87178291200.0));
        s = TV.MultiplyAdd(s, y, TV.Broadcast(1 / 1307674368000.0));
        c = TV.MultiplyAdd(c, y, TV.Broadcast(1 / 479001600.0));
        s = TV.MultiplyAdd(s, y, TV.Broadcast(1 / 6227020800.0));
        c = TV.MultiplyAdd(c, y, TV.Broadcast(1 / 3628800.0));
        s = TV.MultiplyAdd(s, y, TV.Broadcast(1 / 39916800.0));
        c = TV.MultiplyAdd(c, y, TV.Broadcast(1 / 40320.0));
        s = TV.MultiplyAdd(s, y, TV.Broadcast(1 / 362880.0));
        c = TV.MultiplyAdd(c, y, TV.Broadcast(1 / 720.0));
        s = TV.MultiplyAdd(s, y, TV.Broadcast(1 / 5040.0));
        c = TV.MultiplyAdd(c, y, TV.Broadcast(1 / 24.0));
        s = TV.MultiplyAdd(s, y, TV.Broadcast(1 / 120.0));
        c = TV.MultiplyAdd(c, y, TV.Broadcast(0.5));
        s = TV.MultiplyAdd(s, y, TV.Broadcast(1 / 6.0));
        cosh = TV.MultiplyAdd(c, y, TV.Broadcast(1));
        sinh = TV.MultiplyAdd(s, y, TV.Broadcast(1));
    }
}
