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
    private const int FewestForProfile = 150;

    /// <summary>The error given to picks that had none, s; NaN if all had one.</summary>
    public double EstimatedError { get; init; } = double.NaN;

    /// <summary>Whether the start is one smooth profile that was fitted to the picks.</summary>
    public bool HasFittedProfile { get; init; }

    /// <summary>Whether the user set the vertical weight.</summary>
    public bool IsFlatnessGiven { get; init; }

    public Observation[] Observations => Survey.Observations;

    /// <summary>The waves whose velocity is solved for, P first.</summary>
    public Wave[] Waves => [.. Survey.Phases.Select(phase => phase.Wave).Distinct().Order()];

    public static Problem Prepare(PickSet picks, TomographySettings settings, RunContext run, Action<string> warn)
    {
        settings = settings with { StartingModel = settings.StartingModel ?? picks.StartingModel };
        var survey = SurveyCheck.ToInvert(picks, settings, warn);
        settings = settings with { EstimatesNoise = settings.LeavesNoiseOpen && survey.HasTimes && settings.MaxIterations != 0 };
        (survey, double estimated) = PickErrors.Assign(survey, settings);

        var (model, guess) = settings.StartingModel is { } given ? FromUser(given, survey) : FromPicks(survey, run);
        (model, survey) = StartingModel.Layered(model, survey, settings, guess);
        SettingsCheck.RequireLayers(settings, model);
        bool merge = LayerMerging.IsAllowed(survey, settings);

        // The user's grid is checked before the starting model is fitted, so that a hopeless one is refused at once.
        var rough = GridDesign.For(survey, new() { Region = settings.Region }, Reach.Generous(survey, model));
        MemoryCheck.Require(GridDesign.For(survey, settings, rough.Depth / 2), survey, settings, inverts: true, run);
        double? ownDepth = OwnDepth(model, rough.IsSpherical);
        bool isGuess = settings.StartingModel is null, isSmooth = false;
        if (isGuess && survey.Local.Length > 0 && survey.HasTimes)
        {
            // Smoothing a whole profile flattens its ends, which matters where instruments are buried there.
            var ground = model.Ground;
            bool isBuried = survey.Ends.Any(end => end.Z - ground.DepthAt(end.X, end.Y) > 0.5 * rough.Depth);
            isSmooth = merge && model.Reflectors.Length == 0 && !rough.IsSpherical && !isBuried;
            (model, double chi2) =
                ProfileFit.Fit(survey, model, rough.OneDimensional(), isSmooth ? RoughnessOf.Model : RoughnessOf.Change, run);

            // Where level ground already fits, smoothing the whole model could only flatten the gradient that the picks show.
            // A few picks do not show it: the profile then has as many unknowns, and has fitted their noise.
            if (chi2 <= (settings.TargetChi2 ?? 1) && survey.Local.Length > FewestForProfile
                && settings.Method != TomographyMethod.Subspace)
                settings = settings with { RoughnessOf = settings.RoughnessOf ?? RoughnessOf.Anomaly };
        }

        double depth = ownDepth ?? Reach.Measured(survey, model, rough.OneDimensional(), isFitted: isGuess, run);
        var design = GridDesign.For(survey, settings, depth);
        MemoryCheck.Require(design, survey, settings, inverts: true, run);
        Reach.RequireRoom(survey, model, design);
        var problem = new Problem(survey, model, design, settings)
        {
            EstimatedError = estimated,
            HasFittedProfile = isSmooth,
            IsFlatnessGiven = settings.VerticalWeight is not null,
        };
        var start = Regridding.Onto(model, design, settings, problem.Waves, merge);
        if (merge && !isGuess && model.IsLaterallyUniform && model.Layers.Length > start.Layers.Length
            && Regridding.Onto(model, design, settings, problem.Waves, merge: false) is var layered
            && !LayerMerging.KeepsTimes(survey, layered, start, design, settings.Solver, run))
            start = layered;
        var resolved = OpenSettings.Resolve(settings, survey, start, design, problem.Waves, warn);
        return problem with { Start = start, Settings = resolved };
    }

    /// <summary>The same problem with another error for each observation.</summary>
    public Problem WithErrors(IEnumerable<double> errors) => this with
    {
        Survey = Survey with { Observations = [.. Observations.Zip(errors, (one, error) => one with { Error = error })] },
    };

    /// <summary>The same problem with another time for each observation.</summary>
    public Problem WithTimes(IEnumerable<double> times) => this with
    {
        Survey = Survey with { Observations = [.. Observations.Zip(times, (one, time) => one with { Time = time })] },
    };

    /// <summary>How far a gridded model reaches below its lowest ground, m; null if the rays must decide.</summary>
    private static double? OwnDepth(VelocityModel model, bool isSpherical)
    {
        if (!double.IsFinite(model.Bottom) || model.IsLaterallyUniform)
            return null;

        double lowestGround = model.Ground.Depths.Max();
        return model.Bottom - GridDesign.Datum(lowestGround, model.Bottom, isSpherical);
    }

    private static (VelocityModel Model, Lazy<ModelGuess> Guess) FromUser(VelocityModel given, Survey survey)
    {
        var model = StartingModel.Draped(given, survey.Site);
        return (model, new(() => new ModelGuess(survey).Following(model)));
    }

    /// <summary>
    /// A smooth model. If boundaries are to be found, the refractions above them are fitted first, to find them with.
    /// </summary>
    private static (VelocityModel Model, Lazy<ModelGuess> Guess) FromPicks(Survey survey, RunContext run)
    {
        var guess = new ModelGuess(survey);
        var model = StartingModel.Guessed(survey, guess);
        Phase[] first = [Phase.First with { Wave = guess.Wave }];
        var refractions = survey.Local.Where(one => one.Wave == guess.Wave && guess.IsShallow(one.Phases[0]));
        Observation[] shallow = [.. refractions.Select(one => one with { Phases = first })];
        if (guess.IsGlobal || shallow.Length == 0 || survey.Phases.All(phase => phase.Kind == PhaseKind.First))
            return (model, new(guess));

        survey = survey with { Observations = shallow };
        var design = GridDesign.For(survey, new(), Reach.Generous(survey, model)).OneDimensional();
        model = ProfileFit.Fit(survey, model, design, RoughnessOf.Model, run).Model;
        return (model, new(guess.Following(model)));
    }
}
