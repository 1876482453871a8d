using Terrane.Earth;
using Terrane.Tomography;

namespace Terrane.Reports;

/// <summary>What was solved for besides the model: delays at sources and stations, and hypocentres.</summary>
internal static class TermFigures
{
    /// <summary>Delays along a profile, or on a map for each wave.</summary>
    public static Figure Delays(ModelView view, IReadOnlyList<TimeTerm> terms)
    {
        var scene = view.Scene;
        var unit = terms.Max(term => Math.Abs(term.Delay)) < 1 ? Unit.Millisecond : Unit.Second;
        var waves = terms.GroupBy(term => term.Wave).OrderBy(wave => wave.Key).ToList();
        string label = $"Delay ({unit.Symbol})";
        if (scene.IsProfile)
        {
            var profile = new Figure();
            var panel = profile.Add(scene.Label("Distance"), label).HorizontalLine(0);
            panel.Height = 170;
            foreach (var wave in waves)
            {
                panel.Points(
                    wave.Select(term => scene.Length.FromSi(scene.Frame.ToLocal(term.Found).X)),
                    wave.Select(term => unit.FromSi(term.Delay)),
                    Ink.Series((int)wave.Key), 6, waves.Count > 1 ? wave.Key.ToString() : null);
            }

            return profile;
        }

        var figure = new Figure(waves.Count, waves.Count > 1 ? Figure.FullWidth : 620);
        var (low, high) = PlanPanel.Around([.. terms.Select(term => scene.Frame.ToLocal(term.Found))]);
        var scale = ColourScale.Symmetric(
            terms.Select(term => unit.FromSi(term.Delay)), label, 0.01, ColourMap.Diverging.Reversed());
        figure.ColourBar = scale;
        foreach (var wave in waves)
        {
            new PlanPanel(figure, scene, low, high, waves.Count > 1 ? wave.Key.ToString() : null)
                .Values([.. wave.Select(term => (scene.Frame.ToLocal(term.Found), unit.FromSi(term.Delay)))], scale);
        }

        return figure;
    }

    /// <summary>Each source joined to where it was found, and the depths before and after.</summary>
    public static Figure Relocations(ModelView view, IReadOnlyList<TimeTerm> terms)
    {
        var (figure, scene) = (new Figure(view.Scene.IsProfile ? 1 : 2), view.Scene);
        Point3[][] moves = [.. terms.Select(term => new[] { scene.Frame.ToLocal(term.Given), scene.Frame.ToLocal(term.Found) })];
        Panel panel;
        Func<Point3, (double X, double Y)> place;
        if (scene.IsProfile)
        {
            var section = new SectionPanel(figure, view, SectionLine.Profile(view)).Boundaries().Paths(moves, Ink.Grey);
            section.Panel.ToScale();
            (panel, place) = (section.Panel, section.Place);
        }
        else
        {
            var (low, high) = PlanPanel.Around([.. moves.SelectMany(move => move)]);
            var plan = new PlanPanel(figure, scene, low, high).Paths(moves, Ink.Black.Faded(0.6));
            plan.Panel.Height = 440;
            (panel, place) = (plan.Panel, plan.Place);
        }

        double size = terms.Count > 300 ? 2 : 3.5;
        panel.Points(moves.Select(move => place(move[0]).X), moves.Select(move => place(move[0]).Y), Ink.Grey, size, "Given")
            .Points(moves.Select(move => place(move[1]).X), moves.Select(move => place(move[1]).Y), Ink.Red, size, "Relocated");
        double[] Depths(int end) => [.. moves.Select(move => scene.Length.FromSi(move[end].Z))];
        var range = (Math.Min(Depths(0).Min(), Depths(1).Min()), Math.Max(Depths(0).Max(), Depths(1).Max()));
        figure.Add(scene.Label("Depth"), "Sources")
            .Histogram(Depths(0), Ink.Pale, range, label: "Given")
            .Histogram(Depths(1), Ink.Red.Faded(0.65), range, label: "Relocated");
        return figure;
    }
}
