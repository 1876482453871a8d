using System.Runtime.Intrinsics;
using Terrane.Earth;
using Terrane.Inversion;
using Terrane.Numerics;

namespace Terrane.Tomography;

/// <summary>Marks a model with how well the rays sample it.</summary>
internal static class Coverage
{
    /// <summary>
    /// The model with, at each node, the derivative weight sum Σ ∫ wⱼ dℓ over all rays (Toomey and Foulger, 1989) and the number
    /// of rays; and at each node of a surface, the sum of wⱼ over the rays that reflect from it or cross it, and the
    /// reflections alone. The weighted sum is Σ (σ̃ / σᵢ) ∫ wⱼ dℓ, where σ̃ is the median of the picks' errors σᵢ.
    /// </summary>
    public static VelocityModel Mark(
        VelocityModel model, Problem problem, Unknowns unknowns, Prediction[] predictions, RunContext run)
    {
        var (start, observations) = (problem.Start, problem.Observations);
        double typical = Statistics.Median(observations.Select(one => one.Error));
        float Share(int i) => observations[i].Error > 0 ? (float)(typical / observations[i].Error) : 1;
        DataRow RowAt(int i) => new(predictions[i].Row, 1, predictions[i].Part);
        var columns = new DataOperator(predictions.Length, RowAt, unknowns.Count, run)
            .ColumnSums((i, _) => Vector128.Create(Share(i), 1, 1, 1), run);
        float[] sums = Array.ConvertAll(columns, column => column[1]), hits = Array.ConvertAll(columns, column => column[3]);

        // Every derivative of a time by a velocity is negative, so the signed sum serves for a second sum of sizes.
        float[] weighted = Array.ConvertAll(columns, column => Math.Abs(column[0]));

        float[] Lengths(float[] times, GridBlock block, Layer layer) =>
            [.. Unknowns.Part(times, block).ToArray().Zip(layer.Velocity(unknowns.MainWave)!, (time, speed) => time * speed)];

        var layers = model.Layers.Select((layer, k) => unknowns.Velocities[k] is not { } block ? layer : layer
            .With(Field.Coverage, Lengths(sums, block, layer))
            .With(Field.WeightedCoverage, Lengths(weighted, block, layer))
            .With(Field.Hits, Unknowns.Part(hits, block).ToArray())
            .With(Field.Start, start.Layers[k].Velocity(unknowns.MainWave)!));
        var touches = predictions.SelectMany(prediction => prediction.Touches ?? []).ToLookup(touch => touch.Surface);
        var all = model.Boundaries.Concat(model.Reflectors);
        Surface[] surfaces = [.. all.Select((surface, k) => unknowns.Surfaces[k] is not { } block ? surface : surface with
        {
            Fields = surface.Fields
                .SetItem(Field.Coverage, Spread(block.Grid, touches[k].Select(touch => touch.Point)))
                .SetItem(Field.Hits, Spread(block.Grid, touches[k].Where(touch => touch.Reflects).Select(touch => touch.Point))),
        })];
        return model.With(layers, surfaces[..model.Layers.Length], surfaces[model.Boundaries.Length..]);
    }

    private static float[] Spread(Grid grid, IEnumerable<Point3> points)
    {
        float[] sums = new float[grid.Count];
        Span<int> nodes = stackalloc int[8];
        Span<double> weights = stackalloc double[8];
        foreach (var point in points)
        {
            for (int i = grid.Weights(point, nodes, weights) - 1; i >= 0; i--)
                sums[nodes[i]] += (float)weights[i];
        }

        return sums;
    }
}
