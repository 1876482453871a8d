using Terrane.Earth;
using Terrane.Numerics;

namespace Terrane.Reports;

/// <summary>Velocity against depth.</summary>
internal static class DepthFigures
{
    private const int Rows = 300;

    /// <summary>The model under some places of a profile, solid where rays sample it, beside the starting model there.</summary>
    public static Figure At(ModelView view, ModelField field, VelocityModel? start, IReadOnlyList<double> places)
    {
        var (figure, scene) = (new Figure(Math.Min(places.Count, 4), Math.Min(places.Count + 0.6f, 4) * 225), view.Scene);
        var range = field.ScaleOf(view.Shown(field));
        foreach (var place in places.Select(x => new Point3(x, 0, 0)))
        {
            var panel = Add(figure, field.Label, scene.VerticalLabel, scene.Place(place), scene.UsesElevation);
            double[] depths = [.. Axis.Even(view.Model.Ground.DepthAt(place.X, place.Y), view.High.Z, Rows).Nodes];
            double[] shown = Array.ConvertAll(depths, scene.Vertical);
            var column = Array.ConvertAll(depths, depth => view.At(field with { Certainty = null }, place with { Z = depth }));
            bool explains = start is not null && place.X == places[0];
            if (field.Ranged is { } velocity)
            {
                Polyline End(string name) => new(
                    [.. depths.Select(depth => scene.Length.FromSi(view.Model.RangeEndAt(name, place with { Z = depth })))],
                        shown);
                string? label = place.X == places[0] ? "90% range" : null;
                panel.Band(End(Field.Low(velocity)), End(Field.High(velocity)), Ink.Blue.Faded(0.15), label);
            }

            if (start is not null)
            {
                var before = depths.Select(depth => start.ValueAt(Field.Of(view.Model.MainWave), place with { Z = depth }));
                panel.Line(before.Select(scene.Length.FromSi), shown, Ink.Grey, 1, dashed: true, explains ? "Start" : null);
            }

            panel.Line(column.Select(at => at.Value), shown, Ink.Blue.Faded(0.3), 1);
            panel.Line(column.Select(at => at.Sampled > 0.75 ? at.Value : double.NaN), shown, Ink.Blue, 2,
                label: explains ? "Final" : null);
            panel.Y.Range(scene.Vertical(view.Low.Z), scene.Vertical(view.High.Z));
            panel.X.Include(range.Min);
            panel.X.Include(range.Max);
        }

        return figure;
    }

    /// <summary>
    /// The mean of the starting model at each depth, and the median and spread of the final one where it is sampled.
    /// </summary>
    public static Figure Average(ModelView view, VelocityModel start)
    {
        const int Steps = 120, FewestSampled = 3;
        var (model, scene, figure) = (view.Model, view.Scene, new Figure(width: Figure.HalfWidth));
        string name = Field.Of(model.MainWave);
        var field = ModelField.Named(view, name);
        bool fromDatum = scene.IsSpherical && view.High.Z > -3 * view.Low.Z;
        var panel = Add(figure, field.Label, scene.Label(fromDatum ? "Depth" : "Depth below the ground"));
        int across = scene.IsProfile ? 100 : 20;
        Point3[] tops = [.. from x in Axis.Even(view.Low.X, view.High.X, across).Nodes
                            from y in Axis.Even(view.Low.Y, view.High.Y, scene.IsProfile ? 1 : across).Nodes
                            select new Point3(x, y, fromDatum ? 0 : model.Ground.DepthAt(x, y))];
        double[] depths = [.. Axis.Even(0, view.High.Z - tops.Average(top => top.Z), Steps).Nodes];
        double[] shown = Array.ConvertAll(depths, scene.Length.FromSi);
        IEnumerable<Point3> Level(double depth) => tops.Select(top => top with { Z = top.Z + depth });

        double[][] sampled = [.. depths.Select(depth =>
            Level(depth).Select(point => view.At(field, point)).Where(at => at.Sampled > 0.5).Select(at => at.Value).ToArray())];
        Polyline Quantile(double part) =>
            new([.. sampled.Select(level => level.Length < FewestSampled ? double.NaN : Statistics.Quantile(level, part))],
                shown);
        var before = depths.Select(
            depth => Statistics.Median(Level(depth).Select(point => start.ValueAt(name, point)).Where(double.IsFinite)));
        panel.Band(Quantile(0.05), Quantile(0.95), Ink.Blue.Faded(0.2), "Final, 5 to 95%")
            .Lines([Quantile(0.5)], Ink.Blue, 1.8, label: "Final, median")
            .Line(before.Select(scene.Length.FromSi), shown, Ink.Black, 1.2, dashed: true, "Start");
        panel.Y.Range(0, shown[^1]);
        return figure;
    }

    /// <summary>A model that varies only with depth.</summary>
    public static Figure Uniform(VelocityModel model, Unit length)
    {
        var (figure, extent) = (new Figure(width: Figure.HalfWidth), ModelExtent.Of(model));
        var panel = Add(figure, $"Velocity ({length.PerSecond.Symbol})", $"Depth ({length.Symbol})");
        double[] depths = [.. Axis.Even(extent.Low.Z, Math.Max(extent.High.Z, extent.Low.Z + 1), 2000).Nodes];
        foreach (var wave in Enum.GetValues<Wave>().Where(model.Has))
        {
            panel.Line(
                depths.Select(depth => length.FromSi(model.ValueAt(Field.Of(wave), new(0, 0, depth)))),
                depths.Select(length.FromSi),
                Ink.Series((int)wave), label: wave == Wave.P ? "Vp" : "Vs");
        }

        panel.Y.Range(length.FromSi(depths[0]), length.FromSi(depths[^1]));
        panel.Height = 420;
        return figure;
    }

    private static Panel Add(Figure figure, string velocity, string vertical, string? title = null, bool upward = false)
    {
        var panel = figure.Add(velocity, vertical, title);
        (panel.Y.IsReversed, panel.Height, panel.LegendCorner) = (!upward, 280, Corner.LowerLeft);
        return panel;
    }
}
