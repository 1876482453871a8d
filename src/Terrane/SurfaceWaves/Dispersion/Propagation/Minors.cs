using System.Runtime.CompilerServices;
using Terrane.Numerics;

namespace Terrane.SurfaceWaves;

/// <summary>
/// The motions that die away downward, as seen at one depth. With traction = Z × displacement (vertical first), the five
/// numbers are proportional to 1, Z₁₁, Z₁₂, Z₂₂ and det Z. They are the minors of two solutions (Dunkin, 1965), so they obey
/// linear equations and pass through the poles of Z without harm. Love waves and water use the first two alone.
/// </summary>
internal struct Minors<TV>
    where TV : unmanaged, ILanes<TV, double>
{
    /// <summary>The number of minors.</summary>
    public const int Size = 5;

    public TV D, P, Q, S, E;

    /// <summary>The five stand for themselves times e to this power.</summary>
    public TV LogScale;

    /// <summary>The poles of Z passed on the way up: modes of the part below, were it clamped here.</summary>
    public TV Poles;

    /// <summary>A minor by its position.</summary>
    public static ref TV At(ref Minors<TV> minors, int index) => ref Unsafe.Add(ref Unsafe.As<Minors<TV>, TV>(ref minors), index);

    /// <summary>
    /// Restores DE = PS − Q², which integration keeps only to its own accuracy. Beneath water the mode count rests on it
    /// wherever the seabed hardly moves vertically. D stays, since its changes of sign have been counted.
    /// </summary>
    public void Reconcile()
    {
        Normalise();
        TV twiceQ = Q + Q, excess = (P * S - Q * Q - D * E) / (D * D + E * E + P * P + S * S + twiceQ * twiceQ);
        (P, S, Q, E) = (P - excess * S, S - excess * P, Q + excess * twiceQ, E + excess * D);
    }

    /// <summary>Moves a power of two into <see cref="LogScale"/>, so that no number of layers overflows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Normalise()
    {
        var largest = TV.Max(TV.Max(TV.Max(TV.Abs(D), TV.Abs(P)), TV.Max(TV.Abs(Q), TV.Abs(S))), TV.Abs(E));
        var exponent = LaneMath.Exponent(TV.Max(largest, TV.Broadcast(1e-290)));
        var factor = LaneMath.PowerOfTwo(-exponent);
        (D, P, Q, S, E) = (D * factor, P * factor, Q * factor, S * factor, E * factor);
        LogScale = TV.MultiplyAdd(exponent, TV.Broadcast(0.6931471805599453), LogScale);
    }
}
