using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Terrane.Numerics;

namespace Terrane.Inversion;

/// <summary>
/// Estimates a <see cref="NoiseModel"/> by marginal likelihood: each part of the real residuals should be as large as the same
/// part of those that simulated surveys leave (Wood and Fasiolo, 2017).
/// </summary>
internal static class NoiseEstimate
{
    /// <summary>Sizes are gathered into bins this wide in their logarithm.</summary>
    private const double SizeBin = 0.25;

    /// <summary>A drift that is shorter than this many gaps cannot be told from independent noise.</summary>
    private const double ShortestDrift = 2;

    /// <summary>A first guess, that half of a start's scatter is noise.</summary>
    public static NoiseModel Guess(InverseProblem problem, Fit fit, double leastError)
    {
        double Scatter(IEnumerable<int> members) => Statistics.Quantile(
            members.Where(i => fit.IsPredicted[i]).Select(i => Math.Abs(fit.Residuals[i])), OutlierRule.WithinOneDeviation);
        double freedom = problem.Outliers.IsRobust ? StudentTails.Usual : StudentTails.Lightest;
        double overall = Scatter(Enumerable.Range(0, problem.Data.Length));
        return new(problem, Array.ConvertAll(problem.Classes, members =>
        {
            double error = Math.Max(0.5 * (Scatter(members) is > 0 and var own ? own : overall), leastError);
            return new ClassNoise(error / TypicalError(problem, members), 0, 0.4 * error, 4 * ShortestDrift, 1, freedom);
        }));
    }

    /// <summary>The noise that makes a fit's residuals more likely, and about how much it raises the log likelihood.</summary>
    /// <param name="noise">The present model.</param>
    /// <param name="fit">The real residuals.</param>
    /// <param name="simulated">Residuals of simulated surveys, in the lanes that are theirs.</param>
    /// <param name="covariance">The covariance that those were made and solved with.</param>
    /// <param name="leastError">The error of the forward problem itself, below which no noise is taken to be.</param>
    /// <param name="run">The workers.</param>
    public static (NoiseModel Noise, double Gain) Improve(
        NoiseModel noise, Fit fit, LaneArray simulated, NoiseCovariance covariance, double leastError, RunContext run)
    {
        var (problem, real) = (noise.Problem, noise.Weigh(fit, run));
        LaneArray independent = new(simulated.Length), drift = new(simulated.Length);
        simulated.Span.CopyTo(independent.Span);
        covariance.RemoveShared(independent);
        independent.SetLane(0, real.Independent);
        simulated.Span.CopyTo(drift.Span);
        drift.SetLane(0, fit.RawResiduals);
        drift.Combine(Vector512<float>.One, -Vector512<float>.One, independent, run);
        double[] unfitted = run.Tabulate(simulated.Length, i =>
            SimulatedLanes.Mean(independent[i] * independent[i]) * covariance.Weights[i] * covariance.Weights[i]);

        bool IsUsed(int i) => fit.IsPredicted[i] && covariance.Weights[i] > 0;
        var runs = problem.Runs.Where(one => one.Gaps is not null).ToLookup(one => problem.Data[one.Members[0]].Class);
        var improved = run.ForLength(simulated.Length).Map(noise.Classes.Length, number =>
        {
            int[] members = Array.FindAll(problem.Classes[number], IsUsed);
            if (members.Length == 0)
                return (Noise: noise.Classes[number], Gain: 0.0);

            double typical = TypicalError(problem, members), freedom = problem.Outliers.IsRobust
                ? StudentTails.Freedom(Array.ConvertAll(members, i => real.Deviations[i] * real.Deviations[i]))
                : StudentTails.Lightest;

            // Smooth picks would leave nothing to be independent, and every kink in them would then have to be fitted.
            double least = Math.Max(leastError, runs.Contains(number) ? 0.1 * noise.Classes[number].Drift : 0);
            var (scaled, gain) = Rescale(noise, noise.Classes[number], members, real, unfitted, freedom, least / typical);
            var (drifting, more) = Redrift(scaled, [.. runs[number]], drift, scaled.Factor * typical);
            return (Noise: drifting, Gain: gain + more);
        });
        return (new(problem, [.. improved.Select(one => one.Noise)]), improved.Sum(one => one.Gain));
    }

    private static double TypicalError(InverseProblem problem, int[] members) =>
        Statistics.Median(members.Select(i => problem.Data[i].Error));

