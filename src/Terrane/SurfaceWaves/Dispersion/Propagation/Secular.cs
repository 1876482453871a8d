using System.Runtime.CompilerServices;
using Terrane.Numerics;

namespace Terrane.SurfaceWaves;

/// <summary>The secular function, which is zero at a mode, and how many modes are slower than the trial velocity.</summary>
/// <param name="Value">The function is this times e^<paramref name="LogScale"/>.</param>
/// <param name="LogScale">Its scale, kept apart because it may exceed any floating-point number.</param>
/// <param name="Modes">The number of slower modes.</param>
internal readonly record struct Secular<TV>(TV Value, TV LogScale, TV Modes)
    where TV : unmanaged, ILanes<TV, double>
{
    /// <summary>The function in units of e^<paramref name="logUnit"/>.</summary>
    public TV In(TV logUnit) => Value * Ratio(LogScale, logUnit);

    /// <summary>e^(a − b), held short of overflow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static TV Ratio(TV a, TV b) => LaneMath.Exp(TV.Max(TV.Min(a - b, TV.Broadcast(200)), TV.Broadcast(-200)));
}
