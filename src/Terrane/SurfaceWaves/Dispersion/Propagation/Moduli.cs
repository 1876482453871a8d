using System.Runtime.CompilerServices;
using Terrane.Numerics;

namespace Terrane.SurfaceWaves;

/// <summary>
/// A layer as the equations of motion want it: Love's moduli A, C, F, L and N at one frequency. Densities are in
/// 1000 kg/m³, and the moduli with them, so that a modulus over c² is a number near one.
/// </summary>
internal struct Moduli<TV>
    where TV : unmanaged, ILanes<TV, double>
{
    public TV Top, Thickness, Rho, InverseRho, A, C, F, L, N, InverseC, InverseL;

    /// <summary>Fills it in place, since copying one costs as much as computing it.</summary>
    /// <param name="layer">The layer at the reference frequency.</param>
    /// <param name="logFrequency">ln(ω / ω_reference), for the attenuation correction.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Set(in LayerLanes<TV> layer, TV logFrequency)
    {
        TV one = TV.Broadcast(1), two = TV.Broadcast(2), rho = layer.Density * TV.Broadcast(1e-3);
        TV a = rho * layer.Vph * layer.Vph, c = rho * layer.Vpv * layer.Vpv;
        TV l = rho * layer.Vsv * layer.Vsv, n = rho * layer.Vsh * layer.Vsh, f = layer.Eta * (a - two * l);

        // Attenuation acts through the bulk and shear moduli of the nearest isotropic solid (the Voigt average). A very low
        // Q far below the reference frequency would take the logarithmic law through zero, so it stops at one half.
        var shear = TV.Max(layer.ShearLoss * logFrequency, TV.Broadcast(-0.5));
        var bulk = TV.Max(layer.BulkLoss * logFrequency, TV.Broadcast(-0.5));
        var kappaChange = (TV.Broadcast(4) * (a + f - n) + c) * TV.Broadcast(1.0 / 9) * bulk;
        var muChange = (a + c - two * f + TV.Broadcast(5) * n + TV.Broadcast(6) * l) * TV.Broadcast(2.0 / 45) * shear;

        Top = layer.Top;
        Thickness = layer.Thickness;
        Rho = rho;
        InverseRho = one / rho;
        A = a + kappaChange + two * muChange;
        F = f + kappaChange - muChange;
        N = TV.MultiplyAdd(n, shear, n);
        InverseC = one / (C = c + kappaChange + two * muChange);
        InverseL = one / (L = TV.MultiplyAdd(l, shear, l));
    }
}