    /// <summary>
    /// The scale and growth of a class's independent errors, with its robust weights found again for each trial.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (ClassNoise Noise, double Gain) Rescale(
        NoiseModel model, ClassNoise noise, int[] members, Weighing real, double[] unfitted, double freedom, double leastFactor)
    {
        const int Rounds = 4;
        var data = model.Problem.Data;
        int BinOf(int i) => (int)Math.Round(data[i].LogSize / SizeBin);
        int lowest = members.Min(BinOf);
        double[] sizes = [.. Enumerable.Range(lowest, members.Max(BinOf) - lowest + 1).Select(bin => bin * SizeBin)];
        double[] Law(double[] values) => Array.ConvertAll(sizes, size => 2 * (values[0] + values[1] * size));
        double[] before = Law([Math.Log(noise.Factor), noise.Growth]);
        double[] from = [Math.Log(Math.Max(noise.Factor, leastFactor)), noise.Growth], values = from;

        // A class of a few data, which the model may fit exactly, keeps near the noise that it had.
        Hyperparameter[] beliefs = [new(from[0], 1, Math.Log(leastFactor)), new(0, 0.3, -0.5, 1)];
        double share = Math.Clamp(members.Average(i => unfitted[i]), 0.02, 1), gain = 0;
        double[] squares = Array.ConvertAll(members, i => Math.Pow(real.Independent[i] / model.ScaleOf(i), 2));
        for (int round = 0; round < Rounds; round++)
        {
            double[] shrinks = [.. before.Zip(Law(values), (a, b) => Math.Exp(a - b))];
            var bins = new VarianceEvidence[sizes.Length];
            for (int k = 0; k < members.Length; k++)
            {
                var (i, bin) = (members[k], BinOf(members[k]) - lowest);
                double square = real.Deviations[i] * real.Deviations[i] * shrinks[bin] * noise.Unfitted / share;
                double precision = model.Problem.Outliers.IsRobust ? StudentTails.Precision(freedom, square) : 1;
                bins[bin] += new VarianceEvidence(precision * squares[k] * shrinks[bin], unfitted[i], unfitted[i]);
            }

            (values, double more) = VarianceFit.Improve(beliefs, values, Law, bins);
            gain += more;
        }

        return (noise with { Factor = Math.Exp(values[0]), Growth = values[1], Unfitted = share, Freedom = freedom }, gain);
    }

    /// <summary>
    /// The drift's precision is nearly (Σ x² gap / L + Σ Δx² L / gap) / 2σ², and the weight of each sum is multiplied by its
    /// simulated value over its real one.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (ClassNoise Noise, double Gain) Redrift(
        ClassNoise noise, DataRun[] runs, LaneArray drift, double independentError)
    {
        if (runs.Length == 0)
            return (noise, 0);

        Vector512<float> sizes = default, slopes = default;
        foreach (var (members, gaps) in runs)
        {
            sizes += drift[members[0]] * drift[members[0]] * (float)noise.DriftLength;
            for (int k = 1; k < members.Length; k++)
            {
                var (value, change) = (drift[members[k]], drift[members[k]] - drift[members[k - 1]]);
                float gap = (float)Math.Min(gaps![k], noise.DriftLength);
                (sizes, slopes) = (sizes + value * value * gap, slopes + change * change / (float)gaps[k]);
            }
        }

        double variance = 2 * noise.Drift * noise.Drift;
        VarianceEvidence Of(Vector512<float> sums, double weight) =>
            SimulatedLanes.Evidence(sums * (float)(weight / variance),
                noise.Drift * noise.Drift * noise.DriftLength / (independentError * independentError));
        double longest = Math.Max(2 * ShortestDrift, Statistics.Median(runs.Select(run => run.Gaps!.Sum())) / 2);
        Hyperparameter[] beliefs =
        [
            Hyperparameter.Log(0.3 * independentError, 5, least: 0.02 * independentError),
            Hyperparameter.Log(Math.Sqrt(ShortestDrift * longest), 3, ShortestDrift, longest),
        ];
        var (values, gain) = VarianceFit.Improve(
            beliefs,
            [Math.Log(noise.Drift), beliefs[1].Bounded(Math.Log(noise.DriftLength))],
            logs => [2 * logs[0] + logs[1], 2 * logs[0] - logs[1]],
            [Of(sizes, 1 / noise.DriftLength), Of(slopes, noise.DriftLength)]);
        return (noise with { Drift = Math.Exp(values[0]), DriftLength = Math.Exp(values[1]) }, gain);
    }
}
