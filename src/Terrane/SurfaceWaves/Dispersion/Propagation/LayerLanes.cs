using System.Runtime.CompilerServices;
using Terrane.Numerics;

namespace Terrane.SurfaceWaves;

/// <summary>One layer of the model in each lane, as the user gave it.</summary>
internal struct LayerLanes<TV>
    where TV : unmanaged, ILanes<TV, double>
{
    public TV Top, Thickness, Density, Vpv, Vph, Vsv, Vsh, Eta, ShearLoss, BulkLoss;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetAll(in ElasticLayer layer, double top, double thickness)
    {
        (Top, Thickness, Density) = (TV.Broadcast(top), TV.Broadcast(thickness), TV.Broadcast(layer.Density));
        (Vpv, Vph) = (TV.Broadcast(layer.Vp), TV.Broadcast(layer.IsFluid ? layer.Vp : layer.Vph));
        (Vsv, Vsh, Eta) = (TV.Broadcast(layer.Vs), TV.Broadcast(layer.Vsh), TV.Broadcast(layer.Eta));
        (ShearLoss, BulkLoss) = (TV.Broadcast(Loss(layer.QMu)), TV.Broadcast(Loss(layer.QKappa)));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetLane(int lane, in ElasticLayer layer, double top, double thickness)
    {
        LaneMath.Lane(ref Top, lane) = top;
        LaneMath.Lane(ref Thickness, lane) = thickness;
        LaneMath.Lane(ref Density, lane) = layer.Density;
        LaneMath.Lane(ref Vpv, lane) = layer.Vp;
        LaneMath.Lane(ref Vph, lane) = layer.IsFluid ? layer.Vp : layer.Vph;
        LaneMath.Lane(ref Vsv, lane) = layer.Vs;
        LaneMath.Lane(ref Vsh, lane) = layer.Vsh;
        LaneMath.Lane(ref Eta, lane) = layer.Eta;
        LaneMath.Lane(ref ShearLoss, lane) = Loss(layer.QMu);
        LaneMath.Lane(ref BulkLoss, lane) = Loss(layer.QKappa);
    }

    /// <summary>The size of a parameter, against which a change is small. A thickness is judged against 1 / k.</summary>
    public readonly TV ScaleOf(LayerParameter parameter, TV wavenumber) => parameter switch
    {
        LayerParameter.Vs or LayerParameter.Vsv or LayerParameter.Vsh => Vsv,
        LayerParameter.Vp or LayerParameter.Vpv or LayerParameter.Vph => Vpv,
        LayerParameter.Density => Density,
        LayerParameter.Thickness => TV.Broadcast(1) / wavenumber,
        _ => TV.Broadcast(1),
    };

    public readonly LayerLanes<TV> Changed(LayerParameter parameter, TV by) => parameter switch
    {
        LayerParameter.Vs => this with { Vsv = Vsv + by, Vsh = Vsh + by },
        LayerParameter.Vp => this with { Vpv = Vpv + by, Vph = Vph + by },
        LayerParameter.Density => this with { Density = Density + by },
        LayerParameter.Thickness => this with { Thickness = Thickness + by },
        LayerParameter.Vsv => this with { Vsv = Vsv + by },
        LayerParameter.Vsh => this with { Vsh = Vsh + by },
        LayerParameter.Vpv => this with { Vpv = Vpv + by },
        LayerParameter.Vph => this with { Vph = Vph + by },
        _ => this with { Eta = Eta + by },
    };

    /// <summary>2 / (πQ): the relative change of a modulus for each factor e in frequency.</summary>
    private static double Loss(double quality) => quality > 0 ? 2 / (Math.PI * quality) : 0;
}
