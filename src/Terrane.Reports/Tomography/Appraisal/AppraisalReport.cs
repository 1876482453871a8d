using Terrane.Earth;
using Terrane.Tomography;

namespace Terrane.Reports;

/// <summary>The sections of a report that say how far to trust a model.</summary>
/// <param name="report">Takes them.</param>
/// <param name="problem">The inversion that is appraised.</param>
/// <param name="sliceDepths">Where to slice a 3-D model, m; empty to choose.</param>
internal sealed class AppraisalReport(Report report, Problem problem, IReadOnlyList<double> sliceDepths)
{
    private readonly Scene scene = Scene.Of(problem.Start.Frame, problem.Survey.Picks, problem.Observations);

    public void Checkerboards(IReadOnlyList<PatternResult> boards, VelocityModel resolved, double amplitude)
    {
        var section = report.Section("Smallest size resolved");
        double least = scene.Length.FromSi(boards.Min(board => board.Size)),
            most = scene.Length.FromSi(boards.Max(board => board.Size));
        Show(
            section, "resolved-size",
            "The smallest cell that is recovered, along with all larger ones, by a semblance of over 0.7. Grey where none is.",
            resolved, Field.ResolvedSize, field => field with { Range = most > least ? (least, most) : null });
        section.Table(
            "Over the nodes with rays. Gain is the recovered amplitude over the true one.", ["Cell", "Correlation", "Gain", "χ²"],
            boards.Select(board => new[]
            {
                scene.Text(board.Size), Numbers.Short(board.Correlation, 2), Numbers.Short(board.Gain, 2),
                    Numbers.Short(board.Chi2),
            }));
        foreach (var (index, board) in boards.Index())
            Pattern($"checkerboard-{index + 1}", $"Cells of {scene.Text(board.Size)}", board, amplitude);
    }

    /// <summary>A pattern and what came back of it, with the amplitude that it had as a fraction.</summary>
    public void Pattern(string name, string title, PatternResult result, double amplitude)
    {
        var (section, view) = (report.Section(title), ViewOf(result.Model));
        report.KeyFigure(title, $"correlation {Numbers.Short(result.Correlation, 2)}", $"gain {Numbers.Short(result.Gain, 2)}");
        const string Caption = "The pattern laid on the model, and what its noisy times gave back; grey where no ray passes.";
        if (!scene.IsProfile)
            section.Figure($"{name}-slices", Caption, () => AppraisalFigures.Slices(view.Value, 100 * amplitude, sliceDepths));
        section.Figure(name, Caption, () => AppraisalFigures.Sections(view.Value, 100 * amplitude));
        OnSurfaces(
            section, name, "The same for the boundaries; positive is deeper.", result.Model, view, scene.Label("Change in depth"),
            scene.Length, (Field.Pattern, "Input"), (Field.Recovered, "Recovered"));
    }

    public void Noise(PatternResult result)
    {
        report.KeyFigure("Made from noise", Percent(result.RecoveredRms), "RMS of velocity, where rays pass");
        Show(
            report.Section("Pure noise"), "noise",
            "What noise alone puts into the model. An anomaly no stronger than this may be nothing else.", result.Model,
            Field.Recovered);
    }

    public void Squeeze(SqueezeTest test, string region)
    {
        report.KeyFigure("χ², held", Numbers.Short(test.SqueezedChi2), region)
            .KeyFigure("χ², freed", Numbers.Short(test.FreedChi2))
            .KeyFigure("Change when freed", Percent(test.Change), "RMS in the region")
            .KeyFigure("Structure there", test.IsRequired ? "required" : "not required");
        var section = report.Section("Squeezing").Paragraph(
            $"The model was inverted with the region {region} held at the start, and then with all of it free. "
            + (test.IsRequired
                ? "The rest could not fit the picks, so they require structure in the region."
                : "The rest fitted the picks about as well, so they do not require whatever moves into the region."));
        Show(section, "squeezed", "The change from the start with the region held.", test.Squeezed, Field.Recovered);
        Show(section, "freed", "The further change once it was freed.", test.Freed, Field.Recovered);
    }

