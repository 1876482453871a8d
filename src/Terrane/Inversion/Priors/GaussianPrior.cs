namespace Terrane.Inversion;

/// <summary>
/// What is expected of all the unknowns before the data: a mean, and independent blocks that cover them in order.
/// </summary>
internal sealed record GaussianPrior(double[] Mean, BlockPrior[] Blocks)
{
    /// <summary>
    /// Sets of a few unknowns that trade off against each other but share no datum with another set, as an event's do.
    /// </summary>
    public int[][] Clusters { get; init; } = [];

    /// <summary>
    /// The part of the mean that is detail and not trend; empty for none. A start's detail may have come from these very data, so
    /// the hyperparameters are learned, and predictions are tested, as if it had yet to be found.
    /// </summary>
    public double[] Detail { get; init; } = [];

    /// <summary>The hyperparameters of every block, in order.</summary>
    public double[] Values => [.. Blocks.SelectMany(block => block.Values)];

    public GaussianPrior With(double[] values)
    {
        int used = 0;
        BlockPrior Next(BlockPrior block) => block with { Values = values[used..(used += block.Values.Length)] };
        return this with { Blocks = [.. Blocks.Select(Next)] };
    }
}
