using System.Runtime.CompilerServices;
using Terrane.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Terrane.SurfaceWaves;

/// <summary>
/// Rayleigh waves in a sphere or in radially anisotropic layers, by fourth-order Runge-Kutta steps on the minors of the
/// spheroidal equations (Takeuchi and Saito, 1972). A flat Earth is the case of no curvature and no gravity.
/// </summary>
/// <remarks>
/// With displacements u and tractions t multiplied by r, the equations are u′ = a u + b t and t′ = c u − aᵀt. Writing
/// k = √(l(l + 1)) / r and Γ = A − N − F² / C:
/// a = [(1 − 2F / C) / r, kF / C; −k, 2 / r], b = diag(1 / C, 1 / L), c₁₁ = 4Γ / r² − ρω² + 4πGρ² − 4ρg / r,
/// c₁₂ = k(ρg − 2Γ / r) and c₂₂ = k²(A − F² / C) − 2N / r² − ρω².
/// </remarks>
internal sealed class IntegratedRayleigh<TV>(LayerStack<TV> stack) : RayleighWaveguide<TV>(stack)
    where TV : unmanaged, ILanes<TV, double>
{
    /// <summary>Gravity in m/s², which is within 1% of this from the surface to the lower mantle.</summary>
    private const double Gravity = 9.9;

    /// <summary>
    /// 4πG for a density in 1000 kg/m³. The wave's own gravitational potential is not integrated (Cowling's approximation);
    /// in a Poisson half-space its energy cancels 11% of this term, so that much is taken off.
    /// </summary>
    private const double SelfAttraction = 0.89 * 4 * Math.PI * 6.674e-8;

    private readonly DepthMesh<TV> mesh = new(stack, WaveType.Rayleigh);

    public override void Reset() => mesh.Reset();

    public override void Prepare(in Trial<TV> trial) => mesh.Prepare(this, trial);

    [MethodImpl(AggressiveOptimization)]
    protected override void CrossSolid(int index, in Moduli<TV> layer, in Trial<TV> trial, ref Minors<TV> minors)
    {
        var steps = mesh.Steps(index);
        if (steps.IsEmpty)
            return;

        var equations = new Equations(layer, trial, Stack.Curvature);
        TV extra = mesh.Extra(index, layer.Thickness), depth = layer.Top + mesh.Covered(index) + extra;
        var lower = Stretch(depth);
        for (int i = steps.Length - 1; i >= 0; i--)
        {
            var step = i == 0 ? steps[0] + extra : steps[i];
            TV middle = Stretch(depth - step * TV.Broadcast(0.5)), upper = Stretch(depth -= step);
            Advance(equations, lower, middle, upper, step * trial.Wavenumber, ref minors);
            lower = upper;
            if (i % 32 == 31)
                minors.Normalise();
        }
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void Advance(in Equations equations, TV lower, TV middle, TV upper, TV h, ref Minors<TV> minors)
    {
        TV one = TV.Broadcast(1), half = h * TV.Broadcast(0.5), third = h * TV.Broadcast(1.0 / 3);
        TV sixth = third * TV.Broadcast(0.5);
        Five start = new(minors), end = new(minors), probe = new(minors);
        equations.Stage(lower, start, half, sixth, ref probe, ref end);
        equations.Stage(middle, start, half, third, ref probe, ref end);
        equations.Stage(middle, start, h, third, ref probe, ref end);
        equations.Stage(upper, start, h, sixth, ref probe, ref end);

        // Two poles in one step leave the sign of d as it was: it falls steeply, and is rising again by the end.
        TV fall = equations.B1 * start.P + equations.B2 * start.S, rise = equations.B1 * end.P + equations.B2 * end.S;
        var dipped = (TV.MultiplyAdd(h, fall, start.D) * start.D < default(TV)) & (rise * end.D > default(TV));
        minors.Poles += TV.Select(Opposed(end.D, start.D), one, dipped & TV.Broadcast(2));
        minors.LogScale -= h * equations.Growth(middle);
        (minors.D, minors.P, minors.Q, minors.S, minors.E) = (end.D, end.P, end.Q, end.S, end.E);
    }

    [method: MethodImpl(AggressiveInlining)]
    private struct Five(in Minors<TV> minors)
    {
        public TV D = minors.D, P = minors.P, Q = minors.Q, S = minors.S, E = minors.E;
    }

    /// <summary>The coefficients of one layer at the surface's radius. Each grows with depth as a power of R / r.</summary>
    private readonly struct Equations
    {
        public readonly TV B1, B2;
        private readonly TV rho, trace, skew, a12, a21, inertia, c11Linear, c11Square, c12Linear, c12Square, c22Square;

        [MethodImpl(AggressiveInlining)]
        public Equations(in Moduli<TV> m, in Trial<TV> trial, double curvature)
        {
            TV one = TV.Broadcast(1), two = TV.Broadcast(2), period = one / trial.Omega, unit = trial.SlownessSquared;
            TV bend = TV.Broadcast(curvature) * trial.Velocity * period, coupling = m.F * m.InverseC;
            TV k = TV.Sqrt(one - bend * bend * TV.Broadcast(0.25)), plate = (m.A - coupling * m.F) * unit;
            TV gamma = plate - m.N * unit;
            var weight = TV.Broadcast(curvature > 0 ? Gravity : 0) * m.Rho * period * unit * trial.Velocity;
            (B1, B2, rho) = (m.InverseC * trial.VelocitySquared, m.InverseL * trial.VelocitySquared, m.Rho);
            (trace, skew) = ((TV.Broadcast(3) - two * coupling) * bend, (one + two * coupling) * bend);
            (a12, a21) = (k * coupling, -k);
            inertia = TV.Broadcast(curvature > 0 ? SelfAttraction : 0) * m.Rho * m.Rho * period * period - m.Rho;
            (c11Linear, c11Square) = (TV.Broadcast(-4) * weight * bend, TV.Broadcast(4) * gamma * bend * bend);
            (c12Linear, c12Square) = (k * weight, -two * k * gamma * bend);
            c22Square = k * k * plate - two * m.N * unit * bend * bend;
        }

        /// <summary>About how fast the minors grow upward. Taking it out keeps the secular function nearly linear.</summary>
        [MethodImpl(AggressiveInlining)]
        public TV Growth(TV x) => TV.Sqrt(TV.Max(x * x - rho * B1, default)) + TV.Sqrt(TV.Max(x * x - rho * B2, default));

        /// <summary>
        /// One Runge-Kutta stage at R / r = x: the slope at the probe moves the end, and places the next probe.
        /// </summary>
        [MethodImpl(AggressiveInlining)]
        public void Stage(TV x, in Five start, TV toProbe, TV toEnd, ref Five probe, ref Five end)
        {
            TV c11 = TV.MultiplyAdd(TV.MultiplyAdd(c11Square, x, c11Linear), x, inertia), c22 = c22Square * x * x - rho;
            TV c12 = TV.MultiplyAdd(c12Square, x, c12Linear) * x, sum = trace * x, difference = skew * x, up = a12 * x;
            TV down = a21 * x;
            TV d = probe.D, p = probe.P, q = probe.Q, s = probe.S, e = probe.E, q2 = q * TV.Broadcast(-2);
            var dD = TV.MultiplyAdd(sum, d, TV.MultiplyAdd(B1, p, B2 * s));
            var dP = TV.MultiplyAdd(c11, d, difference * p) + TV.MultiplyAdd(down, q2, B2 * e);
            var dQ = c12 * d - TV.MultiplyAdd(down, s, up * p);
            var dS = c22 * d - difference * s + TV.MultiplyAdd(up, q2, B1 * e);
            var dE = TV.MultiplyAdd(c22, p, c11 * s) + (c12 * q2 - sum * e);
            (probe.D, end.D) = (TV.MultiplyAdd(toProbe, dD, start.D), TV.MultiplyAdd(toEnd, dD, end.D));
            (probe.P, end.P) = (TV.MultiplyAdd(toProbe, dP, start.P), TV.MultiplyAdd(toEnd, dP, end.P));
            (probe.Q, end.Q) = (TV.MultiplyAdd(toProbe, dQ, start.Q), TV.MultiplyAdd(toEnd, dQ, end.Q));
            (probe.S, end.S) = (TV.MultiplyAdd(toProbe, dS, start.S), TV.MultiplyAdd(toEnd, dS, end.S));
            (probe.E, end.E) = (TV.MultiplyAdd(toProbe, dE, start.E), TV.MultiplyAdd(toEnd, dE, end.E));
        }
    }
}
