using Terrane.Earth;
using Terrane.Numerics;
using Terrane.Traveltimes;
using static Terrane.Tomography.Plausible;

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

    /// <summary>Refuses lengths, times and velocities that are out of all proportion to the survey, as in a wrong unit.</summary>
    public static void RequireScale(TomographySettings settings, Survey survey, Action<string> warn)
    {
        var picks = survey.Picks;
        void Refuse(bool isWrong, string cause, Unit bare)
        {
            if (isWrong)
                throw new InputException(cause, $"Give it with its unit: a bare number is taken as {bare.Symbol}.");
        }

        // Reflections and teleseisms go deeper than their survey is wide.
        var direct = survey.Direct();
        bool isShallow = survey.Phases.All(phase => phase.Kind == PhaseKind.First) && !survey.HasTeleseisms;
        double size = survey.Size(), longest = survey.Local.Select(one => one.Time).DefaultIfEmpty(double.NaN).Max();
        double widest = isShallow ? size : Math.Max(20 * size, Fastest * longest);
        (string Name, double? Value, double Most)[] lengths =
        [
            ("spacing", settings.Spacing, 2), ("depth spacing", settings.DepthSpacing, 2),
            ("thinning distance", settings.Thinning, 1),
            ("narrowest smoother", settings.Schedule.Smoothers.Min(width => (double?)width), 2),
            ("least of the offsets", settings.Schedule.Offsets.Min(offset => (double?)offset), 2),
            ("greatest depth", settings.StartingModel is { IsLaterallyUniform: false } ? null : settings.MaxDepth, 20),
        ];
        foreach (var (name, value, _) in lengths.Where(entry => size > 0 && entry.Value > entry.Most * widest))
            Refuse(true, $"The {name} is {Length(value!.Value)}, but the survey is only {Length(size)} across.",
                picks.LengthUnit);
        Refuse(
            settings.MaxDepth < 1e-3 * size,
            $"The greatest depth is only {Length(settings.MaxDepth ?? 0)}, under a survey {Length(size)} across.",
            picks.LengthUnit);

        double speed = SpeedOf(Statistics.Selection(direct, 2000)), time = Statistics.Median(direct.Select(one => one.Time));
        var perSecond = picks.LengthUnit.PerSecond;
        string Against(string what, double? value) =>
            $"The {what} is {Number(value ?? 0)} m/s, but the picks average {Number(speed)} m/s.";
        Refuse(settings.MaxVelocity < speed / 2, Against("greatest velocity", settings.MaxVelocity), perSecond);
        Refuse(settings.MinVelocity > 4 * speed, Against("least velocity", settings.MinVelocity), perSecond);
        Refuse(
            settings.WaterVelocity is < 1000 or > 2000,
            $"No water has a velocity of {Number(settings.WaterVelocity ?? 0)} m/s.", perSecond);
        Refuse(
            settings.Error > time || (survey.Local.Length == 0 && settings.Error > 5),
            $"The pick error is {Time(settings.Error ?? 0)}, more than the times themselves.", picks.TimeUnit);
        if (settings.Error > 0.3 * time)
            warn($"The pick error, {Time(settings.Error.Value)}, is so large that almost any model fits. Check its unit.");
        if (settings.MaxVelocity > 10 * Fastest)
            warn($"The greatest velocity, {Number(settings.MaxVelocity.Value)} m/s, bounds nothing. Check its unit.");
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
