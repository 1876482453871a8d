using Terrane.Earth;
using Terrane.Numerics;

namespace Terrane.Synthetics;

/// <summary>
/// How near an inverted model is to the truth, over its well-covered nodes: those with at least the median coverage.
/// </summary>
/// <param name="Nodes">How many such nodes there are.</param>
/// <param name="VelocityRms">The RMS error of velocity over their volume, m/s, each layer being compared with the same layer
/// of the truth.</param>
/// <param name="Correlation">The correlation of the two anomalies: ln v less its mean at each level of nodes.</param>
internal sealed record Recovery(int Nodes, double VelocityRms, double Correlation)
{
    /// <param name="found">The inverted model, with its coverage.</param>
    /// <param name="truth">The true model, with the same layers.</param>
    /// <param name="judgedBy">A model on the same nodes whose coverage decides which count; by default the inverted one.</param>
    /// <param name="share">The best-covered part of the nodes with rays that counts.</param>
    public static Recovery Of(VelocityModel found, VelocityModel truth, VelocityModel? judgedBy = null, double share = 0.5)
    {
        var nodes = new List<(int Layer, int Level, double Found, double True, double Thickness)>();
        foreach (var (k, layer) in found.Layers.Index().Where(entry => !entry.Item.IsWater))
        {
            float[] coverage = (judgedBy ?? found).Layers[k].Fields[Field.Coverage], velocity = layer.Velocity(Wave.P)!;
            double least = Statistics.Quantile(coverage.Where(value => value > 0).Select(value => (double)value), 1 - share);
            foreach (int node in Enumerable.Range(0, coverage.Length).Where(node => coverage[node] >= least))
            {
                var inGrid = layer.Grid.Node(node);
                var point = truth.Frame.ToLocal(found.Frame.ToWorld(found.FromGrid(k, inGrid)));
                double thickness = layer.Grid.Z.Width(node % layer.Grid.Z.Count) * found.VerticalMap(k, inGrid.X, inGrid.Y).Scale;
                nodes.Add((k, node % layer.Grid.Z.Count, velocity[node], truth.ValueIn(k, Field.Vp, point), thickness));
            }
        }

        var anomalies = nodes.GroupBy(node => (node.Layer, node.Level)).SelectMany(level =>
        {
            double meanFound = level.Average(node => Math.Log(node.Found)), meanTrue = level.Average(node => Math.Log(node.True));
            return level.Select(node => (Found: Math.Log(node.Found) - meanFound, True: Math.Log(node.True) - meanTrue));
        }).ToList();
        double squares = nodes.Sum(node => node.Thickness * Math.Pow(node.Found - node.True, 2));
        return new(
            nodes.Count,
            Math.Sqrt(squares / nodes.Sum(node => node.Thickness)),
            Statistics.Correlation(anomalies.ConvertAll(node => node.Found), anomalies.ConvertAll(node => node.True)));
    }

    /// <summary>The RMS error of a surface's depth where rays reflect from it, m.</summary>
    public static double DepthRms(Surface found, Surface truth)
    {
        var touched = Enumerable.Range(0, found.Depths.Length).Where(node => found.Fields[Field.Hits][node] > 0);
        return Statistics.Rms(touched.Select(found.Node).Select(node => node.Z - truth.DepthAt(node.X, node.Y)));
    }
}
