using System.Numerics.Tensors;
using System.Runtime.Intrinsics;
using Terrane.Inversion;
using Terrane.Numerics;

namespace Terrane.Tomography;

/// <summary>
/// Minimises misfit + λ × roughness of the whole new model + damping, by LSQR or in a subspace. Unless λ is given, each step
/// takes the greatest λ that cuts χ² by a safe factor, until the smoothest model on the target is found.
/// </summary>
/// <remarks>
/// Rough steps move rays, and then overshoot, so the step δ is at times kept smooth too, as Levenberg would:
/// λ |L (x + δ)|² + μ |L δ|² is (λ/κ) |L (κ x + δ)|² and a constant, with κ = λ / (λ + μ). It changes the path, not the answer.
/// </remarks>
internal sealed class PenalisedRule(InversionLoop loop, RunContext run) : IUpdateRule
{
    /// <summary>One step aims no lower than this part of the present χ²: further out the linearisation fails.</summary>
    private const double Boldness = 0.25;

    /// <summary>Within this factor of the target it is worth pressing on for as little gain as <see cref="LastGasp"/>.</summary>
    private const double Close = 1.3, LastGasp = 0.02;

    /// <summary>An iteration that gains less than this part of χ² has stalled.</summary>
    private const double LeastGain = 0.015;

    /// <summary>
    /// κ while far from the target. The weight then only limits the step, and must not iron out the model's gradient.
    /// </summary>
    private const double FarKappa = 0.05;

    /// <summary>κ is halved each time a step overshoots, down to this.</summary>
    private const double LeastKappa = 0.25;

    /// <summary>How many models on the target are tried in search of a smoother one.</summary>
    private const int MostOnTarget = 6;

    private readonly TomographySettings settings = loop.Problem.Settings;
    private readonly double target = loop.Problem.Settings.TargetChi2!.Value;

    // The weight is λ/κ. The aim is the part of the target that a step is sent to, and the promise the χ² that it foresaw.
    private double weight = double.NaN, ceiling, kappa = 1, aim = 0.99, promised;
    private bool isFar = true, isDescending;
    private int stalls, timesOnTarget;

    public double[] Memory
    {
        get => [weight, ceiling, kappa, aim, isFar ? 1 : 0, stalls, timesOnTarget];
        set => (weight, ceiling, kappa, aim, isFar, stalls, timesOnTarget) =
            (value[0], value[1], value[2], value[3], value[4] > 0, (int)value[5], (int)value[6]);
    }

    public Update Propose(Fit fit)
    {
        double[] weights = fit.Weights, residuals = fit.Weighted(weights);
        var data = loop.Linearise(fit, weights);
        bool isFirst = double.IsNaN(weight), aimsShort = Boldness * fit.TrustedChi2 > target;
        if (isFirst || settings.Smoothing is not null)
            (weight, ceiling) = settings.Smoothing is { } given ? (given / kappa, given) : FirstWeight(data);

        isFar &= aimsShort && settings.Smoothing is null;
        var departure = loop.Prior.DepartureOf(fit.State.Values);
        double perChi2 = TensorPrimitives.SumOfSquares<double>(residuals) / fit.TrustedChi2;
        double goal = Math.Max(aim * target, Boldness * fit.TrustedChi2) * perChi2;
        double knee = fit.TrustedChi2 < Close * target ? LastGasp : loop.Knee;
        Trial Choose(double share)
        {
            double[] smoothedPart = run.Tabulate(data.Columns, j => share * departure.FromBackground[j]);
            var solve = Solver(data, residuals, departure with { FromBackground = smoothedPart });
            if (settings.Smoothing is not null)
                return solve(Vector128.Create((float)weight))[0];

            int rounds = isFirst ? 4 : aimsShort ? 2 : 1;
            var search = new TradeOffSearch(solve, Floor(fit) / (isFar ? 1 : kappa));
            return search.Choose(Math.Min(weight, ceiling), goal, knee, rounds, mayRise: !aimsShort);
        }

        // Once even the short goal is out of reach, the weight is the real regulariser and must act on the whole model.
        var chosen = Choose(isFar ? FarKappa : kappa);
        if (isFar && chosen.Misfit > 1.01 * goal)
            (isFar, chosen) = (false, Choose(kappa));
        isDescending = chosen.Smoothing < weight / 5;
        (weight, promised) = (chosen.Smoothing, chosen.Misfit / perChi2);
        double smoothing = settings.Smoothing ?? (isFar ? FarKappa : kappa) * weight;
        return new(chosen.Step, trial => trial.Misfit(weights) + loop.Prior.Penalty(trial, smoothing), smoothing);
    }

