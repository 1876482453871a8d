using System.Runtime.CompilerServices;
using Terrane.Numerics;

namespace Terrane.SurfaceWaves;

/// <summary>What all Rayleigh waveguides share: the half-space, water at any depth, and the free surface.</summary>
internal abstract class RayleighWaveguide<TV>(LayerStack<TV> stack) : Waveguide<TV>(stack)
    where TV : unmanaged, ILanes<TV, double>
{
    public override int Components => Minors<TV>.Size;

    public override int SurfaceMinor => Stack.IsFluid[0] ? 1 : 4;

    /// <summary>Vsv, unless anisotropy is so strong that oblique SV waves radiate at a lower horizontal velocity.</summary>
    public override TV CutOff(TV omega)
    {
        ref readonly var halfSpace = ref Stack.Moduli[Stack.Last];
        TV trapped = default, limit = halfSpace.L, radiates = DecaySquared(halfSpace, limit) < default(TV);
        for (int halving = 0; halving < 50 && TV.Any(radiates); halving++)
        {
            TV middle = (trapped + limit) * TV.Broadcast(0.5), isTrapped = DecaySquared(halfSpace, middle) > default(TV);
            (trapped, limit) = (TV.Select(isTrapped, middle, trapped), TV.Select(isTrapped, limit, middle));
        }

        return CutOff(omega, TV.Select(radiates, trapped, halfSpace.L) * halfSpace.InverseRho);
    }

    /// <summary>The minors that grow upward as e^((ν₁ + ν₂) z) in a radially anisotropic half-space.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Minors<TV> Start(in Moduli<TV> halfSpace, in Trial<TV> trial)
    {
        TV k = Stretch(halfSpace.Top + halfSpace.Thickness), inertia = halfSpace.Rho * trial.VelocitySquared / (k * k);
        var p = TV.Sqrt(TV.Max((halfSpace.L - inertia) * halfSpace.InverseL, default));
        var s = TV.Sqrt(TV.Max((halfSpace.A - inertia) * halfSpace.InverseC, default));
        TV decay = TV.Sqrt(TV.Max(DecaySquared(halfSpace, inertia), default)), coupling = halfSpace.F * halfSpace.InverseC;
        return new()
        {
            D = (p * halfSpace.InverseC + s * halfSpace.InverseL) * trial.VelocitySquared,
            P = p * decay,
            Q = s - coupling * p,
            S = s * decay,
            E = ((halfSpace.A - coupling * halfSpace.F - inertia) * p - inertia * s) * trial.SlownessSquared,
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public sealed override void Cross(int index, in Moduli<TV> layer, in Trial<TV> trial, ref Minors<TV> minors)
    {
        if (index >= Stack.FirstBelowWater)
        {
            CrossSolid(index, layer, trial, ref minors);
        }
        else if (Stack.IsFluid[index])
        {
            if (!Stack.IsFluid[index + 1])
                EnterWater(ref minors);
            CrossWater(layer, trial, ref minors);
        }
        else
        {
            // A free water surface has a mode at zero frequency, which is not counted. Under a lid it is the flexural wave.
            if (Stack.IsFluid[index + 1])
                minors.Poles += TV.Broadcast(1);
            CrossSolid(index, layer, trial, ref minors);
        }
    }

    protected abstract void CrossSolid(int index, in Moduli<TV> layer, in Trial<TV> trial, ref Minors<TV> minors);

    protected override TV NegativeEigenvalues(in Minors<TV> surface) =>
        Stack.IsFluid[0] ? Opposed(surface.D, surface.P) & TV.Broadcast(1) : NegativeInSolid(surface);

    private static TV NegativeInSolid(in Minors<TV> m) =>
        TV.Select(Opposed(m.E, m.D), TV.Broadcast(1), Opposed(m.P + m.S, m.D) & TV.Broadcast(2));

    /// <summary>(ν₁ + ν₂)² / k² when ρc² is <paramref name="inertia"/>. It is real even where the two are complex.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static TV DecaySquared(in Moduli<TV> m, TV inertia)
    {
        TV p2 = (m.L - inertia) * m.InverseL, s2 = (m.A - inertia) * m.InverseC, coupling = m.F + m.L;
        var sum = (m.C * (m.A - inertia) + m.L * (m.L - inertia) - coupling * coupling) * m.InverseC * m.InverseL;
        return sum + TV.Broadcast(2) * TV.Sqrt(TV.Max(p2 * s2, default));
    }

    /// <summary>The seabed carries no shear, which leaves the vertical impedance det Z / Z₂₂.</summary>
    private static void EnterWater(ref Minors<TV> m)
    {
        m.Poles += NegativeInSolid(m) - (Opposed(m.S, m.E) & TV.Broadcast(1));
        (m.D, m.P, m.Q, m.S, m.E) = (m.S, m.E, default, default, default);
    }

    /// <summary>w′ = (1 / λ − k² / ρω²) σ and σ′ = −ρω² w. Each zero of the pressure on the way up is one more mode.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CrossWater(in Moduli<TV> layer, in Trial<TV> trial, ref Minors<TV> m)
    {
        TV one = TV.Broadcast(1), h = layer.Thickness * trial.Wavenumber;
        var k = Stretch(layer.Top + layer.Thickness * TV.Broadcast(0.5));
        var nuSquared = k * k - layer.Rho * layer.InverseC * trial.VelocitySquared;
        int slices = VerticalWave<TV>.Slice(nuSquared, ref h, Mode);
        var wave = VerticalWave<TV>.Across(nuSquared, h);

        var norm = one / TV.Max(wave.Cosh, wave.Scale);
        TV cosh = wave.Cosh * norm, sinh = wave.Sinh * norm, modes = m.Poles + (Opposed(m.D, m.P) & one), tanh = default;

        // The solids carry the impedance times r / R.
        m.D /= Stretch(layer.Top + layer.Thickness);
        while (true)
        {
            var pressure = cosh * m.P - sinh * layer.Rho * m.D;
            m.D = cosh * m.D - sinh * nuSquared * layer.InverseRho * m.P;
            modes += Opposed(pressure, m.P) & one;
            m.P = pressure;
            if (--slices == 0)
                break;
            var factor = wave.Rescale(nuSquared, ref tanh);
            (m.D, m.P) = (m.D * factor, m.P * factor);
        }

        m.D *= Stretch(layer.Top);
        (m.Q, m.S, m.E, m.Poles) = (default, default, default, modes - (Opposed(m.D, m.P) & one));
    }
}
