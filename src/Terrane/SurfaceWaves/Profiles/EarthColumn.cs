using Terrane.Earth;

namespace Terrane.SurfaceWaves;

/// <summary>
/// A user's starting model: the layers under any place, or null where it says nothing. A null place asks for a 1-D model.
/// </summary>
internal delegate EarthColumn? StartingEarth(GeoPoint? place);

/// <summary>The layers under one place.</summary>
/// <param name="Top">The depth of its surface below sea level in m, negative on land.</param>
/// <param name="Layers">From the top down, the last the half-space.</param>
internal sealed record EarthColumn(double Top, ElasticLayer[] Layers)
{
    /// <summary>The mantle begins where Vs first reaches this, in m/s, or Vp reaches 7.6 km/s.</summary>
    private const double MantleVs = 4200, MantleVp = 7600;

    /// <summary>Rock at the top with a lower Vp than this, in m/s, is sediment.</summary>
    private const double BasementVp = 4900;

    /// <summary>The first layer of the mantle; −1 if there is none.</summary>
    private int Moho => KnownMoho ?? Array.FindIndex(Layers, layer => layer.Vs >= MantleVs || layer.Vp >= MantleVp);

    /// <summary>Set where the mantle beneath may be as slow as a crust.</summary>
    private int? KnownMoho { get; init; }

    public static ElasticLayer Water(double depth) => new(depth, 1500, 0, 1020);

    public static ElasticLayer Ice(double thickness) => new(thickness, 3810, 1940, 920);

    /// <summary>Rock with the Vp and density that go with this Vs (Brocher, 2005, equations 9 and 1).</summary>
    public static ElasticLayer Rock(double thickness, double vs)
    {
        double b = Math.Min(vs / 1000, 4.5), a = 0.9409 + b * (2.0947 + b * (-0.8206 + b * (0.2683 - 0.0251 * b)));
        double density = a * (1.6612 + a * (-0.4721 + a * (0.0671 + a * (-0.0043 + 0.000106 * a))));
        return new(thickness, a / b * vs, vs, 1000 * Math.Max(density, 1.6));
    }

    /// <summary>The layer at a depth below the column's top.</summary>
    public ElasticLayer At(double depth)
    {
        int index = 0;
        for (; index < Layers.Length - 1 && depth >= Layers[index].Thickness; index++)
            depth -= Layers[index].Thickness;
        return Layers[index];
    }

    /// <summary>
    /// This crust on another column's mantle, each part at its own depth. Where that mantle begins deeper than this Moho, its top
    /// is continued upward. Null if either column has no mantle.
    /// </summary>
    public EarthColumn? Over(EarthColumn deep)
    {
        if (Moho < 0 || deep.Moho < 0)
            return null;

        List<ElasticLayer> layers = [.. Layers[..Moho]];
        double reached = Top + layers.Sum(layer => layer.Thickness);
        double bottom = deep.Top + deep.Layers[..deep.Moho].Sum(layer => layer.Thickness);
        foreach (var layer in deep.Layers[deep.Moho..^1])
        {
            if ((bottom += layer.Thickness) <= reached)
                continue;
            layers.Add(layer with { Thickness = bottom - reached });
            reached = bottom;
        }

        return new(Top, [.. layers, deep.Layers[^1]]) { KnownMoho = Moho };
    }

    /// <summary>Its water or ice, sediment, three layers of crust, and mantle; null if it has no crust on a mantle.</summary>
    public Lithosphere? ToLithosphere()
    {
        int moho = Moho;
        var above = Layers.Take(moho).Where(layer => layer.Thickness > 0).ToList();
        var cover = above.TakeWhile(layer => layer.IsFluid || layer.Density < 1000).ToList();
        var sediment = above.Skip(cover.Count).SkipLast(1).TakeWhile(layer => layer.Vp < BasementVp).ToList();
        var crust = above[(cover.Count + sediment.Count)..];
        if (crust.Count == 0 || sediment.Concat(crust).Any(layer => layer.IsFluid))
            return null;

        // Under floating ice the slowest Rayleigh mode is the flexure of the ice, which is not what is measured.
        var lid = cover.Exists(layer => layer.IsFluid) ? Water(cover.Sum(layer => layer.Thickness)) : Mean(cover, 0, 1) ?? Ice(0);
        return new(Top, lid, Mean(sediment, 0, 1) ?? Rock(0, Lithosphere.SedimentVs),
            crust.Count == 3
                ? [.. crust] : [.. Enumerable.Range(0, 3).Select(third => Mean(crust, third / 3.0, (third + 1) / 3.0)!.Value)])
        {
            Mantle = moho < Layers.Length - 1 ? new(Top + above.Sum(layer => layer.Thickness), Layers[moho..]) : null,
        };
    }

    /// <summary>One layer with the vertical times and the mass of those between two fractions of their total thickness.</summary>
    private static ElasticLayer? Mean(List<ElasticLayer> layers, double from, double to)
    {
        double total = layers.Sum(layer => layer.Thickness), top = 0, p = 0, s = 0, mass = 0, thickness = (to - from) * total;
        foreach (var layer in layers)
        {
            double part = Math.Max(0, Math.Min(top + layer.Thickness, to * total) - Math.Max(top, from * total));
            (p, s, mass, top) = (p + part / layer.Vp, s + part / layer.Vs, mass + part * layer.Density, top + layer.Thickness);
        }

        return total > 0 ? new(thickness, thickness / p, thickness / s, mass / thickness) : null;
    }
}

/// <summary>The starting model at one node, as the crust-and-mantle parameterisation sees it.</summary>
/// <param name="Top">The depth of its surface below sea level, in m.</param>
/// <param name="Cover">Water or ice, which may have no thickness.</param>
/// <param name="Sediment">Which may have no thickness.</param>
/// <param name="Crust">The upper, middle and lower crust.</param>
internal sealed record Lithosphere(double Top, ElasticLayer Cover, ElasticLayer Sediment, ElasticLayer[] Crust)
{
    public const double SedimentVs = 1500;

    /// <summary>The user's mantle from the Moho down; null for ak135.</summary>
    public EarthColumn? Mantle { get; init; }

    /// <summary>Of sediment and crystalline crust together, in m.</summary>
    public double Thickness => Sediment.Thickness + Crust.Sum(layer => layer.Thickness);

    /// <summary>An ordinary crust of this thickness, sediment included. One under 15 km is oceanic.</summary>
    public static Lithosphere Simple(double top, ElasticLayer cover, double sediment, double thickness)
    {
        double rock = thickness - sediment;
        return new(top, cover, EarthColumn.Rock(sediment, SedimentVs), thickness < 15e3
            ? [new(0.15 * rock, 5200, 2900, 2600), new(0.25 * rock, 6500, 3700, 2850), new(0.6 * rock, 7100, 4000, 3000)]
            : [new(rock / 3, 5900, 3450, 2720), new(rock / 3, 6350, 3650, 2820), new(rock / 3, 6850, 3900, 2950)]);
    }

    /// <summary>The same as a column, on a mantle that only marks the Moho.</summary>
    public EarthColumn ToColumn() => new(Top, [Cover, Sediment, .. Crust, new(0, 8040, 4480, 3320)]);
}
