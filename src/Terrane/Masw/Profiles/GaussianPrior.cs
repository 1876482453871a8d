using MathNet.Numerics.LinearAlgebra;

namespace Terrane.Masw;

/// <summary>What is expected of ln Vs before the data are seen, as the penalty (m − mean)ᵀ precision (m − mean).</summary>
internal sealed record GaussianPrior(Vector<double> Mean, Matrix<double> Precision, double Roughness)
{
    /// <summary>
    /// How far a layer may be from its starting ln Vs. It only keeps layers that no wave reaches within reason.
    /// </summary>
    private const double Damping = 0.7;

    /// <summary>Damping toward a start, and smoothing of the departure from it.</summary>
    /// <param name="start">ln Vs of each layer.</param>
    /// <param name="roughness">The expected step in that departure from one layer to the next.</param>
    /// <param name="freedom">For each boundary, the share of that step that it is allowed; all of it if null.</param>
    public static GaussianPrior About(Vector<double> start, double roughness, double[]? freedom = null)
    {
        var steps = Matrix<double>.Build.Dense(
            start.Count - 1, start.Count, (i, j) => (j == i ? -1 : j == i + 1 ? 1 : 0) / (roughness * (freedom?[i] ?? 1)));
        return new(start, steps.TransposeThisAndMultiply(steps)
            + Matrix<double>.Build.DenseIdentity(start.Count) / (Damping * Damping), roughness);
    }

    /// <summary>This prior, and also a pull of each layer toward a neighbour's ln Vs.</summary>
    public GaussianPrior Toward(Vector<double> neighbour, double deviation)
    {
        double weight = 1 / (deviation * deviation);
        var precision = Precision + Matrix<double>.Build.DenseIdentity(Mean.Count) * weight;
        return new(precision.Cholesky().Solve(Precision * Mean + neighbour * weight), precision, Roughness);
    }

    public double Penalty(ReadOnlySpan<double> model)
    {
        double sum = 0;
        for (int i = 0; i < model.Length; i++)
        {
            for (int j = 0; j < model.Length; j++)
                sum += (model[i] - Mean.At(i)) * Precision.At(i, j) * (model[j] - Mean.At(j));
        }

        return sum;
    }
}
