using Terrane.Earth;
using Terrane.Numerics;
using Terrane.Tomography;

namespace Terrane.Reports;

/// <summary>How well a model fits its picks.</summary>
internal static class FitFigures
{
    private const float Height = 280;

    /// <summary>More dots than this are one blot, which hides where they are dense.</summary>
    private const int MostDots = 40_000;

    /// <summary>Predicted against observed times, reduced if the survey is long.</summary>
    public static Figure Scatter(SurveyView survey)
    {
        string what = survey.Local.Length == 0 ? $"delay ({survey.Time.Symbol})"
            : survey.IsReduced ? survey.TimeLabel : $"time ({survey.Time.Symbol})";
        var (figure, panel) = Half($"Observed {what}", $"Predicted {what}");
        double Shown(PickFit fit, double time) => fit.Pick.IsRelative ? survey.Time.FromSi(time) : survey.Shown(fit, time);
        Dots(panel, survey, survey.Placed, fit => Shown(fit, fit.Pick.Time), fit => Shown(fit, fit.Predicted));
        var (low, high) = panel.X.Span();
        panel.Limits(low, high, low, high).Line([low, high], [low, high], Ink.Black, 0.7).LegendCorner = Corner.UpperLeft;
        return figure;
    }

    /// <summary>The residuals before and after, in the same bins.</summary>
    public static Figure Histograms(SurveyView survey)
    {
        var (figure, panel) = Half(survey.ResidualLabel, "Picks");
        double[] Of(Func<PickFit, double> residual) => [.. survey.Placed.Select(residual).Where(double.IsFinite)];
        double[] before = Of(fit => fit.StartResidual), after = Of(fit => fit.Residual);
        double Reach(double[] residuals, double part) => Statistics.Quantile(residuals.Select(Math.Abs).DefaultIfEmpty(), part);
        double reach =
            survey.ResidualUnit.FromSi(Math.Max(Reach(after, 0.998), Math.Min(Reach(before, 0.99), 8 * Reach(after, 0.95))));
        int bins = Math.Clamp((int)(5 * Math.Cbrt(after.Length)) | 1, 15, 81);
        void Draw(double[] residuals, SkiaSharp.SKColor ink, string name) => panel.Histogram(
            residuals.Select(survey.ResidualUnit.FromSi), ink, (-reach, reach), bins,
            $"{name}: {Numbers.Time(Statistics.Rms(residuals))}");

        Draw(before, Ink.Pale, "Start");
        Draw(after, Ink.Blue.Faded(0.75), before.Length > 0 ? "Final" : "RMS");
        return figure;
    }

    /// <summary>Each residual against its offset, with the running mean and the band of the typical error.</summary>
    public static Figure AgainstOffset(SurveyView survey)
    {
        const int Bins = 24;
        PickFit[] fits = [.. Statistics.Selection(survey.Local.Length > 0 ? survey.Local : survey.Placed, 2 * MostDots)
            .Where(fit => double.IsFinite(fit.Residual))];
        var unit = survey.Local.Length > 0 ? survey.Scene.Length : new("°", Dimension.Length, GeoPoint.MetresPerDegree);
        var (figure, panel) = Half(survey.Local.Length > 0 ? survey.Scene.Label("Offset") : "Distance (°)", survey.ResidualLabel);
        double Offset(PickFit fit) => unit.FromSi(fit.Observation!.Offset);
        var bins = fits.OrderBy(Offset).Chunk(Math.Max(10, fits.Length / Bins + 1)).ToList();
        double[] middles = [.. bins.Select(bin => bin.Average(Offset))];
        Polyline Through(Func<PickFit[], double> value) =>
            new(middles, [.. bins.Select(value).Select(survey.ResidualUnit.FromSi)]);

        Dots(panel, survey, fits, Offset, fit => survey.ResidualUnit.FromSi(fit.Residual));
        panel.Lines([Through(bin => bin.Average(fit => fit.Residual))], Ink.Black, 1.4).Lines(
            [.. new[] { -1, 1 }.Select(sign => Through(bin => sign * Statistics.Median(bin.Select(PhaseMisfit.ErrorOf))))],
            Ink.Black, 0.8, dashed: true);
        double reach = 1.3 * survey.ResidualUnit.FromSi(Statistics.Quantile(fits.Select(fit => Math.Abs(fit.Residual)), 0.999));
        panel.Y.Range(-reach, reach);
        return figure;
    }

