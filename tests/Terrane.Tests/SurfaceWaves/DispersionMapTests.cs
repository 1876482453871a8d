using CsCheck;
using Terrane.Earth;
using Terrane.Formats;
using Terrane.Numerics;
using Terrane.SurfaceWaves;

namespace Terrane.Tests.SurfaceWaves;

public class DispersionMapTests
{
    private static readonly MapSettings Quick = new() { Appraise = false };

    [Fact]
    public void TheThinnedGridIsBilinearOnTheFullOneAndHasTheSpheresArea()
    {
        var grid = GeoGrid.Covering(-90, 90, -180, 180, 6);
        Assert.Equal(4 * 180 * 180 / Math.PI, grid.Areas.Sum() * 36, 1e-6);
        double Value(int node) => grid.Vectors[node].X + 2 * grid.Vectors[node].Z;
        var raster = grid.Raster(Value);
        Gen.Select(Gen.Double[-90, 90], Gen.Double[-360, 360]).Holds(place =>
        {
            var point = new GeoPoint(place.Item1, place.Item2);
            var (nodes, weights) = (new int[4], new double[4]);
            grid.Locate(point, nodes, weights);
            double value = nodes.Zip(weights, (node, weight) => weight * Value(node)).Sum();
            Assert.Equal(raster.At(point), value, 1e-5);
            Assert.Equal(point.Vector.X + 2 * point.Vector.Z, value, 0.03);
            Assert.Equal(
                Enumerable.Range(0, grid.Count).Where(other => grid.Vectors[other].AngleTo(grid.Vectors[nodes[0]]) < 20.1),
                grid.Near(nodes[0], 20.1).Select(near => near.Node).Order());
        });
    }

    [Theory]
    [InlineData(-90, 0, 20)]
    [InlineData(10, 180, 12)]
    [InlineData(25, 121, 0.03)]
    public void ASmoothAnomalyIsRecoveredAtAPoleAcrossTheDateLineAndInABasin(double latitude, double longitude, double radius)
    {
        var centre = new GeoPoint(latitude, longitude);
        var spot = centre.Travel(40, 0.15 * radius);
        double Truth(GeoPoint at) => 3000 - 200 * Math.Exp(-Math.Pow(at.DistanceTo(spot) / (0.4 * radius), 2));
        var map = DispersionMaps.Invert(Survey(centre, radius, (at, _) => Truth(at)), Quick, RunContext.Default).Maps.Single();
        Assert.All(Enumerable.Range(0, 24).Select(k => centre.Travel(47 * k, radius * k / 40)),
            at => Assert.Equal(Truth(at), map.VelocityAt(at.Latitude, at.Longitude), 25.0));
    }

    [Fact]
    public void MajorArcsSeeTheFarSideOfTheGlobe()
    {
        double Truth(GeoPoint at) => 4000 + 100 * at.Vector.X + 60 * at.Vector.Y;
        var minor = Survey(new(0, 0), 60, (at, _) => Truth(at), 24);
        var paths = minor.Concat(minor.Select(path => Measured(path with { Orbit = 2 }, (at, _) => Truth(at)))).ToList();
        var map = DispersionMaps.Invert(paths, Quick with { Spacing = 10 }, RunContext.Default).Maps.Single();
        Assert.Equal(3900, map.VelocityAt(0, 180), 30.0);
        Assert.Equal(4100, map.VelocityAt(0, 0), 10.0);
    }

    [Fact]
    public void AFastAxisIsRecoveredAcrossThePole()
    {
        // The fast axis is parallel to the plane of the 30°E meridian, so its azimuth turns with longitude.
        var fast = new GeoPoint(0, 30).Vector;
        double Velocity(GeoPoint at, GeoVector heading) =>
            3000 * (1 + 0.02 * (2 * Math.Pow(heading.Dot((fast - fast.Dot(at.Vector) * at.Vector).Normalized), 2) - 1));
        var map = DispersionMaps.Invert(
            Survey(new(90, 0), 15, Velocity), Quick with { Anisotropy = true, Spacing = 3 }, RunContext.Default).Maps[0];
        foreach (var (at, azimuth) in new (GeoPoint, double)[] { (new(87, 75), 45), (new(87, -15), 135), (new(84, 120), 90),
            (new(90, 75), 45) })
        {
            Assert.Equal(0.02, map.Fields[MapField.Anisotropy].At(at), 0.004);
            Assert.Equal(azimuth, map.Fields[MapField.FastAxis].At(at), 6.0);
        }
    }

    [Fact]
    public void AMapReturnsToItsReferenceAwayFromPathsAndResolvesLessWhereTheyAreFew()
    {
        List<PathVelocity> paths = [.. Survey(new(0, 0), 4, (_, _) => 3200), .. Survey(new(0, 26), 4, (_, _) => 3200, 6)];
        var settings = new MapSettings
        {
            Spacing = 1,
            Smoothing = 1,
            Damping = 0.5,
            Reference = (_, nodes) =>
            [[.. nodes.Select(_ => 3000.0)]]
        };
        var map = DispersionMaps.Invert(paths, settings, RunContext.Default).Maps[0];
        Assert.Equal(3200, map.VelocityAt(0, 0), 10.0);
        Assert.Equal(3000, map.VelocityAt(0, 13), 5.0);
        Assert.True(double.IsNaN(map.Fields[MapField.Error].At(new(0, 13))));
        double dense = map.Fields[MapField.Resolution].At(new(0, 0)), sparse = map.Fields[MapField.Resolution].At(new(0, 26));
        Assert.InRange(dense / GeoPoint.MetresPerDegree, 2, 4);
        Assert.True(sparse > 1.4 * dense, $"{sparse} against {dense}");
        Assert.InRange(map.Fields[MapField.AzimuthalCoverage].At(new(0, 0)), 0.4, 1);

        var again = DispersionMaps.Invert(paths, settings, RunContext.Default.Inner).Maps[0];
        Assert.Equal(map.Velocity.Values, again.Velocity.Values);
    }

