using CsCheck;
using Terrane.Numerics;
using Terrane.SurfaceWaves;
using Terrane.Tests.Support;

namespace Terrane.Tests.SurfaceWaves;

public class WildModelTests
{
    private static readonly WaveType[] Waves = [WaveType.Rayleigh, WaveType.Love];

    /// <summary>Every mode reported is a root of the oracle, and the oracle has no root that was not reported.</summary>
    [Fact]
    public void WildModelsLoseNoMode() => Gen.Long.Holds(seed =>
    {
        const int Modes = 6, Samples = 60;
        var random = new RandomStream(seed);
        var model = WildModel(random, out bool isAnisotropic);
        double period = model.Sum(layer => layer.Thickness / Math.Max(layer.Vs, 150)) * Math.Exp(random.Uniform(-1.5, 2));
        double margin = isAnisotropic ? 3e-3 : 1e-5;
        foreach (var wave in Waves)
        {
            var curves = DispersionForward.Run(
                model, new() { Waves = [wave], Modes = [.. Enumerable.Range(0, Modes)], Periods = [period] });
            double[] roots = [.. curves.Curves.Where(curve => curve.Kind == VelocityKind.Phase).SelectMany(curve => curve.Points)
                .Select(point => point.Velocity)];
            Assert.Equal(roots.Order(), roots);
            double from = 0.3 * Math.Min(model.Min(layer => layer.IsFluid ? layer.Vp : layer.Vs), roots.FirstOrDefault(1e4));
            double[] edges = [from, .. roots, .. roots.Length < Modes ? [model[^1].Vs] : Array.Empty<double>()];
            int? first = null;
            for (int gap = 0; gap < edges.Length - 1; gap++)
            {
                double low = edges[gap] * (1 + margin), high = edges[gap + 1] * (1 - margin);
                for (int i = 0; i <= Samples && low < high; i++)
                {
                    double c = low * Math.Pow(high / low, (double)i / Samples);
                    int sign = SecularOracle.Sign(model, wave, period, c) * (gap % 2 == 0 ? 1 : -1);
                    Assert.True(sign == (first ??= sign), $"{wave}: a root near {c} is not among {string.Join(' ', roots)}");
                }
            }
        }
    }, cases: 400);

    /// <summary>A few hundred metres of the Earth are flat, so the sphere's equations must give the flat model's modes.</summary>
    [Fact]
    public void WildModelsAreTheSameOnASphere() => Gen.Long.Holds(seed =>
    {
        var random = new RandomStream(seed);
        ElasticLayer[] model = [.. WildModel(random, out _).Select(layer => layer with
        {
            Vp = 3 * layer.Vp, Vph = 3 * layer.Vph, Vs = 3 * layer.Vs, Vsh = 3 * layer.Vsh,
        })];
        double period = Math.Max(
            0.03, model.Sum(layer => layer.Thickness / Math.Max(layer.Vs, 450)) * Math.Exp(random.Uniform(-1, 1)));
        var settings = new DispersionSettings { Waves = Waves, Modes = [0, 1, 2], Periods = [period] };
        var flat = DispersionForward.Run(model, settings).Curves;
        var sphere = DispersionForward.Run(model, settings with { Spherical = true }).Curves;
        foreach (var (one, other) in flat.Zip(sphere).Where(pair => pair.First.Kind == VelocityKind.Phase))
        {
            // Near its cut-off a mode reaches deep, and gravity matters to a flexural wave.
            if (one.VelocityAt(period) is var c && c < 0.98 * model[^1].Vs && c > 150)
                Assert.Equal(1, other.VelocityAt(period) / c, 0.01);
        }
    }, cases: 40);

    /// <summary>Up to twelve layers in any order, with Vs from 60 to 3000 m/s, some of them water and some anisotropic.</summary>
    private static ElasticLayer[] WildModel(RandomStream random, out bool isAnisotropic)
    {
        bool anisotropic = isAnisotropic = random.Below(4) == 0, wet = random.Below(3) == 0;
        ElasticLayer Solid()
        {
            double vs = 60 * Math.Pow(50, random.Uniform());
            return new(
                0.3 * Math.Pow(100, random.Uniform()), vs * 1.45 * Math.Pow(6, random.Uniform()), vs, random.Uniform(900, 3000));
        }

        ElasticLayer Layer()
        {
            var layer = Solid();
            var tilted = layer with
            {
                Vph = layer.Vp * random.Uniform(1, 1.1),
                Vsh = layer.Vs * random.Uniform(0.9, 1.2),
                Eta = random.Uniform(0.8, 1)
            };
            return wet && random.Below(4) == 0 ? layer with { Vp = 1500, Vs = 0, Density = 1000 }
                : anisotropic && tilted.Fault() is null ? tilted : layer;
        }

        return [.. Enumerable.Range(0, 1 + random.Below(11))
            .Select(_ => Layer()), new[] { Solid(), Solid() }.MaxBy(layer => layer.Vs)];
    }
}