    /// <summary>χ² after each iteration, through all the stages.</summary>
    public static Figure Convergence(IReadOnlyList<TomographyResult> stages)
    {
        var (figure, panel) = Half("Iteration", "χ²");
        (panel.X.IsInteger, panel.Y.IsLog) = (true, true);
        int done = 0;
        foreach (var (index, stage) in stages.Index())
        {
            double[] numbers = [.. stage.History.Select(step => (double)done + step.Number)];
            double[] chi2 = [.. stage.History.Select(step => step.Chi2)];
            panel.Line(numbers, chi2, Ink.Series(index), label: stages.Count > 1 ? $"Stage {index + 1}" : null)
                .Points(numbers, chi2, Ink.Series(index), 5);
            done += stage.Iterations;
        }

        panel.HorizontalLine(stages[^1].Problem.Settings.TargetChi2!.Value, label: "Target");
        return figure;
    }

    /// <summary>The residual of each pair of source and receiver along a profile. A bad shot or geophone is a stripe.</summary>
    public static Figure Matrix(SurveyView survey)
    {
        var (scene, gathers) = (survey.Scene, survey.Gathers());
        var (low, high) = Point3.Bounds(gathers.Select(gather => gather.Origin));
        bool inHole = high.Z - low.Z > high.X - low.X;
        string Label(string whose, bool isVertical) =>
            scene.Label($"{whose} {(!isVertical ? "position" : scene.UsesElevation ? "elevation" : "depth")}");
        var (figure, panel) = Half(Label("Pick", survey.IsDownhole), Label("Gather", inHole));
        int most = Math.Max(1, 5 * MostDots / gathers.Length);
        var marks = gathers.SelectMany(gather => Statistics.Selection(gather.Fits, most).Select(fit =>
            (X: survey.PlaceOf(gather.FarEnd(fit)),
                Y: inHole ? scene.Vertical(gather.Origin.Z) : scene.Length.FromSi(gather.Origin.X),
                Residual: survey.ResidualUnit.FromSi(fit.Residual)))).ToList();
        var scale = ColourScale.Symmetric(
            marks.Select(mark => mark.Residual), survey.ResidualLabel, 0.01, ColourMap.Diverging.Reversed());
        panel.HasGrid = false;
        panel.Draw(surface => surface.Canvas.DrawColor(ModelField.Unknown, SkiaSharp.SKBlendMode.SrcOver)).Points(
            marks.Select(mark => mark.X), marks.Select(mark => mark.Y),
            marks.Select(mark => mark.Residual), scale, Math.Clamp(240.0 / gathers.Length, 2, 6));
        return figure;
    }

    /// <summary>
    /// Plots picks as dots in the colours of their phases, finer, fainter and at last fewer the more there are.
    /// </summary>
    public static void Dots(Panel panel, SurveyView survey, PickFit[] fits, Func<PickFit, double> x, Func<PickFit, double> y)
    {
        fits = [.. Statistics.Selection(fits, MostDots)];
        double size = Math.Clamp(9 / Math.Pow(fits.Length, 0.15), 1.6, 4);
        double opacity = Math.Clamp(25 / Math.Sqrt(fits.Length), 0.12, 0.8);
        foreach (var (name, members) in survey.ByPhase(fits))
            panel.Points(members.Select(x), members.Select(y), survey.InkOf(name).Faded(opacity), size, survey.LabelOf(name));
    }

    private static (Figure Figure, Panel Panel) Half(string x, string y)
    {
        var figure = new Figure(width: Figure.HalfWidth);
        var panel = figure.Add(x, y);
        panel.Height = Height;
        return (figure, panel);
    }
}