    public bool Review(Fit before, Fit? after, double stride)
    {
        // A step that was no good at any length was too rough. Try again from the same place with a smoother one.
        if (after is null)
        {
            bool canRetreat = kappa > LeastKappa && settings.Method != TomographyMethod.Subspace;
            (kappa, weight, isFar) = (LeastKappa, 30 * weight, false);
            return canRetreat;
        }

        double allowance = Math.Max(0.3 * (before.TrustedChi2 - promised), 0.03 * promised);
        bool overshot = stride < 1 || after.TrustedChi2 - promised > allowance;
        if (overshot && kappa > LeastKappa && !isFar && settings.Method != TomographyMethod.Subspace)
            (kappa, weight) = (kappa / 2, 2 * weight);

        // Near the target, aim off by as much as the last step missed it.
        bool searches = settings.Smoothing is null, isClose = after.TrustedChi2 < Close * target;
        if (promised < target && isClose && stride == 1)
            aim = Math.Clamp(0.985 * Math.Pow(promised / after.TrustedChi2, 0.6), 0.85, 0.99);
        if (searches && after.TrustedChi2 <= 1.005 * target)
        {
            // It remains to shed roughness, which is done when a step no longer does.
            double smoothed = 1 - after.Roughness / before.Roughness;
            bool hasNoSlack = after.TrustedChi2 > 0.94 * target || weight >= ceiling;
            bool settled = hasNoSlack && before.TrustedChi2 < Close * target && !(smoothed > 0.05);
            return !settled && ++timesOnTarget < MostOnTarget;
        }

        if (Math.Abs(1 - after.TrustedChi2 / before.TrustedChi2) >= LeastGain)
            stalls = 0;
        else if (!isDescending || stride != 1)
            stalls++;
        return stalls < (isClose && searches ? 4 : 2);
    }

    /// <summary>
    /// With far more nodes than picks, any misfit can be bought with a wild enough model, and the curve has no knee. If the
    /// errors are truly √χ² times those stated, λ/χ² is the inverse variance that the prior gives the step from node to
    /// node. The floor keeps that step believable: 50% in soil and weathered rock, and 6% in the crust.
    /// </summary>
    private double Floor(Fit fit) =>
        (loop.Problem.Design.Depth < 1e3 ? 0.1 : 6) * Math.Max(target, (isFar ? Boldness : 1) * fit.TrustedChi2);

    /// <summary>
    /// A weight at which smoothing far outweighs the picks at the scale of a node, and one beyond which nothing is left to
    /// smooth.
    /// </summary>
    private (double First, double Ceiling) FirstWeight(DataOperator data)
    {
        var ratios = data.Diagonal(run).Zip(loop.Regulariser.Diagonal())
            .Where(pair => pair.First > 0 && pair.Second > 0)
            .Select(pair => (double)pair.First / pair.Second);
        double balance = Statistics.Median(ratios.DefaultIfEmpty(1));
        return (3e3 * balance, 1e8 * balance);
    }

    private Func<Vector128<float>, Trial[]> Solver(DataOperator data, double[] residuals, Departure departure)
    {
        if (settings.Method == TomographyMethod.Subspace)
        {
            // Directions made for one weight hold nothing rougher, so a search makes them for the least that it may want.
            double least = settings.Smoothing is null ? weight / 30 : weight;
            var subspace = new Subspace(
                data, loop.Regulariser, residuals, departure, least, loop.Unknowns.Classes, settings.SubspaceDimension, run);
            return weights => [.. Enumerable.Range(0, Quads.Lanes).Select(lane => subspace.Solve(weights[lane]))];
        }

        var lsqr = new Lsqr(data, loop.Regulariser, run);
        return weights => lsqr.Trials(residuals, weights, departure);
    }
}
