using System.Runtime.CompilerServices;
using Terrane.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Terrane.SurfaceWaves;

/// <summary>
/// Rayleigh waves in a sphere or in radially anisotropic layers, by fourth-order steps on the minors of the spheroidal
/// equations (Takeuchi and Saito, 1972). A flat Earth is the case of no curvature and no gravity.
/// </summary>
/// <remarks>
/// With displacements u and tractions t multiplied by r, the equations are u′ = a u + b t and t′ = c u − aᵀt. Writing
/// k = √(l(l + 1)) / r and Γ = A − N − F² / C:
/// a = [(1 − 2F / C) / r, kF / C; −k, 2 / r], b = diag(1 / C, 1 / L), c₁₁ = 4Γ / r² − ρω² + 4πGρ² − 4ρg / r,
/// c₁₂ = k(ρg − 2Γ / r) and c₂₂ = k²(A − F² / C) − 2N / r² − ρω². They are stepped as <see cref="RadialStep{TV}"/> says.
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
    private readonly double gravity = stack.Curvature > 0 ? Gravity : 0, attraction = stack.Curvature > 0 ? SelfAttraction : 0;

    public override void Reset() => mesh.Reset();

    public override void Prepare(in Trial<TV> trial) => mesh.Prepare(this, trial);

    [MethodImpl(AggressiveOptimization)]
    protected override void CrossSolid(int index, in Moduli<TV> layer, in Trial<TV> trial, ref Minors<TV> minors)
    {
        var steps = mesh.Steps(index, layer, out var depth, out var extra);
        for (int i = steps.Length - 1; i >= 0; i--)
        {
            var thickness = i == 0 ? steps[0] + extra : steps[i];
            Advance(layer, trial, depth, thickness, ref minors);
            depth -= thickness;
            if (i % 32 == 31)
                minors.Normalise();
        }
    }

    /// <summary>
    /// One step up from a depth. The exponential is a Taylor series in Horner's form, which just fits the registers.
    /// </summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Advance(in Moduli<TV> layer, in Trial<TV> trial, in TV depth, in TV thickness, ref Minors<TV> minors)
    {
        var step = new RadialStep<TV>(depth, thickness, layer.Rho, trial, Stack.Curvature);
        var equations = new Equations(layer, trial, step, gravity, attraction);
        minors.LogScale -= step.Length * equations.Growth(layer.Rho * step.RadiusSquared);

        Five start = new(minors);
        start.Shear(step.Shear);
        var end = start;
        equations.Nest(start, step.Length * TV.Broadcast(0.25), ref end);
        equations.Nest(start, step.Length * TV.Broadcast(1.0 / 3), ref end);
        equations.Nest(start, step.Length * TV.Broadcast(0.5), ref end);
        equations.Nest(start, step.Length, ref end);

        // Two poles in one step leave the sign of d as it was: it falls steeply, and is rising again by the end.
        var dipped = (TV.MultiplyAdd(step.Length, equations.Rise(start), start.D) * start.D < default(TV))
            & (equations.Rise(end) * end.D > default(TV));
        minors.Poles += TV.Select(Opposed(end.D, start.D), TV.Broadcast(1), dipped & TV.Broadcast(2));
        end.Shear(-step.Shear);
        minors.D = end.D;
        minors.P = end.P;
        minors.Q = end.Q;
        minors.S = end.S;
        minors.E = end.E;
    }

    [method: MethodImpl(AggressiveInlining)]
    private struct Five(in Minors<TV> minors)
    {
        public TV D = minors.D, P = minors.P, Q = minors.Q, S = minors.S, E = minors.E;

        /// <summary>Adds a multiple of the identity to the impedance.</summary>
        [MethodImpl(AggressiveInlining)]
        public void Shear(TV by)
        {
            S = TV.MultiplyAdd(by, D, S);
            E = TV.MultiplyAdd(by, P + S, E);
            P = TV.MultiplyAdd(by, D, P);
        }
    }

    /// <summary>The mean coefficients of one step.</summary>
    private readonly struct Equations
    {
        private readonly TV b1, b2, trace, skew, a12, k, c11, c12, c22;

        [MethodImpl(AggressiveInlining)]
        public Equations(in Moduli<TV> m, in Trial<TV> trial, in RadialStep<TV> step, double gravity, double attraction)
        {
            TV bend = step.Bend, bend2 = bend * bend, coupling = m.F * m.InverseC, one = TV.Broadcast(1);
            TV plate = (m.A - coupling * m.F) * trial.SlownessSquared, n = m.N * trial.SlownessSquared;
            TV gamma = (plate - n) * (bend + bend), inertia = m.Rho * step.RadiusSquared, twice = (coupling + coupling) * bend;
            var lift = TV.Broadcast(gravity) * trial.Reach * trial.SlownessSquared * m.Rho * step.Radius - gamma;
            var pull = TV.Broadcast(attraction) * trial.Reach * trial.Reach * trial.SlownessSquared * m.Rho - one;

            // √(l(l + 1)) / (l + ½) = √(1 − bend² / 4).
            k = TV.MultiplyAdd(TV.MultiplyAdd(bend2, TV.Broadcast(-1.0 / 128), TV.Broadcast(-0.125)), bend2, one);
            b1 = m.InverseC * trial.VelocitySquared;
            b2 = m.InverseL * trial.VelocitySquared;
            trace = bend + bend - twice;
            skew = bend + twice;
            a12 = k * coupling;
            c11 = TV.MultiplyAdd(lift + lift + gamma, bend * TV.Broadcast(-2), pull * inertia);
            c12 = k * lift;
            c22 = TV.MultiplyAdd(bend2, TV.MultiplyAdd(plate, TV.Broadcast(-0.25), -(n + n)), plate - inertia);
        }

        /// <summary>About how fast the minors grow upward. Taking it out keeps the secular function nearly linear.</summary>
        [MethodImpl(AggressiveInlining)]
        public TV Growth(TV inertia) =>
            TV.Sqrt(TV.Max(TV.Broadcast(1) - inertia * b1, default)) + TV.Sqrt(TV.Max(TV.Broadcast(1) - inertia * b2, default));

        /// <summary>The slope of d, but for its own small part.</summary>
        [MethodImpl(AggressiveInlining)]
        public TV Rise(in Five y) => TV.MultiplyAdd(b1, y.P, b2 * y.S);

        /// <summary>y ← start + h × the slope at y.</summary>
        [MethodImpl(AggressiveInlining)]
        public void Nest(in Five start, TV h, ref Five y)
        {
            var q2 = y.Q + y.Q;
            var d = TV.MultiplyAdd(trace, y.D, Rise(y));
            var q = TV.MultiplyAdd(c12, y.D, k * y.S) - a12 * y.P;
            var e = TV.MultiplyAdd(c22, y.P, c11 * y.S) - TV.MultiplyAdd(c12, q2, trace * y.E);
            var p = TV.MultiplyAdd(c11, y.D, skew * y.P) + TV.MultiplyAdd(k, q2, b2 * y.E);
            var s = TV.MultiplyAdd(c22, y.D, b1 * y.E) - TV.MultiplyAdd(a12, q2, skew * y.S);
            y.D = TV.MultiplyAdd(h, d, start.D);
            y.Q = TV.MultiplyAdd(h, q, start.Q);
            y.E = TV.MultiplyAdd(h, e, start.E);
            y.P = TV.MultiplyAdd(h, p, start.P);
            y.S = TV.MultiplyAdd(h, s, start.S);
        }
    }
}
