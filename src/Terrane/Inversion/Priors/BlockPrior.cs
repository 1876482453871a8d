using Terrane.Numerics;

namespace Terrane.Inversion;

/// <summary>
/// A normal prior on one run of unknowns, whose departure from their mean is a sum of modes with independent amplitudes. There
/// are as many modes as unknowns, and a few hyperparameters set their variances.
/// </summary>
/// <param name="Name">What the unknowns are, for reports.</param>
/// <param name="Offset">The first unknown.</param>
/// <param name="Count">How many there are.</param>
/// <param name="Values">The hyperparameters.</param>
internal abstract record BlockPrior(string Name, int Offset, int Count, double[] Values)
{
    /// <summary>The standard deviation of each mode.</summary>
    public abstract double[] Deviations();

    /// <summary>The modes that are worth solving for; all of them if no ratios are given.</summary>
    /// <param name="signalToNoise">For each mode, its variance over that with which the data would measure it alone.</param>
    public abstract IModeBasis Basis(double[]? signalToNoise);

    /// <summary>Whether a mode is lateral structure, which more smoothing would weaken.</summary>
    public virtual bool IsLateral(int mode) => false;

    /// <summary>Makes draws from the prior as uneven as the departure that was found shows the block to be.</summary>
    public virtual void Widen(LaneArray draws, ReadOnlySpan<double> found)
    {
    }

    /// <summary>The prior that the data make more likely, and about how much it raises the log likelihood.</summary>
    public abstract (BlockPrior Prior, double Gain) Improve(BlockEvidence evidence);
}

/// <summary>What one solution says of a block's prior.</summary>
/// <param name="Modes">For each mode.</param>
/// <param name="Nodes">The same sums, shared out among the unknowns instead. One unknown's share may be negative.</param>
internal sealed record BlockEvidence(VarianceEvidence[] Modes, VarianceEvidence[] Nodes);

/// <summary>The matrix U whose columns are some of a block's modes. One instance serves one caller at a time.</summary>
internal interface IModeBasis
{
    /// <summary>The numbers of its modes.</summary>
    int[] Modes { get; }

    /// <summary>values ← U amplitudes.</summary>
    void Synthesise(LaneArray amplitudes, LaneArray values, RunContext run);

    /// <summary>amplitudes ← Uᵀ values.</summary>
    void Project(LaneArray values, LaneArray amplitudes, RunContext run);

    /// <summary>Weighs values so that <see cref="Project"/> gives the amplitudes that they are made of.</summary>
    void Dualise(LaneArray values);
}
