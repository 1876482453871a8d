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
    private readonly InversionLoop loop;
    private readonly Fit fit;
    private readonly DataOperator data;

    public LinearAppraisal(FinishedRun finished, long seed, RunContext run)
    {
        (this.finished, this.run) = (finished, run);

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

        loop = new(finished.Problem, run);
        fit = loop.Evaluate(loop.Unknowns.Of(finished.Model));
        data = loop.Linearise(fit, fit.Weights);
    }

    /// <summary>The λ that resolution is given for.</summary>
    public double Smoothing { get; }

    /// <summary>
    /// The run's model with <see cref="Field.Resolution"/>, and the sum of the diagonal: how many numbers the picks fix.
    /// </summary>
    public (VelocityModel Model, double Trace) Resolution(int probes, long seed)
    {
        GridBlock[] blocks = [.. loop.Unknowns.Velocities.Concat(loop.Unknowns.Surfaces).OfType<GridBlock>()];
        probes = Math.Max(probes, Quads.Lanes);
        double[] diagonal = ResolutionProbe.Diagonal(data, loop.Regulariser, Smoothing, blocks, probes, seed, run);
        return (finished.Mark(finished.Model, Field.Resolution, diagonal), diagonal.Sum());
    }

    /// <summary>The χ² and roughness that twelve weights round the run's would give, were the rays to stay as they are.</summary>
    public TradeOffPoint[] TradeOff()
    {
        finished.RequireTimes("trade-off curve");
        var lsqr = new Lsqr(data, loop.Regulariser, run);
        double[] residuals = fit.Weighted(fit.Weights), values = fit.State.Values;
        double perChi2 = residuals.Sum(residual => residual * residual) / fit.TrustedChi2;
        return [.. Enumerable.Range(0, 3).SelectMany(batch =>
        {
            run.Report("Trade-off curve", batch / 3.0);
            var weights = Quads.Of(1, (lane, _) => Smoothing * Math.Pow(2.5, 6 - batch * Quads.Lanes - lane))[0];
            double RoughnessAfter(Trial trial) => loop.Prior.Roughness([.. values.Zip(trial.Step, (a, b) => a + b)], run);
            return lsqr.Trials(residuals, weights, loop.Prior.DepartureOf(values))
                .Select(trial => new TradeOffPoint(trial.Smoothing, trial.Misfit / perChi2, RoughnessAfter(trial)));
        })];
    }
}
