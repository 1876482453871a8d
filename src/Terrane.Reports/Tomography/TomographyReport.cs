using Terrane.Earth;
using Terrane.Inversion;
using Terrane.Numerics;
using Terrane.Tomography;

namespace Terrane.Reports;

/// <summary>Where a report cuts its model, and how much it shows. Lengths are in metres; whatever is empty is chosen.</summary>
/// <param name="SliceDepths">The depths of the horizontal slices of a 3-D model.</param>
/// <param name="ProfilesAt">The distances along a profile at which velocity is drawn against depth.</param>
/// <param name="MostGathers">The most gathers that get a figure of their own.</param>
internal sealed record TomographyLayout(IReadOnlyList<double> SliceDepths, IReadOnlyList<double> ProfilesAt, int MostGathers);

/// <summary>The reports of travel-time tomography.</summary>
internal static class TomographyReport
{
    /// <summary>The headline figures of an inversion.</summary>
    public static void Headline(Report report, TomographyResult result)
    {
        report.Title = "Traveltime tomography";
        report.KeyFigure(
            "Picks used", Numbers.Count(result.Fits.Count(fit => fit.IsUsed)), $"of {Numbers.Count(result.Fits.Count)}");
        if (result.Problem.Survey.HasTimes)
        {
            string blunders = result.TrustedChi2 < 0.95 * result.Chi2
                ? $"{Numbers.Short(result.TrustedChi2)} without blunders; "
                : "";
            report.KeyFigure("RMS misfit", Numbers.Time(result.Rms), $"from {Numbers.Time(result.StartRms)}");
            if (result.HeldOut is { } heldOut)
                report.KeyFigure("Picks left out", Numbers.Time(heldOut.Rms), "RMS misfit");
            if (result.Problem.Settings is { EstimatesNoise: false, TargetChi2: { } target })
                report.KeyFigure("χ²", Numbers.Short(result.Chi2), $"{blunders}target {Numbers.Short(target)}");
            else
                report.KeyFigure("Pick error", Numbers.Time(result.ImpliedError), "estimated");
        }

        if (ModelRange.TypicalHalfWidth(result.Model) is > 0 and var half)
            report.KeyFigure("90% range", $"±{Numbers.Short(100 * half, 2)}%", "median where rays pass");
        report.KeyFigure("Iterations", Numbers.Count(result.Iterations), $"{Numbers.Count(result.UnknownCount)} unknowns");
    }

    /// <summary>The sections of an inversion's report, which are about its last stage.</summary>
    public static void Fill(Report report, IReadOnlyList<TomographyResult> stages, TomographyLayout layout)
    {
        var result = stages[^1];
        var view = ViewOf(result, result.Model);
        var survey = new SurveyView(view.Scene, result.Fits, Meanings(result.Problem.Settings, result.Problem.Survey.Picks));
        SectionLine[] sections = view.Scene.IsProfile ? [] : Cuts.Sections(view);
        var model = new ModelChapter(view, result.Problem.Start, layout, sections);

        model.Velocities(report.Section("Velocity model"));
        model.Ranges(report);
        model.Layers(report);
        TrustChapter.Fill(report, view.Scene, result);
        Terms(report, view, result);
        FitChapter.Rays(report.Section("Ray coverage"), survey, view, sections);
        model.Coverage(report.Section("Ray coverage"));
        if (result.Problem.Survey.HasTimes)
        {
            FitChapter.Fit(report.Section("Fit to the picks"), survey, result.Fits);
            Course(report.Section("Course of the inversion"), stages);
        }

        model.Start(report.Section("Course of the inversion"));
        FitChapter.Checks(report, survey, result.Fits, result.Reciprocals);
        FitChapter.Gathers(report, survey, view, layout.MostGathers);
    }

