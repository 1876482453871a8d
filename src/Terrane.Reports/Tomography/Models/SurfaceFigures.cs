using Terrane.Earth;

namespace Terrane.Reports;

/// <summary>The boundaries of a layered model, and the thickness of its layers.</summary>
internal static class SurfaceFigures
{
    private const int Stations = 500;

    /// <summary>
    /// The thickness of each layer of rock that has a base, along a profile; solid where reflections touch that base.
    /// </summary>
    public static Figure Thickness(ModelView view)
    {
        var (model, figure) = (view.Model, new Figure());
        var panel = Along(figure, view, view.Scene.Label("Thickness"));
        int[] bases = [.. view.Rock.Skip(1)];
        void Draw(int top, int floor, int series, string label)
        {
            var touched = view.Touched(floor);
            double Thickness(double x) => model.Boundaries[floor].DepthAt(x, 0) - model.Boundaries[top].DepthAt(x, 0);
            panel.Lines([Curve(view, Thickness)], Ink.Series(series), 0.8, dashed: true);
            panel.Lines([Curve(view, x => touched(x, 0) > 0.5 ? Thickness(x) : double.NaN)], Ink.Series(series), 2, label: label);
        }

        foreach (var (series, floor) in bases.Index())
            Draw(floor - 1, floor, series, $"Layer {floor}");
        if (bases.Length > 1)
            Draw(model.FirstRock, bases[^1], bases.Length, $"Layers {bases[0]} to {bases[^1]}");
        panel.Y.Include(0, flush: true);
        panel.LegendCorner = Corner.LowerRight;
        return figure;
    }

    /// <summary>Some fields of each surface along a profile: a panel for each surface, and a line for each field.</summary>
    /// <param name="view">The model.</param>
    /// <param name="label">The quantity and its unit.</param>
    /// <param name="unit">That unit; null for plain numbers.</param>
    /// <param name="fields">The fields, and their names in the legend.</param>
    public static Figure Lines(ModelView view, string label, Unit? unit, params (string Field, string? Name)[] fields)
    {
        int[] surfaces = With(view, fields[0].Field);
        var figure = new Figure(surfaces.Length > 2 ? 2 : 1);
        foreach (int number in surfaces)
        {
            var (surface, panel) = (view.Model.SurfaceAt(number), Along(figure, view, label));
            (panel.Title, panel.Height) = (view.NameOf(number), 130);
            panel.Y.Include(0, flush: true);
            foreach (var (series, (field, name)) in fields.Index())
            {
                panel.Line(
                    surface.X.Nodes.Select(view.Scene.Length.FromSi),
                    surface.Fields[field].Select(value => unit?.FromSi(value) ?? value),
                    series + 1 == fields.Length ? Ink.Blue : Ink.Grey, label: number == surfaces[0] ? name : null);
            }
        }

        return figure;
    }

    /// <summary>A map of each surface's depth, and one of the thickness of the layer over it if its top has relief.</summary>
    public static Figure DepthMaps(ModelView view)
    {
        var model = view.Model;
        List<(string Title, string Quantity, int Surface, Surface? Top)> maps = [];
        foreach (int number in view.InnerSurfaces)
        {
            maps.Add((view.NameOf(number), "Depth", number, null));
            if (number < model.Layers.Length && model.Boundaries[number - 1] is var top
                && Relief(top) > 0.1 * Relief(model.Boundaries[number]))
                maps.Add(($"Layer {number}", "Thickness", number, top));
        }

        var figure = ModelFigures.PlanFigure(view, maps.Count, ownScales: true);
        foreach (var (title, quantity, number, top) in maps)
        {
            var (plan, surface, touched) =
                (new PlanPanel(figure, view, title), model.SurfaceAt(number), view.Touched(number, true));
            var image = plan.Sample(at => (
                view.Scene.Length.FromSi(surface.DepthAt(at.X, at.Y) - (top?.DepthAt(at.X, at.Y) ?? 0)),
                view.Extent.Covers(at) && surface.Spans(at.X, at.Y) ? touched(at.X, at.Y) : 0));
            var scale = ColourScale.Spanning(
                ColourMap.Sequential.Reversed(), image.Known.Known, view.Scene.Label(quantity), 0.002);
            plan.Colour(image, scale, contoured: true, labelled: true).Instruments(ModelFigures.SymbolScale(figure));
        }

        return figure;
    }

    /// <summary>A map of some fields of each surface of a 3-D model, on one colour scale.</summary>
    /// <param name="view">The model.</param>
    /// <param name="look">The label and the colours.</param>
    /// <param name="unit">The label's unit; null for plain numbers.</param>
    /// <param name="fields">The fields, and what their titles add to the surface's name.</param>
    public static Figure Maps(ModelView view, ModelField look, Unit? unit, params (string Field, string? Name)[] fields)
    {
        var maps = With(view, fields[0].Field)
            .SelectMany(number => fields.Select(field => (Number: number, field.Field, field.Name))).ToList();
        var figure = ModelFigures.PlanFigure(view, maps.Count, ownScales: false);
        double Shown(double value) => unit?.FromSi(value) ?? value;
        figure.ColourBar = look.ScaleOf(
            maps.SelectMany(map => view.Model.SurfaceAt(map.Number).Fields[map.Field]).Select(value => Shown(value)));
        foreach (var (number, field, name) in maps)
        {
            var (surface, touched) = (view.Model.SurfaceAt(number), view.Touched(number, orCrossed: true));
            var grid = new Grid(surface.X, surface.Y, Axis.Constant);
            var plan = new PlanPanel(figure, view, name is null ? view.NameOf(number) : $"{view.NameOf(number)}: {name}");
            bool isMasked = look.IsMasked && field != Field.Pattern;
            var image = plan.Sample(
                at => (Shown(grid.Interpolate(surface.Fields[field], at)), isMasked ? touched(at.X, at.Y) : 1));
            plan.Colour(image, figure.ColourBar).Instruments(ModelFigures.SymbolScale(figure));
        }

        return figure;
    }

    /// <summary>The surfaces inside the rock that have a field.</summary>
    public static int[] With(ModelView view, string field) =>
        [.. view.InnerSurfaces.Where(number => view.Model.SurfaceAt(number).Fields.ContainsKey(field))];

    private static double Relief(Surface surface) => surface.Depths.Max() - surface.Depths.Min();

    private static Panel Along(Figure figure, ModelView view, string label)
    {
        var panel = figure.Add(view.Scene.Label("Distance"), label);
        panel.X.Range(view.Scene.Length.FromSi(view.Low.X), view.Scene.Length.FromSi(view.High.X));
        panel.Height = 220;
        return panel;
    }

    private static Polyline Curve(ModelView view, Func<double, double> metres)
    {
        double[] places = SectionLine.Profile(view).Stations(Stations);
        return new(Array.ConvertAll(places, view.Scene.Length.FromSi),
            [.. places.Select(metres).Select(view.Scene.Length.FromSi)]);
    }
}
