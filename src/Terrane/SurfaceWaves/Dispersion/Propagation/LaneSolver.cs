using System.Runtime.CompilerServices;
using Terrane.Numerics;

namespace Terrane.SurfaceWaves;

/// <summary>Deals periods or models into lanes of one width, and gathers the results.</summary>
internal sealed class LaneSolver<TV> : DispersionSolver
    where TV : unmanaged, ILanes<TV, double>
{
    /// <summary>
    /// About how far a root is from a guess made from the layers alone, and from one made from a similar model.
    /// </summary>
    private const double ColdSpread = 0.04, WarmSpread = 0.005;

    private readonly LayerStack<TV> stack;
    private readonly Waveguide<TV> love, flatRayleigh, integratedRayleigh;
    private readonly AdjointKernels<TV> adjoint = new();
    private TV[] sums = [];

    public LaneSolver(DispersionPhysics physics)
        : base(physics)
    {
        stack = new(physics);
        love = physics.Spherical ? new SphericalLove<TV>(stack) : new FlatLove<TV>(stack);
        (flatRayleigh, integratedRayleigh) = (new FlatRayleigh<TV>(stack), new IntegratedRayleigh<TV>(stack));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void SolvePeriods(
        ReadOnlySpan<ElasticLayer> model, WaveMode mode, ReadOnlySpan<double> periods, Span<double> phase, Span<double> group)
    {
        stack.Load(model);
        var guide = Guide(mode);
        for (int first = 0; first < periods.Length; first += TV.Count)
        {
            var omega = TV.Broadcast(Math.Tau) / Gather(periods, first);
            var velocity = ModeSearch<TV>.Phase(guide, omega, Guess(guide, omega), ColdSpread, out var last);
            Scatter(velocity, phase, first, 1);
            if (!group.IsEmpty)
                Scatter(GroupVelocity<TV>.Of(guide, omega, velocity, last), group, first, 1);
        }
    }

    /// <summary>
    /// The first model's curve guides the rest: each lane starts from it, times the ratio seen at the last period.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void SolveModels(
        ReadOnlySpan<ElasticLayer> models, int layers, WaveMode mode, ReadOnlySpan<double> periods, Span<double> phase,
        Span<double> group)
    {
        int count = models.Length / layers, n = periods.Length;
        SolvePeriods(models[..layers], mode, periods, phase[..n], default);
        for (int first = 0; first < count; first += TV.Count)
        {
            int lanes = Math.Min(TV.Count, count - first);
            if (!TryLoad(models.Slice(first * layers, lanes * layers), layers))
            {
                for (int m = first; m < first + lanes; m++)
                {
                    var ownGroup = group.IsEmpty ? group : group.Slice(m * n, n);
                    SolvePeriods(models.Slice(m * layers, layers), mode, periods, phase.Slice(m * n, n), ownGroup);
                }

                continue;
            }

            var guide = Guide(mode);
            TV ratio = TV.Broadcast(1), trend = default;
            for (int j = 0; j < n; j++)
            {
                TV omega = TV.Broadcast(Math.Tau / periods[j]), reference = TV.Broadcast(phase[j]);
                var velocity = ModeSearch<TV>.Phase(guide, omega, reference * (ratio + trend), WarmSpread, out var last);
                Scatter(velocity, phase, first * n + j, n);
                if (!group.IsEmpty)
                    Scatter(GroupVelocity<TV>.Of(guide, omega, velocity, last), group, first * n + j, n);

                var seen = velocity / reference;
                seen = TV.Select(seen > default(TV), seen, ratio);
                (trend, ratio) = (j == 0 ? default : (seen - ratio) * TV.Broadcast(0.75), seen);
            }
        }
    }

    /// <summary>
    /// Group kernels come from phase kernels K on either side in frequency (Rodi and others, 1975):
    /// ∂U/∂p = (U / c)(2 − U / c) K + (U / c)² ∂K/∂ln ω.
    /// </summary>
    protected override void SolveKernels(
        ReadOnlySpan<ElasticLayer> model, WaveMode mode, VelocityKind kind, ReadOnlySpan<double> periods,
        ReadOnlySpan<LayerParameter> parameters, Span<double> velocities, Span<double> kernels)
    {
        const double Step = 1e-3;
        stack.Load(model);
        var guide = Guide(mode, parameters);
        int size = parameters.Length * model.Length;
        if (sums.Length < size)
            sums = new TV[size];

        for (int first = 0; first < periods.Length; first += TV.Count)
        {
            Array.Clear(sums);
            TV one = TV.Broadcast(1), omega = TV.Broadcast(Math.Tau) / Gather(periods, first);
            TV phase = ModeSearch<TV>.Phase(guide, omega, Guess(guide, omega), ColdSpread, out var last), velocity = phase;
            if (kind == VelocityKind.Phase)
            {
                adjoint.Add(guide, omega, phase, one, parameters, sums);
            }
            else
            {
                velocity = GroupVelocity<TV>.Of(guide, omega, phase, last);
                TV above = omega * TV.Broadcast(1 + Step), higher = ModeSearch<TV>.Refine(guide, above, phase, Step);
                TV below = omega * TV.Broadcast(1 - Step), lower = ModeSearch<TV>.Refine(guide, below, phase, Step);
                TV hasLower = lower > default(TV), ratio = velocity / phase, mean = ratio * (one - ratio * TV.Broadcast(0.5));
                var slope = ratio * ratio / TV.Select(hasLower, TV.Broadcast(2 * Step), TV.Broadcast(Step));
                adjoint.Add(guide, above, higher, mean + slope, parameters, sums);
                adjoint.Add(
                    guide, TV.Select(hasLower, below, omega), TV.Select(hasLower, lower, phase), mean - slope, parameters, sums);
            }

            Scatter(velocity, velocities, first, 1);
            for (int i = 0; i < size; i++)
                Scatter(TV.Select(phase > default(TV), sums[i], phase), kernels, first * size + i, size);
        }
    }

    protected override List<(double Phase, double Group)>? ScanForFold(
        ReadOnlySpan<ElasticLayer> model, int highestMode, double period, double slowest)
    {
        stack.Load(model);
        return FoldScan<TV>.Roots(Guide(new(WaveType.Rayleigh, highestMode)), Math.Tau / period, slowest);
    }

    /// <summary>Consecutive values, the last repeated to fill the lanes.</summary>
    private static TV Gather(ReadOnlySpan<double> values, int first)
    {
        TV lanes = default;
        for (int lane = 0; lane < TV.Count; lane++)
            LaneMath.Lane(ref lanes, lane) = values[Math.Min(first + lane, values.Length - 1)];
        return lanes;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Scatter(TV lanes, Span<double> values, int first, int stride)
    {
        for (int lane = 0, at = first; lane < TV.Count && at < values.Length; lane++, at += stride)
            values[at] = LaneMath.Lane(ref lanes, lane);
    }

    private bool TryLoad(ReadOnlySpan<ElasticLayer> models, int layers)
    {
        stack.Load(models[..layers]);
        for (int lane = 1; lane * layers < models.Length; lane++)
        {
            if (!stack.TryLoadLane(lane, models.Slice(lane * layers, layers)))
                return false;
        }

        return true;
    }

    private Waveguide<TV> Guide(WaveMode mode, ReadOnlySpan<LayerParameter> parameters = default)
    {
        bool isClosedForm = stack.Curvature == 0 && stack.IsIsotropicInPlane;
        foreach (var parameter in parameters)
            isClosedForm &= parameter is not (LayerParameter.Vpv or LayerParameter.Vph or LayerParameter.Eta);

        var guide = mode.Wave == WaveType.Love ? love : isClosedForm ? flatRayleigh : integratedRayleigh;
        guide.Mode = mode.Number;
        return guide;
    }

    /// <summary>A mode travels at about the mean S velocity down to where a vertical S wave gets in part of its period.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private TV Guess(Waveguide<TV> guide, TV omega)
    {
        bool isLove = guide == love;
        TV time = TV.Broadcast(Math.Tau * (0.65 + 1.5 * guide.Mode)) / omega, left = time, depth = default;
        for (int i = guide.First; i <= stack.Last && TV.Any(left > default(TV)); i++)
        {
            ref readonly var layer = ref stack.Layers[i];
            var velocity = stack.IsFluid[i] ? layer.Vpv : isLove ? layer.Vsh : layer.Vsv;
            var spent = i == stack.Last ? left : TV.Min(left, layer.Thickness / velocity);
            (depth, left) = (TV.MultiplyAdd(spent, velocity, depth), left - spent);
        }

        return depth / time * TV.Broadcast(isLove || guide.Mode > 0 ? 0.99 : 0.92);
    }
}
