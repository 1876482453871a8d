using System.Runtime.Intrinsics;
using Terrane.Numerics;

namespace Terrane.Inversion;

/// <summary>
/// Cross-validates the last linearisation of a model that was made with a <see cref="Penalty"/> and a weight λ.
/// </summary>
internal static class PenalisedHeldOut
{
    /// <summary>Further folds are not run once this many data have been left out.</summary>
    private const int EnoughData = 1000;

    private static readonly double[] Factors = [0.1, 1, 10, 100];

    /// <summary>Each fold is solved from the start, since the final model has seen every datum.</summary>
    public static HeldOut Of(InverseProblem problem, Fit fit, Penalty penalty, double smoothing, RunContext run)
    {
        int[] folds = HeldOut.Deal(problem.Data.Length);
        double[] weights = fit.Weights, data = fit.Weighted(weights);
        var all = fit.Linearise(weights);
        Vector128<float>[] Image(Vector128<float>[] steps) => all.Whole(all.Multiply(steps, run), run);
        data = [.. Image(Quads.Repeat(penalty.DepartureOf(fit.State.Values).FromStart)).Lane(0).Zip(data, (a, b) => a + b)];

        double[][] held = [.. Factors.Select(_ => Array.ConvertAll(data, _ => double.NaN))];
        double[] fitted = new double[Factors.Length];
        for (int fold = 0; fold < HeldOut.Folds && fold * data.Length < EnoughData * HeldOut.Folds; fold++)
        {
            int own = fold;
            double[] kept = [.. weights.Select((weight, i) => folds[i] == own ? 0 : weight)];
            double[] rightSide = Relative(problem, [.. data.Select((value, i) => kept[i] > 0 ? value : 0)], kept);
            var part = fit.Linearise(kept);
            var images = Image(new Lsqr(part, penalty.Regulariser, run).Solve(
                part.Held(row => Vector128.Create((float)rightSide[row])),
                Quads.Of(1, (lane, _) => smoothing * Factors[lane])[0],
                penalty.DepartureOf(penalty.Start),
                mostIterations: 100));
            for (int lane = 0; lane < Factors.Length; lane++)
            {
                double[] residuals = [.. images.Lane(lane).Select((image, i) => (data[i] - image) / weights[i])];
                fitted[lane] = Statistics.Rms(residuals.Where((_, i) => kept[i] > 0));
                for (int i = 0; i < residuals.Length; i++)
                    held[lane][i] = folds[i] == own && weights[i] > 0 ? residuals[i] : held[lane][i];
            }
        }

        return new(held[Array.IndexOf(Factors, 1)], [], [.. Factors.Select((factor, k) =>
            new SmoothingTrial(factor, Statistics.Rms(held[k].Where(double.IsFinite)), fitted[k]))]);
    }

    /// <summary>Weighted data less their groups' means, as the solver needs them.</summary>
    private static double[] Relative(InverseProblem problem, double[] data, double[] weights)
    {
        foreach (int[] members in problem.Groups)
        {
            double mean = members.Sum(i => weights[i] * data[i]) / members.Sum(i => weights[i] * weights[i]);
            Array.ForEach(members, i => data[i] -= weights[i] > 0 ? weights[i] * mean : 0);
        }

        return data;
    }
}
