using System.Runtime.CompilerServices;
using SkiaSharp;
using Terrane.Earth;

namespace Terrane.Reports;

/// <summary>A vertical section through a model: a field under the ground, the water over it, and the boundaries.</summary>
internal sealed class SectionPanel
{
    /// <summary>How much of a velocity's colour is left where no ray went.</summary>
    private const float Unsampled = 0.1f;

    /// <summary>Instruments this near a section, as a part of its length, are shown on it.</summary>
    private const double Swath = 0.04;

    private readonly ModelView view;
    private readonly SectionLine line;
    private readonly Point3[] feet;
    private readonly double[] places, depths;
    private readonly Polyline ground;

    /// <param name="figure">Takes the panel.</param>
    /// <param name="view">The model.</param>
    /// <param name="line">Where to cut it.</param>
    /// <param name="title">By default, where the section is.</param>
    public SectionPanel(Figure figure, ModelView view, SectionLine line, string? title = null)
    {
        (this.view, this.line) = (view, line);
        var scene = view.Scene;
        double[] stations = line.Stations((int)(0.7 * figure.Width / figure.Columns));
        (feet, places) = (Array.ConvertAll(stations, along => line.Foot(along)), Array.ConvertAll(stations, scene.Length.FromSi));
        double top = feet.Min(foot => view.Model.Boundaries[0].DepthAt(foot.X, foot.Y));
        double bottom = Math.Max(view.High.Z, top + 1e-3);
        depths = [.. Axis.Even(top, bottom, scene.IsProfile ? 240 : 140).Nodes];
        ground = Trace(view.Model.Ground);

        Panel = figure.Add(scene.Label(line.Axis), scene.VerticalLabel, title ?? line.Title);
        (Panel.Y.IsReversed, Panel.HasGrid) = (!scene.UsesElevation, false);
        Panel.Limits(places[0], places[^1], scene.Vertical(top - 0.045 * (bottom - top)), scene.Vertical(bottom));
        if (view.Model.FirstRock > 0)
            Panel.Band(Trace(view.Model.Boundaries[0]), ground, Ink.Water);
    }

    public Panel Panel { get; }

    /// <summary>
    /// Gives some sections one scale and one height: true shape unless that is far too flat, and otherwise a round exaggeration.
    /// </summary>
    /// <param name="figure">Its panels are the sections.</param>
    /// <param name="height">About how tall they should be, in points.</param>
    public static Figure ToScale(Figure figure, float height)
    {
        const float Margins = 140;
        static double Size(PanelAxis axis) => axis.Span().High - axis.Span().Low;
        double flattest = (figure.Width / figure.Columns - Margins / Math.Sqrt(figure.Columns))
            * figure.Panels.Min(panel => Size(panel.Y) / Size(panel.X));
        double wanted = height / flattest;
        double stretch = wanted < 1.8 ? 1 : wanted < 8 ? Math.Round(wanted) : Ticks.RoundStep(wanted / 1.5);

        // A section between a borehole and a shot beside it would be a sliver, and is widened instead.
        double slimmest = figure.Panels.Max(panel => Size(panel.Y) / Size(panel.X));
        stretch = slimmest > 4 ? 1 / Ticks.RoundStep(slimmest / 3) : stretch;
        float tallest = (float)Math.Min(1.6 * height, (figure.Panels.Count > 1 ? 1 : 1.2) * flattest * stretch);
        foreach (var panel in figure.Panels)
            panel.ToScale(stretch).Height = tallest;
        return figure;
    }

    /// <summary>Gives the sections of a figure this vertical exaggeration, and the height that follows from it.</summary>
    public static Figure Exaggerated(Figure figure, double exaggeration)
    {
        foreach (var panel in figure.Panels)
            panel.ToScale(exaggeration).Height = null;
        return figure;
    }

    /// <summary>Colours the rock by a field, faded where no ray went.</summary>
    public SectionPanel Colour(ModelField field, ColourScale scale)
    {
        var (values, sampled, layers) = Sample(field);
        float least = field.Map == ColourMap.Velocity ? Unsampled : 0;
        if (least == 0 && field.IsMasked)
            Shade(ModelField.Unknown);
        var opacity = values with
        {
            Values = field.IsLog
                ? Array.ConvertAll(values.Values, value => (float)Math.Clamp(value / scale.Min, 0, 1))
                : Array.ConvertAll(sampled, part => least + (1 - least) * part),
        };
        Panel.Raster(values, scale, opacity, ground);
        if (field.IsContoured)
        {
            double[] levels = Ticks.Multiples(scale.Min, scale.Max, Ticks.RoundStep((scale.Max - scale.Min) / 18));
            Panel.Contours(Contourable(values, sampled, layers), levels, Ink.Black.Faded(0.45), 0.5, below: ground);
        }

        if (field.Outline is var (measure, level))
            Panel.Contours(Sample(measure).Values, [level], Ink.Black, 1.5, labelled: false, below: ground);
        return this;
    }

