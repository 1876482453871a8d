namespace Terrane.Reports;

/// <summary>Sections and slices of a model, coloured by any of its fields.</summary>
internal static class ModelFigures
{
    /// <summary>A profile once for each field, one under another.</summary>
    public static Figure Profile(ModelView view, params IReadOnlyList<(ModelField Field, string? Title)> fields)
    {
        var figure = new Figure();
        foreach (var (field, title) in fields)
        {
            new SectionPanel(figure, view, SectionLine.Profile(view), title)
                .Colour(field, field.ScaleOf(view.Shown(field))).Boundaries().Instruments();
        }

        return SectionPanel.ToScale(figure, fields.Count > 1 ? 220 : 270);
    }

    /// <summary>Vertical sections of a 3-D model, on one colour scale.</summary>
    public static Figure Sections(ModelView view, ModelField field, IReadOnlyList<SectionLine> lines)
    {
        var (figure, scale) = (new Figure(ColumnsFor(view, lines)), field.ScaleOf(view.Shown(field)));
        foreach (var line in lines)
            new SectionPanel(figure, view, line).Colour(field, scale).Boundaries().Instruments(0.9);
        figure.ColourBar = scale;
        return SectionPanel.ToScale(figure, lines.Count > 1 ? 170 : 270);
    }

    /// <summary>Horizontal slices. Velocities get a scale for each depth, since they grow with it; all else shares one.</summary>
    public static Figure Slices(ModelView view, ModelField field, IReadOnlyList<double> depths)
    {
        bool ownScales = field.IsContoured && field.Range is null;
        var figure = PlanFigure(view, depths.Count, ownScales);
        var slices = depths.Select(depth => (Depth: depth, Plan: new PlanPanel(figure, view, SliceTitle(view.Scene, depth))))
            .Select(slice => (slice.Depth, slice.Plan,
                Image: slice.Plan.Sample(foot => view.At(field, foot with { Z = slice.Depth }))))
            .ToList();
        var values = field.IsLog ? view.Shown(field) : slices.SelectMany(slice => slice.Image.Known.Known);
        figure.ColourBar = ownScales ? null : field.ScaleOf(values);
        foreach (var (depth, plan, image) in slices)
        {
            bool isEmpty = !image.Known.Known.Any();
            plan.Colour(image, figure.ColourBar ?? field.ScaleOf(image.Known.Known), field.IsContoured)
                .Outline(view, field, depth).Instruments(SymbolScale(figure));
            if (isEmpty)
                plan.Panel.Note("No rays here").ColourBar = null;
        }

        return figure;
    }

    /// <summary>A figure for some plans of a model, with as many in a row as their shape allows.</summary>
    public static Figure PlanFigure(ModelView view, int count, bool ownScales)
    {
        double aspect = PlanPanel.AspectOf(view.Scene, view.Low, view.High);
        int columns = aspect > 3.5 ? 1 : aspect > (ownScales ? 0.8 : 1.35) ? 2 : 3;
        float width = count == 1 && aspect < 1.5 ? 680 : Figure.FullWidth;
        return new(count == 4 && columns == 3 ? 2 : Math.Min(columns, count), width);
    }

    /// <summary>Sections that are short for their depth stand two in a row.</summary>
    public static int ColumnsFor(ModelView view, IReadOnlyList<SectionLine> lines) =>
        lines.Count > 1 && lines.Max(line => line.To - line.From) < 3.5 * (view.High.Z - view.Low.Z) ? 2 : 1;

    public static double SymbolScale(Figure figure) => figure.Columns switch { 1 => 1, 2 => 0.8, _ => 0.65 };

    public static string SliceTitle(Scene scene, double depth) =>
        scene.UsesElevation ? $"Elevation {scene.Text(0 - depth)}" : $"Depth {scene.Text(depth)}";
}
