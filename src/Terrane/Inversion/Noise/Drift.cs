using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Terrane.Numerics;

namespace Terrane.Inversion;

/// <summary>
/// Errors that neighbours along runs share, as when a picker drifts: a first-order autoregression with the covariance
/// σ² exp(−distance / length). Its precision T is tridiagonal, so it is told from independent noise in one pass each way.
/// </summary>
internal sealed class Drift
{
    // The members of all the runs, one after another, with each one's correlation with the one before; 0 at the start of a run.
    private readonly int[] members;
    private readonly float[] correlations, innovations;
    private readonly LaneArray pivots, work;

    /// <param name="runs">The runs that drift, each with its σ and its length in gaps.</param>
    /// <param name="precisions">One over the variance of each datum's independent noise.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Drift(IEnumerable<(DataRun Run, double Deviation, double Length)> runs, LaneArray precisions)
    {
        List<int> all = [];
        List<float> links = [], news = [];
        foreach (var (run, deviation, length) in runs)
        {
            all.AddRange(run.Members);
            for (int k = 0; k < run.Members.Length; k++)
            {
                double correlation = k == 0 ? 0 : Math.Exp(-run.Gaps![k] / length);
                links.Add((float)correlation);
                news.Add((float)(1 / (deviation * deviation * (1 - correlation * correlation))));
            }
        }

        (members, correlations, innovations) = ([.. all], [.. links, 0], [.. news, 0]);
        (pivots, work) = (new(members.Length), new(members.Length));
        Vector512<float> last = default;
        for (int k = 0; k < members.Length; k++)
        {
            float diagonal = innovations[k] + correlations[k + 1] * Coupling(k + 1);
            var pivot = Vector512.Create(diagonal) + precisions[members[k]] - last * Coupling(k) * Coupling(k);
            last = pivots[k] = Vector512<float>.One / pivot;
        }
    }

    /// <summary>Takes from some residuals r the drift that they most probably hold, (T + P)⁻¹P r.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Remove(LaneArray residuals, LaneArray precisions)
    {
        Vector512<float> last = default;
        for (int k = 0; k < members.Length; k++)
            last = work[k] = (precisions[members[k]] * residuals[members[k]] + last * Coupling(k)) * pivots[k];
        for (int k = members.Length - 1; k >= 0; k--)
            residuals[members[k]] -= last = work[k] + last * Coupling(k + 1) * pivots[k];
    }

    /// <summary>Adds a random drift to each lane of some noise.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(LaneArray noise, long seed, RunContext run)
    {
        var draws = LaneArray.Normal(members.Length, seed, run);
        Vector512<float> last = default;
        for (int k = 0; k < members.Length; k++)
            noise[members[k]] += last = last * correlations[k] + draws[k] / MathF.Sqrt(innovations[k]);
    }

    /// <summary>−T between a member and the one before it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float Coupling(int k) => correlations[k] * innovations[k];
}
