using Terrane.Earth;
using Terrane.Numerics;
using Terrane.Traveltimes;

namespace Terrane.Tomography;

/// <summary>An inversion ready to run, with every choice made.</summary>
/// <param name="Survey">The observations.</param>
/// <param name="Start">The starting model, on the nodes that are solved for.</param>
/// <param name="Design">The grids.</param>
/// <param name="Settings">The user's settings, with the open ones filled in.</param>
internal sealed record Problem(Survey Survey, VelocityModel Start, GridDesign Design, TomographySettings Settings)
{
    /// <summary>The error given to picks that had none, s; NaN if all had one.</summary>
    public double EstimatedError { get; init; } = double.NaN;

    public Observation[] Observations => Survey.Observations;

    /// <summary>The waves whose velocity is solved for, P first.</summary>
    public Wave[] Waves => [.. Survey.Phases.Select(phase => phase.Wave).Distinct().Order()];

    public static Problem Prepare(PickSet picks, TomographySettings settings, RunContext run, Action<string> warn)
    {
        settings = settings with { StartingModel = settings.StartingModel ?? picks.StartingModel };
        SettingsCheck.Require(settings);
        var survey = SanityCheck.Inside(Survey.Of(picks, settings, toFit: true, warn), settings, warn);
        SanityCheck.RequirePlausible(survey, warn);
        (survey, double estimated) = PickErrors.Assign(survey, settings);

        var (model, guess) = settings.StartingModel is { } given ? FromUser(given, survey) : FromPicks(survey, run);
        (model, survey) = StartingModel.Layered(model, survey, settings, guess);
        bool merge = survey.Phases.All(phase => phase.Kind is PhaseKind.First or PhaseKind.Float) && settings.HeldLayers.Count + settings.HeldBoundaries.Count == 0;
        SettingsCheck.RequireLayers(settings, model);

        // The user's grid is checked before the starting model is fitted, so that a hopeless one is refused at once.
        var rough = GridDesign.For(survey, new() { Region = settings.Region }, Reach.Generous(survey, model));
        MemoryCheck.Require(GridDesign.For(survey, settings, rough.Depth / 2), survey, settings, inverts: true, run.Work.Workers);
        double depth = double.IsFinite(model.Bottom) && !model.IsLaterallyUniform ? model.Bottom - Math.Max(model.Ground.Depths.Max(), rough.IsSpherical ? 0 : double.MinValue) : double.NaN;
        if (settings.StartingModel is null && survey.Local.Any() && survey.HasTimes)
            model = ProfileFit.Fit(survey, model, rough.OneDimensional(), merge && model.Reflectors.Length == 0 && !rough.IsSpherical ? RoughnessOf.Model : RoughnessOf.Change, run);

        var design = GridDesign.For(survey, settings, double.IsNaN(depth) ? Reach.Measured(survey, model, rough.OneDimensional(), settings.StartingModel is null, run) : depth);
        MemoryCheck.Require(design, survey, settings, inverts: true, run.Work.Workers);
        Reach.RequireRoom(survey, model, design);
        var problem = new Problem(survey, model, design, settings) { EstimatedError = estimated };
        var start = Regridding.Onto(model, design, settings, problem.Waves, merge);
        return problem with { Start = start, Settings = Resolved(settings, survey, start, design, problem.Waves, warn) };
    }

    private static (VelocityModel Model, Lazy<ModelGuess> Guess) FromUser(VelocityModel given, Survey survey)
    {
        var model = StartingModel.Draped(given, survey.Site);
        return (model, new(() => new ModelGuess(survey).Following(model)));
    }

