using Terrane.Earth;

namespace Terrane.Reports;

/// <summary>Ray density against depth.</summary>
internal static class RayDensity
{
    private const int Bins = 80;

    public static Figure Draw(ModelView view, bool withWeighted)
    {
        const double Decades = 1e4;
        var (scene, size, figure) = (view.Scene, view.High - view.Low, new Figure(width: Figure.HalfWidth));
        var (unit, fromDatum) = (scene.Length, scene.IsSpherical && view.High.Z > -3 * view.Low.Z);
        double narrowing = scene.IsSpherical ? Math.Cos((view.Low.Y + view.High.Y) / 2 / SphereFrame.Radius) : 1;
        double area = unit.FromSi(size.X) * (scene.IsProfile ? 1 : narrowing * unit.FromSi(size.Y));
        var edges = Axis.Even(0, view.High.Z - (fromDatum ? 0 : view.Model.Ground.Depths.Average()), Bins + 1);
        double[] depths = [.. edges.Nodes.Skip(1).Select(edge => unit.FromSi(edge - edges.MeanSpacing / 2))];
        double[] Density(string field) =>
        [
            .. Lengths(view.Model, field, edges, fromDatum)
                .Select(length => length > 0 ? length / edges.MeanSpacing / area : double.NaN),
        ];

        var panel = figure.Add(
            $"Ray density ({unit.Symbol}/{unit.Symbol}{(scene.IsProfile ? "²" : "³")})",
            scene.Label(fromDatum ? "Depth" : "Depth below the ground"));
        (panel.X.IsLog, panel.Y.IsReversed, panel.Height, panel.LegendCorner) = (true, true, 280, Corner.LowerRight);
        double[] plain = Density(Field.Coverage);
        double least = plain.Where(double.IsFinite).DefaultIfEmpty(1).Max() / Decades;
        IEnumerable<double> Shown(double[] values) => values.Select(value => value >= least ? value : double.NaN);
        panel.Line(Shown(plain), depths, Ink.Blue, 1.8, label: withWeighted ? "All rays alike" : null);
        if (withWeighted)
            panel.Line(Shown(Density(Field.WeightedCoverage)), depths, Ink.Black, 1.2, dashed: true, "Weighted by errors");
        panel.Y.Range(0, unit.FromSi(edges.Last));
        return figure;
    }

    /// <summary>The length of ray between each two depths, m. A node's sum is spread half-way to its neighbours.</summary>
    public static double[] Lengths(VelocityModel model, string field, Axis edges, bool fromDatum)
    {
        double[] lengths = new double[edges.Count - 1];
        foreach (var (k, layer) in model.Layers.Index().Where(entry => entry.Item.Fields.ContainsKey(field)))
        {
            var (sums, rows) = (layer.Fields[field], layer.Grid.Z);
            foreach (int node in Enumerable.Range(0, sums.Length).Where(node => sums[node] > 0))
            {
                var at = layer.Grid.Node(node);
                double datum = fromDatum ? 0 : model.Ground.DepthAt(at.X, at.Y);
                double Toward(int row) => Math.Max(
                    0, model.FromGrid(k, at with { Z = (at.Z + rows[Math.Clamp(row, 0, rows.Count - 1)]) / 2 }).Z - datum);
                double top = Toward(node % rows.Count - 1), bottom = Math.Max(Toward(node % rows.Count + 1), top + 1e-6);
                for (int bin = edges.Locate(top).Index; bin < lengths.Length && edges[bin] < bottom; bin++)
                {
                    double shared = Math.Min(bottom, edges[bin + 1]) - Math.Max(top, edges[bin]);
                    lengths[bin] += sums[node] * Math.Max(shared, 0) / (bottom - top);
                }
            }
        }

        return lengths;
    }
}
