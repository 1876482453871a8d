using Terrane.Earth;
using Terrane.Numerics;
using Terrane.Tomography;
using Terrane.Traveltimes;

namespace Terrane.Reports;

/// <summary>Picks by themselves, with no model.</summary>
internal static class PickFigures
{
    /// <summary>The time-distance curves of a profile; otherwise a map, beside the times against offset.</summary>
    public static Figure Of(PickSet picks)
    {
        var frame = FrameChoice.Choose(picks, new());
        PickFit[] fits = [.. picks.Picks.Select((pick, index) => new PickFit(pick) { Observation = Place(frame, pick, index) })];
        var survey = new SurveyView(Scene.Of(frame, picks, fits.Select(fit => fit.Observation)), fits, picks.PhaseMeanings);
        bool hasTimes = survey.Local.Any(fit => !double.IsNaN(fit.Pick.Time));
        if (survey.Scene.IsProfile && survey.Local.Length > 0)
            return hasTimes ? TimeFigures.Curves(survey) : Layout(survey.Scene);

        var delays = fits.Where(fit => fit.Pick.IsRelative).GroupBy(fit => fit.Observation!.Receiver)
            .Select(station => (Point: station.Key, Value: station.Average(fit => fit.Pick.Time))).ToList();
        var figure = new Figure(hasTimes ? 2 : 1, hasTimes ? Figure.FullWidth : 680);
        var (low, high) = PlanPanel.Around(survey.Scene.Instruments);
        var plan = new PlanPanel(figure, survey.Scene, low, high);
        plan.Panel.Height = hasTimes ? 400 : null;
        var paths = Statistics.Selection(survey.Local, RayFigures.MostRays).Select(fit => fit.Observation!.Ends.ToArray());
        plan.Paths(paths, Ink.Blue.Faded(0.15));
        if (hasTimes || delays.Count == 0)
            plan.Instruments(labelled: true);
        if (delays.Count > 0)
        {
            var colours = ColourMap.Diverging.Reversed();
            plan.Values(delays, ColourScale.Symmetric(delays.Select(delay => delay.Value), "Mean residual (s)", map: colours));
        }

        if (hasTimes)
            TimeFigures.AgainstOffset(figure, survey).Height = Math.Max(220, plan.Panel.Fit(330).Size.Height);
        return figure;
    }

    private static Figure Layout(Scene scene)
    {
        var figure = new Figure();
        var panel = figure.Add(scene.Label("Distance"), scene.VerticalLabel);
        (panel.Y.IsReversed, panel.Height) = (!scene.UsesElevation, 200);
        scene.MarkInstruments(panel, point => (scene.Length.FromSi(point.X), scene.Vertical(point.Z)), labelled: true);
        return figure;
    }

    private static Observation Place(ModelFrame frame, Pick pick, int index)
    {
        Point3 Local(Position position) => frame.ToLocal(double.IsNaN(position.Depth) ? position with { Depth = 0 } : position);
        Point3 source = Local(pick.Source), receiver = Local(pick.Receiver);
        return new(index, source, receiver, pick.Time, [Phase.First])
        {
            Offset = pick.Source.DistanceTo(pick.Receiver, frame.Coordinates),
            Teleseism = pick.IsRelative ? GlobalPhase.TryParse(pick.Phase ?? "P") ?? GlobalPhase.Parse("P") : null,
        };
    }
}