    /// <summary>The report of times computed through a given model.</summary>
    public static void Fill(Report report, ForwardResult result, PickSet picks, TomographySettings settings, bool withFigures)
    {
        var all = new PhaseMisfit("all", result.Fits.Count, [.. result.Fits.Where(fit => fit.IsUsed)]);
        report.Title = "Predicted travel times";
        report.KeyFigure("Picks traced", Numbers.Count(all.Used.Length), $"of {Numbers.Count(all.Picks)}");
        if (double.IsFinite(all.Rms))
            report.KeyFigure(
                "RMS misfit", Numbers.Time(all.Rms), double.IsFinite(all.Chi2) ? $"χ² {Numbers.Short(all.Chi2)}" : null);
        if (!withFigures || all.Used.Length == 0)
            return;

        var scene = Scene.Of(result.Model.Frame, picks, result.Fits.Select(fit => fit.Observation));
        double deepest = all.Used.Max(fit => fit.Path?.Max(point => point.Z) ?? result.Grid.Low.Z);
        var view = new ModelView(result.Model, scene)
        {
            Low = result.Grid.Low,
            High = result.Grid.High with { Z = double.Lerp(deepest, result.Grid.High.Z, 0.2) },
        };
        var survey = new SurveyView(scene, result.Fits, Meanings(settings, picks));
        FitChapter.Rays(report.Section("Rays"), survey, view, []);
        FitChapter.Fit(report.Section("Times"), survey, result.Fits);
    }

    /// <summary>A model on the nodes of a result, with that survey's instruments where the inversion left them.</summary>
    public static ModelView ViewOf(TomographyResult result, VelocityModel model)
    {
        var scene = Scene.Of(model.Frame, result.Problem.Survey.Picks, result.Problem.Observations);
        return new(model, result.Problem.Settings.Relocate && result.Sources.Count > 0
            ? scene with { Sources = [.. result.Sources.Select(source => model.Frame.ToLocal(source.Found))] }
            : scene);
    }

    private static IReadOnlyDictionary<string, string> Meanings(TomographySettings settings, PickSet picks) =>
        settings.Phases.Count > 0 ? settings.Phases : picks.PhaseMeanings;

    private static void Terms(Report report, ModelView view, TomographyResult result)
    {
        const string Title = "Sources and stations";
        if (result.Sources.Count > 0 && result.Problem.Settings.Relocate)
        {
            var frame = view.Scene.Frame;
            var moves = result.Sources.Select(term => frame.ToLocal(term.Found) - frame.ToLocal(term.Given)).ToList();
            string Median(Func<Point3, double> size) => view.Scene.Text(Statistics.Median(moves.Select(size)), 2);
            report.Section(Title).Figure(
                "relocations",
                $"Sources before and after relocation. The median move is {Median(move => move.Range)} sideways and "
                + $"{Median(move => Math.Abs(move.Z))} in depth. They are listed in relocated.csv.",
                () => TermFigures.Relocations(view, result.Sources));
        }
        else if (result.Sources.Count > 0)
        {
            report.Section(Title).Figure(
                "source-terms", "The delay added to the predictions of each source.",
                () => TermFigures.Delays(view, result.Sources));
        }

        if (result.Stations.Count > 0)
        {
            report.Section(Title).Figure(
                "station-terms", "The delay added to the predictions at each station.",
                () => TermFigures.Delays(view, result.Stations));
        }
    }

    private static void Course(ReportSection section, IReadOnlyList<TomographyResult> stages)
    {
        static string[] Row(int stage, Iteration step) =>
        [
            Numbers.Count(stage), Numbers.Count(step.Number), Numbers.Count(step.Traced), Numbers.Short(1e3 * step.Rms),
            Numbers.Short(step.Chi2), double.IsNaN(step.Smoothing) ? "" : Numbers.Short(step.Smoothing),
            Numbers.Short(Math.Round(step.Roughness, 9)),
        ];
        string[] headings = ["Stage", "Iteration", "Rays", "RMS (ms)", "χ²", "Smoothing", "Roughness"];
        int first = stages.Count > 1 ? 0 : 1;
        section.Table(
                "Iteration 0 is the starting model.", headings[first..],
                stages.SelectMany((stage, index) => stage.History.Select(step => Row(index + 1, step)[first..])))
            .Figure("convergence", "χ², the mean of (residual / error)², after each iteration, for the errors as first given.",
                () => FitFigures.Convergence(stages));
    }
}