    /// <summary>An ensemble, and its median deviation of velocity where rays pass, m/s.</summary>
    public void Starts(Ensemble ensemble, double typical)
    {
        var unit = scene.Length.PerSecond;
        report.KeyFigure("Starts", Numbers.Count(ensemble.Used), $"of {ensemble.Chi2s.Length} fitted well enough to count")
            .KeyFigure("Standard deviation", $"{Numbers.Short(unit.FromSi(typical), 2)} {unit.Symbol}", "median where rays pass");
        Show(
            report.Section("Random starts"), "deviation",
            "The standard deviation of velocity over inversions from random starts, each with fresh noise.", ensemble.Model,
            Field.Deviation);
    }

    /// <summary>The diagonal of the resolution matrix, and its sum.</summary>
    public void Resolution(VelocityModel model, double trace)
    {
        report.KeyFigure("Parameters resolved", Numbers.Short(trace), "the trace of the resolution matrix");
        Show(
            report.Section("Resolution"), "resolution",
            "The diagonal of the resolution matrix. Its inverse is about how many nodes the picks average over.",
            model, Field.Resolution);
    }

    public void TradeOff(IReadOnlyList<TradeOffPoint> curve, double smoothing) => report.Section("Misfit and roughness").Figure(
        "trade-off", "The fit that other weights λ of roughness would give, were the rays to stay as they are.",
        () => AppraisalFigures.TradeOff(curve, smoothing, problem.Settings.TargetChi2!.Value));

    private static string Percent(double fraction) => $"{Numbers.Short(100 * fraction, 2)}%";

    private Lazy<ModelView> ViewOf(VelocityModel model) => new(() => new(model, scene));

    private void Show(
        ReportSection section, string name, string caption, VelocityModel model, string field, Func<ModelField,
        ModelField>? adjust = null)
    {
        var view = ViewOf(model);
        ModelField Look() => ModelField.Named(view.Value, field) is var look && adjust is null ? look : adjust!(look);
        if (scene.IsProfile)
            section.Figure(name, caption, () => ModelFigures.Profile(view.Value, (Look(), null)));
        else
        {
            section.Figure(
                    name, caption,
                    () => ModelFigures.Slices(view.Value, Look(), sliceDepths.Count > 0 ? sliceDepths : Cuts.Depths(view.Value)))
                .Figure($"{name}-sections", "The same in sections.",
                    () => ModelFigures.Sections(view.Value, Look(), Cuts.Sections(view.Value)));
        }

        string label = field switch
        {
            Field.Resolution => "Resolution",
            Field.ResolvedSize => scene.Label("Size resolved"),
            Field.Deviation => scene.Label("Deviation"),
            _ => scene.Label("Change in depth"),
        };
        OnSurfaces(
            section, name, "The same for the depths of the boundaries.", model, view, label,
            field == Field.Resolution ? null : scene.Length, (field, null));
    }

    /// <summary>Adds a figure of the boundaries, unless the first field is nothing on all of them.</summary>
    private void OnSurfaces(
        ReportSection section, string name, string caption, VelocityModel model, Lazy<ModelView> view, string label, Unit? unit,
        params (string Field, string? Name)[] fields)
    {
        if (!model.Boundaries.Concat(model.Reflectors)
            .Any(surface => surface.Fields.GetValueOrDefault(fields[0].Field)?.Any(value => Math.Abs(value) > 1e-6) == true))
            return;

        section.Figure($"{name}-boundaries", caption, () => scene.IsProfile
            ? SurfaceFigures.Lines(view.Value, label, unit, fields)
            : SurfaceFigures.Maps(
                view.Value, ModelField.Named(view.Value, fields[^1].Field) with { Label = label }, unit, fields));
    }
}
