using System.Runtime.CompilerServices;
using Terrane.Numerics;

namespace Terrane.Inversion;

/// <summary>
/// Some of a prior's modes, each scaled by its deviation: the matrix S in m = mean + S z, under which the prior of z is standard
/// normal. One instance serves one caller at a time.
/// </summary>
internal sealed class ModeSpace
{
    private readonly (BlockPrior Block, IModeBasis Basis, int Start)[] parts;
    private readonly LaneArray scaled;
    private readonly RunContext run;

    /// <param name="prior">The prior.</param>
    /// <param name="signalToNoise">For every mode, by which the weakest are left out; null to keep them all.</param>
    /// <param name="run">The workers.</param>
    public ModeSpace(GaussianPrior prior, double[]? signalToNoise, RunContext run)
    {
        List<int> modes = [];
        List<float> deviations = [];
        parts = Array.ConvertAll(prior.Blocks, block =>
        {
            var basis = block.Basis(signalToNoise?[block.Offset..(block.Offset + block.Count)]);
            double[] own = block.Deviations();
            modes.AddRange(Array.ConvertAll(basis.Modes, mode => block.Offset + mode));
            deviations.AddRange(Array.ConvertAll(basis.Modes, mode => (float)own[mode]));
            return (block, basis, modes.Count - basis.Modes.Length);
        });
        (Modes, Deviations, scaled, this.run) = ([.. modes], [.. deviations], new(modes.Count), run);
    }

    /// <summary>The numbers of the modes among all of the prior's, in rising order.</summary>
    public int[] Modes { get; }

    public float[] Deviations { get; }

    public int Count => Modes.Length;

    public bool[] IsLateral =>
        field ??= [.. parts.SelectMany(part => Array.ConvertAll(part.Basis.Modes, part.Block.IsLateral))];

    /// <summary>values ← S z.</summary>
    public void Synthesise(LaneArray z, LaneArray values)
    {
        run.ForStripes(Count, (from, to) => Scale(z, scaled, from, to));
        foreach (var (block, basis, start) in parts)
            basis.Synthesise(scaled.Slice(start, basis.Modes.Length), values.Slice(block.Offset, block.Count), run);
    }

    /// <summary>z ← Sᵀ values.</summary>
    public void Project(LaneArray values, LaneArray z)
    {
        foreach (var (block, basis, start) in parts)
            basis.Project(values.Slice(block.Offset, block.Count), z.Slice(start, basis.Modes.Length), run);
        run.ForStripes(Count, (from, to) => Scale(z, z, from, to));
    }

    /// <summary>The z of a departure from the mean, leaving out whatever part of it these modes cannot make.</summary>
    public double[] Analyse(double[] departure)
    {
        var values = LaneArray.Repeat(departure);
        foreach (var (block, basis, start) in parts)
        {
            basis.Dualise(values.Slice(block.Offset, block.Count));
            basis.Project(values.Slice(block.Offset, block.Count), scaled.Slice(start, basis.Modes.Length), run);
        }

        return run.Tabulate(Count, k => (double)scaled[k, 0] / Deviations[k]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scale(LaneArray source, LaneArray target, int from, int to)
    {
        var (given, result) = (source, target);
        for (int k = from; k < to; k++)
            result[k] = given[k] * Deviations[k];
    }
}
