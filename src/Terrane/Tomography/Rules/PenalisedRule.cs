using System.Runtime.Intrinsics;
using Terrane.Inversion;
using Terrane.Numerics;

namespace Terrane.Tomography;

/// <summary>
/// Minimises misfit + λ × roughness of the whole new model + damping, by LSQR or in a subspace. Unless λ is given, each step
/// takes the greatest λ that cuts χ² by a safe factor, until the smoothest model on the target is found.
/// </summary>
/// <remarks>
/// Rough steps move rays, and then overshoot. When that shows, the step δ itself is kept smooth too, as Levenberg would:
/// λ |L (x + δ)|² + μ |L δ|² is (λ/κ) |L (κ x + δ)|² and a constant, with κ = λ / (λ + μ). It changes the path, not the answer.
/// </remarks>
internal sealed class PenalisedRule(InversionLoop loop, RunContext run) : IUpdateRule
{
    /// <summary>One step aims no lower than this part of the present χ²: further out the linearisation fails.</summary>
    private const double Boldness = 0.3;

    /// <summary>The loop's knee within <see cref="Close"/> of the target, where it is worth pressing on.</summary>
    private const double LastGasp = 0.02, Close = 1.3;

    /// <summary>An iteration that gains less than this part of χ² has stalled.</summary>
    private const double LeastGain = 0.015;

    private const double LeastKappa = 0.25;
    private const int MostOnTarget = 6;

    private readonly TomographySettings settings = loop.Problem.Settings;
    private readonly double target = loop.Problem.Settings.TargetChi2!.Value;
    private double smoothing = double.NaN, ceiling, aim = 0.99, kappa = 1, promised;
    private int stalls, timesOnTarget;

    public Update Propose(Fit fit)
    {
        double[] weights = fit.Weights, residuals = fit.Weighted(weights);
        var data = loop.Linearise(fit, weights);
        bool isFirst = double.IsNaN(smoothing);
        if (isFirst)
            (smoothing, ceiling) = settings.Smoothing is { } given ? (given, given) : FirstSmoothing(data);

        var departure = loop.Prior.DepartureOf(fit.State.Values);
        var solve = Solver(data, residuals, departure with { FromBackground = [.. departure.FromBackground.Select(value => kappa * value)] });
        double perChi2 = residuals.Sum(residual => residual * residual) / fit.TrustedChi2;
        double goal = Math.Max(aim * target, Boldness * fit.TrustedChi2) * perChi2, knee = fit.TrustedChi2 < Close * target ? LastGasp : loop.Knee;
        var search = new TradeOffSearch(solve);
        var chosen = settings.Smoothing is not null
            ? solve(Vector128.Create((float)(smoothing / kappa)))[0]
            : search.Choose(Math.Min(smoothing, ceiling) / kappa, goal, knee, isFirst ? 4 : 1, mayRise: Boldness * fit.TrustedChi2 < target);
        Tune.Log("   " + string.Join(" ", search.Trials.Select(t => $"{t.Smoothing:G2}:{t.Misfit / perChi2:F3}")) + $" goal {goal / perChi2:F3} kappa {kappa}");
        double weight = smoothing = settings.Smoothing ?? kappa * chosen.Smoothing;
        promised = chosen.Misfit / perChi2;
        return new(chosen.Step, trial => trial.Misfit(weights) + loop.Prior.Penalty(trial.State.Values, weight), weight);
    }

    public bool Review(Fit before, Fit? after, double stride)
    {
        if (after is null)
            return false;

        bool overshot = stride < 1 || after.TrustedChi2 - promised > Math.Max(0.3 * (before.TrustedChi2 - promised), 0.03 * promised);
        kappa = overshot && settings.Method != TomographyMethod.Subspace ? Math.Max(kappa / 2, Tune.Get("KAPPA", LeastKappa)) : kappa;

        // Near the target, aim off by as much as the last step missed it.
        bool searches = settings.Smoothing is null, isClose = after.TrustedChi2 < Close * target;
        if (promised < target && isClose && stride == 1)
            aim = Math.Clamp(0.985 * Math.Pow(promised / after.TrustedChi2, 0.6), 0.85, 0.99);
        if (searches && after.TrustedChi2 <= 1.005 * target)
        {
            // It remains to shed roughness, which is done when a step no longer does.
            double smoothed = 1 - loop.Prior.Roughness(after.State.Values) / loop.Prior.Roughness(before.State.Values);
            bool settled = (after.TrustedChi2 > 0.94 * target || smoothing >= ceiling) && before.TrustedChi2 < Close * target && !(smoothed > 0.05);
            return !settled && ++timesOnTarget < MostOnTarget;
        }

        stalls = Math.Abs(1 - after.TrustedChi2 / before.TrustedChi2) < LeastGain ? stalls + 1 : 0;
        return stalls < (isClose && searches ? 4 : 2);
    }

    /// <summary>A λ at which smoothing far outweighs the picks at the scale of a node, and one beyond which nothing is left to smooth.</summary>
    private (double First, double Ceiling) FirstSmoothing(DataOperator data)
    {
        float[] fromData = data.Diagonal(), fromPenalty = loop.Regulariser.Diagonal();
        double balance = Statistics.Median(fromData.Zip(fromPenalty).Where(pair => pair.First > 0 && pair.Second > 0).Select(pair => (double)pair.First / pair.Second).DefaultIfEmpty(1));
        return (Tune.Get("L0", 3000) * balance, 1e8 * balance);
    }

    private Func<Vector128<float>, Trial[]> Solver(DataOperator data, double[] residuals, Departure departure)
    {
        if (settings.Method == TomographyMethod.Subspace)
        {
            var subspace = new Subspace(data, loop.Regulariser, residuals, departure, smoothing, loop.Unknowns.Classes, settings.SubspaceDimension, run);
            return weights => [.. Enumerable.Range(0, Quads.Lanes).Select(lane => subspace.Solve(weights[lane]))];
        }

        var lsqr = new Lsqr(data, loop.Regulariser, run);
        return weights => lsqr.Trials(residuals, weights, departure);
    }
}
