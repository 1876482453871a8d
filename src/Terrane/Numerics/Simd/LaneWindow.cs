using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

#pragma warning disable CA1857 // The counts are constants once these methods have been inlined.

namespace Terrane.Numerics;

/// <summary>
/// Reads a series at a small offset from two registers that hold it end to end. An unaligned load would straddle cache lines,
/// and stall on values that have only just been stored.
/// </summary>
internal static class LaneWindow
{
    /// <summary>The values that lie <paramref name="by"/> places after those of <paramref name="here"/>: 1 to 4.</summary>
    [MethodImpl(AggressiveInlining)]
    public static TV Later<TV>(TV here, TV next, int by)
        where TV : unmanaged, ILanes<TV, float> => by == TV.Count ? next : From(here, next, by);

    /// <summary>The values that lie <paramref name="by"/> places before those of <paramref name="here"/>: 1 to 4.</summary>
    [MethodImpl(AggressiveInlining)]
    public static TV Earlier<TV>(TV previous, TV here, int by)
        where TV : unmanaged, ILanes<TV, float> => by == TV.Count ? previous : From(previous, here, TV.Count - by);

    [MethodImpl(AggressiveInlining)]
    private static TV From<TV>(TV low, TV high, int lane)
        where TV : unmanaged, ILanes<TV, float>
    {
        if (typeof(TV) == typeof(Lanes512<float>) && Avx512F.IsSupported)
        {
            return Unsafe.BitCast<Vector512<int>, TV>(Avx512F.AlignRight32(
                Unsafe.BitCast<TV, Vector512<int>>(high), Unsafe.BitCast<TV, Vector512<int>>(low), (byte)lane));
        }

        if (typeof(TV) == typeof(Lanes256<float>) && Avx2.IsSupported)
        {
            return Unsafe.BitCast<Vector256<int>, TV>(
                From(Unsafe.BitCast<TV, Vector256<int>>(low), Unsafe.BitCast<TV, Vector256<int>>(high), lane));
        }

        if (typeof(TV) == typeof(Lanes128<float>) && Ssse3.IsSupported)
        {
            return Unsafe.BitCast<Vector128<int>, TV>(Ssse3.AlignRight(
                Unsafe.BitCast<TV, Vector128<int>>(high), Unsafe.BitCast<TV, Vector128<int>>(low), (byte)(4 * lane)));
        }

        if (typeof(TV) == typeof(Lanes128<float>) && AdvSimd.IsSupported)
        {
            return Unsafe.BitCast<Vector128<int>, TV>(AdvSimd.ExtractVector128(
                Unsafe.BitCast<TV, Vector128<int>>(low), Unsafe.BitCast<TV, Vector128<int>>(high), (byte)lane));
        }

        return ThroughMemory(low, high, lane);
    }

    /// <summary>AVX2 shifts only within each half of a register.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Vector256<int> From(Vector256<int> low, Vector256<int> high, int lane)
    {
        var middle = Avx2.Permute2x128(low, high, 0x21);
        return lane == 4 ? middle
            : lane < 4 ? Avx2.AlignRight(middle, low, (byte)(4 * lane))
            : Avx2.AlignRight(high, middle, (byte)(4 * (lane - 4)));
    }

    private static TV ThroughMemory<TV>(TV low, TV high, int lane)
        where TV : unmanaged, ILanes<TV, float>
    {
        Span<TV> both = [low, high];
        return TV.Load(in Unsafe.Add(ref Unsafe.As<TV, float>(ref both[0]), lane));
    }
}
