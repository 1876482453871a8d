namespace Terrane.SurfaceWaves;

/// <summary>Turns a model that is linear between knots into the uniform layers that the solver takes.</summary>
internal static class KnotModel
{
    /// <summary>
    /// The most that a velocity or the density may change across one layer. The error is of second order in it.
    /// </summary>
    private const double MaxChange = 0.004;

    /// <summary>
    /// Layers with the values at their middles. The last knot continues as the half-space, and a liquid core with all beneath
    /// it is left out, since the waves that reach it are not surface waves.
    /// </summary>
    /// <param name="knots">Depths in m that never decrease, a repeated one being a discontinuity, each with its material.</param>
    public static ElasticLayer[] ToLayers(IReadOnlyList<(double Depth, ElasticLayer Material)> knots)
    {
        const double DeepestWater = 1000e3;
        var mantle = knots.TakeWhile(knot => !(knot.Material.IsFluid && knot.Depth - knots[0].Depth > DeepestWater)).ToList();
        var layers = new List<ElasticLayer>();
        foreach (var ((top, upper), (bottom, lower)) in mantle.Zip(mantle.Skip(1)))
        {
            if (bottom <= top)
                continue;

            int count = (int)Math.Clamp(Math.Ceiling(Change(upper, lower) / MaxChange), 1, 500);
            for (int i = 0; i < count; i++)
                Append(layers, Between(upper, lower, (i + 0.5) / count), (bottom - top) / count);
        }

        return [.. layers, mantle[^1].Material with { Thickness = 0 }];
    }

    private static void Append(List<ElasticLayer> layers, ElasticLayer material, double thickness)
    {
        if (layers.Count > 0 && layers[^1] with { Thickness = 0 } == material)
            layers[^1] = material with { Thickness = layers[^1].Thickness + thickness };
        else
            layers.Add(material with { Thickness = thickness });
    }

    private static double Change(ElasticLayer a, ElasticLayer b)
    {
        static double Of(double x, double y) => x == y ? 0 : 2 * Math.Abs(x - y) / (x + y);
        return Math.Max(Math.Max(Of(a.Vs, b.Vs), Of(a.Vsh, b.Vsh)), Math.Max(Of(a.Vp, b.Vp), Of(a.Density, b.Density)));
    }

    private static ElasticLayer Between(ElasticLayer a, ElasticLayer b, double fraction)
    {
        double Mix(double x, double y) => x + (y - x) * fraction;
        double MixQuality(double x, double y) => x == y ? x : 1 / Mix(x > 0 ? 1 / x : 0, y > 0 ? 1 / y : 0);
        return new(0, Mix(a.Vp, b.Vp), Mix(a.Vs, b.Vs), Mix(a.Density, b.Density))
        {
            Vph = Mix(a.Vph, b.Vph),
            Vsh = Mix(a.Vsh, b.Vsh),
            Eta = Mix(a.Eta, b.Eta),
            QMu = MixQuality(a.QMu, b.QMu),
            QKappa = MixQuality(a.QKappa, b.QKappa),
        };
    }
}
