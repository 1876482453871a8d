using System.Diagnostics.CodeAnalysis;
using Terrane.Earth;
using Terrane.Inversion;
using Terrane.Numerics;

namespace Terrane.Tomography;

/// <summary>The unknowns, χ² and λ that the inversion of a test ended with.</summary>
internal sealed record TestOutcome(double[] Values, double Chi2, double Smoothing)
{
    public static Packing<TestOutcome> Packing { get; } = new(
        (writer, outcome) => writer.WriteValues<double>([outcome.Chi2, outcome.Smoothing, .. outcome.Values]),
        reader => reader.ReadValues<double>() switch { var all => new(all[2..], all[0], all[1]) });

    public static TestOutcome Of(Outcome outcome, Unknowns unknowns) =>
        new(unknowns.Of(((State)outcome.Final.State).Model), outcome.Final.Chi2, outcome.History[^1].Smoothing);
}

/// <summary>
/// An inversion to be appraised, with its own geometry, errors and settings. For a planned survey the model is the one
/// that was given, and there are no times.
/// </summary>
/// <param name="Problem">The problem as it was first posed.</param>
/// <param name="Model">The model that it ended with, and its coverage.</param>
/// <param name="Smoothing">The λ that it ended with; NaN if it had none.</param>
/// <param name="Chi2">The χ² that it reached; NaN if it had no times.</param>
internal sealed record FinishedRun(Problem Problem, VelocityModel Model, double Smoothing, double Chi2)
{
    /// <summary>A test's model is near its start, so a few steps reach it.</summary>
    private const int TestIterations = 5;

    /// <summary>Runs smaller than this, in picks times nodes, go one to a worker; larger ones share the workers.</summary>
    private const double SmallRun = 3e8;

    /// <summary>
    /// Synthetic noise is this many times the stated errors, so as to be as large as what the run left unexplained.
    /// </summary>
    public double NoiseScale => Math.Sqrt(Chi2 > Problem.Settings.TargetChi2 ? Chi2 : Problem.Settings.TargetChi2!.Value);

    /// <summary>
    /// What the picks chose, if the model was made so. Its errors are then in the problem, and its delays out of it.
    /// </summary>
    public Estimate? Estimate { get; private init; }

    /// <summary>Whether the tests invert with the estimate, as the run did, and not with a λ.</summary>
    [MemberNotNullWhen(true, nameof(Estimate))]
    public bool UsesEstimate => Estimate is not null && double.IsNaN(Smoothing);

    public static FinishedRun Of(TomographyResult result) => result.Estimate is { } estimate
        ? Of(estimate, result.Model, double.NaN)
        : new(result.Problem, result.Model, result.Smoothing, result.TrustedChi2);

    /// <summary>From what a results folder holds. An estimate is not stored, and is found again from the model.</summary>
    public static FinishedRun Of(
        PickSet picks, TomographySettings settings, VelocityModel model, double smoothing, double chi2, RunContext run)
    {
        var problem = Problem.Prepare(picks, settings, run, _ => { });
        static IEnumerable<int> Layout(VelocityModel model) =>
            model.Layers.Select(layer => layer.Grid.Count)
                .Concat(model.Boundaries.Concat(model.Reflectors).Select(surface => surface.Depths.Length));

        // A later stage starts from the stage before, which is not stored. The final model then stands in for it.
        if (!Layout(problem.Start).SequenceEqual(Layout(model)))
            problem = problem with { Start = model, HasFittedProfile = false };
        if (!problem.Settings.EstimatesNoise)
            return new(problem, model, smoothing, chi2);

        var layout = new Unknowns(problem);
        return Of(Estimate.From(problem, layout, layout.Of(model), run), model, smoothing);
    }

    /// <summary>The estimate, which is made now if the run had none.</summary>
    public Estimate Estimated(RunContext run)
    {
        var layout = new Unknowns(Problem);
        bool isPlanned = !Problem.Survey.HasTimes;
        return Estimate ?? Estimate.From(
            isPlanned ? From(Model, TimesThrough(Model, run)) : Problem, layout, layout.Of(Model), run, isPlanned);
    }

    /// <summary>Runs several inversions.</summary>
    public TestOutcome[] Each(int count, string key, string stage, RunContext run, Func<int, RunContext, TestOutcome> invert)
    {
        double size = (double)Problem.Observations.Length * Model.Layers.Sum(layer => layer.Grid.Count);
        var tests = run.Share(key, stage, count, TestOutcome.Packing);
        return size < SmallRun && count >= run.Work.Workers ? tests.Map(item => invert(item, run.Inner)) : tests.InTurn(invert);
    }

