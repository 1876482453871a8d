using Terrane.Inversion;
using Terrane.Numerics;

namespace Terrane.Tomography;

/// <summary>A finished inversion by any rule, with its appraisal.</summary>
/// <param name="Inversion">Its parts.</param>
/// <param name="Outcome">How it went.</param>
internal sealed record Solution(TravelTimeInversion Inversion, Outcome Outcome)
{
    /// <summary>Less than this is a model that departs from its start by a small fraction of a percent.</summary>
    private const double NoRoughness = 1e-4;

    /// <summary>What the picks chose, for the model itself or only for its range; null if they were not asked.</summary>
    public Estimate? Estimate { get; private init; }

    public ModelRange? Range { get; private init; }

    public HeldOut? HeldOut { get; private init; }

    /// <summary>
    /// Whether lateral structure predicts left-out picks better than a 1-D model does; null if that was not tried.
    /// </summary>
    public HeldOut? LateralTest { get; private init; }

    /// <summary>
    /// The λ of the last step. It is NaN if there was none, or if the start already fitted and has no roughness to shed: λ then
    /// grows without bound, and a resolution test that took it up would recover nothing.
    /// </summary>
    public double Smoothing =>
        Inversion.Problem.Settings is { Smoothing: null, RoughnessOf: not RoughnessOf.Model }
            && Outcome.History[^1].Roughness < NoRoughness
            ? double.NaN
            : Outcome.History[^1].Smoothing;

    public static Solution Of(Problem problem, RunContext run)
    {
        var settings = problem.Settings;
        var inversion = new TravelTimeInversion(problem, run) { NoiseChi2 = new(() => PickErrors.NoiseChi2(problem.Survey)) };
        var estimate = settings.EstimatesNoise ? new Estimate(inversion, run) : null;
        var solution = new Solution(inversion, estimate?.Outcome ?? inversion.Run()) { Estimate = estimate };
        var final = solution.Outcome.Final;
        if (settings.MaxIterations > 0 && (settings.Range || estimate is not null))
        {
            if (estimate is null)
            {
                run.Report("Appraising", 0, "leaving picks out");
                var own = solution.Smoothing > 0
                    ? PenalisedHeldOut.Of(inversion.Inverse, final, inversion.Penalty, solution.Smoothing, run) : null;
                final.DropRows();
                solution = solution with
                {
                    HeldOut = own,
                    Estimate = Estimate.From(problem, inversion.Unknowns, final.State.Values, run),
                };
            }

            solution = solution.Appraised(run);
        }

        final.DropRows();
        return solution;
    }

    private Solution Appraised(RunContext run)
    {
        var (estimate, settings) = (Estimate!, Inversion.Problem.Settings);
        run.Report("Appraising", 0.1, "leaving picks out");
        var posterior = estimate.Linearise();
        var heldOut = Terrane.Inversion.HeldOut.Of(posterior, withCurve: settings.EstimatesNoise);
        run.Report("Appraising", 0.5, "drawing the range");
        var samples = settings.Range ? new PosteriorSamples(posterior, estimate.ChangeFor, run) : null;
        estimate.Outcome.Final.DropRows();
        return this with
        {
            HeldOut = settings.EstimatesNoise ? heldOut : HeldOut,
            LateralTest = heldOut,
            Range = samples is null ? null : new(estimate.Inversion.Unknowns, estimate.Outcome.Final.State.Values, samples),
        };
    }
}
