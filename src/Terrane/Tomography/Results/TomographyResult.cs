using Terrane.Earth;
using Terrane.Inversion;
using Terrane.Numerics;

namespace Terrane.Tomography;

/// <summary>A velocity model from travel times, and how well it fits them.</summary>
public sealed class TomographyResult
{
    internal TomographyResult(Solution solution, List<string> warnings, RunContext run)
    {
        var (inversion, unknowns) = (solution.Inversion, solution.Inversion.Unknowns);
        (Problem, History, Smoothing) = (inversion.Problem, solution.Outcome.History, solution.Smoothing);
        (HeldOut, LateralTest) = (solution.HeldOut, solution.LateralTest);
        (Noise, Prior) = (solution.Estimate?.Phases() ?? [], solution.Estimate?.Prior.Blocks ?? []);
        var (first, final) = (solution.Outcome.First, solution.Outcome.Final);
        var (state, robustWeights) = ((State)final.State, final.RobustWeights);
        if (Problem.Settings.EstimatesNoise)
        {
            Estimate = solution.Estimate;
            Problem = Problem.WithErrors(solution.Estimate!.Noise.Errors());
            (final, robustWeights) =
                (new(inversion.Pose(Problem.Survey), state, final.Responses, run), solution.Estimate.OutlierWeights());
        }

        // One more pass gives paths to draw, and coverage of the held layers too.
        var everything = new Unknowns(Problem, holdNothing: true);
        double[] values = everything.Of(state.Model);
        state.Values.AsSpan(unknowns.SourceMoves.Start..).CopyTo(values.AsSpan(everything.SourceMoves.Start..));
        var rays = inversion.Predictor.Predict(state with { Values = values }, everything, run, withPaths: true);
        var ranged = solution.Range is { } range ? HiddenJumps.Allow(Problem, range.Mark(state.Model)) : state.Model;
        Model = Coverage.Mark(ranged, Problem, everything, rays, run);
        var (hasTimes, predictions) = (Problem.Survey.HasTimes, TravelTimes.PredictionsOf(final));
        Fits = PickFit.ForAll(Problem.Survey, (i, pick) => new(pick)
        {
            Predicted = final.IsPredicted[i] && hasTimes ? pick.Time - final.Residuals[i] : predictions[i].Time,
            Note = predictions[i].Note,
            Observation = Problem.Observations[i],
            StartResidual = first.IsPredicted[i] && hasTimes ? first.Residuals[i] : double.NaN,
            RobustWeight = robustWeights[i],
            Path = rays[i].Path,
            Touches = rays[i].Touches ?? [],
        });

        (StartRms, Rms, Chi2, TrustedChi2) = hasTimes
            ? (first.Rms, final.Rms, final.Chi2, final.TrustedChi2)
            : (double.NaN, double.NaN, double.NaN, double.NaN);
        UnknownCount = unknowns.Count;
        Sources = Terms(unknowns, state.Values, unknowns.SourceDelayOf, ofSources: true);
        Stations = Terms(unknowns, state.Values, unknowns.StationDelayOf, ofSources: false);
        Reciprocals = PickErrors.Reciprocals(Problem.Survey);
        Warnings = [.. Problem.Survey.Picks.Warnings, .. warnings, .. Diagnosis.Of(this)];
    }

    /// <summary>The final model.</summary>
    public VelocityModel Model { get; }

    /// <summary>The fit of every pick, in the picks' order.</summary>
    public IReadOnlyList<PickFit> Fits { get; }

    /// <summary>The RMS residual of the picks used, s.</summary>
    public double Rms { get; }

    /// <summary>The mean of (residual / error)² over the picks used.</summary>
    public double Chi2 { get; }

    /// <summary>The RMS residual of picks in models that were made without them, s; NaN if that was not tried.</summary>
    public double HeldOutRms => HeldOut?.Rms ?? double.NaN;

    /// <summary>How many updates led to the model.</summary>
    public int Iterations => History.Count - 1;

    /// <summary>What the user should know about the picks and the result.</summary>
    public IReadOnlyList<string> Warnings { get; }

    internal Problem Problem { get; }

    /// <summary>What the picks chose, if the model was made so.</summary>
    internal Estimate? Estimate { get; }

    internal IReadOnlyList<Iteration> History { get; }

    internal double StartRms { get; }

    /// <summary>The λ of the last step; NaN if it had none.</summary>
    internal double Smoothing { get; }

    /// <summary>How well picks that were left out are predicted; null if that was not tried.</summary>
    internal HeldOut? HeldOut { get; }

    /// <summary>The same for the most probable model and for a 1-D one; null if that was not tried.</summary>
    internal HeldOut? LateralTest { get; }

    /// <summary>The noise that the picks show in each phase; empty if it was not estimated.</summary>
    internal IReadOnlyList<PhaseNoise> Noise { get; }

    /// <summary>The prior that the picks chose; empty if they were not asked.</summary>
    internal IReadOnlyList<BlockPrior> Prior { get; }

    /// <summary>χ² without blunders, which is what was brought to the target.</summary>
    internal double TrustedChi2 { get; }

    internal int UnknownCount { get; }

    internal bool ReachedTarget => Problem.Settings.EstimatesNoise
        ? Iterations < Problem.Settings.MaxIterations
        : TrustedChi2 <= 1.05 * Problem.Settings.TargetChi2;

    /// <summary>The error that would give χ² = 1, s: the typical stated error, scaled.</summary>
    internal double ImpliedError =>
        (Problem.Settings.EstimatesNoise ? 1 : Math.Sqrt(TrustedChi2))
            * Statistics.Median(Problem.Observations.Select(one => one.Error));

    internal IReadOnlyList<ReciprocalPair> Reciprocals { get; }

    /// <summary>Empty unless sources were relocated or given delays.</summary>
    internal IReadOnlyList<TimeTerm> Sources { get; }

    /// <summary>Empty unless stations were given delays.</summary>
    internal IReadOnlyList<TimeTerm> Stations { get; }

    private TimeTerm[] Terms(Unknowns unknowns, double[] values, Func<Observation, int> delayOf, bool ofSources) =>
        [.. Problem.Observations.Where(observation => delayOf(observation) >= 0).GroupBy(delayOf).Select(members =>
        {
            var (one, pick) = (members.First(), Problem.Survey.Picks.Picks[members.First().Pick]);
            var given = ofSources ? pick.Source : pick.Receiver;
            var found = ofSources && Problem.Settings.Relocate ? Model.Frame.ToWorld(unknowns.SourceOf(one, values)) : given;
            var name = ofSources ? pick.SourceName : pick.ReceiverName;
            return new TimeTerm(name, given, found, values[members.Key], one.Wave, members.Count());
        })];
}
