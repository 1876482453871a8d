using SkiaSharp;
using Terrane.Numerics;
using Terrane.Tomography;

namespace Terrane.Reports;

/// <summary>Travel times against distance: picks as dots, and predictions as lines.</summary>
internal static class TimeFigures
{
    /// <summary>More gathers than this in one panel are a tangle.</summary>
    public const int MostCurves = 32;

    /// <summary>The time-distance curves of a profile, coloured by gather, or by phase if there are several.</summary>
    public static Figure Curves(SurveyView survey)
    {
        var (figure, scene) = (new Figure(), survey.Scene);
        var panel = figure.Add(survey.IsDownhole ? scene.VerticalLabel : scene.Label("Distance"), survey.TimeLabel);
        panel.Height = 360;
        var gathers = Statistics.Selection(survey.Gathers(), MostCurves).ToList();
        double size = Math.Clamp(12 / Math.Pow(gathers.Sum(gather => gather.Fits.Length), 0.18), 1.6, 4.5);
        foreach (var (index, gather) in gathers.Index())
        {
            SKColor own = ColourMap.Sequential[0.92 * index / Math.Max(gathers.Count - 1, 1)];
            bool byPhase = survey.Phases.Length > 1;
            Gather(panel, survey, gather, phase => byPhase ? survey.InkOf(phase) : own, size, byPhase ? Ink.Black : own);
            panel.Symbols([survey.PlaceOf(gather.Origin)], [0], Symbol.Star, byPhase ? Ink.Yellow : own);
        }

        Explain(panel, survey);
        panel.Y.Include(0, flush: true);
        return figure;
    }

    /// <summary>Every local time against its offset.</summary>
    public static Panel AgainstOffset(Figure figure, SurveyView survey)
    {
        var panel = figure.Add(survey.Scene.Label("Offset"), survey.TimeLabel);
        (panel.Height, panel.LegendCorner) = (280, survey.IsReduced ? Corner.UpperRight : Corner.UpperLeft);
        FitFigures.Dots(
            panel, survey, survey.Local, fit => survey.Scene.Length.FromSi(fit.Observation!.Offset),
            fit => survey.Shown(fit, SurveyView.TimeOf(fit)));
        return panel;
    }

    /// <summary>A page of gathers. On a profile each has its rays beneath its times.</summary>
    public static Figure Gathers(SurveyView survey, ModelView view, IReadOnlyList<GatherView> gathers)
    {
        var figure = new Figure(view.Scene.IsProfile ? 2 : 3);
        foreach (var row in gathers.Chunk(figure.Columns))
        {
            foreach (var gather in row)
                AddTimes(figure, survey, view, gather);
            if (!view.Scene.IsProfile)
                continue;

            // The rays of a lone last gather must still go beneath it.
            if (row.Length < figure.Columns)
                figure.Add("", "").HasAxes = false;
            foreach (var gather in row)
                AddRays(figure, survey, view, gather);
        }

        if (figure.Panels.FirstOrDefault(panel => !panel.HasAxes) is { } blank)
            blank.Height = 20;
        return figure;
    }

    private static void AddTimes(Figure figure, SurveyView survey, ModelView view, GatherView gather)
    {
        var scene = view.Scene;
        var panel = figure.Add(scene.IsProfile ? "" : scene.Label("Offset"), survey.TimeLabel, gather.Name);
        panel.Height = 140;
        Gather(panel, survey, gather, survey.InkOf, 2.8, Ink.Black);
        if (scene.IsProfile && Window(view, gather) is var window)
            panel.X.Range(scene.Length.FromSi(window.From), scene.Length.FromSi(window.To));

        // A boxed legend would hide picks in so small a panel, so the phases are named in a strip that is kept clear.
        var (low, high) = panel.Y.Span();
        panel.Y.Include(high + 0.12 * (high - low));
        panel.Draw(surface =>
        {
            float x = surface.Frame.Left + 6;
            foreach (var (name, _) in survey.ByPhase(gather.Fits))
            {
                string label = survey.LabelOf(name) ?? "";
                surface.Canvas.Write(
                    label, new(x, surface.Frame.Top + 10),
                    new(10, SKTextAlign.Left) { Colour = survey.InkOf(name), HasHalo = true });
                x += HouseStyle.TextWidth(label, 10) + 10;
            }
        });
    }

    private static void AddRays(Figure figure, SurveyView survey, ModelView view, GatherView gather)
    {
        const int MostRays = 90;
        var section = new SectionPanel(figure, view, Window(view, gather));
        section.Panel.Height = 95;
        RayFigures.Draw(survey, gather.Fits, MostRays, (paths, ink, _) => section.Paths(paths, ink));
        section.Boundaries(1.1);
    }

    private static SectionLine Window(ModelView view, GatherView gather)
    {
        double[] places = [gather.Origin.X, .. gather.Fits.Select(fit => gather.FarEnd(fit).X)];
        double margin = 0.03 * Math.Max(places.Max() - places.Min(), 0.1 * (view.High.X - view.Low.X));
        return SectionLine.Profile(view) with { From = places.Min() - margin, To = places.Max() + margin };
    }

    private static void Explain(Panel panel, SurveyView survey)
    {
        foreach (var (name, _) in survey.ByPhase(survey.Local))
            panel.Points([], [], survey.InkOf(name), label: survey.LabelOf(name));
        panel.LegendCorner = Corner.LowerRight;
    }

    private static void Gather(
        Panel panel, SurveyView survey, GatherView gather, Func<string, SKColor> inkOf, double size, SKColor line)
    {
        var scene = survey.Scene;
        double origin = survey.IsDownhole ? double.NaN : survey.PlaceOf(gather.Origin);
        double Place(PickFit fit) =>
            scene.IsProfile ? survey.PlaceOf(gather.FarEnd(fit)) : scene.Length.FromSi(fit.Observation!.Offset);
        foreach (var (name, members) in survey.ByPhase(gather.Fits))
        {
            PickFit[] fits = [.. members.OrderBy(Place)];
            double[] x = [.. fits.Select(Place)], predicted = [.. fits.Select(fit => survey.Shown(fit, fit.Predicted))];
            double[] observed = [.. fits.Select(fit => survey.Shown(fit, fit.Observation!.Time))];
            panel.Points(x, observed, inkOf(name), size);
            if (!scene.IsProfile || x.DistinctBy(place => (float)Math.Round(place, 6)).Count() < 0.85 * x.Length)
                panel.Points(x, predicted, line, size / 2);
            else if (predicted.Any(double.IsFinite))
                panel.Lines([Branches(x, predicted, origin)], line, 0.9);
            else if (!survey.IsReduced)
                panel.Lines([Branches(x, observed, origin)], inkOf(name).Faded(0.6), 0.7);
        }
    }

    /// <summary>A line through times in order of distance, broken at the gather's own place and at wide gaps.</summary>
    private static Polyline Branches(double[] x, double[] times, double origin)
    {
        double gap = Math.Max(6 * Statistics.Median(x.Zip(x.Skip(1), (a, b) => b - a).DefaultIfEmpty()), 0.08 * (x[^1] - x[0]));
        List<double> along = [], up = [];
        for (int i = 0; i < x.Length; i++)
        {
            bool breaks = i > 0 && (x[i] - x[i - 1] > gap || x[i - 1] < origin != x[i] < origin);
            along.AddRange(breaks ? [double.NaN, x[i]] : [x[i]]);
            up.AddRange(breaks ? [double.NaN, times[i]] : [times[i]]);
        }

        return new(along, up);
    }
}
