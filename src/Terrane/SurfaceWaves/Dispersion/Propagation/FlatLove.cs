using System.Runtime.CompilerServices;
using Terrane.Numerics;

namespace Terrane.SurfaceWaves;

/// <summary>
/// Love waves in flat layers, exactly: W′ = T / L and T′ = (Nk² − ρω²) W. They do not cross water, so the model starts
/// beneath the deepest water layer.
/// </summary>
internal class FlatLove<TV>(LayerStack<TV> stack) : Waveguide<TV>(stack)
    where TV : unmanaged, ILanes<TV, double>
{
    public override int First => Stack.FirstBelowWater;

    public override int Components => 2;

    public override int SurfaceMinor => 1;

    public override TV CutOff(TV omega) => CutOff(omega, Stack.Moduli[Stack.Last].N * Stack.Moduli[Stack.Last].InverseRho);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Minors<TV> Start(in Moduli<TV> halfSpace, in Trial<TV> trial)
    {
        var k = Stretch(halfSpace.Top + halfSpace.Thickness);
        var stiffness = TV.Max(halfSpace.N * trial.SlownessSquared - halfSpace.Rho / (k * k), default);
        return new() { D = TV.Broadcast(1), P = TV.Sqrt(stiffness * halfSpace.L * trial.SlownessSquared) };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Cross(int index, in Moduli<TV> layer, in Trial<TV> trial, ref Minors<TV> minors)
    {
        TV one = TV.Broadcast(1), h = layer.Thickness * trial.Wavenumber;
        TV compliance = layer.InverseL * trial.VelocitySquared, stiffness = layer.N * trial.SlownessSquared - layer.Rho;
        int slices = VerticalWave<TV>.Slice(compliance * stiffness, ref h, Mode);
        var wave = VerticalWave<TV>.Across(compliance * stiffness, h);

        var norm = one / TV.Max(wave.Cosh, wave.Scale);
        TV cosh = wave.Cosh * norm, sinh = wave.Sinh * norm, tanh = default;
        while (true)
        {
            var displacement = TV.MultiplyAdd(sinh * compliance, minors.P, cosh * minors.D);
            minors.P = TV.MultiplyAdd(sinh * stiffness, minors.D, cosh * minors.P);
            minors.Poles += Opposed(displacement, minors.D) & one;
            minors.D = displacement;
            if (--slices == 0)
                return;
            var factor = wave.Rescale(compliance * stiffness, ref tanh);
            (minors.D, minors.P) = (minors.D * factor, minors.P * factor);
        }
    }

    protected override TV NegativeEigenvalues(in Minors<TV> surface) => Opposed(surface.D, surface.P) & TV.Broadcast(1);
}
