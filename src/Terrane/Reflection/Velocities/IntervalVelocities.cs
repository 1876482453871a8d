using MathNet.Numerics.LinearAlgebra;

namespace Terrane.Reflection;

/// <summary>
/// The layers between one midpoint's picks, by constrained inversion (Koren and Ravve, 2006). Dix's formula differences the
/// picks, so it turns their errors into wild layers where they are close. Here m = ln v of each layer is fitted to
/// ln V = ½ ln(Σ v² Δt / t) within the picks' errors, by Gauss-Newton, while neighbouring layers are expected to be alike.
/// The ranges come from the covariance of that fit. A person's picks are believed, and then the layers are Dix's own.
/// </summary>
internal sealed class IntervalVelocities
{
    /// <summary>
    /// The standard deviation of ln v from one layer to the next. Sharper steps are found where picks demand them.
    /// </summary>
    private const double UsualStep = 0.4;

    /// <summary>
    /// The fraction by which stacking velocities as a whole miss the vertical RMS ones, for dip and long offsets.
    /// </summary>
    private const double Bias = 0.02;

    /// <summary>Standard deviations to each end of a 90% range.</summary>
    private const double Ninety = 1.645;

    private readonly double[] times, velocities;
    private readonly Lazy<Matrix<double>> covariance;

    /// <param name="picks">At least one, in order of time, each possible beneath the one before.</param>
    public IntervalVelocities(IReadOnlyList<VelocityPick> picks)
    {
        times = [.. picks.Select(pick => pick.Time)];
        velocities = [.. picks.Select((pick, k) => k == 0 ? pick.Velocity : VelocityFunction.Dix(picks[k - 1], pick))];
        for (int iteration = 0; iteration < 12 && picks.All(pick => pick.IsAutomatic); iteration++)
        {
            var (normal, gradient) = Linearised(picks);
            var step = normal.Cholesky().Solve(gradient);
            for (int k = 0; k < velocities.Length; k++)
                velocities[k] *= Math.Exp(step[k] / Math.Max(1, 4 * step.InfinityNorm()));
        }

        covariance = new(() => Linearised(picks).Normal.Inverse());
    }

    /// <summary>In m/s. The last layer goes on downward.</summary>
    public double VelocityAt(double time) => velocities[LayerAt(time)];

    public double DepthAt(double time)
    {
        double depth = 0;
        for (int k = 0, last = LayerAt(time); k <= last; k++)
            depth += Thickness(k, k == last ? time : times[k]);
        return depth;
    }

    /// <summary>The factor by which the ends of the 90% range lie from the velocity.</summary>
    public double VelocitySpread(double time) =>
        LayerAt(time) is var k ? Math.Exp(Ninety * Math.Sqrt(covariance.Value[k, k] + Bias * Bias)) : 1;

    /// <summary>The same for depth. Beneath the last pick nothing is known but that the next layer is usually alike.</summary>
    public double DepthSpread(double time)
    {
        double depth = DepthAt(time);
        if (!(depth > 0))
            return 1;
        int last = LayerAt(time);
        var shares = Vector<double>.Build.Dense(
            times.Length, k => k > last ? 0 : Thickness(k, k == last ? time : times[k]) / depth);
        double unknown = times[^1] > 0 ? UsualStep * Math.Max(0, time - times[^1]) * velocities[^1] / 2 / depth : 0;
        return Math.Exp(Ninety * Math.Sqrt(shares * covariance.Value * shares + unknown * unknown + Bias * Bias));
    }

    private double Thickness(int layer, double until) => velocities[layer] * (until - (layer == 0 ? 0 : times[layer - 1])) / 2;

    private int LayerAt(double time) => Array.BinarySearch(times, time) is var found && found >= 0
        ? found
        : Math.Min(~found, times.Length - 1);

    private (Matrix<double> Normal, Vector<double> Gradient) Linearised(IReadOnlyList<VelocityPick> picks)
    {
        int count = times.Length;
        var (normal, gradient) = (Matrix<double>.Build.Dense(count, count), Vector<double>.Build.Dense(count));
        double Power(int k) => 2 * velocities[k] * Thickness(k, Math.Max(times[k], 1e-9));
        double sum = 0;
        for (int k = 0; k < count; k++)
        {
            sum += Power(k);
            var row = Vector<double>.Build.Dense(count, j => j <= k ? Power(j) / sum / picks[k].Error : 0);
            normal += row.OuterProduct(row);
            gradient += row * (Math.Log(picks[k].Velocity) - Math.Log(sum / Math.Max(times[k], 1e-9)) / 2) / picks[k].Error;
            if (k == 0)
                continue;

            // The weight falls for a large step, as Student's distribution has it, so that limestone under water stays sharp.
            double step = Math.Log(velocities[k] / velocities[k - 1]), weight = 1 / (UsualStep * UsualStep + step * step) * 2;
            (normal[k, k], normal[k - 1, k - 1]) = (normal[k, k] + weight, normal[k - 1, k - 1] + weight);
            (normal[k, k - 1], normal[k - 1, k]) = (normal[k, k - 1] - weight, normal[k - 1, k] - weight);
            (gradient[k], gradient[k - 1]) = (gradient[k] - weight * step, gradient[k - 1] + weight * step);
        }

        return (normal, gradient);
    }
}
