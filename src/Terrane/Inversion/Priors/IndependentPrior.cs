using Terrane.Numerics;

namespace Terrane.Inversion;

/// <summary>
/// Unknowns that are independent of each other, such as delays. Those of one kind share a spread, which is learned.
/// </summary>
/// <param name="Name">What the unknowns are.</param>
/// <param name="Offset">The first unknown.</param>
/// <param name="Kinds">The kind of each unknown.</param>
/// <param name="Spreads">For each kind, the hyperprior of the logarithm of its standard deviation.</param>
internal sealed record IndependentPrior(string Name, int Offset, int[] Kinds, Hyperparameter[] Spreads)
    : BlockPrior(Name, Offset, Kinds.Length, Array.ConvertAll(Spreads, spread => spread.Mean))
{
    public override double[] Deviations() => Array.ConvertAll(Kinds, kind => Math.Exp(Values[kind]));

    public override IModeBasis Basis(double[]? signalToNoise) => new Identity([.. Enumerable.Range(0, Count)]);

    public override (BlockPrior Prior, double Gain) Improve(BlockEvidence evidence)
    {
        var totals = new VarianceEvidence[Spreads.Length];
        for (int i = 0; i < Count; i++)
            totals[Kinds[i]] += evidence.Modes[i];
        var (values, gain) = VarianceFit.Improve(Spreads, Values, logs => Array.ConvertAll(logs, log => 2 * log), totals);
        return (this with { Values = values }, gain);
    }

    private sealed record Identity(int[] Modes) : IModeBasis
    {
        public void Synthesise(LaneArray amplitudes, LaneArray values, RunContext run) => amplitudes.Span.CopyTo(values.Span);

        public void Project(LaneArray values, LaneArray amplitudes, RunContext run) => values.Span.CopyTo(amplitudes.Span);

        public void Dualise(LaneArray values)
        {
        }
    }
}
