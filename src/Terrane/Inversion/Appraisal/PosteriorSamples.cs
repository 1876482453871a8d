using System.Runtime.Intrinsics;
using Terrane.Numerics;

namespace Terrane.Inversion;

/// <summary>
/// How far the truth may lie from the most probable model. Each sample is the error that the inversion makes on a survey drawn
/// from the prior and the noise, which in a linear problem is a draw from the posterior (Oliver, He and Reynolds, 1996). It holds
/// what smoothing hides as well as what noise adds, and where the data see nothing it is a draw from the prior.
/// </summary>
internal sealed class PosteriorSamples
{
    public const int Count = 2 * LaneArray.Lanes - Checks;

    /// <summary>Student's 95th percentile for a deviation that is known from 30 samples.</summary>
    public const double NinetyPercent = 1.697;

    /// <summary>How many samples are put through the true forward problem, to find what the linearisation misses.</summary>
    private const int Checks = 2;

    private readonly LaneArray first, second;

    /// <param name="posterior">The linearised problem.</param>
    /// <param name="changeFor">The true change of the predictions for a change of the unknowns; null if the problem is
    /// linear.</param>
    /// <param name="run">The workers.</param>
    public PosteriorSamples(LinearPosterior posterior, Func<double[], double[]>? changeFor, RunContext run)
    {
        LaneArray Errors(LaneArray truths, LaneArray z)
        {
            truths.Combine(Vector512<float>.One, -Vector512<float>.One, posterior.Departures(z), run);
            return truths;
        }

        var (truths, data) = posterior.Simulate(seed: 1, isWary: true);
        first = Errors(truths, posterior.Solve(data));

        // The first lanes of the second batch have no truth, and for data the part of a sample's that is not linear.
        var linear = posterior.Image(first);
        (truths, data) = posterior.Simulate(seed: 2, isWary: true);
        for (int lane = 0; lane < Checks; lane++)
        {
            double[] image = linear.Lane(lane), actual = changeFor?.Invoke(first.Lane(lane)) ?? image;
            truths.SetLane(lane, new double[truths.Length]);
            data.SetLane(lane, [.. actual.Zip(image, (a, b) => double.IsNaN(a) ? 0 : a - b)]);
        }

        second = Errors(truths, posterior.Solve(data));
    }

    /// <summary>One sample of the errors of all the unknowns.</summary>
    public double[] this[int sample] =>
        sample < LaneArray.Lanes ? first.Lane(sample) : second.Lane(sample - LaneArray.Lanes + Checks);

    /// <summary>
    /// The variance of an unknown, or of the sum of two; and how far the truth lies beyond it on average, because the problem is
    /// not linear. First arrivals go round the slow bodies that a model lacks, for one, and so make it too fast.
    /// </summary>
    public (double Variance, double Bias) Of(int unknown, int added = -1)
    {
        var (a, b) = added < 0 ? (first[unknown], second[unknown])
            : (first[unknown] + first[added], second[unknown] + second[added]);
        var checks = Vector512.LessThan(Vector512<float>.Indices, Vector512.Create((float)Checks)) & b;
        return (Vector512.Sum(a * a + (b - checks) * (b - checks)) / Count, Vector512.Sum(checks) / Checks);
    }
}
