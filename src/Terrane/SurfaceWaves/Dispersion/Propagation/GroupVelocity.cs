using System.Runtime.CompilerServices;
using Terrane.Numerics;

namespace Terrane.SurfaceWaves;

/// <summary>The group velocity at a root of the secular function, in each lane.</summary>
internal static class GroupVelocity<TV>
    where TV : unmanaged, ILanes<TV, double>
{
    /// <summary>The relative steps of central and of one-sided differences.</summary>
    private const double Difference = 1e-6, OneSided = 1e-7;

    /// <summary>
    /// For a root that has just been found, at half the usual cost: ∂F/∂c comes from the parabola through it and the last two
    /// trials of its search. Lanes where that is too bent to trust are done the usual way.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static TV Of(Waveguide<TV> guide, TV omega, TV phase, in LastTrials<TV> trials)
    {
        TV exists = phase > default(TV), cutOff = guide.CutOff(omega), c = TV.Select(exists, phase, cutOff);
        if (!TV.Any(exists))
            return phase;

        TV atRoot = guide.Evaluate(omega, c).In(trials.LogScale), above = omega * TV.Broadcast(1 + OneSided);
        guide.Stack.Tune(above);
        var byFrequency = (guide.Evaluate(above, c).In(trials.LogScale) - atRoot) * TV.Broadcast(1 / OneSided);

        TV near = trials.Velocity / c - TV.Broadcast(1), far = trials.VelocityBefore / c - TV.Broadcast(1);
        TV chord = (trials.Value - atRoot) / near, bend = ((trials.ValueBefore - atRoot) / far - chord) / (far - near);
        var group = phase / (TV.Broadcast(1) + byFrequency / (chord - bend * near));

        // The parabola errs by about bend² × near × far, and the one-sided difference by bend × its step.
        TV curvature = TV.Abs(bend / chord), overFar = curvature * TV.Abs(far);
        var error = curvature * TV.MultiplyAdd(overFar, TV.Abs(near), TV.Broadcast(OneSided));
        var isSmooth = (error < TV.Broadcast(2e-5)) & (overFar < TV.Broadcast(0.3))
            & (TV.Abs(near) > TV.Broadcast(0.03 * OneSided)) & (c * TV.Broadcast(1 + 2 * Difference) < cutOff);
        return TV.Any(exists & ~isSmooth) ? TV.Select(isSmooth, group, Of(guide, omega, phase)) : group;
    }

    /// <summary>
    /// U = c / (1 − d ln c / d ln ω), with the slope from the secular function F as −(∂F/∂ω) / (∂F/∂c). Where another mode or
    /// the cut-off is too near for differences of F, the roots at neighbouring frequencies are differenced instead.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static TV Of(Waveguide<TV> guide, TV omega, TV phase)
    {
        TV one = TV.Broadcast(1), up = TV.Broadcast(1 + Difference), down = TV.Broadcast(1 - Difference);
        TV exists = phase > default(TV), cutOff = guide.CutOff(omega), c = TV.Select(exists, phase, cutOff);
        if (!TV.Any(exists))
            return phase;

        guide.Stack.Tune(omega);
        Secular<TV> faster = guide.Evaluate(omega, c * up), slower = guide.Evaluate(omega, c * down);
        guide.Stack.Tune(omega * up);
        var higher = guide.Evaluate(omega * up, c).In(faster.LogScale);
        guide.Stack.Tune(omega * down);
        var lower = guide.Evaluate(omega * down, c).In(faster.LogScale);

        TV behind = slower.In(faster.LogScale), rise = faster.Value - behind, slope = (lower - higher) / rise;
        var isSmooth = (TV.Abs(faster.Value + behind) < TV.Abs(rise) * TV.Broadcast(0.003)) & (c * up * up < cutOff);
        if (TV.Any(exists & ~isSmooth))
            slope = TV.Select(isSmooth, slope, SlopeOfRoots(guide, omega, c));
        return phase / (one - slope);
    }

    /// <summary>d ln c / d ln ω from roots on either side, or on one side at a cut-off.</summary>
    private static TV SlopeOfRoots(Waveguide<TV> guide, TV omega, TV c)
    {
        const double Step = 1e-5;
        var centre = ModeSearch<TV>.Polish(guide, omega, c, Difference);
        var higher = ModeSearch<TV>.Polish(guide, omega * TV.Broadcast(1 + Step), c, Step);
        var lower = ModeSearch<TV>.Polish(guide, omega * TV.Broadcast(1 - Step), c, Step);
        TV hasHigher = higher > default(TV), hasLower = lower > default(TV), step = TV.Broadcast(Step);
        var rise = TV.Select(hasHigher, higher, centre) - TV.Select(hasLower, lower, centre);
        return rise / (c * ((hasHigher & step) + (hasLower & step)));
    }
}
