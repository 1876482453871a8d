using Terrane.Earth;
using Terrane.Inversion;
using Terrane.Numerics;

namespace Terrane.Tomography;

/// <summary>One point of the trade-off between misfit and roughness.</summary>
internal sealed record TradeOffPoint(double Smoothing, double Chi2, double Roughness);

/// <summary>
/// What the rays of the final model say by themselves, with no further tracing: resolution, and the trade-off curve.
/// </summary>
internal sealed class LinearAppraisal
{
    public const int UsualProbes = 64;

    private readonly FinishedRun finished;
    private readonly RunContext run;
    private readonly LinearPosterior? posterior;
    private readonly Lazy<(TravelTimeInversion Inversion, Fit Fit, DataOperator Data)> penalised;

    public LinearAppraisal(FinishedRun finished, long seed, RunContext run)
    {
        (this.finished, this.run) = (finished, run);
        penalised = new(() =>
        {
            var inversion = new TravelTimeInversion(finished.Problem, run);
            var fit = inversion.Evaluate(inversion.Unknowns.Of(finished.Model));
            return (inversion, fit, fit.Linearise(fit.Weights));
        });
        if (finished.UsesEstimate)
        {
            (posterior, Smoothing) = (finished.Estimate.Linearise(), 1);
            return;
        }

        // Back-projection and a planned survey have no λ, so they take the one that a middling checkerboard calls for.
        var settings = finished.Problem.Settings with { Method = TomographyMethod.Regularised };
        var test = new PatternTest(finished with { Problem = finished.Problem with { Settings = settings } }, seed, run);
        Smoothing = double.IsNaN(finished.Smoothing)
            ? test.Checkerboards([test.UsualSizes[test.UsualSizes.Length / 2]], test.UsualAmplitude).Boards[0].Smoothing
            : finished.Smoothing;
        if (double.IsNaN(Smoothing))
        {
            throw new InputException(
                "This survey cannot see a checkerboard, so it gives no smoothing to appraise with.", "Set one with --smoothing.");
        }
    }

    /// <summary>The λ that resolution is given for. For an estimate it is a factor on the precision of the prior.</summary>
    public double Smoothing { get; }

    /// <summary>
    /// The run's model with <see cref="Field.Resolution"/>, and the sum of the diagonal: how many numbers the picks fix.
    /// </summary>
    public (VelocityModel Model, double Trace) Resolution(int probes, long seed)
    {
        var unknowns = new Unknowns(finished.Problem);
        GridBlock[] blocks = [.. unknowns.Velocities.Concat(unknowns.Surfaces).OfType<GridBlock>()];
        probes = Math.Max(probes, Quads.Lanes);
        double[] diagonal = posterior is not null ? ResolutionProbe.Diagonal(posterior, blocks, probes, seed)
            : ResolutionProbe.Diagonal(
                penalised.Value.Data, penalised.Value.Inversion.Penalty.Regulariser, Smoothing, blocks, probes, seed, run);

        // A node that no ray touches has no resolution, and all that a probe finds there is cross-talk.
        if (posterior is not null)
            diagonal = [.. diagonal.Zip(finished.Covered(), (value, isCovered) => isCovered ? value : 0)];
        return (finished.Mark(finished.Model, Field.Resolution, diagonal), diagonal.Sum());
    }

    /// <summary>The χ² and roughness that twelve weights round the run's would give, were the rays to stay as they are.</summary>
    public TradeOffPoint[] TradeOff()
    {
        finished.RequireTimes("trade-off curve");
        if (posterior is not null)
            return TradeOff(posterior);

        var (inversion, fit, data) = penalised.Value;
        var lsqr = new Lsqr(data, inversion.Penalty.Regulariser, run);
        double[] residuals = fit.Weighted(fit.Weights), values = fit.State.Values;
        double perChi2 = residuals.Sum(residual => residual * residual) / fit.TrustedChi2;
        return [.. Enumerable.Range(0, 3).SelectMany(batch =>
        {
            run.Report("Trade-off curve", batch / 3.0);
            var weights = Quads.Of(1, (lane, _) => Smoothing * Math.Pow(2.5, 6 - batch * Quads.Lanes - lane))[0];
            double RoughnessAfter(Trial trial) => inversion.Penalty.Roughness([.. values.Zip(trial.Step, (a, b) => a + b)], run);
            return lsqr.Trials(residuals, weights, inversion.Penalty.DepartureOf(values))
                .Select(trial => new TradeOffPoint(trial.Smoothing, trial.Misfit / perChi2, RoughnessAfter(trial)));
        })];
    }

    /// <summary>Roughness is then the size of the lateral modes, each in its own prior deviations.</summary>
    private static TradeOffPoint[] TradeOff(LinearPosterior posterior)
    {
        static double Factor(int lane) => Math.Pow(2, 7 - Math.Min(lane, 11));
        var data = LaneArray.Repeat(posterior.Data);
        var z = posterior.Solve(data, posterior.Noise, LaneArray.ByLane(Factor));
        var residuals = posterior.Residuals(data, posterior.Departures(z));
        return [.. Enumerable.Range(0, 12).Select(lane => new TradeOffPoint(
            Factor(lane),
            posterior.Noise.Misfit(residuals.Lane(lane)) / posterior.Noise.Weights.Count(weight => weight > 0),
            z.Lane(lane).Where((_, k) => posterior.Space.IsLateral[k]).Sum(value => value * value)))];
    }
}
