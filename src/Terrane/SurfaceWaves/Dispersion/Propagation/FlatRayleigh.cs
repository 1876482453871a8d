using System.Runtime.CompilerServices;
using Terrane.Numerics;

namespace Terrane.SurfaceWaves;

/// <summary>Rayleigh waves in flat isotropic layers, exactly.</summary>
internal sealed class FlatRayleigh<TV>(LayerStack<TV> stack) : RayleighWaveguide<TV>(stack)
    where TV : unmanaged, ILanes<TV, double>
{
    /// <summary>
    /// Changes to the minors of the P and S potentials (φ, φ′) and (ψ, ψ′), where the two waves cross the layer separately,
    /// and changes back (Buchen and Ben-Hador, 1996). With γ = 2β² / c², the vertical and horizontal displacements are φ′ + ψ
    /// and φ + ψ′, and the tractions are ρ((γ − 1) φ + γψ′) and ρ(γφ′ + (γ − 1) ψ).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void CrossSolid(int index, in Moduli<TV> layer, in Trial<TV> trial, ref Minors<TV> minors)
    {
        TV one = TV.Broadcast(1), inertia = layer.Rho * trial.VelocitySquared, h = layer.Thickness * trial.Wavenumber;
        TV a2 = one - inertia * layer.InverseC, b2 = one - inertia * layer.InverseL;
        if (StiffLayer<TV>.Suits(b2))
        {
            StiffLayer<TV>.Cross(layer, trial, a2, b2, ref minors);
            return;
        }

        int slices = VerticalWave<TV>.Slice(b2, ref h, Mode);
        var a = VerticalWave<TV>.Across(a2, h);
        var b = VerticalWave<TV>.Across(b2, h);

        // Dividing by the growth keeps the secular function nearly linear between modes, which speeds the search.
        var norm = one / (TV.Max(a.Cosh, a.Scale) * TV.Max(b.Cosh, b.Scale));
        TV ca = a.Cosh * norm, sa = a.Sinh * norm, ta = sa * a2, cb = b.Cosh, sb = b.Sinh, tb = sb * b2;
        TV level = a.Scale * b.Scale * norm, g = (layer.L + layer.L) * layer.InverseRho * trial.SlownessSquared, t = g - one;

        // The slice's own vertical stiffness, clamped at its top, is ownStiffness / clamped; the divisor is positive.
        TV ownStiffness = sa * cb - ca * tb, clamped = sa * sb + ta * tb + TV.Broadcast(2) * (level - ca * cb);
        TV d = minors.D, p = minors.P * layer.InverseRho, q = minors.Q * layer.InverseRho, s = minors.S * layer.InverseRho;
        TV e = minors.E * (layer.InverseRho * layer.InverseRho), poles = minors.Poles, tanhA = default, tanhB = default;
        while (true)
        {
            TV gd = q - g * d, ge = TV.MultiplyAdd(g, q, e), td = t * d - q, te = TV.MultiplyAdd(t, q, e);
            TV x0 = -TV.MultiplyAdd(t, gd, ge) * level, x1 = TV.MultiplyAdd(g, gd, ge), x4 = t * td - te;
            TV y1 = ca * x1 - sa * s, y2 = sa * x4 - ca * p, y3 = ta * x1 - ca * s, y4 = ca * x4 - ta * p;
            TV z1 = TV.MultiplyAdd(y1, cb, y2 * sb), z4 = TV.MultiplyAdd(y3, tb, y4 * cb);
            TV above = z4 - x0, below = z1 + x0, next = above - below;

            // One pole changes the sign of d. Two do not, and show as a negative pivot of the stiffness at the slice's base.
            var pivotIsNegative = TV.MultiplyAdd(ownStiffness, d, clamped * p) * d < default(TV);
            poles += TV.Select(Opposed(next, d), one, pivotIsNegative & TV.Broadcast(2));
            (d, p, s) = (next, -TV.MultiplyAdd(y1, tb, y2 * cb), -TV.MultiplyAdd(y3, cb, y4 * sb));
            (q, e) = (g * above - t * below, t * TV.MultiplyAdd(t, z1, g * x0) - g * (g * z4 - t * x0));
            if (--slices == 0)
                break;
            var factor = a.Rescale(a2, ref tanhA) * b.Rescale(b2, ref tanhB);
            (d, p, q, s, e) = (d * factor, p * factor, q * factor, s * factor, e * factor);
        }

        (minors.D, minors.P, minors.Q, minors.S) = (d, p * layer.Rho, q * layer.Rho, s * layer.Rho);
        (minors.E, minors.Poles) = (e * (layer.Rho * layer.Rho), poles);
    }
}
