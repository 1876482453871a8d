using Terrane.Earth;
using Terrane.Masw;
using Terrane.Numerics;
using Terrane.SurfaceWaves;
using Terrane.Waveforms;
using static Terrane.Tests.Masw.SyntheticShots;

namespace Terrane.Tests.Masw;

public class ProfileTests
{
    private static readonly MaswSettings Quick = new() { Samples = 200 };

    [Fact]
    public void TheStartFollowsTheCurve()
    {
        PickedCurve curve = new(default, [new(10, 200, 2), new(25, 150, 2), new(60, 120, 2)]);
        var start = new Layering([curve], new() { Density = (1600, 2000), WaterTable = 3 }, null).Start;
        Assert.Equal(10, start.Length);
        Assert.Equal(10, start.Sum(layer => layer.Thickness), 1e-9);
        Assert.Contains(Layering.Tops(start), top => Math.Abs(top - 3) < 1e-9);
        Assert.Equal(1.09 * 120, start[0].Vs, 1e-6);
        Assert.Equal(Math.Sqrt(6) * start[0].Vs, start[0].Vp, 1e-6);
        Assert.Equal((1500, 2000), (start[^1].Vp, start[^1].Density));
        Assert.Equal(1.09 * 200, start[^1].Vs, 1e-6);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void ASoilIsRecoveredInsideItsCorridor(bool isWeighted)
    {
        var profile = Run([Shot(Even, Soil)], Quick with { IsWeighted = isWeighted }).Soundings[0].Profile!;
        Assert.InRange(profile.Misfit, 0, 1);
        Assert.InRange(profile.DepthOfInvestigation, 10, 17.3);
        foreach (var (depth, vs) in new[] { (1, 140), (3.5, 190), (7, 250), (13, 380) })
        {
            int layer = Array.FindLastIndex(profile.Tops, top => top <= depth);
            Assert.InRange(vs, profile.VsLow[layer], profile.VsHigh[layer]);
            Assert.Equal(1, profile.Layers[layer].Vs / vs, 0.13);
        }

        double vs30 = 30 / (2 / 140.0 + 3 / 190.0 + 4 / 250.0 + 21 / 380.0);
        Assert.InRange(vs30, profile.Site.Low, profile.Site.High);
        Assert.Equal((true, "D", "C"), (profile.Site.IsExtrapolated, profile.Site.Nehrp, profile.Site.Eurocode8));
    }

    [Fact]
    public void AConfirmedHigherModeGetsItsNumberAndNarrowsTheCorridor()
    {
        var (fundamental, second) = (Mode(Soil, 0), Mode(Soil, 2));
        var shot = Shot(Even, (f, x) => Wave(f, x, fundamental(f)) + Wave(f, x, second(f), f > 45 ? 2 : 0), hammer: 30);
        var (with, without) = (Run([shot], Quick).Profiles.Single(), Run([shot], Quick with { HigherModes = HigherModes.None })
            .Profiles.Single());
        Assert.Equal([0, 2], with.Curves.Where(curve => curve.IsUsed).Select(curve => curve.Mode.Number));
        static double Width(ShearProfile profile) => profile.VsHigh.Zip(profile.VsLow, (high, low) => Math.Log(high / low)).Sum();
        Assert.True(Width(with) < Width(without));
    }

    [Fact]
    public void AUsersCurveReplacesThePickAndAFixedStartKeepsItsLayers()
    {
        ElasticLayer[] buried = [Layer(2, 200), Layer(3, 140), Layer(0, 300)];
        DispersionCurve Curve(int mode) => new(new(WaveType.Rayleigh, mode), VelocityKind.Phase, [.. Enumerable.Range(0, 20)
            .Select(i => 60 - 2.7 * i).Select(f => new DispersionPoint(1 / f, Mode(buried, mode)(f), 1))
                .Where(point => point.Velocity > 0)]);
        var settings = Quick with { Curves = [Curve(0), Curve(1)], StartModel = [Layer(2, 180), Layer(3, 180), Layer(0, 260)] };
        var profile = Run([Shot(Even, Soil)], settings).Profiles.Single();
        Assert.Equal([200, 140, 300], profile.Layers.Select(layer => layer.Vs), (a, b) => Math.Abs(a / b - 1) < 0.02);

        var stray = settings with { Curves = [Curve(0) with { Record = "elsewhere" }] };
        Assert.Contains("elsewhere", Assert.Throws<InputException>(() => Run([Shot(Even, Soil)], stray)).Cause);
    }

    [Fact]
    public void LoveWavesAreInvertedAsLoveWaves()
    {
        var love = Mode(Soil, 0, WaveType.Love);
        var profile = Run([Shot(Even, (f, x) => Wave(f, x, love(f)))], Quick with { Wave = WaveType.Love }).Profiles.Single();
        Assert.Equal(140, profile.SmoothVs()(0.8), 7.0);
    }

    [Fact]
    public void NeighboursSmoothALineAndAScatteredRecordStaysOutOfIt()
    {
        var random = new RandomStream(4);
        Gather[] line = [.. Enumerable.Range(0, 7).Select(i =>
        {
            double factor = 1 + 0.04 * random.Normal();
            var receivers = Even.Select(x => x + 12 * i);
            return i == 3 ? Shot(receivers, (_, _) => 0, source: 12 * i)
                : Shot(receivers, [.. Soil.Select(layer => Layer(layer.Thickness, layer.Vs * factor))], 12 * i, i);
        })];
        static double Roughness(MaswResult result) =>
            result.Profiles.Zip(result.Profiles.Skip(1), (a, b) => Math.Abs(Math.Log(a.SmoothVs()(7) / b.SmoothVs()(7)))).Sum();
        var (free, tied) = (Run(line, Quick), Run(line, Quick with { Lateral = 0.005, StartFromPrevious = true }));
        Assert.InRange(Roughness(tied), 0, 0.6 * Roughness(free));

        Assert.Equal(line[3].Name, Assert.Single(free.Soundings, sounding => sounding.Flag is not null).Name);
        Assert.True(double.IsNaN(free.VsAt(free.Soundings[3].Distance, 1)));
        Assert.Equal(140, free.VsAt(free.Soundings[1].Distance, 1), 14.0);

        var serial = MaswAnalysis.Run(line, Quick, new(new ThreadDistributor(1)));
        Assert.Equal(free.Profiles.SelectMany(profile => profile.VsLow), serial.Profiles.SelectMany(profile => profile.VsLow));
    }

    [Fact]
    public void ATomographyGivesVpAndPoissonsRatio()
    {
        ElasticLayer[] truth = [new(0, 346.4, 200, 1800)];
        var vp = new VelocityModel(new ProfileFrame(), [Surface.Level(-35)], [Terrane.Earth.Layer.Uniform(346.4)], 100);
        var result = Run([Shot(Even, truth), Shot(Even.Select(x => x + 10), truth, 10)], Quick with { VpModel = vp });
        Assert.Equal(346.4, result.Profiles[0].Layers[3].Vp, 0.01);
        Assert.Equal(0.25, Statistics.Median(result.Section!.Masked(result.Section.Poisson!).Where(float.IsFinite)
            .Select(v => (double)v)), 0.015);
    }

    [Theory]
    [InlineData(30, 170, 170, "E", "D")]
    [InlineData(10, 200, 1000, "C", "E")]
    [InlineData(3, 300, 1200, "B", "A")]
    [InlineData(25, 400, 900, "C", "B")]
    public void SiteClassesFollowTheCodes(double thickness, double vs, double rock, string nehrp, string eurocode)
    {
        var site = SiteFigures.Of([Layer(thickness, vs), Layer(0, rock)], [[vs, rock]], 35);
        Assert.Equal(30 / (thickness / vs + (30 - thickness) / rock), site.Vs30, 1e-9);
        Assert.Equal((false, nehrp, eurocode), (site.IsExtrapolated, site.Nehrp, site.Eurocode8));
    }

    /// <summary>At 5 m, under a water table at 1 m: σ = 93.195 kPa, σ′ = 53.955 kPa, r_d = 0.96175 and V* = 210 m/s.</summary>
    [Fact]
    public void LiquefactionMatchesAWorkedCase()
    {
        var point = Liquefaction.At(5, 140, 5 * 1900, 1, new(7, 0.25, 0.15));
        Assert.Equal(163.35, point.CorrectedVs, 0.01);
        Assert.Equal(0.26995, point.StressRatio, 1e-4);
        Assert.Equal((0.058703 + 0.046688) * 1.19318, point.ResistanceRatio, 1e-4);
        Assert.Equal(double.PositiveInfinity, Liquefaction.At(5, 190, 5 * 1900, 1, new(7, 0.25, 0.15)).SafetyFactor);
    }

    private static MaswResult Run(Gather[] gathers, MaswSettings settings) =>
        MaswAnalysis.Run(gathers, settings, RunContext.Default);
}
