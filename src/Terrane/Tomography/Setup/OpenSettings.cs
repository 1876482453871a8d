using Terrane.Earth;
using Terrane.Numerics;
using Terrane.Traveltimes;

namespace Terrane.Tomography;

/// <summary>Chooses the settings that the user left open.</summary>
internal static class OpenSettings
{
    /// <summary>
    /// Nothing near the surface is faster than fresh gabbro, and nothing in the crust than the mantle, m/s.
    /// </summary>
    private const double FastestShallow = 6500, FastestDeep = 8500;

    /// <summary>Fills in the settings that depend on the model and the grid.</summary>
    public static TomographySettings Resolve(
        TomographySettings settings, Survey survey, VelocityModel start, GridDesign design, Wave[] waves, Action<string> warn)
    {
        var (least, greatest) = VelocityBounds(settings, start, design, waves[0]);
        bool isSubspace = settings.Method == TomographyMethod.Subspace;
        return settings with
        {
            Spacing = design.Spacing,
            DepthSpacing = design.DepthSpacing,
            DeepSpacing = design.DeepSpacing,
            MaxDepth = design.Depth,
            PropagationSpacing = design.Propagation.X,
            PropagationDepthSpacing = design.Propagation.Z,
            MinVelocity = least,
            MaxVelocity = greatest,
            TargetChi2 = settings.TargetChi2 ?? (settings.EstimatesNoise ? 1 : Target(survey, settings, warn)),
            RoughnessOrder = settings.RoughnessOrder ?? (isSubspace ? 2 : 1),
            RoughnessOf = settings.RoughnessOf ?? (isSubspace ? RoughnessOf.Change : UsualRoughness(survey)),
            VerticalWeight = settings.VerticalWeight ?? VerticalWeight(design),
            MaxIterations = settings.MaxIterations
                ?? (settings.Method == TomographyMethod.BackProjection ? settings.Schedule.Updates : 30),
        };
    }

    private static (double Least, double Greatest) VelocityBounds(
        TomographySettings settings, VelocityModel start, GridDesign design, Wave wave)
    {
        var rock = start.Layers.Where(layer => !layer.IsWater).SelectMany(layer => layer.Velocity(wave)!).ToList();
        double slowest = rock.Min(), fastest = rock.Max();
        double ceiling = (settings.EstimatesNoise ? FastestDeep : double.Lerp(FastestShallow, FastestDeep, design.Crustal))
            / (wave == Wave.P ? 1 : ModelGuess.VpOverVs);
        double least = Math.Min(0.25 * slowest, 0.5 * (settings.MaxVelocity ?? slowest));
        double greatest = Math.Max(Math.Clamp(ceiling, 1.12 * fastest, 3 * fastest), 2 * (settings.MinVelocity ?? 0));
        return (settings.MinVelocity ?? Nice.Digits(least, 2), settings.MaxVelocity ?? Nice.Digits(greatest, 2));
    }

    /// <summary>
    /// A smooth profile is left to the picks. With boundaries, or in a volume, rays are too few to find the trend again.
    /// </summary>
    private static RoughnessOf UsualRoughness(Survey survey) =>
        survey.Site.Frame is ProfileFrame && survey.Phases.All(phase => phase.Kind == PhaseKind.First)
            ? RoughnessOf.Model
            : RoughnessOf.Anomaly;

    /// <summary>A model that is thin for its width may vary faster with depth than sideways.</summary>
    private static double VerticalWeight(GridDesign design)
    {
        var size = design.High - design.Low;
        double width = Math.Max(size.X * design.Narrowing, size.Y);
        return Nice.Digits(Math.Clamp(0.7 * design.Depth / width, 0.1, 1), 1);
    }

    /// <summary>1, unless a file's errors are far above the scatter of its picks: then almost any model would fit.</summary>
    private static double Target(Survey survey, TomographySettings settings, Action<string> warn)
    {
        const double Overstated = 3;
        if (settings.Error is not null || settings.RelativeError is not null || survey.HasTeleseisms || !survey.HasTimes)
            return 1;

        double stated = Statistics.Median(survey.Local.Select(one => one.Error));
        double typical = Statistics.Median(survey.Local.Select(one => one.Time));
        double scatter = stated < 0.1 * typical ? stated : 0.7 * PickErrors.Estimate(survey);
        if (stated < Overstated * scatter)
            return 1;

        double target = Nice.Digits(Math.Pow(scatter / stated, 2), 2);
        string remedy = stated > typical
            ? "Check that they are not milliseconds read as seconds."
            : "Set --target-chi2 1 to take them as they are.";
        warn($"The file's errors ({Plausible.Time(stated)}) are far above the scatter of its picks "
            + $"({Plausible.Time(Nice.Digits(scatter, 2))}), so the target χ² is {Plausible.Number(target)}. {remedy}");
        return target;
    }
}
