using Terrane.Inversion;
using Terrane.Tomography;

namespace Terrane.Reports;

/// <summary>The parts of a tomography's report that say what the picks chose, and how well unseen picks are predicted.</summary>
internal static class TrustChapter
{
    public static void Fill(Report report, Scene scene, TomographyResult result)
    {
        if (result.HeldOut is { } heldOut)
        {
            report.Section("Picks left out").Paragraph(
                $"Models that were made without an eighth of the picks miss those picks by {Numbers.Time(heldOut.Rms)} RMS. "
                + Lateral(result.LateralTest))
                .Figure(
                    "held-out",
                    "The misfit of picks that were left out, and of those that were fitted, for other weights of smoothness. A "
                    + "rougher model always fits better, but predicts better only while what it adds is real.",
                    () => Curve(heldOut));
        }

        if (result.Noise.Count == 0)
            return;

        string use = result.Problem.Settings.EstimatesNoise ? "The model and its range rest"
            : "The range, but not the model, rests";
        report.Section("What the picks say of their noise and of the ground")
            .Paragraph($"These are the values under which the picks are most likely. {use} on them.")
            .Table(
                "The errors of the picks. The factor is over the errors in the file, or else over a first guess. The drift is "
                + "the part that neighbours along a gather share.",
                ["Phase", "Error (ms)", "Factor", "Drift (ms)", "Grows as time to the power"],
                result.Noise.Select(phase => new[]
                {
                    phase.Name, Numbers.Short(1e3 * phase.Error, 2), Numbers.Short(phase.Factor, 2),
                    double.IsNaN(phase.Drift) ? "" : Numbers.Short(1e3 * phase.Drift, 2),
                        Numbers.Short(Math.Round(phase.Growth, 1)),
                }))
            .Table(
                "The prior. Over a correlation length the likeness of two places falls to about 0.14. A smoothness of 0.5 is as "
                + "rough as a random walk.",
                ["Unknowns", "Lateral deviation", "Correlation length", "The same in depth", "Smoothness"],
                result.Prior.OfType<FieldPrior>().Select(field => new[]
                {
                    field.Name, field.HasDepth ? $"{Numbers.Short(100 * field.Deviation, 2)}%" : scene.Text(field.Deviation, 2),
                    scene.Text(field.Length, 2), field.HasDepth ? scene.Text(field.VerticalLength, 2) : "",
                    Numbers.Short(field.Smoothness, 2),
                }));
    }

    private static string Lateral(HeldOut? test) => test switch
    {
        null => "",
        { NeedsLateralStructure: true } =>
            $"A 1-D model misses them by {Numbers.Time(test.UniformRms)}, so the picks need lateral structure.",
        _ => $"A 1-D model does as well, with {Numbers.Time(test.UniformRms)}: the picks cannot improve on it.",
    };

    private static Figure Curve(HeldOut heldOut)
    {
        var figure = new Figure(width: 620);
        var panel = figure.Add("Weight of smoothness, over this run's", "RMS misfit (ms)");
        (panel.X.IsLog, panel.Height, panel.LegendCorner) = (true, 300, Corner.UpperLeft);
        double[] factors = [.. heldOut.Trials.Select(trial => trial.Smoothing)];
        double[] missed = [.. heldOut.Trials.Select(trial => 1e3 * trial.HeldOutRms)];
        panel.Line(factors, heldOut.Trials.Select(trial => 1e3 * trial.FittedRms), Ink.Grey, label: "Picks fitted")
            .Line(factors, missed, Ink.Blue, 2, label: "Picks left out").Points(factors, missed, Ink.Blue, 5)
            .Symbols([1], [1e3 * heldOut.Rms], Symbol.Circle, Ink.Orange, 9, "This run");
        return figure;
    }
}
