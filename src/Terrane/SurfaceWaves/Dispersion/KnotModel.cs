using Terrane.Earth;

namespace Terrane.SurfaceWaves;

/// <summary>Turns a model that is linear between knots into the uniform layers that the solver takes.</summary>
internal static class KnotModel
{
    /// <summary>
    /// The most that a velocity or the density may change across one layer. The error is of second order in it.
    /// </summary>
    private const double MaxChange = 0.004;

    /// <summary>A liquid deeper than this, in m, is the core.</summary>
    private const double DeepestWater = 1000e3;

    /// <summary>
    /// Layers with the values at their middles. The last knot continues as the half-space, and a liquid core with all beneath
    /// it is left out, since the waves that reach it are not surface waves.
    /// </summary>
    /// <param name="knots">At depths that never decrease, a repeated one being a discontinuity.</param>
    public static ElasticLayer[] ToLayers(IReadOnlyList<RadialNode> knots)
    {
        var mantle = knots.TakeWhile(knot => !(knot.IsFluid && knot.Depth - knots[0].Depth > DeepestWater)).ToList();
        var layers = new List<ElasticLayer>();
        foreach (var (upper, lower) in mantle.Zip(mantle.Skip(1)).Where(pair => pair.Second.Depth > pair.First.Depth))
        {
            int count = (int)Math.Clamp(Math.Ceiling(Change(upper, lower) / MaxChange), 1, 500);
            for (int i = 0; i < count; i++)
                Append(layers, MaterialOf(RadialNode.Lerp(upper, lower, (i + 0.5) / count)), (lower.Depth - upper.Depth) / count);
        }

        return [.. layers, MaterialOf(mantle[^1])];
    }

    /// <summary>
    /// A layer of no thickness, made of what a knot is. An isotropic one stays so when its Vp or Vs is changed.
    /// </summary>
    public static ElasticLayer MaterialOf(RadialNode knot)
    {
        var layer = new ElasticLayer(0, knot.Vpv, knot.Vsv, knot.Density)
        {
            QMu = double.IsFinite(knot.QMu) ? knot.QMu : 0,
            QKappa = double.IsFinite(knot.QKappa) ? knot.QKappa : 0,
        };
        bool isIsotropic = (knot.Vph, knot.Vsh, knot.Eta) == (knot.Vpv, knot.Vsv, 1);
        return isIsotropic ? layer : layer with { Vph = knot.Vph, Vsh = knot.Vsh, Eta = knot.Eta };
    }

    private static void Append(List<ElasticLayer> layers, ElasticLayer material, double thickness)
    {
        if (layers.Count > 0 && layers[^1] with { Thickness = 0 } == material)
            layers[^1] = material with { Thickness = layers[^1].Thickness + thickness };
        else
            layers.Add(material with { Thickness = thickness });
    }

    private static double Change(RadialNode a, RadialNode b)
    {
        static double Of(double x, double y) => x == y ? 0 : 2 * Math.Abs(x - y) / (x + y);
        return Math.Max(Math.Max(Of(a.Vsv, b.Vsv), Of(a.Vsh, b.Vsh)), Math.Max(Of(a.Vpv, b.Vpv), Of(a.Density, b.Density)));
    }
}
