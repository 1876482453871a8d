using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Terrane.Numerics;

namespace Terrane.Inversion;

/// <summary>
/// The covariance R of the data's errors: independent noise, drift along runs, and an unknown constant in each group. One
/// instance serves one caller at a time.
/// </summary>
internal sealed class NoiseCovariance
{
    private readonly IReadOnlyList<(DataRun Run, double Deviation, double Length)> runs;
    private readonly int[][] groups;
    private readonly LaneArray precisions;
    private readonly Drift drift;
    private readonly RunContext run;

    /// <param name="weights">One over each datum's independent error; 0 leaves it out.</param>
    /// <param name="runs">The runs that drift.</param>
    /// <param name="groups">The data that are known only relative to each other.</param>
    /// <param name="run">The workers.</param>
    /// <param name="keep">For each datum, 1 in the lanes that use it and 0 in the others; null for all.</param>
    public NoiseCovariance(
        double[] weights, IReadOnlyList<(DataRun Run, double Deviation, double Length)> runs, int[][] groups, RunContext run,
        LaneArray? keep = null)
    {
        (Weights, this.runs, this.groups, this.run) = (weights, runs, groups, run);
        precisions = LaneArray.Repeat(Array.ConvertAll(weights, weight => weight * weight));
        if (keep is { } factors)
            Multiply(precisions, factors, 0, weights.Length);
        drift = new(runs, precisions);
    }

    public double[] Weights { get; }

    /// <summary>The same noise, with other data left out of each lane.</summary>
    public NoiseCovariance Keeping(LaneArray keep) => new(Weights, runs, groups, run, keep);

    /// <summary>residuals ← R⁻¹ residuals.</summary>
    public void Solve(LaneArray residuals)
    {
        RemoveShared(residuals);
        run.ForStripes(residuals.Length, (from, to) => Multiply(residuals, precisions, from, to));
    }

    /// <summary>Leaves of some residuals the part that is most probably independent noise.</summary>
    public void RemoveShared(LaneArray residuals)
    {
        drift.Remove(residuals, precisions);
        RemoveMeans(residuals);
    }

    /// <summary>Takes each group's weighted mean from its residuals.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void RemoveMeans(LaneArray residuals)
    {
        foreach (int[] members in groups)
        {
            Vector512<float> sum = default, total = default;
            foreach (int i in members)
                (sum, total) = (sum + precisions[i] * residuals[i], total + precisions[i]);
            var mean = Vector512.GreaterThan(total, default) & (sum / total);
            foreach (int i in members)
                residuals[i] -= mean;
        }
    }

    /// <summary>rᵀR⁻¹r.</summary>
    public double Misfit(double[] residuals)
    {
        var lanes = LaneArray.Repeat(residuals);
        Solve(lanes);
        return lanes.Lane(0).Zip(residuals, (solved, residual) => solved * residual).Sum();
    }

    /// <summary>Sixteen sets of random errors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LaneArray Draw(long seed)
    {
        var noise = LaneArray.Normal(Weights.Length, seed, run);
        for (int i = 0; i < noise.Length; i++)
            noise[i] *= Weights[i] > 0 ? (float)(1 / Weights[i]) : 0;
        drift.AddTo(noise, seed + (1L << 40), run);
        return noise;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Multiply(LaneArray values, LaneArray factors, int from, int to)
    {
        for (int i = from; i < to; i++)
            values[i] *= factors[i];
    }
}
