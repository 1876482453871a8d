using MathNet.Numerics.LinearAlgebra;
using Terrane.Numerics;
using Terrane.SurfaceWaves;

namespace Terrane.Masw;

/// <summary>
/// The data side of one profile's inversion: residuals over their errors, and their derivatives by ln Vs. Where the model has
/// lost a mode beyond its cut-off, the half-space's Vs stands in for it, which is continuous and pulls the mode back.
/// </summary>
internal sealed class CurveFit
{
    /// <summary>Picks are averaged into about this many data for each mode, evenly in the logarithm of wavelength.</summary>
    private const int DataPerCurve = 24;

    /// <summary>How closely the half-space is held above its least Vs, as a fraction.</summary>
    private const double HalfSpaceSlack = 0.01;

    private readonly Layering layering;
    private readonly Branch[] branches;

    // The longest waves are trapped only if the half-space is faster than they are. That is one more datum, and one-sided.
    private readonly double leastHalfSpace;

    public CurveFit(IEnumerable<PickedCurve> curves, Layering layering, bool isWeighted)
    {
        this.layering = layering;
        branches = [.. curves.Where(curve => curve.IsUsed).Select(Binned)];
        double typical = Statistics.Rms(branches.SelectMany(branch => branch.Errors));
        foreach (var branch in branches.Where(_ => !isWeighted))
            Array.Fill(branch.Errors, typical);
        var lowest = branches[0];
        double[] wavelengths = [.. lowest.Periods.Zip(lowest.Observed, (period, velocity) => period * velocity)];
        leastHalfSpace = 1.04 * Statistics.Quantile(
            lowest.Observed.Where((_, i) => wavelengths[i] > wavelengths.Max() / 4), 0.75);
        Count = branches.Sum(branch => branch.Periods.Length);
    }

    /// <summary>The number of data.</summary>
    public int Count { get; }

    /// <summary>A model's phase velocity at each pick; NaN beyond the cut-off.</summary>
    public static double[] Predict(DispersionSolver solver, ElasticLayer[] model, PickedCurve curve)
    {
        double[] velocities = new double[curve.Picks.Count];
        solver.Solve(model, curve.Mode, [.. curve.Picks.Select(pick => 1 / pick.Frequency)], velocities);
        return velocities;
    }

    /// <summary>χ² of each of several models that lie end to end.</summary>
    public void ChiSquared(DispersionSolver solver, ReadOnlySpan<ElasticLayer> models, Span<double> sums)
    {
        for (int m = 0; m < sums.Length; m++)
            sums[m] = Math.Pow(Shortfall(models[(m + 1) * layering.Count - 1]), 2);
        foreach (var (mode, periods, observed, errors) in branches)
        {
            double[] velocities = new double[sums.Length * periods.Length];
            if (sums.Length == 1)
                solver.Solve(models, mode, periods, velocities);
            else
                solver.SolveBatch(models, layering.Count, mode, periods, velocities);

            for (int m = 0; m < sums.Length; m++)
            {
                double cutOff = models[(m + 1) * layering.Count - 1].Vs;
                for (int i = 0; i < periods.Length; i++)
                {
                    double residual = (observed[i] - double.MinNumber(velocities[m * periods.Length + i], cutOff)) / errors[i];
                    sums[m] += residual * residual;
                }
            }
        }
    }

    /// <summary>r = (observed − predicted) / error, and J = ∂(predicted / error) / ∂ ln Vs with Vp following Vs.</summary>
    public (Vector<double> Residuals, Matrix<double> Jacobian) Linearise(DispersionSolver solver, ElasticLayer[] model)
    {
        int n = model.Length, row = 0;
        var residuals = Vector<double>.Build.Dense(Count + 1);
        var jacobian = Matrix<double>.Build.Dense(Count + 1, n);
        foreach (var (mode, periods, observed, errors) in branches)
        {
            double[] velocities = new double[periods.Length], kernels = new double[2 * n * periods.Length];
            solver.Kernels(model, mode, VelocityKind.Phase, periods, [LayerParameter.Vs, LayerParameter.Vp], velocities, kernels);
            for (int i = 0; i < periods.Length; i++, row++)
            {
                residuals[row] = (observed[i] - double.MinNumber(velocities[i], model[^1].Vs)) / errors[i];
                for (int j = 0; j < n; j++)
                {
                    double slope = kernels[2 * i * n + j] + kernels[(2 * i + 1) * n + j] * layering.VpSlope(j, model[j].Vs);
                    jacobian[row, j] = (double.IsFinite(slope) ? slope : j == n - 1 ? 1 : 0) * model[j].Vs / errors[i];
                }
            }
        }

        residuals[Count] = Shortfall(model[^1]);
        jacobian[Count, n - 1] = residuals[Count] > 0 ? 1 / HalfSpaceSlack : 0;
        return (residuals, jacobian);
    }

    private double Shortfall(in ElasticLayer halfSpace) => Math.Max(0, Math.Log(leastHalfSpace / halfSpace.Vs)) / HalfSpaceSlack;

    /// <summary>
    /// Picks crowd at short wavelengths, and neighbours share their errors. Averaging them without shrinking the error gives
    /// each depth its due, and keeps the corridor honest.
    /// </summary>
    private static Branch Binned(PickedCurve curve)
    {
        var picks = curve.Picks;
        double[] along = new double[picks.Count];
        double range = Math.Log(picks[^1].Frequency / picks[0].Frequency);
        double steepness = Math.Log(picks[0].Velocity / picks[^1].Velocity);
        for (int i = 0; i < along.Length; i++)
            along[i] = Math.Log(picks[i].Frequency / picks[0].Frequency)
                + Math.Max(0, Math.Log(picks[0].Velocity / picks[i].Velocity));
        double width = (range + Math.Max(0, steepness)) / (DataPerCurve - 0.01);

        var bins = picks.Select(
            (pick, i) => (Pick: pick, Bin: picks.Count <= DataPerCurve || width == 0 ? i : (int)(along[i] / width)))
            .GroupBy(entry => Math.Min(entry.Bin, DataPerCurve - 1), entry => entry.Pick).ToList();
        double[] Means(Func<CurvePick, double> value) =>
            [.. bins.Select(bin => bin.Sum(pick => value(pick) / (pick.Error * pick.Error)) / bin.Sum(
                pick => 1 / (pick.Error * pick.Error)))];
        return new(curve.Mode, Means(pick => 1 / pick.Frequency), Means(pick => pick.Velocity), Means(pick => pick.Error));
    }

    private sealed record Branch(WaveMode Mode, double[] Periods, double[] Observed, double[] Errors);
}
