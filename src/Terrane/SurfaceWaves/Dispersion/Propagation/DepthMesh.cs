using System.Runtime.CompilerServices;
using Terrane.Numerics;

namespace Terrane.SurfaceWaves;

/// <summary>
/// The steps on which the equations of motion are integrated, different in each lane. They are short where the mode lives,
/// lengthen as it dies away, and stop where it is gone. One mesh serves all trials within 2% of the one it was made for, so
/// that the secular function is smooth while a root is refined and differentiated.
/// </summary>
internal sealed class DepthMesh<TV>(LayerStack<TV> stack, WaveType wave)
    where TV : unmanaged, ILanes<TV, double>
{
    private const double Reach = 0.02;

    /// <summary>A trial this near to the one before is closing on a root, and stretches the reach by half.</summary>
    private const double Closing = 0.003;

    /// <summary>
    /// A step, in units of the fastest vertical variation. Fourth-order steps then err by about 1e-5 in velocity.
    /// </summary>
    private const double ShortestStep = 0.4, LongestStep = 1.6, GrowthPerDecay = 0.25;

    /// <summary>The mesh ends where the amplitude has fallen by e to this power; the error is the square of that.</summary>
    private const double FinalDecay = 6.5;

    /// <summary>An interface can guide P-SV waves that are slower than the S waves on both sides, by about this factor.</summary>
    private const double InterfaceWaveRatio = 0.85;

    private TV[] steps = new TV[256], slowestBelow = [], covered = [], thickness = [];
    private int[] firstStep = [];
    private TV omega, velocity, previous;

    public void Reset() => velocity = default;

    /// <summary>The steps in one layer from its top down, in m. There are none beneath the mode.</summary>
    /// <param name="index">The layer's place.</param>
    /// <param name="layer">The layer as it is now, which a kernel may have changed a little.</param>
    /// <param name="bottom">The depth at which the steps end.</param>
    /// <param name="extra">How much thicker it is than when it was meshed, in the lanes whose mesh reaches its base.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<TV> Steps(int index, in Moduli<TV> layer, out TV bottom, out TV extra)
    {
        extra = (layer.Thickness - thickness[index]) & (thickness[index] >= default(TV));
        bottom = layer.Top + covered[index] + extra;
        return new(steps, firstStep[index], firstStep[index + 1] - firstStep[index]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Prepare(Waveguide<TV> guide, in Trial<TV> trial)
    {
        var isClosing = TV.Abs(trial.Velocity - previous) < TV.Broadcast(Closing) * previous;
        var reach = TV.Select(isClosing, TV.Broadcast(1.5 * Reach), TV.Broadcast(Reach));
        previous = trial.Velocity;
        var hasMoved = (TV.Abs(trial.Velocity - velocity) > reach * velocity) | (TV.Abs(trial.Omega - omega) > reach * omega);
        if (!TV.Any(hasMoved))
            return;

        (omega, velocity) = (TV.Select(hasMoved, trial.Omega, omega), TV.Select(hasMoved, trial.Velocity, velocity));
        if (covered.Length <= stack.Last)
        {
            int layers = stack.Last + 1;
            (slowestBelow, covered, thickness, firstStep) = (new TV[layers], new TV[layers], new TV[layers], new int[layers + 1]);
        }

        FindChannels();
        var fastest = new Trial<TV>(omega, TV.Min(velocity * TV.Broadcast(1 + Reach), guide.CutOff(omega)));
        TV decay = default, active = ~default(TV);
        firstStep[guide.First] = 0;
        for (int i = guide.First; i <= stack.Last; i++)
            firstStep[i + 1] = stack.IsFluid[i] || !TV.Any(active) ? firstStep[i] : March(i, fastest, ref decay, ref active);
    }

    /// <summary>For each layer, the square of the lowest S velocity beneath it, as a phase velocity at the surface.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindChannels()
    {
        var slowest = TV.Broadcast(double.PositiveInfinity);
        for (int i = stack.Last; i >= 0; i--)
        {
            slowestBelow[i] = slowest;
            ref readonly var m = ref stack.Moduli[i];
            var modulus = wave == WaveType.Love ? m.N : TV.Min(m.L, (m.A + m.C - m.F - m.F) * TV.Broadcast(0.25));
            var radius = TV.Broadcast(1) - m.Top * TV.Broadcast(stack.Curvature);
            slowest = stack.IsFluid[i] ? default : TV.Min(slowest, modulus * m.InverseRho / (radius * radius));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int March(int layer, in Trial<TV> trial, ref TV decay, ref TV active)
    {
        ref readonly var m = ref stack.Moduli[layer];
        double margin = wave == WaveType.Love ? 1 : InterfaceWaveRatio * InterfaceWaveRatio;
        var isAboveChannel = trial.VelocitySquared > slowestBelow[layer];
        var mayStop = trial.VelocitySquared < slowestBelow[layer] * TV.Broadcast(margin);
        TV left = m.Thickness, one = TV.Broadcast(1);
        int count = firstStep[layer];
        do
        {
            var stretch = one / (one - (m.Top + m.Thickness - left) * TV.Broadcast(stack.Curvature));
            Rates(m, trial.VelocitySquared, stretch * stretch, out var slowestDecay, out var variation);
            var length = TV.Min(TV.Broadcast(ShortestStep) + decay * TV.Broadcast(GrowthPerDecay), TV.Broadcast(LongestStep));
            var step = TV.Min(left, length / (variation * trial.Wavenumber)) & active;
            if (count == steps.Length)
                Array.Resize(ref steps, 2 * count);
            steps[count++] = step;
            left -= step;
            decay = TV.MultiplyAdd(slowestDecay * trial.Wavenumber, step, decay) & ~isAboveChannel;
            active &= ~(mayStop & (decay > TV.Broadcast(FinalDecay)));
        }
        while (TV.Any(active & (left > default(TV))));

        (covered[layer], thickness[layer]) = (m.Thickness - left, TV.Select(active, m.Thickness, -one));
        return count;
    }

    /// <summary>
    /// The least real part of the vertical wavenumbers ν, and a bound on how fast the minors vary; both over k.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Rates(in Moduli<TV> m, TV velocitySquared, TV k2, out TV slowestDecay, out TV variation)
    {
        var inertia = m.Rho * velocitySquared;
        if (wave == WaveType.Love)
        {
            var nuSquared = (m.N * k2 - inertia) * m.InverseL;
            var nu = TV.Sqrt(TV.Abs(nuSquared));
            (slowestDecay, variation) = (nu & (nuSquared > default(TV)), TV.Max(nu, TV.Broadcast(0.5)));
            return;
        }

        TV a = m.A * k2 - inertia, l = m.L * k2 - inertia, inverse = m.InverseC * m.InverseL;
        var sum = (m.C * a + m.L * l - (m.F + m.L) * (m.F + m.L) * k2) * inverse;
        var cross = TV.Broadcast(2) * TV.Sqrt(TV.Abs(a * l * inverse));
        TV added = TV.Sqrt(TV.Max(sum + cross, default)), subtracted = TV.Sqrt(TV.Max(sum - cross, default));
        slowestDecay = ((added - subtracted) * TV.Broadcast(0.5)) & (l > default(TV));

        // A layer far stiffer than the wave is fast bends like a plate, a small difference of large terms that needs finer steps.
        // So does one where the wave oscillates, since errors of phase add up.
        var stiffness = TV.Min(TV.Max(m.L / (inertia + inertia), TV.Broadcast(1)), TV.Broadcast(50));
        stiffness = TV.Select(l < default(TV), TV.Broadcast(3), stiffness);
        variation = TV.Sqrt(TV.Max(TV.Abs(sum) + cross, k2 + k2) * stiffness);
    }
}
