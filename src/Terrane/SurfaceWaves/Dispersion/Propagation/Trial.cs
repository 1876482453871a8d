using System.Runtime.CompilerServices;
using Terrane.Numerics;

namespace Terrane.SurfaceWaves;

/// <summary>
/// A frequency and a trial phase velocity in each lane. The equations are written with lengths in units of 1 / k and
/// moduli in units of c², so that ρω² becomes ρ.
/// </summary>
internal readonly struct Trial<TV>
    where TV : unmanaged, ILanes<TV, double>
{
    public readonly TV Omega, Velocity, Wavenumber, VelocitySquared, SlownessSquared;

    /// <summary>1 / k, in m.</summary>
    public readonly TV Reach;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Trial(TV omega, TV velocity)
    {
        Reach = velocity / omega;
        var slowness = TV.Broadcast(1) / velocity;
        (Omega, Velocity, Wavenumber) = (omega, velocity, omega * slowness);
        (VelocitySquared, SlownessSquared) = (velocity * velocity, slowness * slowness);
    }
}
