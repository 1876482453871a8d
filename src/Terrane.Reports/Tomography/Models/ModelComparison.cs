using Terrane.Earth;

namespace Terrane.Reports;

/// <summary>A model, what it is coloured by, and what to call it.</summary>
internal sealed record NamedModel(string Name, ModelView View, ModelField Field);

/// <summary>Two models on one colour scale, and the second less the first. Both are shown in the box of the second.</summary>
internal sealed class ModelComparison
{
    private readonly NamedModel first, second, difference;

    public ModelComparison(NamedModel first, NamedModel second)
    {
        var (frame, scene) = (first.View.Model.Frame, second.View.Scene);
        Point3 Moved(Point3 point) => frame.ToLocal(scene.Frame.ToWorld(point));
        var moved = scene with
        {
            Frame = frame,
            Sources = [.. scene.Sources.Select(Moved)],
            Receivers = [.. scene.Receivers.Select(Moved)],
            Stations = [.. scene.Stations.Select(Moved)],
        };
        var (low, high) = Point3.Bounds([Moved(second.View.Low), Moved(second.View.High)]);
        this.first = first with { View = new(first.View.Model, moved) { Low = low, High = high } };
        this.second = second;
        var change = new ModelField(
            $"Difference {Bracketed(second.Field.Label)}".TrimEnd(), Difference(Moved), ColourMap.Diverging)
        {
            IsSigned = true,
            IsMasked = second.Field.IsMasked,
        };
        string how = IsByLayer && second.View.Model.Layers.Length > 1 ? ", layer by layer" : "";
        difference = new($"{second.Name} − {first.Name}{how}", second.View, change);
    }

    /// <summary>The difference at the nodes that both models sample.</summary>
    public IEnumerable<double> Differences => second.View.Shown(difference.Field).Where(double.IsFinite);

    private bool IsByLayer => first.View.Model.Layers.Length == second.View.Model.Layers.Length;

    private NamedModel[] All => [first, second, difference];

    /// <summary>Three sections along each line, which a model's own view gives.</summary>
    public Figure Sections(Func<ModelView, IReadOnlyList<SectionLine>> linesOf)
    {
        var shared = second.Field.ScaleOf([.. first.View.Shown(first.Field), .. second.View.Shown(second.Field)]);
        var scales = new[] { shared, shared, difference.Field.ScaleOf(Differences) };
        var figure = new Figure();
        for (int k = 0; k < linesOf(second.View).Count; k++)
        {
            foreach (var ((name, view, field), scale) in All.Zip(scales))
            {
                var line = linesOf(view)[k];
                new SectionPanel(figure, view, line, line.Title is null ? name : $"{name}: {line.Title}")
                    .Colour(field, scale).Boundaries().Instruments();
            }
        }

        return SectionPanel.ToScale(figure, 180);
    }

    /// <summary>A row of three slices at each depth.</summary>
    public Figure Slices(IReadOnlyList<double> depths)
    {
        var figure = new Figure(3, 1.25f * Figure.FullWidth);
        foreach (double depth in depths)
        {
            string where = ModelFigures.SliceTitle(second.View.Scene, depth);
            var plans = Array.ConvertAll(All, model => new PlanPanel(
                figure, model.View, model == difference ? model.Name : $"{model.Name}: {where.ToLowerInvariant()}"));
            PlanImage[] images = [.. All.Zip(plans, (model, plan) =>
                plan.Sample(foot => model.View.At(model.Field, foot with { Z = depth })))];
            var shared = second.Field.ScaleOf([.. images[0].Known.Known, .. images[1].Known.Known]);
            for (int k = 0; k < plans.Length; k++)
            {
                plans[k].Colour(images[k], k < 2 ? shared : difference.Field.ScaleOf(images[k].Known.Known))
                    .Outline(All[k].View, All[k].Field, depth).Instruments(ModelFigures.SymbolScale(figure));
            }
        }

        return figure;
    }

    private static string Bracketed(string label) => label.IndexOf('(') is >= 0 and var at ? label[at..] : "";

    /// <summary>
    /// At the second model's nodes; NaN where the first has nothing, or no rays. Models with the same layers are compared layer
    /// by layer, since a boundary that has moved a little would otherwise outshine all else.
    /// </summary>
    private float[]?[] Difference(Func<Point3, Point3> moved)
    {
        var (own, other) = (second.View.Model, first.View);
        return [.. own.Layers.Select((layer, k) => second.Field.Values[k]?.Select((value, node) =>
        {
            var at = own.FromGrid(k, layer.Grid.Node(node));
            double top = own.Boundaries[k].DepthAt(at.X, at.Y), bottom = own.Boundaries[k + 1].DepthAt(at.X, at.Y);
            var there = moved(at with { Z = Math.Min(Math.Max(at.Z, top + 1e-3), bottom - 1e-3) });
            int holder = IsByLayer ? k : Math.Max(other.Model.LayerAt(there), other.Model.FirstRock);
            var (before, sampled) = other.At(first.Field, holder, there);
            return other.Extent.Covers(there) && sampled >= 0.5 ? (float)(value - before) : float.NaN;
        }).ToArray())];
    }
}
