using System.Runtime.CompilerServices;
using Terrane.Numerics;

namespace Terrane.SurfaceWaves;

/// <summary>
/// One step through a uniform shell. Against ln r, and with the impedance Z multiplied by r / R, every coefficient of the
/// equations is constant but inertia and gravity. The fourth-order Magnus step for such a system is the exponential of its mean
/// coefficients, with <see cref="Shear"/> added to Z before it and taken off after it.
/// </summary>
internal readonly struct RadialStep<TV>
    where TV : unmanaged, ILanes<TV, double>
{
    /// <summary>kR Δ ln r, which is k × the thickness on a flat Earth.</summary>
    public readonly TV Length;

    /// <summary>The means of r / R and of its square.</summary>
    public readonly TV Radius, RadiusSquared;

    /// <summary>1 / kR.</summary>
    public readonly TV Bend;

    /// <summary>The length squared over 12, times the slope of the inertia.</summary>
    public readonly TV Shear;

    /// <param name="bottom">The depth at which it starts, in m.</param>
    /// <param name="thickness">How far it rises, in m.</param>
    /// <param name="density">As in <see cref="Moduli{TV}"/>.</param>
    /// <param name="trial">The wave.</param>
    /// <param name="curvature">1 / R.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RadialStep(TV bottom, TV thickness, TV density, in Trial<TV> trial, double curvature)
    {
        TV one = TV.Broadcast(1), perMetre = TV.Broadcast(curvature), flat = thickness * trial.Wavenumber;
        Radius = TV.MultiplyAdd(TV.MultiplyAdd(thickness, TV.Broadcast(0.5), -bottom), perMetre, one);
        TV stretched = thickness / Radius, span = stretched * perMetre, excess = span * span * TV.Broadcast(1.0 / 12);
        Length = stretched * trial.Wavenumber * (one + excess);
        RadiusSquared = Radius * Radius * (one - excess);
        Bend = perMetre * trial.Reach;
        Shear = flat * flat * (density * Bend * TV.Broadcast(1.0 / 6));
    }
}
