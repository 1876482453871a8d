using Terrane.Numerics;
using Terrane.Tomography;
using Terrane.Traveltimes;

namespace Terrane.Reports;

/// <summary>The parts of a tomography's report that show its picks, their rays and their fit.</summary>
internal static class FitChapter
{
    private const int GathersOnPage = 6, MostListed = 20;

    public static void Rays(ReportSection section, SurveyView survey, ModelView view, IReadOnlyList<SectionLine> sections)
    {
        string which = survey.Placed.Length > RayFigures.MostRays ? "An even selection of the rays" : "The rays";
        if (!view.Scene.IsProfile)
        {
            string lines = sections.Count > 0 ? " Dashed lines are the sections." : "";
            string coast = view.Scene.IsSpherical ? " Coastlines: Natural Earth." : "";
            section.Figure(
                "survey", $"{which} from above. Stars are sources and triangles receivers, or dots if very many.{lines}{coast}",
                () => RayFigures.FromAbove(survey, view, sections));
        }

        section.Figure(
            "rays", view.Scene.IsProfile ? $"{which}." : $"{which} from the side, with any boundaries at the model's middle.",
            () => RayFigures.FromTheSide(survey, view));
    }

    public static void Fit(ReportSection section, SurveyView survey, IReadOnlyList<PickFit> fits)
    {
        if (survey.Scene.IsProfile && !HasGatherPages(survey))
        {
            section.Figure(
                "times", $"Picked times (dots) and predicted ones (lines) of up to {TimeFigures.MostCurves} gathers.",
                () => TimeFigures.Curves(survey));
        }
        else if (survey.Local.Length > 0)
        {
            section.Figure("times", "The times against offset.", () =>
            {
                var figure = new Figure();
                TimeFigures.AgainstOffset(figure, survey);
                return figure;
            });
        }

        if (!survey.Placed.Any(fit => double.IsFinite(fit.Residual)))
            return;

        section.Figure("fit", "Predicted against observed.", () => FitFigures.Scatter(survey))
            .Figure(
                "residuals", "Residuals, observed minus predicted, and their RMS. The end bins hold all that lie beyond.",
                () => FitFigures.Histograms(survey))
            .Figure(
                "residuals-offset", "Residuals against distance, with their running mean (solid) and the pick error (dashed).",
                () => FitFigures.AgainstOffset(survey));
        if (survey.Scene.IsProfile)
        {
            section.Figure(
                "residuals-position", "Residuals by position. A faulty shot or receiver shows as a stripe.",
                () => FitFigures.Matrix(survey));
        }

        section.Table(
            "Misfit by phase.", ["Phase", "Path", "Picks", "Used", "Error (ms)", "RMS at the start (ms)", "RMS (ms)", "χ²"],
            PhaseMisfit.Of(fits).Where(phase => phase.Used.Length > 0).Select(Row));
    }

    /// <summary>Lists the picks that were left out, the outliers, and the reciprocal pairs that disagree.</summary>
    public static void Checks(Report report, SurveyView survey, IReadOnlyList<PickFit> fits, IReadOnlyList<ReciprocalPair> pairs)
    {
        var section = report.Section("Checks of the picks");
        string[] Path(PickFit fit) =>
        [
            fit.Pick.SourceName ?? survey.Scene.Place(fit.Observation!.Source),
            fit.Pick.ReceiverName ?? survey.Scene.Place(fit.Observation!.Receiver), PhaseMisfit.NameOf(fit.Pick),
            Numbers.Short(fit.Pick.Time, 5),
            fit.Pick.Origin is { Line: > 0 } at ? $"{System.IO.Path.GetFileName(at.File)}:{at.Line}" : "",
        ];
        string[] headings = ["Source", "Receiver", "Phase", "Time (s)", "Line"];
        var outliers = fits.Where(fit => fit.IsOutlier).OrderBy(fit => fit.RobustWeight).ToList();
        var suspects = pairs.Where(pair => pair.IsSuspect).OrderByDescending(pair => Math.Abs(pair.Mismatch)).ToList();
        double mismatch = Statistics.Rms(pairs.Select(pair => pair.Mismatch));
        string reciprocity = pairs.Count == 0
            ? "No two picks share a path in opposite directions."
            : $"Reciprocal pairs: {Numbers.Count(pairs.Count)}, which differ by {Numbers.Time(mismatch)}"
                + $" RMS; {Numbers.Count(suspects.Count)} of them by over three errors (reciprocals.csv).";

        section.Paragraph($"Picks down-weighted as outliers: {Numbers.Count(outliers.Count)} (outliers.csv). {reciprocity}")
            .Table(
                "Picks that were left out or have no ray.", ["Reason", "Picks"],
                PhaseMisfit.LeftOut(fits).Select(reason => new[] { reason.Key, Numbers.Count(reason.Value) }))
            .Table(
                "The worst outliers.", [.. headings, "Residual (ms)", "Weight kept"],
                outliers.Take(MostListed)
                    .Select(string[] (fit) =>
                        [.. Path(fit), Numbers.Short(1e3 * fit.Residual), Numbers.Short(fit.RobustWeight, 2)]))
            .Table(
                "The reciprocal pairs that disagree most.", [.. headings, "Reverse time (s)", "Difference (ms)"],
                suspects.Take(MostListed).Select(string[] (pair) =>
                    [.. Path(fits[pair.Forward]), Numbers.Short(fits[pair.Reverse].Pick.Time, 5),
                        Numbers.Short(1e3 * pair.Mismatch)]));
    }

    public static void Gathers(Report report, SurveyView survey, ModelView view, int most)
    {
        if (!HasGatherPages(survey) || most == 0)
            return;

        var (section, all) = (report.Section("Gathers"), survey.Gathers());
        if (all.Length > most)
            section.Paragraph($"These are {most} of the {all.Length} gathers, evenly spread. --gather-figures shows more.");
        foreach (var (index, page) in Statistics.Selection(all, most).Chunk(GathersOnPage).Index())
        {
            section.Figure(
                $"gathers-{index + 1:00}",
                $"Picks in colour and predictions in black{(view.Scene.IsProfile ? ", over a selection of their rays" : "")}.",
                () => TimeFigures.Gathers(survey, view, page));
        }
    }

    /// <summary>Wide-angle surveys are judged gather by gather; earthquakes and short lines are not.</summary>
    private static bool HasGatherPages(SurveyView survey) =>
        !survey.IsDownhole && ((survey.Scene.IsProfile && survey.IsReduced)
            || survey.Local.Any(fit => fit.Observation!.Phases[0].Kind is PhaseKind.Reflect or PhaseKind.Float));

    private static string[] Row(PhaseMisfit phase) =>
    [
        phase.Name, phase.Used[0].Observation is { IsLocal: true } local ? string.Join(", ", local.Phases.AsEnumerable()) : "",
        Numbers.Count(phase.Picks), Numbers.Count(phase.Used.Length),
        Numbers.Short(1e3 * Statistics.Median(phase.Used.Select(PhaseMisfit.ErrorOf))), Numbers.Short(1e3 * phase.StartRms),
        Numbers.Short(1e3 * phase.Rms), Numbers.Short(phase.Chi2),
    ];
}
