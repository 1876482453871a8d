using Terrane.Earth;
using Terrane.Numerics;
using Terrane.Traveltimes;

namespace Terrane.Tomography;

/// <summary>The times of a survey through a given model, which is used as it stands and not put on any grid of nodes.</summary>
/// <param name="Model">The model as it was placed on the survey's ground.</param>
/// <param name="Fits">One for each pick.</param>
/// <param name="Grid">The propagation grid.</param>
/// <param name="Warnings">What the user should know.</param>
internal sealed record ForwardResult(
    VelocityModel Model, IReadOnlyList<PickFit> Fits, PropagationGrid Grid, IReadOnlyList<string> Warnings)
{
    /// <summary>Bending stops at this part of the time across a cell.</summary>
    private const double Tolerance = 3e-4;

    /// <summary>How many of the times include a delay of their source or station.</summary>
    public int Delayed { get; private init; }

    /// <param name="picks">The survey; its times may be absent.</param>
    /// <param name="model">The model.</param>
    /// <param name="settings">The phases, ground and solver. Here the spacings are those of the propagation grid.</param>
    /// <param name="run">The workers.</param>
    /// <param name="terms">The delays and hypocentres that were found with the model, if they are to be applied.</param>
    public static ForwardResult Of(
        PickSet picks, VelocityModel model, TomographySettings settings, RunContext run, TimeTerms? terms = null)
    {
        List<string> warnings = [.. picks.Warnings];
        var given = picks.Picks;
        Pick Relocated(Pick pick) => pick with { Source = terms.SourceOf(pick)?.Found ?? pick.Source };
        if (terms is not null)
            picks = picks with { Picks = [.. given.Select(Relocated)] };
        settings = settings with { StartingModel = model };
        var survey = SurveyCheck.ToPredict(picks, settings, warnings.Add);
        if (survey.Phases.FirstOrDefault(phase => !model.Has(phase.Wave)) is { } lacking)
        {
            throw new InputException(
                $"The picks have {lacking.Wave} waves, but the model has no {lacking.Wave} velocity.",
                "Add it to the model, or set --wave.");
        }

        var noGuess = new Lazy<ModelGuess>(() => throw new InputException(
            "A phase names a boundary or reflector that the model does not have.",
            "Give a layered model, or give the surface with --reflector."));
        (model, survey) = StartingModel.Layered(StartingModel.Draped(model, survey.Site), survey, settings, noGuess);

        var design = Design(survey, model, settings);
        MemoryCheck.Require(design, survey, settings, inverts: false, run);
        var grid = design.PropagationGrid();
        double bottom = double.IsFinite(model.Bottom) ? model.Bottom : design.Bottom;
        model = model.With(bottom: Math.Max(bottom, model.Boundaries[^2].Depths.Max()));
        double tolerance = Tolerance * grid.Finest / model.Layers[^1].Velocity(model.MainWave)!.Average();
        run.Report("Tracing rays", 0);
        var predictor = new Predictor(survey.Observations, grid, settings.Solver, _ => tolerance, run);
        var predictions = predictor.Predict(model, run, withPaths: true);

        int delayed = terms is null ? 0 : Delay(predictions, survey.Observations, given, terms);
        if (terms is { IsEmpty: false } && delayed == 0)
            warnings.Add("No source or station of these picks is where one of the run's was, so its delays were not applied.");

        double[] offsets = Means(survey.Observations, predictions);
        var fits = PickFit.ForAll(survey, (i, pick) => new(pick)
        {
            Predicted = predictions[i].Time - offsets[i],
            Note = predictions[i].Note,
            Observation = survey.Observations[i],
            Path = predictions[i].Path,
        });
        foreach (var (reason, count) in fits.Where(fit => !fit.IsUsed).CountBy(fit => fit.Note!))
            warnings.Add($"{count} picks have no time: {reason}.");
        warnings.AddRange(
            TimeCheck.OfPredictions(fits.Where(fit => !fit.Pick.IsRelative).Select(fit => (fit.Pick.Time, fit.Predicted))));
        return new(model, fits, grid, warnings) { Delayed = delayed };
    }

    /// <summary>Adds the delays to the predictions, and returns how many have one.</summary>
    private static int Delay(Prediction[] predictions, Observation[] observations, IReadOnlyList<Pick> picks, TimeTerms terms)
    {
        int delayed = 0;
        foreach (var (i, one) in observations.Index())
        {
            var (source, station) = (terms.SourceOf(picks[one.Pick]), terms.StationOf(picks[one.Pick], one.Wave));
            predictions[i] = predictions[i] with { Time = predictions[i].Time + (source?.Delay ?? 0) + (station?.Delay ?? 0) };
            delayed += (source ?? station) is null ? 0 : 1;
        }

        return delayed;
    }

    /// <summary>For a teleseism, the mean of its predicted delays, which relative residuals do not have; otherwise 0.</summary>
    private static double[] Means(Observation[] observations, Prediction[] predictions)
    {
        var means = Enumerable.Range(0, observations.Length).Where(i => !observations[i].IsLocal && predictions[i].HasRay)
            .GroupBy(i => observations[i].SourceNumber)
            .ToDictionary(members => members.Key, members => members.Average(i => predictions[i].Time));
        return [.. observations.Select(one => one.IsLocal ? 0 : means.GetValueOrDefault(one.SourceNumber))];
    }

    /// <summary>A grid as fine as the model's own detail, within a budget of nodes.</summary>
    private static GridDesign Design(Survey survey, VelocityModel model, TomographySettings settings)
    {
        double own = model.Bottom - model.Ground.Depths.Max();
        bool keepsOwn = double.IsFinite(own) && !(model.IsLaterallyUniform && own > 2 * Reach.Generous(survey, model));
        double depth = keepsOwn ? own : 1.25 * Reach.Generous(survey, model);
        var box = new TomographySettings { MaxDepth = settings.MaxDepth ?? Math.Max(depth, 1), Region = settings.Region };
        var design = GridDesign.For(survey, box, depth);
        var (size, extent) = (design.High - design.Low, ModelExtent.Of(model));
        double area = size.X * size.Y;
        double across = design.IsFlat
            ? Math.Clamp(extent.Spacing.X / 2, size.X / 2000, size.X / 600)
            : Math.Clamp(Math.Min(extent.Spacing.X, extent.Spacing.Y), Math.Sqrt(area / 20_000), Math.Sqrt(area / 4000));
        across = settings.Spacing ?? across;
        int usualRows = design.IsFlat ? 300 : 60, fewestRows = settings.Spacing is null ? usualRows : 16;
        double down = settings.DepthSpacing ?? Math.Min(across, size.Z / fewestRows);
        return design with { Propagation = new(across, across, down) };
    }
}
