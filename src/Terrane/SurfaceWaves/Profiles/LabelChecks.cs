namespace Terrane.SurfaceWaves;

/// <summary>
/// Catches curves that are not what they are labelled. Wide bounds can fit group velocities as phase velocities, or Love waves as
/// Rayleigh waves, with a strange Earth; so the broad inversion is also tried with the other label.
/// </summary>
internal static class LabelChecks
{
    /// <summary>The other label is believed if its objective is under half of the given one's, less this.</summary>
    private const double Margin = 3;

    /// <summary>What is odd about one node's curves.</summary>
    public static IEnumerable<string> Doubts(ProfilePlan plan, NodeCurves node)
    {
        var doubts = CurveChecks.Doubts(node.Curves(plan.Slots));

        // Shallow ground may have any velocity, so there either label fits.
        return plan.Form == Parameterisation.Crust && Relabelled(plan, node) is { } doubt ? doubts.Append(doubt) : doubts;
    }

    private static string? Relabelled(ProfilePlan plan, NodeCurves node)
    {
        double Fit(Func<CurveSlot, CurveSlot> label) => new NodeInversion(
            new([.. plan.Slots.Select(label)], [node], plan.Settings with { Parameterisation = plan.Form })).BroadFit(node);

        double enough = Fit(slot => slot) / 2 - Margin;
        if (enough <= 0)
            return null;

        double kinds = Fit(slot => slot with
        {
            Kind = slot.Kind == VelocityKind.Phase ? VelocityKind.Group : VelocityKind.Phase,
        });
        double waves = Fit(slot => slot with
        {
            Mode = slot.Mode with { Wave = slot.Mode.Wave == WaveType.Love ? WaveType.Rayleigh : WaveType.Love },
        });
        return Math.Min(kinds, waves) >= enough ? null : kinds < waves
            ? "An ordinary Earth fits the curves far better if phase and group velocity are exchanged. Check their labels."
            : "An ordinary Earth fits the curves far better if Rayleigh and Love waves are exchanged. Check the wave column.";
    }
}
