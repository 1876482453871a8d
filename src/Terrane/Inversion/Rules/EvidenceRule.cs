using System.Numerics.Tensors;
using Terrane.Numerics;

namespace Terrane.Inversion;

/// <summary>
/// Lets the data choose the noise and the prior, by their marginal likelihood or evidence (MacKay, 1992). Each iteration inverts,
/// beside the real data, fourteen surveys that are drawn from the present prior and noise. The likelihood is greatest where the
/// real solution and residuals are, part by part, as large as the simulated ones.
/// </summary>
/// <param name="prior">The prior to start from.</param>
/// <param name="noise">The noise to start from.</param>
/// <param name="leastError">The error of the forward problem itself, below which no noise is taken to be.</param>
/// <param name="run">The workers.</param>
internal sealed class EvidenceRule(GaussianPrior prior, NoiseModel noise, double leastError, RunContext run) : IUpdateRule
{
    /// <summary>The same surveys are drawn at every iteration, so that the estimates can settle.</summary>
    private const int Seed = 1;

    /// <summary>
    /// It has settled when a step lowers the objective, and the estimates raise the log likelihood, by less than these for each
    /// number that the data fix. A draw from the posterior would raise the objective by 1 for each.
    /// </summary>
    private const double SettledStep = 0.15, SettledEvidence = 0.03;

    /// <summary>How many changes of the prior are taken whole.</summary>
    private const int WholeSteps = 4;

    private Proposal? last;
    private int failures, reviews;

    public GaussianPrior Prior { get; private set; } = prior;

    public NoiseModel Noise { get; private set; } = noise;

    /// <summary>Whether the prior and the noise stay as they are given.</summary>
    public bool IsFixed { get; init; }

    public double[] Memory
    {
        get => [failures, reviews, .. Prior.Values, .. Noise.Values];
        set => (failures, reviews, Prior, Noise) =
            ((int)value[0], (int)value[1], Prior.With(value[2..]), Noise.With(value[(2 + Prior.Values.Length)..]));
    }

    public Update Propose(Fit fit)
    {
        var covariance = Noise.Weigh(fit, run).Covariance;
        var posterior = new LinearPosterior(fit, Prior, covariance, run);
        var (_, data) = posterior.Simulate(Seed);
        data.SetLane(0, posterior.TrendData);
        data.SetLane(SimulatedLanes.Step, posterior.Data);
        var z = posterior.Solve(data);
        var departures = posterior.Departures(z);
        var residuals = posterior.Residuals(data, departures);

        var (improved, gain) = IsFixed ? (Prior, 0) : ImprovePrior(posterior, z, departures, residuals);
        double[] step = departures.Lane(SimulatedLanes.Step), from = posterior.Space.Analyse(posterior.Departure),
            to = z.Lane(SimulatedLanes.Step);
        TensorPrimitives.Subtract(step, posterior.Departure, step);

        // A datum that has lost its prediction keeps the residual that it had.
        double[] before = fit.RawResiduals;
        double Objective(Fit trial, double length) =>
            covariance.Misfit(run.Tabulate(before.Length, i => trial.IsPredicted[i] ? trial.RawResiduals[i] : before[i]))
            + from.Zip(to, (a, b) => Math.Pow(double.Lerp(a, b, length), 2)).Sum();

        last = new(improved, gain, residuals, covariance, Objective, SimulatedLanes.Mean(LaneArray.Dot(z, z, run)));
        double foreseen = covariance.Misfit(residuals.Lane(SimulatedLanes.Step)) + TensorPrimitives.SumOfSquares<double>(to);
        return new(step, Objective) { ForeseenGain = Objective(fit, 0) - foreseen };
    }

    public bool Review(Fit before, Fit? after, double stepLength)
    {
        var (improved, gain, simulated, covariance, objective, freedom) = last!;
        last = null;

        // A new prior alone makes the objective fall, so a step that hardly moves the predictions counts as small too.
        double change = after is null ? 0 : Math.Min(
            objective(before, 0) - objective(after, stepLength),
            covariance.Misfit([.. before.RawResiduals.Zip(after.RawResiduals, (a, b) => a - b)]));
        if (!IsFixed)
        {
            // Later changes are taken in ever smaller part, so that estimates which the data hardly fix cannot swing to and fro.
            double part = Math.Min(1, (double)WholeSteps / ++reviews);
            double[] Toward(double[] from, double[] to) => [.. from.Zip(to, (a, b) => double.Lerp(a, b, part))];
            (Noise, double more) = NoiseEstimate.Improve(Noise, after ?? before, simulated, covariance, leastError, run);
            (Prior, gain) = (Prior.With(Toward(Prior.Values, improved.Values)), part * gain + more);
        }

        // Two steps running that had to be cut short are as near as the linearisation can come. A few numbers are always in
        // doubt.
        failures = after is null || stepLength < 0.3 ? failures + 1 : 0;
        return failures < 2 && (change > SettledStep * (freedom + 10) || gain > SettledEvidence * (freedom + 10));
    }

    private (GaussianPrior Prior, double Gain) ImprovePrior(
        LinearPosterior posterior, LaneArray z, LaneArray departures, LaneArray residuals)
    {
        // At the solution z = Sᵀ gradient, so |z|² is also the sum over the unknowns of departure × gradient.
        var gradient = posterior.Gradient(residuals, posterior.Noise);
        var nodes = run.Tabulate(gradient.Length, j => SimulatedLanes.Evidence(departures[j] * gradient[j], 1));
        var modes = new VarianceEvidence[nodes.Length];
        for (int k = 0; k < z.Length; k++)
            modes[posterior.Space.Modes[k]] = SimulatedLanes.Evidence(z[k] * z[k], posterior.SignalToNoise[k]);

        var improved = Array.ConvertAll(Prior.Blocks, block =>
            block.Improve(
                new(modes[block.Offset..(block.Offset + block.Count)], nodes[block.Offset..(block.Offset + block.Count)])));
        return (Prior with { Blocks = [.. improved.Select(one => one.Prior)] }, improved.Sum(one => one.Gain));
    }

    /// <summary>What a proposal leaves for its review.</summary>
    /// <param name="Prior">The improved prior.</param>
    /// <param name="Gain">Its gain in log likelihood.</param>
    /// <param name="Simulated">The residuals of the simulated surveys.</param>
    /// <param name="Covariance">The noise that they had.</param>
    /// <param name="Objective">What the step is to lower.</param>
    /// <param name="Freedom">How many numbers the data fix.</param>
    private sealed record Proposal(
        GaussianPrior Prior, double Gain, LaneArray Simulated, NoiseCovariance Covariance, Func<Fit, double, double> Objective,
        double Freedom);
}
