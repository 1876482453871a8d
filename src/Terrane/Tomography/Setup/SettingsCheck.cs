using Terrane.Earth;

namespace Terrane.Tomography;

/// <summary>Refuses settings that make no sense.</summary>
internal static class SettingsCheck
{
    public static void Require(TomographySettings settings)
    {
        bool hasError = settings.Error is not null || settings.RelativeError is not null;
        (string Name, double? Value)[] positive =
        [
            ("target χ²", settings.TargetChi2),
            ("smoothing", settings.Smoothing),
            ("vertical weight", settings.VerticalWeight),
            ("least velocity", settings.MinVelocity),
            ("greatest velocity", settings.MaxVelocity),
            ("spacing", settings.Spacing),
            ("depth spacing", settings.DepthSpacing),
            ("deep spacing", settings.DeepSpacing),
            ("greatest depth", settings.MaxDepth),
            ("propagation spacing", settings.PropagationSpacing),
            ("propagation depth spacing", settings.PropagationDepthSpacing),
            ("water velocity", settings.WaterVelocity),
            ("boundary weight", settings.BoundaryWeight),
            ("thinning distance", settings.Thinning),
            ("subspace dimension", settings.SubspaceDimension),
            ("pick error", hasError ? (settings.Error ?? 0) + (settings.RelativeError ?? 0) : null),
        ];
        static bool IsPositive(double? value) => value is not { } number || (number > 0 && double.IsFinite(number));
        foreach (var (name, value) in positive.Where(entry => !IsPositive(entry.Value)))
            throw new InputException($"The {name} is {value}.", "Give a value above zero, or leave it out.");

        double?[] notNegative =
            [settings.Error, settings.RelativeError, settings.Damping, settings.MaxIterations, .. settings.Weights.Values];
        if (notNegative.Any(value => value is { } number && !(number >= 0 && double.IsFinite(number))))
        {
            throw new InputException(
                "An error, a weight, the damping or the number of iterations is negative.", "Give zero or more.");
        }

        if (settings.MinVelocity >= settings.MaxVelocity)
            throw new InputException("The least velocity is not below the greatest.", "Check their values and units.");
        if (settings.Nodes is { } nodes && (nodes.X < 2 || nodes.Y < 2 || nodes.Z < 2))
            throw new InputException("A grid needs at least two nodes each way.", "Give greater counts.");
        if (settings.RoughnessOrder is not (null or 1 or 2))
            throw new InputException($"The roughness order is {settings.RoughnessOrder}.", "Use 1 or 2.");
    }

    /// <summary>Refuses to hold what the model does not have.</summary>
    public static void RequireLayers(TomographySettings settings, VelocityModel model)
    {
        (string What, IReadOnlyList<int> Held, int Count)[] kinds =
        [
            ("layer", settings.HeldLayers, model.Layers.Length),
            ("boundary", settings.HeldBoundaries, model.Layers.Length - 1),
            ("floating reflector", settings.HeldReflectors, model.Reflectors.Length),
        ];
        foreach (var (what, held, count) in kinds.Where(kind => kind.Held.Any(number => number < 1 || number > kind.Count)))
        {
            throw new InputException(
                $"There is no {what} {held.First(number => number < 1 || number > count)} to hold: the model has {count}.",
                "Count from 1 at the top, the water included. Boundary K is the base of layer K.");
        }
    }
}
