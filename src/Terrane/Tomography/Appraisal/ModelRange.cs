using Terrane.Earth;
using Terrane.Inversion;
using Terrane.Numerics;

namespace Terrane.Tomography;

/// <summary>
/// Marks a model with the 90% range of each velocity and depth. A model that was made by another rule than the posterior's is
/// further from the truth by its distance from the posterior's centre, and its range is wider by that.
/// </summary>
/// <param name="unknowns">The layout of the samples.</param>
/// <param name="centre">The most probable unknowns.</param>
/// <param name="samples">The errors about them.</param>
internal sealed class ModelRange(Unknowns unknowns, double[] centre, PosteriorSamples samples)
{
    /// <summary>
    /// The median half-width of the main velocity's range where rays pass, as a fraction of it; NaN if it has none.
    /// </summary>
    public static double TypicalHalfWidth(VelocityModel model)
    {
        string name = Field.Of(model.MainWave);
        return Statistics.Median(
            from layer in model.Layers
            where layer.Fields.ContainsKey(Field.Low(name)) && layer.Fields.ContainsKey(Field.Hits)
            let fields =
                (Low: layer.Fields[Field.Low(name)], High: layer.Fields[Field.High(name)], Hits: layer.Fields[Field.Hits])
            from node in Enumerable.Range(0, layer.Grid.Count)
            where fields.Hits[node] > 0
            select Math.Log(fields.High[node] / fields.Low[node]) / 2);
    }

    public VelocityModel Mark(VelocityModel model)
    {
        double[] offsets = [.. unknowns.Of(model).Zip(centre, (own, best) => own - best)];
        (double Below, double Above)[] Spans(GridBlock block, GridBlock? added = null)
        {
            int Added(int node) => added is null ? -1 : added.Offset + node;
            var own = Enumerable.Range(0, block.Count).Select(node => samples.Of(block.Offset + node, Added(node))).ToArray();
            double[] variances = Array.ConvertAll(own, node => node.Variance), biases = Array.ConvertAll(own, node => node.Bias);

            // A few neighbouring nodes share their spread, which steadies one that is known from so few samples.
            int reach = block.Grid.Y.Count > 1 ? 1 : 2;
            foreach (double[] values in new[] { variances, variances, biases, biases })
                MovingAverage.Apply(values, block.Grid.Indexed(), new(reach, reach, reach));
            return [.. variances.Select((variance, node) =>
            {
                double offset = offsets[block.Offset + node] + (added is null ? 0 : offsets[Added(node)]);
                double half = PosteriorSamples.NinetyPercent * Math.Sqrt(Math.Max(variance, 0) + offset * offset);
                return (half + Math.Max(-biases[node], 0), half + Math.Max(biases[node], 0));
            })];
        }

        static Layer With(Layer layer, string field, float[] values, (double Below, double Above)[]? spans) => layer
            .With(Field.Low(field), [.. values.Select((value, node) => (float)(value * Math.Exp(-spans?[node].Below ?? 0)))])
            .With(Field.High(field), [.. values.Select((value, node) => (float)(value * Math.Exp(spans?[node].Above ?? 0)))]);

        // Water and held layers are taken as known.
        Layer Ranged(Layer layer, int k)
        {
            var (block, ratios) = (unknowns.Velocities[k], unknowns.Ratios[k]);
            string main = Field.Of(layer.IsWater ? Wave.P : unknowns.MainWave);
            if (layer.IsWater && unknowns.MainWave == Wave.S)
                return layer;

            layer = With(layer, main, layer.Fields[main], block is null ? null : Spans(block));
            if (main == Field.Vs || !layer.Fields.TryGetValue(Field.Vs, out float[]? vs) || !unknowns.HasBothWaves)
                return layer;

            float[] ratio = [.. layer.Fields[Field.Vp].Zip(vs, (p, s) => p / s)];
            layer = With(layer, Field.Vs, vs, ratios is null ? null : Spans(block!, ratios));
            return With(layer.With(Field.VpVs, ratio), Field.VpVs, ratio,
                ratios is null ? null : [.. Spans(ratios).Select(span => (span.Above, span.Below))]);
        }

        Surface Spanned(GridBlock? block, int k)
        {
            var surface = model.SurfaceAt(k);
            if (block is null)
                return surface;

            var spans = Spans(block);
            float[] Side(int sign) => [.. surface.Depths.Select((depth, node) =>
                (float)Math.Max(depth + (sign < 0 ? -spans[node].Below : spans[node].Above),
                    model.Ground.DepthAt(surface.Node(node).X, surface.Node(node).Y)))];
            return surface with { Fields = surface.Fields.SetItem(Field.DepthLow, Side(-1)).SetItem(Field.DepthHigh, Side(1)) };
        }

        Surface[] surfaces = [.. unknowns.Surfaces.Select(Spanned)];
        return model.With(model.Layers.Select(Ranged), surfaces[..model.Layers.Length], surfaces[model.Boundaries.Length..]);
    }
}