    /// <summary>A smooth model. If boundaries are to be found, the refractions above them are fitted first, to find them with.</summary>
    private static (VelocityModel Model, Lazy<ModelGuess> Guess) FromPicks(Survey survey, RunContext run)
    {
        var guess = new ModelGuess(survey);
        var model = StartingModel.Guessed(survey, guess);
        Phase[] first = [Phase.First with { Wave = guess.Wave }];
        Observation[] shallow = [.. survey.Local.Where(one => one.Wave == guess.Wave && guess.IsShallow(one.Phases[0])).Select(one => one with { Phases = first })];
        if (guess.IsGlobal || shallow.Length == 0 || survey.Phases.All(phase => phase.Kind == PhaseKind.First))
            return (model, new(guess));

        survey = survey with { Observations = shallow };
        model = ProfileFit.Fit(survey, model, GridDesign.For(survey, new(), Reach.Generous(survey, model)).OneDimensional(), RoughnessOf.Model, run);
        return (model, new(guess.Following(model)));
    }

    /// <summary>A smooth profile is left to the picks. With boundaries, or in a volume, rays are too few to find the trend again.</summary>
    private static RoughnessOf UsualRoughness(Survey survey) =>
        survey.Site.Frame is ProfileFrame && survey.Phases.All(phase => phase.Kind == PhaseKind.First) ? RoughnessOf.Model : RoughnessOf.Anomaly;

    /// <summary>Fills in the settings that depend on the model and the grid.</summary>
    public static TomographySettings Resolved(
        TomographySettings settings, Survey survey, VelocityModel start, GridDesign design, Wave[] waves, Action<string> warn)
    {
        var rock = start.Layers.Where(layer => !layer.IsWater).SelectMany(layer => layer.Velocity(waves[0])!).ToList();
        double slowest = rock.Min(), fastest = rock.Max();

        // Nothing in the top kilometre is faster than fresh gabbro, and nothing in the crust than the mantle.
        double ceiling = (design.Depth < 1e3 ? 6500 : 8500) / (waves[0] == Wave.P ? 1 : ModelGuess.VpOverVs);
        var size = design.High - design.Low;
        return settings with
        {
            Spacing = design.Spacing,
            DepthSpacing = design.DepthSpacing,
            DeepSpacing = design.DeepSpacing,
            MaxDepth = design.Depth,
            PropagationSpacing = design.Propagation.X,
            PropagationDepthSpacing = design.Propagation.Z,
            MinVelocity = settings.MinVelocity ?? Nice.Digits(Math.Min(0.25 * slowest, 0.5 * (settings.MaxVelocity ?? slowest)), 2),
            MaxVelocity = settings.MaxVelocity ?? Nice.Digits(Math.Max(Math.Clamp(ceiling, 1.12 * fastest, 3 * fastest), 2 * (settings.MinVelocity ?? 0)), 2),
            TargetChi2 = settings.TargetChi2 ?? Target(survey, settings, warn),
            RoughnessOrder = settings.RoughnessOrder ?? (settings.Method == TomographyMethod.Subspace ? 2 : 1),
            RoughnessOf = settings.RoughnessOf ?? (settings.Method == TomographyMethod.Subspace ? RoughnessOf.Change : UsualRoughness(survey)),
            VerticalWeight = settings.VerticalWeight ?? Nice.Digits(Math.Clamp(0.7 * design.Depth / Math.Max(size.X * design.Narrowing, size.Y), 0.1, 1), 1),
            MaxIterations = settings.MaxIterations ?? (settings.Method == TomographyMethod.BackProjection ? 60 : 30),
        };
    }

    /// <summary>1, unless a file's errors are far above the scatter of its picks: then almost any model would fit.</summary>
    private static double Target(Survey survey, TomographySettings settings, Action<string> warn)
    {
        const double Overstated = 3;
        if (settings.Error is not null || settings.RelativeError is not null || survey.HasTeleseisms || !survey.HasTimes)
            return 1;

        double stated = Statistics.Median(survey.Local.Select(observation => observation.Error)), scatter = 0.7 * PickErrors.Estimate(survey);
        if (stated < Overstated * scatter || stated < 0.1 * Statistics.Median(survey.Local.Select(observation => observation.Time)))
            return 1;

        double target = Nice.Digits(Math.Pow(scatter / stated, 2), 2);
        warn($"The file's errors ({stated * 1e3:G3} ms) are far above the scatter of its picks ({scatter * 1e3:G2} ms), so the target χ² is {target}. "
            + "Set --target-chi2 1 to take them as they are.");
        return target;
    }
}
