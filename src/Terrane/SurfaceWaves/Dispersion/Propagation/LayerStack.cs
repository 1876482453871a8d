using System.Runtime.CompilerServices;
using Terrane.Numerics;

namespace Terrane.SurfaceWaves;

/// <summary>The models in the lanes: one model in all of them, or models that have water in the same layers.</summary>
internal sealed class LayerStack<TV>(DispersionPhysics physics)
    where TV : unmanaged, ILanes<TV, double>
{
    private bool attenuates, isTuned;
    private TV tunedTo;

    public AlignedArray<LayerLanes<TV>> Layers { get; private set; }

    /// <summary>The layers at the frequency last given to <see cref="Tune"/>.</summary>
    public AlignedArray<Moduli<TV>> Moduli { get; private set; }

    public bool[] IsFluid { get; private set; } = [];

    /// <summary>The index of the half-space.</summary>
    public int Last { get; private set; }

    /// <summary>The first layer beneath all water.</summary>
    public int FirstBelowWater { get; private set; }

    public bool IsIsotropicInPlane { get; private set; }

    /// <summary>1 / radius at the top, or zero for a flat Earth.</summary>
    public double Curvature { get; } = physics.Spherical ? 1 / DispersionPhysics.EarthRadius : 0;

    /// <summary>ln(ω / ω_reference) of <see cref="Moduli"/>; zero when nothing attenuates.</summary>
    public TV LogFrequency { get; private set; }

    /// <summary>Puts one model in every lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(ReadOnlySpan<ElasticLayer> model)
    {
        if (Layers.Length < model.Length)
            (Layers, Moduli, IsFluid) = (new(model.Length), new(model.Length), new bool[model.Length]);

        (Last, FirstBelowWater, IsIsotropicInPlane, attenuates, isTuned) = (model.Length - 1, 0, true, false, false);
        double top = 0;
        for (int i = 0; i <= Last; top += model[i++].Thickness)
        {
            ref readonly var material = ref Material(model, i);
            Layers[i].SetAll(material, top, ThicknessOf(model, i, top));
            IsFluid[i] = material.IsFluid;
            FirstBelowWater = material.IsFluid ? i + 1 : FirstBelowWater;
            Note(material);
        }
    }

    /// <summary>Replaces the model in one lane. False, with that lane spoilt, if its water is not where the others' is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryLoadLane(int lane, ReadOnlySpan<ElasticLayer> model)
    {
        isTuned = false;
        double top = 0;
        for (int i = 0; i <= Last; top += model[i++].Thickness)
        {
            ref readonly var material = ref Material(model, i);
            if (material.IsFluid != IsFluid[i])
                return false;
            Layers[i].SetLane(lane, material, top, ThicknessOf(model, i, top));
            Note(material);
        }

        return true;
    }

    /// <summary>Brings <see cref="Moduli"/> to each lane's angular frequency.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Tune(TV omega)
    {
        if (isTuned && !(attenuates && TV.Any((omega < tunedTo) | (omega > tunedTo))))
            return;

        TV logarithm = default, ratio = omega * TV.Broadcast(physics.ReferencePeriod / Math.Tau);
        for (int lane = 0; attenuates && lane < TV.Count; lane++)
        {
            // A batch has one frequency in all its lanes.
            LaneMath.Lane(ref logarithm, lane) = lane > 0 && LaneMath.Lane(ref ratio, lane) == LaneMath.Lane(ref ratio, 0)
                ? LaneMath.Lane(ref logarithm, 0) : Math.Log(LaneMath.Lane(ref ratio, lane));
        }

        for (int i = 0; i <= Last; i++)
            Moduli[i].Set(Layers[i], logarithm);
        (LogFrequency, tunedTo, isTuned) = (logarithm, omega, true);
    }

    /// <summary>
    /// A layer of no thickness is made of what lies beneath it wherever water is involved: a film of water would let the
    /// solids slip, and a film of ice would be a plate with no stiffness.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref readonly ElasticLayer Material(ReadOnlySpan<ElasticLayer> model, int index)
    {
        int below = index;
        while (below < model.Length - 1 && model[below].Thickness == 0)
            below++;
        return ref model[model[index].IsFluid || model[below].IsFluid ? below : index];
    }

    private double ThicknessOf(ReadOnlySpan<ElasticLayer> model, int index, double top) =>
        index < Last ? model[index].Thickness : Curvature > 0 ? Math.Max(DispersionPhysics.CoreDepth - top, 0) : 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Note(in ElasticLayer material)
    {
        IsIsotropicInPlane &= material.IsIsotropicInPlane;
        attenuates |= material.QMu > 0 || material.QKappa > 0;
    }
}
