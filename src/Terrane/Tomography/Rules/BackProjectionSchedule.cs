namespace Terrane.Tomography;

/// <summary>The three nested loops of back-projection. Any that is empty or null is chosen from the survey.</summary>
/// <param name="Offsets">The greatest offset of each pass, m. A last pass takes all the picks.</param>
/// <param name="Smoothers">The widths of the moving block within each pass, m; the widest goes first.</param>
/// <param name="Repeats">The updates at each width.</param>
internal sealed record BackProjectionSchedule(IReadOnlyList<double> Offsets, IReadOnlyList<double> Smoothers, int? Repeats)
{
    public const int UsualRepeats = 3;

    /// <summary>Enough updates to finish, counting three passes and eight widths where none are given.</summary>
    public int Updates => Offsets.Count + Smoothers.Count == 0 && Repeats is null
        ? 60
        : (Offsets.Count > 0 ? Offsets.Count + 1 : 3) * (Smoothers.Count > 0 ? Smoothers.Count : 8) * (Repeats ?? UsualRepeats);
}
