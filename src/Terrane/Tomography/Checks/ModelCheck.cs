using Terrane.Earth;
using Terrane.Numerics;
using static Terrane.Tomography.Plausible;

namespace Terrane.Tomography;

/// <summary>Checks that a user's model lies where the survey does, and is of its size.</summary>
internal static class ModelCheck
{
    public static void Require(VelocityModel model, Survey survey, Action<string> warn)
    {
        var extent = ModelExtent.Of(model);
        if (model.IsLaterallyUniform)
        {
            WarnOfScale(model, survey, warn);
            return;
        }

        var ends = survey.Ends;
        int outside = ends.Count(end => !extent.Covers(end));
        if (outside > 0.5 * ends.Length)
        {
            throw new InputException(
                $"{outside} of {ends.Length} sources and receivers lie outside the model.",
                "Check that the picks and the model use the same coordinates and unit, "
                + "and that latitude and longitude are not swapped.");
        }

        if (outside > 0)
            warn($"{outside} sources or receivers lie outside the model, which is continued from its edge to reach them.");
        if (survey.Size() < 2e-3 * (extent.High - extent.Low).Range && survey.Size() < extent.Spacing.X / 2)
            warn("The whole survey lies within one cell of the model. Check that metres and km are not mixed up in either.");
        RequireSameLevel(model, extent, survey.Site.Ground, ends, warn);
    }

    /// <summary>A grid in true depth that misses the ground is on another datum.</summary>
    private static void RequireSameLevel(
        VelocityModel model, ModelExtent extent, Surface ground, Point3[] ends, Action<string> warn)
    {
        if (model.Layers[model.FirstRock].Vertical != VerticalAxis.Depth)
            return;

        double gap = Statistics.Median(ends.Select(end => ground.DepthAt(end.X, end.Y))
            .Select(depth => Math.Max(extent.Low.Z - depth, depth - extent.High.Z)));
        double thickness = extent.High.Z - extent.Low.Z;
        if (gap > 0.25 * thickness)
        {
            throw new InputException(
                $"The ground lies about {Length(gap)} above or below the whole model.",
                "A grid's depths are below the datum, not the ground. Give it the picks' datum, or use a 1-D model.");
        }

        if (gap > 0.05 * thickness)
            warn($"The ground lies about {Length(gap)} outside the model's depths, so the model is continued from its edge.");
    }

    /// <summary>A 1-D model with its depths in the wrong unit or direction is as good as uniform to the survey.</summary>
    private static void WarnOfScale(VelocityModel model, Survey survey, Action<string> warn)
    {
        double[] depths =
            [.. model.Layers.SelectMany((layer, k) => layer.Grid.Z.Nodes.Select(z => model.FromGrid(k, new(0, 0, z)).Z))
            .Concat(model.Boundaries[..^1].Select(top => top.Depths[0])).Distinct().Order()];
        float[] velocities = [.. model.Layers.SelectMany(layer => layer.Velocity(model.MainWave)!)];
        double size = survey.Size(), ground = survey.Site.Ground.Depths.Average();
        if (depths.Length < 2 || velocities.Max() < 1.05 * velocities.Min() || size == 0)
            return;

        bool isRegional = survey.Local.Length == 0;
        if (depths[^1] - depths[0] < size / 500)
        {
            warn($"The model is only {Length(depths[^1] - depths[0])} deep, under a survey {Length(size)} across. "
                + "Check that its depths are not km read as metres.");
        }
        else if (!isRegional && depths[1] - depths[0] > 100 * size)
        {
            warn($"The model's first step is {Length(depths[1] - depths[0])} down, under a survey {Length(size)} across. "
                + "Check that its depths are not metres read as km.");
        }
        else if (depths[0] < 0 && (depths[^1] <= ground || ground < depths[0] - (depths[^1] - depths[0])))
        {
            warn($"The model's depths run from {Length(depths[0])} to {Length(depths[^1])}, "
                + $"and the ground's is {Length(ground)}. "
                + "Check that they are not elevations. Start them at 0 to count from the ground.");
        }
    }
}
