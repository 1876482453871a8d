using Terrane.Earth;

namespace Terrane.Formats;

/// <summary>A <see cref="ProfileTable"/> as a whole Earth, for the times of distant earthquakes.</summary>
internal static class RadialModelFile
{
    /// <summary>The built-in model of this name, or else the file. One that stops short of the centre goes on as ak135.</summary>
    public static RadialModel Resolve(string nameOrPath, Action<string>? warn = null) => RadialModel.Named(nameOrPath)
        ?? (Path.Exists(nameOrPath) ? Read(nameOrPath, warn) : throw new InputException(
            $"{NumberText.Quote(nameOrPath)} is neither a built-in Earth nor a file.", "Give ak135, prem or a 1-D model."));

    public static RadialModel Read(string path, Action<string>? warn = null)
    {
        var profile = ProfileTable.Read(path, warn);
        profile.Require(Wave.P);
        if (profile.Has(Wave.S))
            profile.Require(Wave.S);
        else
            warn?.Invoke($"{path}: There is no Vs, so it is taken as Vp/√3, and as 0 within ak135's outer core.");

        List<RadialNode> nodes = [];
        foreach (var row in profile.Knots.Concat(profile.IsLayered ? [HalfSpaceBase(profile.Rows[^1])] : []))
        {
            var node = row.Node with { Depth = Math.Min(GeoPoint.EarthRadius, Math.Round(row.Node.Depth, 3)) };
            bool isLowerSide = nodes.Count > 0 && nodes[^1].Depth == node.Depth;
            node = double.IsNaN(node.Vs) ? WithVs(node, isLowerSide) : node;
            if (nodes.Count > 0 && !isLowerSide && node.IsFluid != nodes[^1].IsFluid)
                throw profile.Error(row, "The core begins or ends with no boundary.", "Give the depth of the boundary twice.");
            nodes.Add(node);
        }
        if (nodes.Count < 2)
            throw new InputException("A 1-D model needs at least two depths.", "Add a row for its base.", path);

        if (nodes[^1].Depth < GeoPoint.EarthRadius)
            warn?.Invoke($"{path}: Below {NumberText.Format(nodes[^1].Depth / 1000)} km the model goes on as ak135.");
        return new RadialModel(Path.GetFileName(path), nodes).ContinuedBy(RadialModel.Ak135);
    }

    /// <summary>A half-space lasts until ak135 becomes as fast.</summary>
    private static ProfileRow HalfSpaceBase(ProfileRow top)
    {
        double depth = RadialModel.Ak135.Nodes.FirstOrDefault(node => node.Vp >= top.Node.Vp).Depth;
        return top with { Node = top.Node with { Depth = Math.Max(top.Node.Depth, depth) } };
    }

    private static RadialNode WithVs(RadialNode node, bool isLowerSide)
    {
        bool isFluid = RadialModel.Ak135.At(node.Depth + (isLowerSide ? 20e3 : -20e3)).IsFluid;
        return new(node.Depth, node.Vp, isFluid ? 0 : node.Vp / Math.Sqrt(3));
    }
}
