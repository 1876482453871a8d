using System.Globalization;
using Terrane.Earth;
using Terrane.Formats;
using Terrane.Numerics;
using Terrane.Synthetics;
using Terrane.Tomography;
using static Terrane.Tests.Tomography.Surveys;

namespace Terrane.Tests.Tomography;

public class WideAngleTests
{
    private const string RealPhases = "1=turn:1-3 2=reflect:4 3=reflect:5 5=head:5 4=float:1,float:2,float:3,float:5 6=float:4";

    private static IReadOnlyList<Position>[] FloatingReflectors(string path) =>
        [.. SurfaceFile.Read(path, Unit.Kilometre, Coordinates.Cartesian, null).Select(surface => surface.Points)];

    /// <summary>Reflections and head waves from a plane under 6 km/s, by the image source.</summary>
    private static PickSet OverAPlane(Position[] sources, Position[] receivers, Point3 slope, double depth)
    {
        var normal = 1 / Math.Sqrt(1 + slope.Dot(slope)) * new Point3(-slope.X, -slope.Y, 1);
        double Height(Position at) => normal.Dot(new Point3(0, 0, depth) - Point(at));
        double Along(Position a, Position b) =>
            Math.Sqrt(Math.Pow((Point(a) - Point(b)).Length, 2) - Math.Pow(Height(a) - Height(b), 2));
        double cosine = Math.Sqrt(1 - 0.75 * 0.75);
        double Head(Position a, Position b) => Along(a, b) > 1.5 * (Height(a) + Height(b))
            ? Along(a, b) / 8000 + (Height(a) + Height(b)) * cosine / 6000
            : double.NaN;

        return Between(sources, receivers, (a, b) => (Point(a) - Point(b)).Length / 6000, 0.02, "Pg")
            .And(Between(sources, receivers, (a, b) => double.Hypot(Along(a, b), Height(a) + Height(b)) / 6000, 0.02, "PmP"))
            .And(Between(sources, receivers, Head, 0.02, "Pn"));
    }

    [Theory]
    [InlineData("zelt-crustal-synthetic", "v_true.in", "1=turn:1-2 2=reflect:2 3=reflect:3 4=head:4")]
    [InlineData("zelt-crustal-real", "v.in", RealPhases)]
    public void TimesAgreeWithRayinvr(string name, string model, string phases)
    {
        string folder = Checkout.Shared($"data/traveltime/{name}");
        static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
        static Position OnGround(string km) => new(1e3 * Number(km), 0, double.NaN);
        var rows = File.ReadLines(Path.Combine(folder, "rayinvr_times.csv")).Skip(1).Select(line => line.Split(','));
        var picks = rows.Where(cells => cells[6].Length > 0)
            .Select(cells => new Pick(OnGround(cells[0]), OnGround(cells[2]), Number(cells[6])) { Phase = cells[3] });
        var settings = new TomographySettings
        {
            Phases = Meanings(phases),
            Reflectors = phases == RealPhases ? FloatingReflectors(Path.Combine(folder, "f.in")) : [],
        };

        var fits = Predict(new([.. picks]), ModelFile.Read(Path.Combine(folder, model)), settings);
        Assert.All(fits.GroupBy(fit => fit.Pick.Phase), phase =>
            Assert.InRange(Statistics.Rms(phase.Select(fit => fit.Residual)), 0, 0.02));
    }

    [Fact]
    public void TheRealCrustalLineGivesThePublishedMohoFromAUniformStart()
    {
        string folder = Checkout.Shared("data/traveltime/zelt-crustal-real");
        var published = ModelFile.Read(Path.Combine(folder, "v.in"));
        var ground = Enumerable.Range(0, published.Ground.Depths.Length)
            .Select(node => published.Frame.ToWorld(published.Ground.Node(node)));
        var picks = PickFile.Read(Path.Combine(folder, "tx.in"));
        var result = Invert(picks, new() { Phases = Meanings("1=Pg 2=PiP 3=PmP 5=Pn"), Topography = [.. ground] });

        var moho = result.Model.Boundaries[^2];
        Assert.True(result.Problem.Start.Boundaries[^2].Depths.Distinct().Count() == 1);
        Assert.InRange(result.Rms, 0.03, 0.08);
        var touched = Enumerable.Range(0, moho.Depths.Length).Where(node => moho.Fields[Field.Hits][node] > 0);
        Assert.All(touched.Select(moho.Node), node => Assert.Equal(published.Boundaries[5].DepthAt(node.X, 0), node.Z, 2e3));
    }

