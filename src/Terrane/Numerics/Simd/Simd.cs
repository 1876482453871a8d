using System.Runtime.Intrinsics;

namespace Terrane.Numerics;

/// <summary>Chooses the register that kernels run in.</summary>
internal static class Simd
{
    /// <summary>The widest register that this processor accelerates: 512, 256 or 128.</summary>
    public static int WidestBits => Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated ? 256 : 128;
}
