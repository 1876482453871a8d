using System.Collections.Immutable;

namespace Terrane.Earth;

/// <summary>
/// A spherically symmetric Earth, from the surface to the centre. It is linear in depth between nodes, and a depth given twice is
/// a boundary, upper side first.
/// </summary>
internal sealed class RadialModel(string name, IEnumerable<RadialNode> nodes)
{
    private static readonly Lazy<RadialModel> LazyAk135 = new(() => new("ak135", Ak135Table.Nodes()));
    private static readonly Lazy<RadialModel> LazyPrem = new(() => new("PREM", PremPolynomials.Nodes()));

    /// <inheritdoc cref="Ak135Table"/>
    public static RadialModel Ak135 => LazyAk135.Value;

    /// <inheritdoc cref="PremPolynomials"/>
    public static RadialModel Prem => LazyPrem.Value;

    public string Name { get; } = name;

    public ImmutableArray<RadialNode> Nodes { get; } = [.. nodes];

    /// <summary>The built-in model of this name, in any letter case; null if there is none.</summary>
    public static RadialModel? Named(string name) => name.ToUpperInvariant() switch
    {
        "AK135" => Ak135,
        "PREM" => Prem,
        _ => null,
    };

    /// <summary>The material at a depth; on a boundary, that beneath it. Above the first node it is that node's.</summary>
    public RadialNode At(double depth)
    {
        int below = 0;
        while (below < Nodes.Length && Nodes[below].Depth <= depth)
            below++;
        if (below == 0 || below == Nodes.Length)
            return Nodes[Math.Max(0, below - 1)] with { Depth = depth };

        var (upper, lower) = (Nodes[below - 1], Nodes[below]);
        return RadialNode.Lerp(upper, lower, (depth - upper.Depth) / (lower.Depth - upper.Depth)) with { Depth = depth };
    }

    /// <summary>The model as a station on land sees it: any ocean gives way to the rock beneath it.</summary>
    public RadialModel WithoutOcean()
    {
        var solid = Nodes.SkipWhile(node => node.IsFluid).ToList();
        return solid.Count == Nodes.Length || solid.Count == 0
            ? this : new(Name, [solid[0] with { Depth = Nodes[0].Depth }, .. solid]);
    }

    /// <summary>This model on top of the deeper part of another, for one that stops short of the centre.</summary>
    public RadialModel ContinuedBy(RadialModel deeper)
    {
        double bottom = Nodes[^1].Depth;
        return bottom >= GeoPoint.EarthRadius
            ? this
            : new(Name, [.. Nodes, deeper.At(bottom), .. deeper.Nodes.Where(node => node.Depth > bottom)]);
    }
}
