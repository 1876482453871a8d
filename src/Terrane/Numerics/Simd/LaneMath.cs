using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Terrane.Numerics;

/// <summary>Elementary functions on lanes of doubles.</summary>
internal static class LaneMath
{
    /// <summary>Adding this to a whole number n leaves the biased exponent of 2ⁿ in the low bits.</summary>
    private const double ExponentBias = 4503599627370496.0 + 1023;

    /// <summary>eˣ to about 1e-15 for |x| ≤ 700, as 2ⁿ times a Taylor series in x − n ln 2.</summary>
    [MethodImpl(AggressiveInlining)]
    public static TV Exp<TV>(TV x)
        where TV : unmanaged, ILanes<TV, double>
    {
        var n = TV.Round(x * TV.Broadcast(1.4426950408889634));
        var r = TV.MultiplyAdd(n, TV.Broadcast(-0.6931471803691238), x);
        r = TV.MultiplyAdd(n, TV.Broadcast(-1.9082149292705877e-10), r);

        // Even and odd terms are summed apart, which halves the chain of dependent operations.
        var r2 = r * r;
        var even = TV.MultiplyAdd(r2, TV.Broadcast(1.0 / 479001600), TV.Broadcast(1.0 / 3628800));
        var odd = TV.MultiplyAdd(r2, TV.Broadcast(1.0 / 39916800), TV.Broadcast(1.0 / 362880));
        even = TV.MultiplyAdd(even, r2, TV.Broadcast(1.0 / 40320));
        odd = TV.MultiplyAdd(odd, r2, TV.Broadcast(1.0 / 5040));
        even = TV.MultiplyAdd(even, r2, TV.Broadcast(1.0 / 720));
        odd = TV.MultiplyAdd(odd, r2, TV.Broadcast(1.0 / 120));
        even = TV.MultiplyAdd(even, r2, TV.Broadcast(1.0 / 24));
        odd = TV.MultiplyAdd(odd, r2, TV.Broadcast(1.0 / 6));
        even = TV.MultiplyAdd(even, r2, TV.Broadcast(0.5));
        odd = TV.MultiplyAdd(odd, r2, TV.Broadcast(1));
        even = TV.MultiplyAdd(even, r2, TV.Broadcast(1));
        return TV.MultiplyAdd(odd, r, even) * PowerOfTwo(n);
    }

    /// <summary>2ⁿ for whole n from −1022 to 1023.</summary>
    [MethodImpl(AggressiveInlining)]
    public static TV PowerOfTwo<TV>(TV n)
        where TV : unmanaged, ILanes<TV, double> => TV.ShiftBitsLeft(n + TV.Broadcast(ExponentBias), 52);

    /// <summary>⌊log₂ x⌋ for positive x.</summary>
    [MethodImpl(AggressiveInlining)]
    public static TV Exponent<TV>(TV x)
        where TV : unmanaged, ILanes<TV, double> =>
        (TV.ShiftBitsRight(x, 52) | TV.Broadcast(4503599627370496.0)) - TV.Broadcast(ExponentBias);

    /// <summary>One lane of a register held in memory.</summary>
    [MethodImpl(AggressiveInlining)]
    public static ref double Lane<TV>(ref TV lanes, int lane)
        where TV : unmanaged, ILanes<TV, double> => ref Unsafe.Add(ref Unsafe.As<TV, double>(ref lanes), lane);
}
