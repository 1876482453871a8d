using Terrane.Inversion;
using Terrane.Numerics;

namespace Terrane.Tomography;

/// <summary>Assembles a tomography from the parts of the inversion core, and runs it.</summary>
internal sealed class TravelTimeInversion
{
    /// <summary>The names under which a loop is saved: with errors taken as stated, and with them estimated.</summary>
    public const string StatedKey = "inversion", EstimatedKey = "estimation";

    /// <summary>Bending stops at this part of a pick's error.</summary>
    private const double RayTolerance = 0.02;

    /// <summary>Errors that are yet to be estimated may prove as small as this part of the typical time.</summary>
    private const double FinestPicking = 0.005;

    private readonly RunContext run;
    private readonly IReadOnlyList<int> held;
    private readonly Func<Observation, double> tolerance;
    private double startingChi2;

    /// <param name="problem">The problem.</param>
    /// <param name="run">The workers.</param>
    /// <param name="held">Unknowns that may not change; only where errors are taken as stated.</param>
    public TravelTimeInversion(Problem problem, RunContext run, IReadOnlyList<int>? held = null)
    {
        (Problem, this.run, this.held, Unknowns) = (problem, run, held ?? [], new(problem));
        var settings = problem.Settings;
        double scale = RayTolerance * Math.Sqrt(Math.Min(1, settings.TargetChi2!.Value));
        double finest = FinestPicking * Statistics.Median(problem.Survey.Local.Select(one => one.Time));
        tolerance = one => scale * (settings.EstimatesNoise && one.IsLocal ? double.MinNumber(one.Error, finest) : one.Error);
        Predictor = new(problem.Observations, problem.Design.PropagationGrid(), settings.Solver, tolerance, run);
        Inverse = Pose(problem.Survey);
    }

    /// <summary>Out of the target's reach, λ stops falling where a threefold cut gains less than this part of χ².</summary>
    public double Knee { get; init; } = 0.07;

    /// <summary>The χ² of the picks' own scatter.</summary>
    public Lazy<double> NoiseChi2 { get; init; } = new(0.0);

    public Problem Problem { get; }

    public Unknowns Unknowns { get; }

    public Predictor Predictor { get; }

    public InverseProblem Inverse { get; }

    public Penalty Penalty => field ??= new SmoothnessPenalty(Problem, Unknowns).Holding(held);

    /// <summary>The error of the predicted times themselves, s.</summary>
    public double ForwardError => 2 * Statistics.Median(Problem.Observations.Select(tolerance));

    /// <summary>The same unknowns and rays with other errors.</summary>
    public InverseProblem Pose(Survey survey) => new(Unknowns, new TravelTimes(survey, Unknowns, Predictor))
    {
        Outliers = new(Problem.Settings.Robust, Math.Sqrt(Problem.Settings.TargetChi2!.Value)),
    };

    /// <summary>Traces the rays of the state nearest to some values; by default the start.</summary>
    public Fit Evaluate(double[]? values = null)
    {
        var fit = Inverse.Evaluate(values ?? Unknowns.Of(Problem.Start), run);
        return fit.Predicted > 0 ? fit : throw new InputException(
            $"No pick has a ray: {TravelTimes.PredictionsOf(fit)[0].Note}.", "Check the phases against the model's layers.");
    }

    /// <summary>Inverts with the errors as they are stated, from the starting model or from some other values.</summary>
    public Outcome Run(double[]? from = null)
    {
        var settings = Problem.Settings;
        var target = new MisfitTarget(settings.TargetChi2!.Value, NoiseChi2);
        IStepSolver Solver() => settings.Method == TomographyMethod.Subspace
            ? new SubspaceSteps(Penalty.Regulariser, Unknowns.Classes, settings.SubspaceDimension, run)
            : new LsqrSteps(Penalty.Regulariser, run);
        IUpdateRule rule = settings.Method == TomographyMethod.BackProjection ? new BackProjectionRule(this, run)
            : settings.Smoothing is { } smoothing ? new FixedWeightRule(Penalty, Solver(), smoothing, run)
            : new TargetMisfitRule(Penalty, Solver(), target, run)
            {
                Knee = Knee,
                Floor = SmoothnessPenalty.Floor(Problem.Design),
            };
        return Run(rule, Evaluate(from), settings.Smoothing is null ? target : null, StatedKey);
    }

    /// <summary>Inverts, and lets the picks choose their noise and the prior. The rule holds what they chose.</summary>
    /// <param name="from">Where to start; null for the starting model.</param>
    /// <param name="isPlanned">Whether the times are made up, so that the stated errors and the first beliefs must serve.</param>
    public (Outcome Outcome, EvidenceRule Rule) Estimate(double[]? from, bool isPlanned)
    {
        var first = Evaluate(from);
        var noise = isPlanned ? NoiseModel.Stated(Inverse) : NoiseEstimate.Guess(Inverse, first, ForwardError);
        var prior = EarthPrior.Of(Problem, Unknowns, Statistics.Median(noise.Errors()));
        var rule = new EvidenceRule(prior, noise, ForwardError, run) { IsFixed = isPlanned };
        return (Run(rule, first), rule);
    }

    public Outcome Run(EvidenceRule rule, Fit first) => Run(rule, first, null, EstimatedKey);

    private Outcome Run(IUpdateRule rule, Fit first, MisfitTarget? target, string key) =>
        new InversionLoop(Inverse, rule, Problem.Settings.MaxIterations!.Value, run)
        {
            Target = target,
            Checkpoint = run.Checkpoint?.Next(key),
            Roughness = values => Penalty.Roughness(values, run),
            Observer = Report,
        }.Run(first);

    private void Report(int number, Fit fit)
    {
        // Progress is how far χ² has come, on a log scale, or the iterations used if that is more. An estimate has no target,
        // and takes about ten.
        var settings = Problem.Settings;
        double target = settings.TargetChi2!.Value;
        startingChi2 = number == 0 ? fit.TrustedChi2 : startingChi2;
        double closed = settings.EstimatesNoise ? number / (number + 3.0)
            : startingChi2 > target
            ? 0.85 * Math.Log(startingChi2 / Math.Max(fit.TrustedChi2, target)) / Math.Log(startingChi2 / target)
            : 0;
        string detail = $"iteration {number}: RMS {fit.Rms * 1e3:G3} ms" + (settings.EstimatesNoise ? "" : $", χ² {fit.Chi2:G3}");
        run.Report("Inverting", Math.Max(closed, number / (settings.MaxIterations!.Value + 1.0)), detail);
    }
}
