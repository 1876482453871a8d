using MathNet.Numerics.LinearAlgebra;
using Terrane.Numerics;

namespace Terrane.Waveforms;

/// <summary>
/// Finds when each shot really was. The nearest traces say roughly when, since travel time is zero at the source, and each
/// reciprocal pair gives the difference of two shifts closely: sᵢ − sⱼ = tᵢⱼ − tⱼᵢ. Both go into one robust least-squares
/// fit. Most triggers are good, so a shift that the data do not demand is then set to exactly zero.
/// </summary>
internal static class TriggerShifts
{
    /// <summary>A shift is demanded beyond this many standard errors, and this fraction of a period.</summary>
    private const double Significant = 3;
    private const double SmallestShift = 1.0 / 8;

    /// <summary>The error, in seconds, of a shift about which nothing is known.</summary>
    private const double Unknown = 100;

    public static PickedShot[] Estimate(IReadOnlyList<PickedShot> shots, IReadOnlyList<ReciprocalPair> pairs)
    {
        (double Time, double Error)[] intercepts = [.. shots.Select(Intercept)];
        var (shifts, covariance) = Fit(intercepts, pairs);
        HashSet<int> shifted = [.. Enumerable.Range(0, shots.Count)];
        while (shifted.Count > 0 && shifted.MinBy(Demand) is var next && Demand(next) < 1)
        {
            // Knowing that this one is zero sharpens the others, by the rule for conditioning a normal distribution.
            var column = covariance.Column(next);
            shifts -= column * (shifts[next] / column[next]);
            covariance -= column.OuterProduct(column / column[next]);
            shifted.Remove(next);
        }

        return [.. shots.Select((shot, i) => shifted.Contains(i)
            ? shot with { Shift = shifts[i], ShiftError = Error(i) }
            : shot with { Shift = 0, ShiftError = 0 })];

        double Error(int i) => Math.Sqrt(Math.Max(covariance[i, i], 0));

        // A trigger that gives the nearest trace an impossible velocity has no benefit of the doubt.
        double Demand(int i) => Math.Abs(shifts[i])
            / double.MaxNumber((intercepts[i].Time == 0 ? Significant : 1) * Error(i), SmallestShift * shots[i].Period);
    }

    /// <summary>
    /// The time at the source. A slow layer too thin for the spread to see makes extrapolation late, so where the trigger
    /// gives the nearest trace a possible velocity, the trigger is the better estimate.
    /// </summary>
    private static (double Time, double Error) Intercept(PickedShot shot)
    {
        var near = shot.Breaks.Select(pick => (Range: Math.Abs(GatherPicker.SignedDistance(pick.Trace)), pick.Time, pick.Error))
            .OrderBy(pick => pick.Range).Take(5).ToList();
        if (near.Count == 0)
            return (0, Unknown);

        var (range, time, error) = near[0];
        double slowness = Statistics.Median(
            near.Where(pick => pick.Range > 1.05 * range).Take(3).Select(pick => (pick.Time - time) / (pick.Range - range)));
        slowness = Math.Clamp(double.IsNaN(slowness) ? 0 : slowness, 0, MoveoutRules.GreatestSlowness);
        bool possible = time > 0.3 * range * slowness - 2 * error && time < range * MoveoutRules.GreatestSlowness + 2 * error;
        double doubt = 0.3 * range * slowness + (possible ? Math.Abs(time) : 0.5 * range * slowness);
        return (possible ? 0 : time - range * slowness, double.Hypot(error, doubt));
    }

    /// <summary>Least squares, reweighted as for Cauchy errors so that a skipped cycle does not spread to other shots.</summary>
    private static (Vector<double> Shifts, Matrix<double> Covariance) Fit(
        (double Time, double Error)[] intercepts, IReadOnlyList<ReciprocalPair> pairs)
    {
        const int Passes = 6;
        int count = intercepts.Length;
        Vector<double>? shifts = null;
        for (int pass = 1; ; pass++)
        {
            var normal = Matrix<double>.Build.DenseDiagonal(count, 1 / (Unknown * Unknown));
            var right = Vector<double>.Build.Dense(count);
            foreach (var (i, (time, error)) in intercepts.Index())
            {
                double weight = Weight(shifts?[i] - time, error);
                normal[i, i] += weight;
                right[i] += weight * time;
            }

            foreach (var (i, j, forward, reverse, error) in pairs)
            {
                double difference = forward - reverse, weight = Weight(shifts?[i] - shifts?[j] - difference, error);
                (normal[i, i], normal[j, j]) = (normal[i, i] + weight, normal[j, j] + weight);
                normal[i, j] = normal[j, i] = -weight;
                (right[i], right[j]) = (right[i] + weight * difference, right[j] - weight * difference);
            }

            var factors = normal.Cholesky();
            shifts = factors.Solve(right);
            if (pass == Passes)
                return (shifts, factors.Solve(Matrix<double>.Build.DenseIdentity(count)));
        }

        static double Weight(double? residual, double error) => 1 / (error * error + Math.Pow((residual ?? 0) / 2, 2));
    }
}
