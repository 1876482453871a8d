using SkiaSharp;
using Terrane.Earth;
using Terrane.Numerics;
using Terrane.Tomography;

namespace Terrane.Reports;

/// <summary>The survey and its rays.</summary>
internal static class RayFigures
{
    /// <summary>More rays than this only blacken the page.</summary>
    public const int MostRays = 2500;

    /// <summary>The rays of a profile, or those of a 3-D model as seen from the south and from the east.</summary>
    public static Figure FromTheSide(SurveyView survey, ModelView view)
    {
        var (scene, middle) = (view.Scene, 0.5 * (view.Low + view.High));
        SectionLine[] lines = scene.Frame switch
        {
            ProfileFrame => [SectionLine.Profile(view)],
            SphereFrame =>
            [
                SectionLine.Between(
                    scene, middle with { X = view.Low.X }, middle with { X = view.High.X }) with { Title = "West to east" },
                SectionLine.Between(
                    scene, middle with { Y = view.Low.Y }, middle with { Y = view.High.Y }) with { Title = "South to north" },
            ],
            _ =>
            [
                SectionLine.AtY(view, middle.Y) with { Title = "Seen along y" },
                SectionLine.AtX(view, middle.X) with { Title = "Seen along x" },
            ],
        };
        var figure = new Figure(ModelFigures.ColumnsFor(view, lines));
        foreach (var line in lines)
        {
            var section = new SectionPanel(figure, view, line);
            section.Panel.LegendCorner = Corner.LowerRight;
            Draw(survey, survey.Placed, MostRays,
                (paths, ink, label) => section.Paths(paths, ink, line == lines[0] ? label : null));
            scene.MarkInstruments(section.Boundaries(1.3).Panel, section.Place);
        }

        return SectionPanel.ToScale(figure, lines.Length > 1 ? 170 : 270);
    }

    /// <summary>The sources, receivers and rays of a 3-D survey from above, and the lines of some sections.</summary>
    public static Figure FromAbove(SurveyView survey, ModelView view, IReadOnlyList<SectionLine> sections)
    {
        var figure = ModelFigures.PlanFigure(view, 1, ownScales: false);
        var plan = new PlanPanel(figure, view);
        Draw(survey, survey.Placed, MostRays,
            (paths, ink, label) => plan.Paths(paths, ink.Faded(0.7 * ink.Alpha / 255), label: label));
        plan.Paths(sections.Select(line => line.Stations(30).Select(line.Foot).ToArray()), Ink.Purple, 1.5, dashed: true);
        plan.Instruments(labelled: true);
        return figure;
    }

    /// <summary>
    /// Hands an even selection of rays to be drawn, phase by phase, in an ink that is fainter the more there are.
    /// </summary>
    public static void Draw(SurveyView survey, PickFit[] fits, int most, Action<Point3[][], SKColor, string?> draw)
    {
        var traced = Array.FindAll(fits, fit => fit.Path is not null);
        double opacity = Math.Clamp(11 / Math.Sqrt(Math.Min(most, traced.Length) + 1), 0.2, 0.75);
        foreach (var (name, members) in survey.ByPhase(traced))
        {
            int share = Math.Max(most / 10, (int)((long)most * members.Length / traced.Length));
            var ink = survey.Phases.Length == 1 ? Ink.Black : survey.InkOf(name);
            draw([.. Statistics.Selection(members, share).Select(fit => fit.Path!)], ink.Faded(opacity), survey.LabelOf(name));
        }
    }
}