    /// <summary>The problem of finding a change from some model, with the run's own smoothing, to fit some times.</summary>
    public Problem From(VelocityModel start, IEnumerable<double> times, int iterations = TestIterations)
    {
        bool searches = double.IsNaN(Smoothing);
        return Problem with
        {
            Start = start,
            Survey = Problem.Survey with
            {
                Observations = [.. Problem.Observations.Zip(times, (one, time) => one with { Time = time })
                    .Where(one => !double.IsNaN(one.Time))],
            },
            Settings = Problem.Settings with
            {
                RoughnessOf = RoughnessOf.Change,
                Smoothing = searches ? Problem.Settings.Smoothing : Smoothing,
                TargetChi2 = NoiseScale * NoiseScale,
                MaxIterations = Problem.Settings.Method == TomographyMethod.BackProjection ? 60
                    : searches ? 2 * iterations
                    : iterations,
            },
        };
    }

    /// <summary>Some times with fresh noise added.</summary>
    public double[] WithNoise(IEnumerable<double> times, RandomStream random) =>
        [.. times.Zip(Problem.Observations, (time, observation) => time + NoiseScale * observation.Error * random.Normal())];

    /// <summary>The noise-free times of the survey through a model.</summary>
    public IEnumerable<double> TimesThrough(VelocityModel model, RunContext run) =>
        new TravelTimeInversion(Problem, run).Predictor.Predict(model, run).Select(prediction => prediction.Time);

    /// <summary>The model with a field added at every free node and surface point, from a value for each unknown.</summary>
    /// <param name="model">The model to add to.</param>
    /// <param name="field">The field's name.</param>
    /// <param name="values">One for each unknown.</param>
    /// <param name="velocityScale">Turns a value at a velocity node into the field's unit.</param>
    public VelocityModel Mark(VelocityModel model, string field, double[] values, double velocityScale = 1)
    {
        var unknowns = new Unknowns(Problem);
        float[] Part(GridBlock block, double scale) =>
            [.. Unknowns.Part(values, block).ToArray().Select(value => (float)(scale * value))];
        Surface Marked(Surface surface, GridBlock? block) =>
            block is null ? surface : surface with { Fields = surface.Fields.SetItem(field, Part(block, 1)) };

        Surface[] surfaces = [.. unknowns.Surfaces.Select((block, k) => Marked(model.SurfaceAt(k), block))];
        return model.With(
            model.Layers.Select((layer, k) =>
                unknowns.Velocities[k] is { } block ? layer.With(field, Part(block, velocityScale)) : layer),
            surfaces[..model.Layers.Length],
            surfaces[model.Boundaries.Length..]);
    }

    /// <summary>
    /// A value for each unknown, from functions of a velocity node's and a surface node's position; 0 for the others.
    /// </summary>
    public double[] Fill(Func<int, Point3, double> ofVelocity, Func<int, Point3, double> ofSurface)
    {
        var unknowns = new Unknowns(Problem);
        double[] values = new double[unknowns.Count];
        foreach (var (k, block) in unknowns.Velocities.Index())
        {
            for (int node = 0; node < (block?.Count ?? 0); node++)
                values[block!.Offset + node] = ofVelocity(k, Model.FromGrid(k, block.Grid.Node(node)));
        }

        foreach (var (k, block) in unknowns.Surfaces.Index())
        {
            for (int node = 0; node < (block?.Count ?? 0); node++)
                values[block!.Offset + node] = ofSurface(k, Model.SurfaceAt(k).Node(node));
        }

        return values;
    }

    /// <summary>Whether rays pass each unknown's node.</summary>
    public bool[] Covered()
    {
        var unknowns = new Unknowns(Problem);
        bool[] covered = new bool[unknowns.Count];
        var fields = unknowns.Velocities.Select((block, k) => (block, Model.Layers[k].Fields))
            .Concat(unknowns.Surfaces.Select((block, k) => (block, Model.SurfaceAt(k).Fields)));
        foreach (var (block, named) in fields.Where(entry => entry.block is not null && entry.Fields.ContainsKey(Field.Coverage)))
            Array.ConvertAll(named[Field.Coverage], sum => sum > 0).CopyTo(covered, block!.Offset);
        return covered;
    }

    /// <summary>A point's true distances east and north of the model's first corner, and its depth below the ground, m.</summary>
    public Point3 Measure(Point3 point) => new(
        (point.X - Problem.Design.Low.X) * Problem.Design.Narrowing,
        point.Y - Problem.Design.Low.Y,
        point.Z - Model.Ground.DepthAt(point.X, point.Y));

    public void RequireTimes(string test)
    {
        if (!Problem.Survey.HasTimes)
        {
            throw new InputException(
                $"The {test} inverts the observed times, and this survey has none.",
                "Try the checkerboard, spike or layer-cake test.");
        }
    }

    private static FinishedRun Of(Estimate estimate, VelocityModel model, double smoothing) =>
        new(estimate.AsStated(), model, smoothing, 1) { Estimate = estimate };
}
