using MathNet.Numerics.LinearAlgebra;

namespace Terrane.Inversion;

/// <summary>What the data say of some unknowns, or some residuals, that have one variance V.</summary>
/// <param name="Power">The sum of their squared estimates, over V.</param>
/// <param name="Freedom">What that sum would be on average, were V right: the degrees of freedom that the data have
/// there.</param>
/// <param name="Information">The part of that freedom which tells of V. It is less where the noise hides the unknowns.</param>
internal readonly record struct VarianceEvidence(double Power, double Freedom, double Information)
{
    public static VarianceEvidence operator +(VarianceEvidence a, VarianceEvidence b) =>
        new(a.Power + b.Power, a.Freedom + b.Freedom, a.Information + b.Information);
}

/// <summary>
/// One step toward the hyperparameters θ of greatest marginal likelihood. With δ = ln V(θ) − ln V now, the function
/// ½ Σ (freedom × δ + power × exp(−δ)) has the gradient of the negative log likelihood, and its minimum is MacKay's (1992)
/// update V ← V × power / freedom, made to follow a law V(θ).
/// </summary>
internal sealed class VarianceFit
{
    /// <summary>No hyperparameter moves further than this in one step.</summary>
    private const double LongestStep = 1.2;

    private readonly Hyperparameter[] beliefs;
    private readonly Func<double[], double[]> logVariances;
    private readonly VarianceEvidence[] evidence;
    private readonly double[] present;

    private VarianceFit(
        Hyperparameter[] beliefs, double[] from, Func<double[], double[]> logVariances, VarianceEvidence[] evidence) =>
        (this.beliefs, this.logVariances, this.evidence, present) = (beliefs, logVariances, evidence, logVariances(from));

    /// <summary>Better hyperparameters, and about how much they raise the log likelihood.</summary>
    /// <param name="beliefs">The hyperpriors.</param>
    /// <param name="from">The present θ.</param>
    /// <param name="logVariances">The law: ln V for each piece of evidence.</param>
    /// <param name="evidence">Gathered under the present θ.</param>
    public static (double[] Values, double Gain) Improve(
        Hyperparameter[] beliefs, double[] from, Func<double[], double[]> logVariances, VarianceEvidence[] evidence)
    {
        var fit = new VarianceFit(beliefs, from, logVariances, evidence);
        double[] best = fit.Descend(from);

        // MacKay's step is too short where the noise hides most unknowns, so it is stretched as Fisher's scoring would have it.
        // Where the data hold less power than the variance foresees, that shortfall curves the likelihood too.
        double[][] slopes = fit.Slopes(best);
        double shortfall = 1 - evidence.Sum(one => one.Power) / evidence.Sum(one => one.Freedom) is > 0 and var part ? part : 0;
        int[] free = [.. Enumerable.Range(0, from.Length).Where(k => best[k] > beliefs[k].Least && best[k] < beliefs[k].Most)];
        double[] values = [.. best];
        if (free.Length > 0)
        {
            var step = Vector<double>.Build.Dense(free.Length, k => best[free[k]] - from[free[k]]);
            step = fit.Curvature(slopes, free, one => one.Information + shortfall * one.Freedom)
                .Solve(fit.Curvature(slopes, free, one => one.Freedom) * step);
            foreach (var (k, number) in free.Index())
                values[number] = from[number] + step[k];
        }

        double shrink = Math.Min(1, LongestStep / values.Zip(from, (a, b) => Math.Abs(a - b)).Max());
        return (
            [.. values.Select((value, k) => beliefs[k].Bounded(double.Lerp(from[k], value, shrink)))],
            fit.Objective(from) - fit.Objective(best));
    }

    private double[] Descend(double[] values)
    {
        double objective = Objective(values);
        for (int round = 0; round < 20; round++)
        {
            double[][] slopes = Slopes(values);
            double[] gradient = Gradient(values, slopes), from = values;
            bool IsFree(int k) =>
                beliefs[k].Spread > 0 && (gradient[k] > 0 ? from[k] > beliefs[k].Least : from[k] < beliefs[k].Most);
            int[] free = [.. Enumerable.Range(0, values.Length).Where(IsFree)];
            if (free.Length == 0)
                break;

            var step = Curvature(slopes, free, one => one.Freedom)
                .Solve(Vector<double>.Build.Dense(free.Length, k => -gradient[free[k]]));
            double before = objective;
            for (double length = Math.Min(1, 1 / step.InfinityNorm()),
                last = length / 20; length > last && objective == before; length /= 2)
            {
                double[] trial = [.. from];
                foreach (var (k, number) in free.Index())
                    trial[number] = beliefs[number].Bounded(from[number] + length * step[k]);
                if (Objective(trial) is var lower && lower < objective)
                    (values, objective) = (trial, lower);
            }

            if (!(before - objective > 1e-3))
                break;
        }

        return values;
    }

    private double Objective(double[] values)
    {
        double[] law = logVariances(values);
        double sum = 0;
        for (int i = 0; i < law.Length; i++)
            sum += evidence[i].Freedom * (law[i] - present[i]) + evidence[i].Power * Math.Exp(present[i] - law[i]);
        for (int k = 0; k < values.Length; k++)
            sum += beliefs[k].Spread > 0 ? Math.Pow((values[k] - beliefs[k].Mean) / beliefs[k].Spread, 2) : 0;
        return sum / 2;
    }

    /// <summary>∂ ln V / ∂θ, for each hyperparameter.</summary>
    private double[][] Slopes(double[] values)
    {
        const double Nudge = 1e-5;
        double[] law = logVariances(values);
        return [.. values.Select((_, k) =>
        {
            double[] moved = [.. values];
            moved[k] += Nudge;
            double[] slopes = beliefs[k].Spread > 0 ? logVariances(moved) : [.. law];
            for (int i = 0; i < law.Length; i++)
                slopes[i] = (slopes[i] - law[i]) / Nudge;
            return slopes;
        })];
    }

    private double[] Gradient(double[] values, double[][] slopes)
    {
        double[] law = logVariances(values), gradient = new double[values.Length];
        for (int i = 0; i < law.Length; i++)
        {
            double excess = (evidence[i].Freedom - evidence[i].Power * Math.Exp(present[i] - law[i])) / 2;
            for (int k = 0; k < values.Length; k++)
                gradient[k] += excess * slopes[k][i];
        }

        return [.. gradient.Select((value, k) => value + (values[k] - beliefs[k].Mean) * Precision(k))];
    }

    private Matrix<double> Curvature(double[][] slopes, int[] free, Func<VarianceEvidence, double> weightOf)
    {
        double[] weights = [.. evidence.Select(weightOf)];
        return Matrix<double>.Build.Dense(free.Length, free.Length, (a, b) =>
        {
            double sum = 0;
            for (int i = 0; i < weights.Length; i++)
                sum += weights[i] * slopes[free[a]][i] * slopes[free[b]][i];
            return sum / 2 + (a == b ? Precision(free[a]) : 0);
        });
    }

    private double Precision(int k) => beliefs[k].Spread > 0 ? 1 / (beliefs[k].Spread * beliefs[k].Spread) : 1;
}