    [Fact]
    public void ThinnedOceanBottomPicksFindTheirOwnReflector()
    {
        string folder = Checkout.Shared("data/traveltime/obs-410km");
        var seafloor = SurfaceFile.Read(Path.Combine(folder, "bathy.txt"), Unit.Kilometre, Coordinates.Cartesian, null)[0].Points;
        var picks = PickFile.Read(Path.Combine(folder, "tomo2d/picks.tt"));
        var result = Invert(picks, new() { Topography = seafloor, Thinning = 4e3 });

        var published = ModelFile.Read(Path.Combine(folder, "v.in")).Boundaries[7];
        Assert.InRange(result.Rms, 0, 0.085);
        Assert.InRange(result.Problem.Observations.Length, 1000, 2500);
        Assert.InRange(Recovery.DepthRms(result.Model.Reflectors[0], published), 0, 3e3);
    }

    [Theory]
    [InlineData(TomographyMethod.Regularised)]
    [InlineData(TomographyMethod.Subspace)]
    [InlineData(TomographyMethod.BackProjection)]
    public void ADippingMohoIsFoundOnAProfile(TomographyMethod method)
    {
        var picks = OverAPlane(Row(1e3, 199e3, 7), Row(0, 200e3, 26), new(0.04, 0, 0), 24e3);
        var result = Invert(picks, new() { Method = method, Spacing = 4e3 });
        Assert.InRange(result.Chi2, 0.7, method == TomographyMethod.BackProjection ? 3 : 1.2);
        Assert.All((double[])[50e3, 100e3, 150e3], x =>
            Assert.Equal(24e3 + 0.04 * x, result.Model.Boundaries[1].DepthAt(x, 0), 700.0));
        Assert.Equal(8000, result.Model.VpAt(new(100e3, 0, 29.5e3)), 120.0);
    }

    [Fact]
    public void ADippingMohoIsFoundInAVolume()
    {
        Position[] Lattice(int side, double first, double step) => [.. Enumerable.Range(0, side * side)
            .Select(i => new Position(first + step * (i % side), first + step * (i / side), 0))];

        var picks = OverAPlane(Lattice(3, 5e3, 55e3), Lattice(5, 0, 30e3), new(0.03, -0.02, 0), 20e3);
        var result = Invert(picks, new() { Spacing = 8e3 });
        Assert.InRange(result.Chi2, 0.7, 1.2);
        Assert.Equal(20e3 + 0.03 * 85e3 - 0.02 * 35e3, result.Model.Boundaries[1].DepthAt(85e3, 35e3), 400.0);
        Assert.Equal(20e3 + 0.03 * 35e3 - 0.02 * 85e3, result.Model.Boundaries[1].DepthAt(35e3, 85e3), 400.0);
    }

    [Fact]
    public void HeldLayersStayAndBoundariesNeverCross()
    {
        // The picks want the lower boundary at 20 km, above the held one at 23 km.
        var start = TestRays.Layered(60e3, [6000, 6000, 8000], Surface.Level(23e3), Surface.Level(30e3));
        var picks = OverAPlane(Row(1e3, 119e3, 5), Row(0, 120e3, 16), default, 20e3);
        var result = Invert(picks, new()
        {
            StartingModel = start,
            Phases = Meanings("PmP=reflect:2"),
            HeldLayers = [1],
            HeldBoundaries = [1],
            MaxIterations = 4,
            Spacing = 5e3,
        });

        Assert.Equal([6000], result.Model.Layers[0].Fields[Field.Vp]);
        Assert.Equal([23e3], result.Model.Boundaries[1].Depths);
        Assert.InRange(result.Model.Boundaries[2].Depths.Min(), 23e3, 25e3);
    }

    [Fact]
    public void AnInstrumentUnderShallowWaterHearsTheRockFirst()
    {
        const double Water = 250, Rock = 5000;
        var model = new VelocityModel(
            new VolumeFrame(), [Surface.Level(0), Surface.Level(Water)], [Layer.Water(), Layer.Uniform(Rock)], 30e3);
        Position[] guns = [.. Enumerable.Range(1, 20).Select(i => new Position(600 * i, 800 * i - (i % 2 * 3e3), 0))];
        double Head(Position gun, Position instrument) =>
            (Point(gun) - Point(instrument)).Range / Rock + Water * Math.Sqrt(1 / (1500.0 * 1500) - 1 / (Rock * Rock));

        var fits = Predict(Between(guns, [new(0, 0, Water)], Head, 0), model, new() { Spacing = 4e3 });
        Assert.All(fits, fit => Assert.Equal(0, fit.Residual, 2e-3));
    }
}
