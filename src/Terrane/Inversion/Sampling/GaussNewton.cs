using MathNet.Numerics.LinearAlgebra;

namespace Terrane.Inversion;

/// <summary>
/// Linearised, iterated inversion within bounds. It minimises Σ 2 (√(1 + r²) − 1) + 3 |x|², which is least squares for small
/// residuals r and L1 for large ones, with the variance of the uniform bounds as a prior.
/// </summary>
internal static class GaussNewton
{
    /// <summary>One over the variance of a uniform distribution from −1 to 1.</summary>
    public const double PriorPrecision = 3;

    private const double DifferenceStep = 0.02;

    private static readonly double[] Strides = [1.4, 1, 0.7, 0.45, 0.25, 0.12, 0.05, 0.02];

    /// <summary>The model at the minimum, and the objective there.</summary>
    public static (double[] Model, double Objective) Fit(IForwardModel forward, double[] start, int mostIterations = 12)
    {
        (double[] Model, double Objective) best = (start, double.PositiveInfinity);
        for (int iteration = 0; iteration < mostIterations; iteration++)
        {
            var (residuals, jacobian) = Linearise(forward, best.Model);
            double before = best.Objective = Objective(residuals, best.Model);
            var (from, step) = (best.Model, Step(residuals, jacobian, best.Model));
            double[][] trials =
                [.. Strides.Select(stride => from.Select((x, i) => Math.Clamp(x + stride * step[i], -1, 1)).ToArray())];
            foreach (var (trial, left) in trials.Zip(forward.Residuals(trials)))
            {
                if (Objective(left, trial) < best.Objective && forward.Admits(trial))
                    best = (trial, Objective(left, trial));
            }

            if (before - best.Objective < 0.1 + 0.01 * before)
                break;
        }

        return best;
    }

    /// <summary>The residuals and their derivatives, by differences in one batch.</summary>
    public static (float[] Residuals, Matrix<double> Jacobian) Linearise(IForwardModel forward, double[] model)
    {
        float[][] r = forward.Residuals(Enumerable.Range(-1, model.Length + 1)
            .Select(moved => model.Select((x, i) => i == moved ? x + DifferenceStep : x).ToArray()));
        return (r[0], Matrix<double>.Build.Dense(forward.Data, model.Length, (i, j) => (r[j + 1][i] - r[0][i]) / DifferenceStep));
    }

    private static double Objective(float[] residuals, double[] model) =>
        residuals.Sum(r => 2 * (Math.Sqrt(1 + r * r) - 1)) + PriorPrecision * model.Sum(x => x * x);

    private static Vector<double> Step(float[] residuals, Matrix<double> jacobian, double[] model)
    {
        var weighted = jacobian.MapIndexed((i, _, value) => value / Math.Sqrt(1 + residuals[i] * residuals[i]));
        var downhill = -weighted.TransposeThisAndMultiply(Vector<double>.Build.Dense(residuals.Length, i => residuals[i]))
            - PriorPrecision * Vector<double>.Build.Dense(model);
        var curvature = weighted.TransposeThisAndMultiply(jacobian);
        for (int i = 0; i < model.Length; i++)
        {
            // A parameter that presses against its bound is held there, so that the others make up for it.
            bool isHeld = Math.Abs(model[i]) >= 1 && downhill[i] * model[i] > 0;
            curvature[i, i] += isHeld ? 1e12 : PriorPrecision;
        }

        return curvature.Cholesky().Solve(downhill);
    }
}
