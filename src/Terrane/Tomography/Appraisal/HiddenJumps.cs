using Terrane.Earth;
using Terrane.Numerics;
using Terrane.Traveltimes;

namespace Terrane.Tomography;

/// <summary>
/// Where velocity grows faster than in proportion to depth, the time curve folds back on itself, and first arrivals at the
/// surface skip that stretch of ground (Slichter, 1932). A smooth model and one with a jump there then fit alike, and no
/// linearisation about the one can know of the other.
/// </summary>
internal static class HiddenJumps
{
    /// <summary>
    /// The values of d ln v / d ln z at which a jump becomes possible, and likely. A steady gradient stays below 1.
    /// </summary>
    private const double Possible = 0.8, Likely = 1.1;

    /// <summary>A smooth model puts a jump's velocities up to this many times too deep, or too shallow.</summary>
    private const double Smearing = 1.6;

    /// <summary>
    /// For each column of a smooth layer under a survey of first arrivals, how likely it is to hide a jump, from 0 to 1.
    /// </summary>
    public static double[] In(Problem problem, VelocityModel model)
    {
        var (layer, survey) = (model.Layers[^1], problem.Survey);
        var (depths, velocity) = (layer.Grid.Z, layer.Velocity(model.MainWave)!);
        bool isFromAbove = survey.Ends.All(end => end.Z - model.Ground.DepthAt(end.X, end.Y) < 0.1 * problem.Design.Depth);
        if (model.Layers.Length > model.FirstRock + 1 || layer.Vertical != VerticalAxis.BelowTop || !isFromAbove
            || survey.Phases.Any(phase => phase.Kind != PhaseKind.First))
            return [];

        // The power is taken over half an octave of depth, so that one node's noise does not count.
        double[] chances = [.. velocity.Chunk(depths.Count).Select(column =>
        {
            double[] logs = Array.ConvertAll(column, value => Math.Log(value));
            double steepest = Enumerable.Range(1, depths.Count - 1)
                .Max(k => (logs[k] - depths.Interpolate(logs, depths[k] / 1.5)) / Math.Log(1.5));
            return Math.Clamp((steepest - Possible) / (Likely - Possible), 0, 1);
        })];
        MovingAverage.Apply(chances, new Grid(layer.Grid.X, layer.Grid.Y, Axis.Constant).Indexed(), new(3, 3, 0));
        return chances;
    }

    /// <summary>Whether most of the model may hide one.</summary>
    public static bool AreLikely(Problem problem, VelocityModel model) => Statistics.Median(In(problem, model)) > 0.5;

    /// <summary>
    /// The model with its range taking in the velocities somewhat above and below each node, where a jump may hide.
    /// </summary>
    public static VelocityModel Allow(Problem problem, VelocityModel model)
    {
        if (In(problem, model) is not { Length: > 0 } chances)
            return model;

        var layer = model.Layers[^1];
        var depths = layer.Grid.Z;
        foreach (string name in problem.Waves.Select(Field.Of))
        {
            double[][] columns =
                [.. layer.Fields[name].Chunk(depths.Count).Select(column => Array.ConvertAll(column, value => (double)value))];
            float Shifted(int node, int sign) => (float)depths.Interpolate(
                columns[node / depths.Count],
                    depths[node % depths.Count] * Math.Pow(Smearing, sign * chances[node / depths.Count]));
            layer = layer
                .With(Field.Low(name), [.. layer.Fields[Field.Low(name)].Select((low, node) => Math.Min(low, Shifted(node, -1)))])
                .With(Field.High(name),
                    [.. layer.Fields[Field.High(name)].Select((high, node) => Math.Max(high, Shifted(node, 1)))]);
        }

        return model.With([.. model.Layers[..^1], layer]);
    }
}
