using Terrane.Earth;
using Terrane.SurfaceWaves;

namespace Terrane.Formats;

/// <summary>An elastic 1-D model as it was read.</summary>
/// <param name="Layers">From the top down, the last the half-space.</param>
/// <param name="LengthUnit">The file's own, for results.</param>
/// <param name="IsRadial">Whether the file gave radii, and so describes a sphere.</param>
internal sealed record LayerTable(ElasticLayer[] Layers, Unit LengthUnit, bool IsRadial);

/// <summary>A <see cref="ProfileTable"/> as the uniform elastic layers that surface waves need.</summary>
internal static class LayerFile
{
    /// <param name="path">The model.</param>
    /// <param name="warn">Told of whatever is assumed.</param>
    /// <param name="poissonRatio">Gives Vp to a row that has none; without it, such a row is refused.</param>
    public static LayerTable Read(string path, Action<string>? warn = null, double poissonRatio = double.NaN)
    {
        var profile = ProfileTable.Read(path, warn);
        profile.Require(Wave.S);
        if (double.IsNaN(poissonRatio))
            profile.Require(Wave.P);
        if (profile.Rows.Any(row => double.IsNaN(row.Node.Density)))
            warn?.Invoke($"{path}: where there is no density, it is 310 Vp^¼ in SI (Gardner), and 1030 kg/m³ in water.");
        if (profile.LoweredQp is var (line, given, used))
        {
            warn?.Invoke($"{path}: a Qp above 3/4 (Vp/Vs)² Qs would need a gain in compression, "
                + FormattableString.Invariant($"and is lowered to that limit, as from {given:G4} to {used:G4} on line {line}."));
        }

        RadialNode[] nodes = [.. profile.Rows.Select(row => Completed(row.Node, poissonRatio) is var node
            && KnotModel.MaterialOf(node).Fault() is { } fault
                ? throw profile.Error(row, $"This row {fault}.", "Check its values, their order and their units.")
                : node)];
        var layers = !profile.IsLayered ? KnotModel.ToLayers(nodes) : [.. nodes.Select((node, index) =>
            KnotModel.MaterialOf(node) with { Thickness = nodes[Math.Min(index + 1, nodes.Length - 1)].Depth - node.Depth })];
        return layers[^1].IsFluid
            ? throw profile.Error(profile.Rows[^1], "The model ends in water.", "End it with a half-space of positive Vs.")
            : new(layers, profile.LengthUnit, profile.IsRadial);
    }

    /// <summary>The layers of a model that varies only with depth and has both velocities, with densities as above.</summary>
    public static LayerTable Of(VelocityModel model, Unit length) => model.IsLaterallyUniform && model.Has(Wave.P)
        && DepthProfile.NodesOf(model).ToList() is var nodes && nodes.TrueForAll(node => node.Vs >= 0)
            ? new(KnotModel.ToLayers([.. nodes.Select(node => Completed(node, double.NaN))]), length, IsRadial: false)
            : throw new InputException("This is no 1-D model with both Vp and Vs.", "Write .nc or .csv instead.");

    private static RadialNode Completed(RadialNode node, double poissonRatio)
    {
        if (double.IsNaN(node.Vp) && node.Vs * ElasticLayer.VpOverVs(poissonRatio) is var vp)
            node = node with { Vp = vp, Vpv = vp, Vph = vp };
        return double.IsNaN(node.Density) ? node with { Density = node.IsFluid ? 1030 : 310 * Math.Pow(node.Vpv, 0.25) } : node;
    }
}
