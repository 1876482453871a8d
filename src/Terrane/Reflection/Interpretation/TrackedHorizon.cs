namespace Terrane.Reflection;

/// <summary>A horizon as far as it could be followed, before it is cut back to the fault blocks that have seeds.</summary>
/// <param name="Name">As its seeds have it.</param>
/// <param name="Picks">The sample on every trace, or NaN.</param>
/// <param name="Cuts">Its faults, in order along the line.</param>
/// <param name="Seeds">The traces that have seeds.</param>
/// <param name="Crosses">Whether it is kept in blocks that have none.</param>
internal sealed record TrackedHorizon(string Name, double[] Picks, IReadOnlyList<HorizonCut> Cuts, int[] Seeds, bool Crosses)
{
    /// <summary>The fault block of a trace, from 0. Cut k lies between blocks k and k + 1.</summary>
    public int BlockOf(int index) => Cuts.Count(cut => cut.Index < index);

    public bool IsSeeded(int block) => Seeds.Any(seed => BlockOf(seed) == block);

    public bool Keeps(int block) => Crosses || IsSeeded(block);

    public bool Shows(int index) => double.IsFinite(Picks[index]) && Keeps(BlockOf(index))
        && (Seeds.Contains(index) || !Cuts.Any(cut => cut.Left < index && index < cut.Right));
}
