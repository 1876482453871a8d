using Terrane.Earth;

namespace Terrane.Formats;

/// <summary>
/// Velocity against depth as a model, and back. It is linear between nodes, and a depth given twice is a boundary.
/// </summary>
internal static class DepthProfile
{
    /// <summary>Whether a P velocity in m/s is that of water.</summary>
    public static bool IsWaterSpeed(double vp) => vp is >= 1440 and <= 1560;

    /// <summary>A file's model, which needs Vp in every row, or else Vs.</summary>
    public static StoredModel ToModel(ProfileTable profile)
    {
        profile.Require(profile.Has(Wave.P) ? Wave.P : Wave.S);
        foreach (var row in profile.Rows.Where(row => double.IsNaN(row.Node.Vp) && row.Node.IsFluid))
            throw profile.Error(row, "Water needs a Vp.", "Add a column vp_m_s, or remove the row.");
        bool isCrustal = profile.LengthUnit == Unit.Kilometre;
        return new(ToModel([.. profile.Knots.Select(row => row.Node)], isCrustal), profile.LengthUnit);
    }

    /// <param name="nodes">Downward, with NaN for a velocity that is not given. A fluid below the rock ends the model.</param>
    /// <param name="isCrustal">Whether a top layer as fast as water must be the sea, and cannot be wet soil.</param>
    public static VelocityModel ToModel(RadialNode[] nodes, bool isCrustal)
    {
        List<List<RadialNode>> runs = [];
        foreach (var node in nodes)
        {
            if (runs.Count == 0 || node.Depth == runs[^1][^1].Depth)
                runs.Add([]);
            runs[^1].Add(node);
        }
        runs = [.. runs.Where((run, index) => run.Count > 1 || index == runs.Count - 1 || (index == 0 && run[0].Depth > 0))];
        bool hasSea = runs.Count > 1 && runs[0]
            .All(node => node.IsFluid || (isCrustal && double.IsNaN(node.Vs) && IsWaterSpeed(node.Vp)));
        if (runs.Any(run => run[0].Vs > 0))
            runs = [.. runs.TakeWhile((run, index) => index == 0 || runs[index - 1][0].IsFluid || !run[0].IsFluid)];

        var tops = runs.Select((run, index) => Surface.Level(index == 0 ? Math.Min(0, run[0].Depth) : run[0].Depth));
        var layers = runs.Select((run, index) => LayerOf(run) with { IsWater = hasSea && index == 0 });
        return new(new ProfileFrame(), tops, layers, double.PositiveInfinity);
    }

    /// <summary>The nodes of a model that does not vary sideways.</summary>
    public static IEnumerable<RadialNode> NodesOf(VelocityModel model) => model.Layers.SelectMany((layer, index) =>
    {
        double top = model.Boundaries[index].Depths[0], bottom = model.Boundaries[index + 1].Depths[0];
        var inner = layer.Grid.Z.Nodes.Select(z => model.FromGrid(index, new(0, 0, z)).Z)
            .Where(depth => depth > top && depth < bottom);
        return inner.Prepend(top).Append(bottom).Where(double.IsFinite).Select(depth => new RadialNode(
            depth, model.ValueIn(index, Field.Vp, new(0, 0, depth)),
            layer.IsWater ? 0 : model.ValueIn(index, Field.Vs, new(0, 0, depth))));
    });

    private static Layer LayerOf(List<RadialNode> run)
    {
        var layer = new Layer(
            new(Axis.Constant, Axis.Constant, new(run.Select(node => node.Depth))), VerticalAxis.Depth, Field.None);
        foreach (var wave in Enum.GetValues<Wave>().Where(wave => run.All(node => node.Velocity(wave) > 0)))
            layer = layer.With(Field.Of(wave), [.. run.Select(node => (float)node.Velocity(wave))]);
        return layer;
    }
}