    [Fact]
    public void AustraliaFitsItsPathsAndResemblesThePeersMap()
    {
        string folder = Checkout.Shared("data/surface-waves/paths-australia-5s");
        var map = DispersionMaps.Invert(
            PathFile.Read(Path.Combine(folder, "paths.csv")), Quick, RunContext.Default).Maps.Single();
        var peer = Table.Read(Path.Combine(folder, "peer-map.csv"));
        Assert.InRange(map.Fit!.Rms, 0, 77);
        Assert.InRange(Statistics.Correlation(
            [.. MapFile.Places(peer).Select(map.Velocity.At)], peer.Require(PathFile.Velocity).Numbers()), 0.85, 1);
    }

    [Fact]
    public void TheGlobalMapPredictsPathsThatItNeverSawBetterThanItsReference()
    {
        string folder = Checkout.Shared("data/surface-waves/paths-global-50s");
        var paths = PathFile.Read(Path.Combine(folder, "data_50.txt"));
        var reference = MapFile.Read(Path.Combine(folder, "reference-map.csv"), new(Period: 50)).Maps.Single();
        var sources = paths.Select(path => path.Source).Distinct().Where((_, i) => i % 5 == 0).ToHashSet();
        var settings = Quick with { Spacing = 5, Reference = (_, nodes) => [[.. nodes.Select(reference.Velocity.At)]] };
        var map = DispersionMaps.Invert(
            [.. paths.Where(path => !sources.Contains(path.Source))], settings, RunContext.Default).Maps.Single();
        double Rms(VelocityMap through) => Statistics.Rms(paths.Where(path => sources.Contains(path.Source))
            .Select(path => path.Velocity - 1 / path.Track(1).Average(at => 1 / through.Velocity.At(at))));
        Assert.InRange(Rms(map) / Rms(reference), 0, 0.95);
    }

    [Fact]
    public void TheCommandWritesMapsThatReadBackAndRefusesBadInput()
    {
        using var scratch = new Scratch();
        string table = scratch.PathOf("paths.csv"), output = scratch.PathOf("maps");
        PathFile.ToTable(Survey(new(-40, 179), 3, (at, _) => 3000 + 20 * (at.Latitude + 40), 10), Unit.MetrePerSecond)
            .Write(table);
        Assert.InRange((double)TerraneCommand.Run(
            "dispersion", "map", table, "--reference", "3km/s", "-o", output, "--json").Json["rms_m_s"]!, 0, 5);
        foreach (string file in (string[])["rayleigh-phase-20s.nc", "maps.csv"])
        {
            var map = MapFile.Read(Path.Combine(output, file), new()).Maps.Single();
            Assert.Equal(3020, map.VelocityAt(-39, -179.5), 10.0);
            Assert.Contains("dispersion maps", TerraneCommand.Run("info", Path.Combine(output, file)).Succeeded().Output);
        }

        TerraneCommand.Run("dispersion", "map", table, "--periods", "30", "-o", scratch.PathOf("a")).Refused("30 s");
        TerraneCommand.Run("dispersion", "map", table, "--reference", "none.nc", "-o", scratch.PathOf("a"))
            .Refused("neither a file");
        TerraneCommand.Run("dispersion", "map", table, "--spacing", "1m", "-o", scratch.PathOf("a")).Refused("million nodes");
    }

    /// <summary>All pairs of random stations within a radius, through a velocity that depends on place and heading.</summary>
    private static List<PathVelocity> Survey(
        GeoPoint centre, double radius, Func<GeoPoint, GeoVector, double> velocity, int count = 30)
    {
        var random = new RandomStream(1);
        GeoPoint[] sites = [.. Enumerable.Range(0, count)
            .Select(k => centre.Travel(137.5 * k, radius * Math.Sqrt((k + random.Uniform()) / count)))];
        return [.. sites.SelectMany((a, k) =>
            sites.Take(k).Select(b => Measured(new(a.Latitude, a.Longitude, b.Latitude, b.Longitude, 20, 1), velocity)))];
    }

    private static PathVelocity Measured(PathVelocity path, Func<GeoPoint, GeoVector, double> velocity)
    {
        double azimuth = path.Source.AzimuthTo(path.Receiver), minor = path.Source.DistanceTo(path.Receiver);
        double step = (path.Orbit == 1 ? minor : minor - 360) / 100;
        GeoPoint At(double steps) => path.Source.Travel(azimuth, steps * step);
        return path with
        {
            Velocity = 1 / Enumerable.Range(0, 100)
                .Average(k => 1 / velocity(At(k + 0.5), (At(k + 1).Vector - At(k).Vector).Normalized)),
        };
    }
}
