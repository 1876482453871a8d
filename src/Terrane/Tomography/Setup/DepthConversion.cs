using Terrane.Earth;
using Terrane.Numerics;

namespace Terrane.Tomography;

/// <summary>Turns two-way times picked on a reflection section into the depths of a boundary.</summary>
internal static class DepthConversion
{
    /// <summary>Steps of the integration, were it all in one layer.</summary>
    private const int Steps = 200;

    /// <summary>The starting model on the survey's ground: the user's, or else the one that is fitted to the picks.</summary>
    public static VelocityModel ModelFor(PickSet picks, TomographySettings settings, RunContext run) =>
        (settings.StartingModel ?? picks.StartingModel) is { } given
            ? StartingModel.Draped(given, Site.Of(picks, settings with { StartingModel = given }))
            : Problem.Prepare(picks, settings, run, _ => { }).Start;

    /// <summary>
    /// The point beneath a place at the depth z where 2 ∫ dz / v, from the top of the model, equals a time. Rays are taken as
    /// vertical, as on a migrated section, and the integral follows dz/dt = v by the midpoint rule, stopping at each boundary.
    /// </summary>
    /// <param name="model">The velocities: P, unless it has only S. They continue level below its bottom.</param>
    /// <param name="place">Where the time was picked.</param>
    /// <param name="twoWayTime">From the land or sea surface, s.</param>
    public static Position At(VelocityModel model, Position place, double twoWayTime)
    {
        var foot = model.Frame.ToLocal(place);
        double depth = model.Boundaries[0].DepthAt(foot.X, foot.Y), left = twoWayTime / 2, longest = left / Steps;
        for (int layer = 0; left > 0;)
        {
            string field = Field.Of(model.Layers[layer].IsWater ? Wave.P : model.MainWave);
            double floor = layer + 1 < model.Layers.Length
                ? model.Boundaries[layer + 1].DepthAt(foot.X, foot.Y)
                : double.MaxValue;
            double step = Math.Min(longest, left), ahead = depth + step * model.ValueIn(layer, field, foot with { Z = depth });
            double velocity = model.ValueIn(layer, field, foot with { Z = (depth + Math.Min(ahead, floor)) / 2 });
            if (depth + step * velocity > floor)
                (step, layer) = (Math.Max(floor - depth, 0) / velocity, layer + 1);
            (depth, left) = (depth + step * velocity, left - step);
        }

        return place with { Depth = depth };
    }
}
