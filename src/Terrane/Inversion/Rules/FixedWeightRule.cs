using System.Numerics.Tensors;
using System.Runtime.Intrinsics;
using Terrane.Numerics;

namespace Terrane.Inversion;

/// <summary>Minimises misfit + λ × roughness + damping for a given λ, until χ² has stalled twice.</summary>
internal sealed class FixedWeightRule(Penalty penalty, IStepSolver solver, double smoothing, RunContext run) : IUpdateRule
{
    private double kappa = 1, foreseen;
    private int stalls;

    /// <summary>Laid out as that of <see cref="TargetMisfitRule"/>, as stored checkpoints have it.</summary>
    public double[] Memory
    {
        get => [smoothing / kappa, smoothing, kappa, 0, 0, stalls, 0];
        set => (kappa, stalls) = (value[2], (int)value[5]);
    }

    public Update Propose(Fit fit)
    {
        double[] weights = fit.Weights, residuals = fit.Weighted(weights);
        var departure = StepSmoothing.Apply(penalty.DepartureOf(fit.State.Values), kappa, run);
        var solve = solver.Prepare(fit.Linearise(weights), residuals, departure, smoothing / kappa);
        var trial = solve(Vector128.Create((float)(smoothing / kappa)))[0];
        foreseen = trial.Misfit / (TensorPrimitives.SumOfSquares<double>(residuals) / fit.TrustedChi2);
        return new(trial.Step, (one, _) => one.Misfit(weights) + penalty.Of(one.State.Values, smoothing, run), smoothing);
    }

    public bool Review(Fit before, Fit? after, double stepLength)
    {
        bool canSmooth = kappa > StepSmoothing.LeastKappa && solver.TakesRoughSteps;
        if (after is null)
        {
            kappa = StepSmoothing.LeastKappa;
            return canSmooth;
        }

        if (canSmooth && StepSmoothing.Overshot(before, after, stepLength, foreseen))
            kappa /= 2;
        stalls = StepSmoothing.Stalled(before, after) ? stalls + 1 : 0;
        return stalls < 2;
    }
}
