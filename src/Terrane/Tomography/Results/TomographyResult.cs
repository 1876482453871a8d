using Terrane.Earth;
using Terrane.Numerics;

namespace Terrane.Tomography;

/// <summary>The delay found for a source or a station, and where a source was moved to.</summary>
/// <param name="Name">Its name, if it has one.</param>
/// <param name="Given">Its position in the picks.</param>
/// <param name="Found">Its position after relocation.</param>
/// <param name="Delay">The time added to its predictions, s.</param>
/// <param name="Wave">The wave that a station's delay is for.</param>
/// <param name="Picks">How many picks it has.</param>
internal sealed record TimeTerm(string? Name, Position Given, Position Found, double Delay, Wave Wave, int Picks);

/// <summary>A velocity model from travel times, and how well it fits them.</summary>
public sealed class TomographyResult
{
    /// <summary>Less than this is a model that departs from its start by a small fraction of a percent.</summary>
    private const double NoRoughness = 1e-4;

    internal TomographyResult(InversionLoop loop, Outcome outcome, List<string> warnings, RunContext run)
    {
        (Problem, History) = (loop.Problem, outcome.History);
        var (first, final) = (outcome.First, outcome.Final);

        // One more pass gives paths to draw, and coverage of the held layers too.
        var everything = new Unknowns(Problem, holdNothing: true);
        double[] values = everything.Of(final.State.Model);
        final.State.Values.AsSpan(loop.Unknowns.SourceMoves.Start..).CopyTo(values.AsSpan(everything.SourceMoves.Start..));
        final.DropRows();
        var rays = loop.Predictor.Predict(final.State with { Values = values }, everything, run, withPaths: true);
        Model = Coverage.Mark(final.State.Model, Problem.Start, everything, rays, run);
        bool hasTimes = Problem.Survey.HasTimes;
        Fits = PickFit.ForAll(Problem.Survey, (i, pick) => new(pick)
        {
            Predicted = final.Predictions[i].HasRay && hasTimes ? pick.Time - final.Residuals[i] : final.Predictions[i].Time,
            Note = final.Predictions[i].Note,
            Observation = Problem.Observations[i],
            StartResidual = first.Predictions[i].HasRay && hasTimes ? first.Residuals[i] : double.NaN,
            Trust = final.Trust[i],
            Path = rays[i].Path,
            Touches = rays[i].Touches ?? [],
        });

        (StartRms, Rms, Chi2, TrustedChi2) = hasTimes
            ? (first.Rms, final.Rms, final.Chi2, final.TrustedChi2)
            : (double.NaN, double.NaN, double.NaN, double.NaN);
        UnknownCount = loop.Unknowns.Count;
        Sources = Terms(loop.Unknowns, final.State.Values, loop.Unknowns.SourceDelayOf, ofSources: true);
        Stations = Terms(loop.Unknowns, final.State.Values, loop.Unknowns.StationDelayOf, ofSources: false);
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

    /// <summary>How many updates led to the model.</summary>
    public int Iterations => History.Count - 1;

    /// <summary>What the user should know about the picks and the result.</summary>
    public IReadOnlyList<string> Warnings { get; }

    internal Problem Problem { get; }

    internal IReadOnlyList<Iteration> History { get; }

    internal double StartRms { get; }

    /// <summary>
    /// The λ of the last step. It is NaN if the start already fitted and has no roughness to shed: λ then grows without bound,
    /// and a resolution test that took it up would recover nothing.
    /// </summary>
    internal double Smoothing =>
        Problem.Settings is { Smoothing: null, RoughnessOf: not RoughnessOf.Model } && History[^1].Roughness < NoRoughness
            ? double.NaN
            : History[^1].Smoothing;

    /// <summary>χ² without blunders, which is what was brought to the target.</summary>
    internal double TrustedChi2 { get; }

    internal int UnknownCount { get; }

    internal bool ReachedTarget => TrustedChi2 <= 1.05 * Problem.Settings.TargetChi2;

    /// <summary>The error that would give χ² = 1, s: the typical stated error, scaled.</summary>
    internal double ImpliedError => Math.Sqrt(TrustedChi2) * Statistics.Median(Problem.Observations.Select(one => one.Error));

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
