using Terrane.Earth;
using Terrane.Tomography;

namespace Terrane.Reports;

/// <summary>Figures of resolution tests.</summary>
internal static class AppraisalFigures
{
    private const int MostSlices = 4;

    /// <summary>
    /// The pattern that went in and the one that came back, on one scale: the profile, or a section in each direction.
    /// </summary>
    /// <param name="view">A model with both.</param>
    /// <param name="amplitude">The end of the scale, in percent.</param>
    public static Figure Sections(ModelView view, double amplitude)
    {
        var fields = Pair(view, amplitude);
        if (view.Scene.IsProfile)
            return ModelFigures.Profile(view, [.. fields.Select(one => (one.Field, (string?)one.Name))]);

        var lines = Cuts.Through(view, Strongest(view));
        var figure = new Figure(2) { ColourBar = fields[0].Field.ScaleOf([]) };
        foreach (var (line, (field, name)) in lines.SelectMany(line => fields.Select(one => (line, one))))
            new SectionPanel(figure, view, line, $"{name}, {line.Title}").Colour(field, figure.ColourBar).Boundaries()
                .Instruments(0.8);
        return SectionPanel.ToScale(figure, 170);
    }

    /// <summary>The same side by side in slices, by default at the depths where the pattern is strongest.</summary>
    public static Figure Slices(ModelView view, double amplitude, IReadOnlyList<double> depths)
    {
        var fields = Pair(view, amplitude);
        var figure = new Figure(2) { ColourBar = fields[0].Field.ScaleOf([]) };
        foreach (double depth in depths.Count > 0 ? depths : Peaks(view, fields[0].Field))
        {
            foreach (var (field, name) in fields)
            {
                var plan = new PlanPanel(
                    figure, view, $"{name}, {ModelFigures.SliceTitle(view.Scene, depth).ToLowerInvariant()}");
                plan.Colour(plan.Sample(foot => view.At(field, foot with { Z = depth })), figure.ColourBar).Instruments(0.7);
                plan.Panel.Height = 300;
            }
        }

        return figure;
    }

    /// <summary>Misfit against roughness, with the weight of each point, and that of the run ringed.</summary>
    public static Figure TradeOff(IReadOnlyList<TradeOffPoint> curve, double smoothing, double target)
    {
        var figure = new Figure(width: 620);
        var panel = figure.Add("Roughness", "χ²");
        (panel.X.IsLog, panel.Y.IsLog, panel.Height) = (true, true, 320);
        var own = curve.MinBy(point => Math.Abs(Math.Log(point.Smoothing / smoothing)))!;
        double[] roughness = [.. curve.Select(point => point.Roughness)], chi2 = [.. curve.Select(point => point.Chi2)];
        panel.HorizontalLine(target, label: "Target").Line(roughness, chi2, Ink.Blue).Points(roughness, chi2, Ink.Blue, 5)
            .Symbols([own.Roughness], [own.Chi2], Symbol.Circle, Ink.Orange, 9, "This run");
        foreach (var point in curve.Where((_, index) => index % 2 == 0))
        {
            panel.Text(
                $"λ = {Numbers.Short(point.Smoothing, 2)}", point.Roughness, point.Chi2,
                new(10, SkiaSharp.SKTextAlign.Left) { Colour = Ink.Grey }, right: 6, down: -8);
        }

        panel.X.Include(roughness.Max() * Math.Pow(roughness.Max() / roughness.Min(), 0.1));
        return figure;
    }

    private static (ModelField Field, string Name)[] Pair(ModelView view, double amplitude) =>
    [
        .. new[] { (Field.Pattern, "Input"), (Field.Recovered, "Recovered") }.Select(one =>
            (ModelField.Named(view, one.Item1) with { Range = (-amplitude, amplitude) }, one.Item2)),
    ];

    /// <summary>
    /// The well-sampled node where the pattern is near its peak, so that sections through it miss the pattern's zeros.
    /// </summary>
    private static Point3 Strongest(ModelView view)
    {
        var (pattern, coverage) = (ModelField.Named(view, Field.Pattern), ModelField.Named(view, Field.Coverage));
        double Merit(Point3 node) => Math.Pow(view.At(pattern, node).Value, 4) * Math.Log(1 + view.At(coverage, node).Value);
        return view.SampledNodes().DefaultIfEmpty(0.5 * (view.Low + view.High)).MaxBy(Merit);
    }

    private static double[] Peaks(ModelView view, ModelField pattern)
    {
        const int Levels = 100, Across = 24;
        double[] depths = [.. Axis.Even(view.Low.Z, view.High.Z, Levels).Nodes];
        Point3[] feet = [.. from x in Axis.Even(view.Low.X, view.High.X, Across).Nodes
                            from y in Axis.Even(view.Low.Y, view.High.Y, Across).Nodes
                            select new Point3(x, y, 0)];
        double[] power = [.. depths.Select(depth => feet.Select(foot => view.At(pattern, foot with { Z = depth }).Value)
            .Where(double.IsFinite).Sum(value => value * value))];
        double[] peaks = [.. Enumerable.Range(1, Levels - 2)
            .Where(i => power[i] > power[i - 1] && power[i] >= power[i + 1] && power[i] > 0.2 * power.Max())
            .Take(MostSlices).Select(i => Cuts.Rounded(view.Scene.Length, depths[i], depths[1] - depths[0]))];
        return peaks.Length > 0 ? peaks : Cuts.Depths(view, MostSlices);
    }
}
