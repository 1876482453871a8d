using Terrane.SurfaceWaves;

namespace Terrane.Masw;

/// <summary>The layers of a profile: their fixed thickness and density, their starting Vs, and how Vp follows Vs.</summary>
internal sealed class Layering
{
    private const double WaterVp = 1500;

    /// <summary>Vp / Vs at a Poisson's ratio of zero. A Vp from elsewhere is raised to this where Vs would overtake it.</summary>
    private const double LeastVpRatio = 1.4143;

    /// <summary>A wave samples the ground at about this fraction of its length.</summary>
    private const double DepthPerWavelength = 0.4;

    // In each layer, Vp is the larger of ratio × Vs and a floor.
    private readonly double[] ratios, floors;

    /// <param name="curves">The picks; the first is the lowest mode.</param>
    /// <param name="settings">The choices.</param>
    /// <param name="vpAt">Vp in m/s at a depth, if a tomography gives it; NaN where it does not.</param>
    public Layering(IReadOnlyList<PickedCurve> curves, MaswSettings settings, Func<double, double>? vpAt)
    {
        ElasticLayer[] layers = settings.StartModel is { } given
            ? [.. given.Where((layer, i) => layer.Thickness > 0 || i == given.Count - 1)
                .Select(l => new ElasticLayer(l.Thickness, l.Vp, l.Vs, l.Density))]
            : FromCurve(curves[0], settings);
        double[] tops = Tops(layers), middles = Middles(layers);
        ratios = [.. layers.Select(layer => layer.Vp / layer.Vs)];
        floors = [.. middles.Select(depth => depth > settings.WaterTable ? WaterVp : 0)];
        for (int i = 0; i < layers.Length && vpAt is not null; i++)
        {
            double top = tops[i], thickness = 2 * (middles[i] - top);
            double vp = 1 / Enumerable.Range(0, 5).Average(part => 1 / vpAt(top + thickness * (part + 0.5) / 5));
            if (vp > 0)
                (ratios[i], floors[i]) = (LeastVpRatio, vp);
        }

        Start = layers;
        Start = ModelOf([.. layers.Select(layer => Math.Log(layer.Vs))]);
    }

    public ElasticLayer[] Start { get; }

    public int Count => Start.Length;

    public static double[] Tops(IReadOnlyList<ElasticLayer> layers) =>
        [.. layers.Select((_, i) => layers.Take(i).Sum(layer => layer.Thickness))];

    /// <summary>The depth of each layer's middle. The half-space counts as being as thick as the layer above it.</summary>
    public static double[] Middles(IReadOnlyList<ElasticLayer> layers) =>
        [.. Tops(layers).Select((top, i) => top + layers[Math.Max(0, Math.Min(i, layers.Count - 2))].Thickness / 2)];

    public ElasticLayer[] ModelOf(ReadOnlySpan<double> logVs)
    {
        var model = new ElasticLayer[Count];
        Fill(logVs, model);
        return model;
    }

    public void Fill(ReadOnlySpan<double> logVs, Span<ElasticLayer> model)
    {
        for (int i = 0; i < Count; i++)
        {
            double vs = Math.Exp(Math.Clamp(logVs[i], 2, 9));
            model[i] = new(Start[i].Thickness, Math.Max(ratios[i] * vs, floors[i]), vs, Start[i].Density);
        }
    }

    /// <summary>dVp / dVs in a layer that has this Vs.</summary>
    public double VpSlope(int layer, double vs) => ratios[layer] * vs > floors[layer] ? ratios[layer] : 0;

    /// <summary>
    /// Layers that thicken downward, each with a Vs a little above the velocity of the wave that samples it (Xia, Miller and
    /// Park, 1999).
    /// </summary>
    private static ElasticLayer[] FromCurve(PickedCurve curve, MaswSettings settings)
    {
        double depth = settings.Depth ?? curve.Picks.Max(pick => pick.Wavelength) / 2;
        double[] shares = [.. Enumerable.Range(0, settings.Layers - 1).Select(i => Math.Pow(settings.LayerGrowth, i))];
        double[] bases = [.. shares.Select((_, i) => depth * shares.Take(i + 1).Sum() / shares.Sum())];
        if (settings.WaterTable is { } water && water > bases[0] / 2 && water < depth && bases.Length > 1)
            bases[Enumerable.Range(0, bases.Length - 1).MinBy(i => Math.Abs(bases[i] - water))] = water;

        double ratio = ElasticLayer.VpOverVs(settings.PoissonRatio);
        ElasticLayer Layer(double top, double thickness)
        {
            double middle = top + thickness / 2, vs = settings.VsRatio * VelocityNear(curve, middle / DepthPerWavelength);
            return new(thickness, ratio * vs, vs, double.Lerp(settings.Density.Top, settings.Density.Bottom, middle / depth));
        }

        return [.. bases.Prepend(0).Zip(bases, (top, bottom) => Layer(top, bottom - top)), Layer(depth, 0)];
    }

    /// <summary>
    /// The mean velocity of the picks within about 15% of a wavelength, or else of the nearest, weighted by their errors.
    /// </summary>
    private static double VelocityNear(PickedCurve curve, double wavelength)
    {
        double nearest = curve.Picks.Select(pick => pick.Wavelength).MinBy(own => Math.Abs(Math.Log(own / wavelength)));
        double Weight(CurvePick pick) =>
            Math.Exp(-0.5 * Math.Pow(Math.Log(pick.Wavelength / nearest) / 0.15, 2)) / (pick.Error * pick.Error);
        return curve.Picks.Sum(pick => Weight(pick) * pick.Velocity) / curve.Picks.Sum(Weight);
    }
}
