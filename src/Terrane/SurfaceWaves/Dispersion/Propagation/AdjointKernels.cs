using System.Runtime.CompilerServices;
using Terrane.Numerics;

namespace Terrane.SurfaceWaves;

/// <summary>
/// Sensitivities of a phase velocity, ∂c/∂p = −(∂F/∂p) / (∂F/∂c). The secular function F is a product of one linear map for
/// each layer, so with the product below a layer (the state) and the product above it (the weights) in hand, a change to that
/// layer costs one layer's work, and all the kernels together about as much as finding the root.
/// </summary>
internal sealed class AdjointKernels<TV>
    where TV : unmanaged, ILanes<TV, double>
{
    /// <summary>The relative step of the central differences.</summary>
    private const double Step = 1e-5;

    private Minors<TV>[] states = [];

    /// <summary>Adds <paramref name="factor"/> × ∂c/∂p to <paramref name="kernels"/>[parameter × layers + layer].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Waveguide<TV> guide, TV omega, TV phase, TV factor, ReadOnlySpan<LayerParameter> parameters, Span<TV> kernels)
    {
        var stack = guide.Stack;
        stack.Tune(omega);
        TV exists = phase > default(TV), cutOff = guide.CutOff(omega), c = TV.Select(exists, phase, cutOff);
        var change = TV.Min(c * TV.Broadcast(1e-7), (cutOff - c) * TV.Broadcast(0.02));
        var faster = guide.Evaluate(omega, c + change);
        var perUnit = factor * (change + change) / (guide.Evaluate(omega, c - change).In(faster.LogScale) - faster.Value);
        perUnit = TV.Select(exists, perUnit, phase);

        var trial = new Trial<TV>(omega, c);
        RecordStates(guide, trial);
        Minors<TV> weights = new() { LogScale = -faster.LogScale };
        Minors<TV>.At(ref weights, guide.SurfaceMinor) = perUnit;
        int layers = stack.Last + 1, thickness = IndexOfThickness(parameters);
        for (int i = guide.First; i < layers; i++)
        {
            for (int p = 0; p < parameters.Length; p++)
            {
                if (!Matters(parameters[p], stack, i))
                    continue;
                var by = stack.Layers[i].ScaleOf(parameters[p], trial.Wavenumber) * TV.Broadcast(Step);
                var rise = Weigh(guide, i, stack.Layers[i].Changed(parameters[p], by), trial, weights)
                    - Weigh(guide, i, stack.Layers[i].Changed(parameters[p], -by), trial, weights);
                kernels[p * layers + i] += rise / (by + by);
            }

            if (thickness >= 0 && stack.Curvature > 0)
                AddSinking(guide, i, trial, weights, kernels.Slice(thickness * layers, i));
            if (i < stack.Last)
                weights = CarryDown(guide, i, trial, weights);
        }
    }

    private static int IndexOfThickness(ReadOnlySpan<LayerParameter> parameters)
    {
        int index = parameters.Length - 1;
        while (index >= 0 && parameters[index] != LayerParameter.Thickness)
            index--;
        return index;
    }

    private static bool Matters(LayerParameter parameter, LayerStack<TV> stack, int layer) => parameter switch
    {
        LayerParameter.Thickness => layer < stack.Last,
        LayerParameter.Vp or LayerParameter.Vpv or LayerParameter.Density => true,
        _ => !stack.IsFluid[layer],
    };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static TV Dot(in Minors<TV> a, in Minors<TV> b) => a.D * b.D + a.P * b.P + a.Q * b.Q + a.S * b.S + a.E * b.E;

    /// <summary>The weights beneath a layer: the transpose of its map, found by crossing it with each unit vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Minors<TV> CarryDown(Waveguide<TV> guide, int layer, in Trial<TV> trial, in Minors<TV> weights)
    {
        Minors<TV> below = default, scales = default;
        var largest = TV.Broadcast(double.NegativeInfinity);
        for (int j = 0; j < guide.Components; j++)
        {
            Minors<TV> unit = default;
            Minors<TV>.At(ref unit, j) = TV.Broadcast(1);
            guide.Cross(layer, guide.Stack.Moduli[layer], trial, ref unit);
            (Minors<TV>.At(ref below, j), Minors<TV>.At(ref scales, j)) = (Dot(weights, unit), unit.LogScale);
            largest = TV.Max(largest, unit.LogScale);
        }

        for (int j = 0; j < guide.Components; j++)
            Minors<TV>.At(ref below, j) *= Secular<TV>.Ratio(Minors<TV>.At(ref scales, j), largest);
        below.LogScale = weights.LogScale + largest;
        below.Normalise();
        return below;
    }

    /// <summary>Keeps the minors at the base of every layer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RecordStates(Waveguide<TV> guide, in Trial<TV> trial)
    {
        var stack = guide.Stack;
        if (states.Length <= stack.Last)
            states = new Minors<TV>[stack.Last + 1];

        var minors = guide.Start(stack.Moduli[stack.Last], trial);
        for (int i = stack.Last; i >= guide.First; i--)
        {
            minors.Normalise();
            states[i] = minors;
            guide.Cross(i, stack.Moduli[i], trial, ref minors);
        }
    }

    /// <summary>In a sphere, thickening any layer above this one also lowers it to a smaller radius.</summary>
    private void AddSinking(Waveguide<TV> guide, int layer, in Trial<TV> trial, in Minors<TV> weights, Span<TV> above)
    {
        var original = guide.Stack.Layers[layer];
        var by = TV.Broadcast(Step / guide.Stack.Curvature);
        var slope = (Weigh(guide, layer, original with { Top = original.Top + by }, trial, weights)
            - Weigh(guide, layer, original with { Top = original.Top - by }, trial, weights)) / (by + by);
        foreach (ref var kernel in above)
            kernel += slope;
    }

    /// <summary>The secular function with one layer replaced.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private TV Weigh(Waveguide<TV> guide, int index, in LayerLanes<TV> layer, in Trial<TV> trial, in Minors<TV> weights)
    {
        Unsafe.SkipInit(out Moduli<TV> moduli);
        moduli.Set(layer, guide.Stack.LogFrequency);
        var minors = index == guide.Stack.Last ? guide.Start(moduli, trial) : states[index];
        guide.Cross(index, moduli, trial, ref minors);
        return Dot(weights, minors) * Secular<TV>.Ratio(minors.LogScale, -weights.LogScale);
    }
}
