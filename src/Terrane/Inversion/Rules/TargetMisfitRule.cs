using System.Numerics.Tensors;
using Terrane.Numerics;

namespace Terrane.Inversion;

/// <summary>
/// Occam's inversion (Constable, Parker and Constable, 1987): each step takes the greatest λ that cuts χ² by a safe factor,
/// until the smoothest model on the target is found. Its constants were tuned on field and synthetic surveys.
/// </summary>
/// <param name="penalty">What is kept smooth and small.</param>
/// <param name="solver">Finds the steps.</param>
/// <param name="target">The χ² to reach.</param>
/// <param name="run">The workers.</param>
internal sealed class TargetMisfitRule(Penalty penalty, IStepSolver solver, MisfitTarget target, RunContext run) : IUpdateRule
{
    /// <summary>One step aims no lower than this part of the present χ²: further out the linearisation fails.</summary>
    private const double LargestCut = 0.25;

    /// <summary>Within this factor of the target it is worth pressing on for as little gain as <see cref="CloseKnee"/>.</summary>
    private const double Close = 1.3, CloseKnee = 0.02;

    /// <summary>κ while far from the target. The weight then only limits the step, and must not iron out a gradient.</summary>
    private const double FarKappa = 0.05;

    /// <summary>How many models on the target are tried in search of a smoother one.</summary>
    private const int MostOnTarget = 6;

    // The weight is λ/κ. The aim is the part of the target that a step is sent to.
    private double weight = double.NaN, ceiling, kappa = 1, aim = 0.99, foreseen;
    private bool isFar = true, isDescending;
    private int stalls, timesOnTarget;

    /// <summary>Out of the target's reach, λ stops falling where a threefold cut gains less than this part of χ².</summary>
    public double Knee { get; init; } = 0.07;

    /// <summary>The least λ/χ². With more unknowns than data, a rough enough model reaches any misfit.</summary>
    public double Floor { get; init; }

    public double[] Memory
    {
        get => [weight, ceiling, kappa, aim, isFar ? 1 : 0, stalls, timesOnTarget];
        set => (weight, ceiling, kappa, aim, isFar, stalls, timesOnTarget) =
            (value[0], value[1], value[2], value[3], value[4] > 0, (int)value[5], (int)value[6]);
    }

    public Update Propose(Fit fit)
    {
        double[] weights = fit.Weights, residuals = fit.Weighted(weights);
        var data = fit.Linearise(weights);
        bool isFirst = double.IsNaN(weight), aimsShort = LargestCut * fit.TrustedChi2 > target.Chi2;
        if (isFirst)
            (weight, ceiling) = FirstWeight(data);

        isFar &= aimsShort;
        var departure = penalty.DepartureOf(fit.State.Values);
        double perChi2 = TensorPrimitives.SumOfSquares<double>(residuals) / fit.TrustedChi2;
        double goal = Math.Max(aim * target.Chi2, LargestCut * fit.TrustedChi2) * perChi2;
        double knee = fit.TrustedChi2 < Close * target.Chi2 ? CloseKnee : Knee;
        Trial Choose()
        {
            var solve = solver.Prepare(
                data, residuals, StepSmoothing.Apply(departure, isFar ? FarKappa : kappa, run), weight / 30);
            double floor = Floor * Math.Max(target.Chi2, (isFar ? LargestCut : 1) * fit.TrustedChi2) / (isFar ? 1 : kappa);
            int rounds = isFirst ? 4 : aimsShort ? 2 : 1;
            return new TradeOffSearch(solve, floor).Choose(Math.Min(weight, ceiling), goal, knee, rounds, mayRise: !aimsShort);
        }

        // Once even the short goal is out of reach, the weight is the real regulariser and must act on the whole model.
        var chosen = Choose();
        if (isFar && chosen.Misfit > 1.01 * goal)
        {
            isFar = false;
            chosen = Choose();
        }

        isDescending = chosen.Smoothing < weight / 5;
        (weight, foreseen) = (chosen.Smoothing, chosen.Misfit / perChi2);
        double smoothing = (isFar ? FarKappa : kappa) * weight;
        return new(chosen.Step, (trial, _) => trial.Misfit(weights) + penalty.Of(trial.State.Values, smoothing, run), smoothing);
    }

    public bool Review(Fit before, Fit? after, double stepLength)
    {
        // A step that was no good at any length was too rough. Try again from the same place with a smoother one.
        bool canSmooth = kappa > StepSmoothing.LeastKappa && solver.TakesRoughSteps;
        if (after is null)
        {
            (kappa, weight, isFar) = (StepSmoothing.LeastKappa, 30 * weight, false);
            return canSmooth;
        }

        if (canSmooth && !isFar && StepSmoothing.Overshot(before, after, stepLength, foreseen))
            (kappa, weight) = (kappa / 2, 2 * weight);

        // Near the target, aim off by as much as the last step missed it.
        bool isClose = after.TrustedChi2 < Close * target.Chi2;
        if (foreseen < target.Chi2 && isClose && stepLength == 1)
            aim = Math.Clamp(0.985 * Math.Pow(foreseen / after.TrustedChi2, 0.6), 0.85, 0.99);
        if (target.IsMetBy(after))
            return !HasSettled(before, after) && ++timesOnTarget < MostOnTarget;

        if (!StepSmoothing.Stalled(before, after))
            stalls = 0;
        else if (!isDescending || stepLength != 1)
            stalls++;
        return stalls < (isClose ? 4 : 2);
    }

    /// <summary>On the target it remains to shed roughness, which is done when a step no longer does.</summary>
    private bool HasSettled(Fit before, Fit after)
    {
        double smoothed = 1 - penalty.Roughness(after.State.Values, run) / penalty.Roughness(before.State.Values, run);
        bool hasNoSlack = after.TrustedChi2 > 0.94 * target.Chi2 || weight >= ceiling;
        return hasNoSlack && before.TrustedChi2 < Close * target.Chi2 && !(smoothed > 0.05);
    }

    /// <summary>
    /// A weight at which smoothing far outweighs the data at the scale of a node, and one beyond which nothing is left to smooth.
    /// </summary>
    private (double First, double Ceiling) FirstWeight(DataOperator data)
    {
        var ratios = data.Diagonal(run).Zip(penalty.Regulariser.Diagonal())
            .Where(pair => pair.First > 0 && pair.Second > 0)
            .Select(pair => (double)pair.First / pair.Second);
        double balance = Statistics.Median(ratios.DefaultIfEmpty(1));
        return (3e3 * balance, 1e8 * balance);
    }
}