    /// <summary>Fills the rock with one colour.</summary>
    public SectionPanel Shade(SKColor colour)
    {
        Panel.DrawBelow(ground, surface =>
        {
            using var paint = Pens.Fill(colour);
            surface.Canvas.DrawRect(surface.Frame, paint);
        });
        return this;
    }

    /// <summary>Draws the ground, and each boundary and floating reflector: solid where reflections touch it.</summary>
    public SectionPanel Boundaries(double width = 1.6)
    {
        Panel.Lines([ground], Ink.Black, 0.8);
        foreach (int number in view.InnerSurfaces)
        {
            var (surface, touched) = (view.Model.SurfaceAt(number), view.Touched(number));
            bool floats = number >= view.Model.Boundaries.Length;
            bool Exists(Point3 foot) => !floats || surface.Spans(foot.X, foot.Y);
            Polyline End(string field) => Trace(surface with { Depths = [.. surface.Fields[field]] }, Exists);
            if (surface.Fields.ContainsKey(Field.DepthLow))
                Panel.Band(End(Field.DepthLow), End(Field.DepthHigh), Ink.Black.Faded(0.18));
            Panel.Lines([Trace(surface, Exists)], Ink.Black.Faded(0.6), 0.7, dashed: true);
            Panel.Lines(
                [Trace(surface, foot => Exists(foot) && touched(foot.X, foot.Y) > 0.5)], Ink.Black,
                view.HasCoverage ? width : 0.9);
        }

        return this;
    }

    /// <summary>Marks the sources and receivers that lie on or near the section.</summary>
    public SectionPanel Instruments(double scale = 1)
    {
        view.Scene.MarkInstruments(
            Panel, point => Math.Abs(line.Project(point).Aside) <= Swath * (line.To - line.From) ? Place(point) : (double.NaN, 0),
            scale);
        return this;
    }

    /// <summary>Draws paths as they look from the side.</summary>
    public SectionPanel Paths(IEnumerable<Point3[]> paths, SKColor colour, string? label = null)
    {
        Panel.Lines(
            paths.Select(path => Array.ConvertAll(path, Place))
                .Select(path => new Polyline(Array.ConvertAll(path, at => at.X), Array.ConvertAll(path, at => at.Y))),
            colour, label: label);
        return this;
    }

    /// <summary>Where a point falls on the panel, seen from the side.</summary>
    public (double X, double Y) Place(Point3 point) =>
        (view.Scene.Length.FromSi(line.Project(point).Along), view.Scene.Vertical(point.Z));

    private Polyline Trace(Surface surface, Func<Point3, bool>? shown = null) => new(
        places,
        Array.ConvertAll(
            feet, foot => shown?.Invoke(foot) == false ? double.NaN : view.Scene.Vertical(surface.DepthAt(foot.X, foot.Y))));

    /// <summary>
    /// The top layer of rock continues upward, so that its colour reaches the ground, where the image is cut off.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (GridField Values, float[] Sampled, int[] Layers) Sample(ModelField field)
    {
        var model = view.Model;
        int count = feet.Length * depths.Length;
        var (values, sampled, layers) = (new float[count], new float[count], new int[count]);
        for (int column = 0, index = 0; column < feet.Length; column++)
        {
            var foot = feet[column];
            bool inside = view.Extent.Covers(foot);
            int layer = model.FirstRock;
            foreach (double depth in depths)
            {
                while (layer + 1 < model.Layers.Length && depth >= model.Boundaries[layer + 1].DepthAt(foot.X, foot.Y))
                    layer++;
                var (value, part) = inside ? view.At(field, layer, foot with { Z = depth }) : (double.NaN, 0);
                (values[index], sampled[index], layers[index]) = ((float)value, (float)part, layer);
                index++;
            }
        }

        return (new(places, Array.ConvertAll(depths, view.Scene.Vertical), values), sampled, layers);
    }

    /// <summary>
    /// The field with holes where it is faded, and along each boundary, where every contour of the jump would run.
    /// </summary>
    private GridField Contourable(GridField field, float[] sampled, int[] layers)
    {
        float[] values = [.. field.Values];
        for (int i = 0; i < values.Length; i++)
        {
            bool jumps = (i % depths.Length > 0 && layers[i] != layers[i - 1])
                || (i >= depths.Length && layers[i] != layers[i - depths.Length]);
            if (sampled[i] < 0.5 || jumps)
                values[i] = float.NaN;
        }

        return field with { Values = values };
    }
}
