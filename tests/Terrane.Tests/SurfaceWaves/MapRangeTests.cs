using Terrane.Earth;
using Terrane.Numerics;
using Terrane.SurfaceWaves;

namespace Terrane.Tests.SurfaceWaves;

public class MapRangeTests
{
    [Theory]
    [InlineData(40, 10, 8, false)]
    [InlineData(40, 10, 8, true)]
    [InlineData(-88, 0, 20, false)]
    public void TheRangeHoldsTheTruthAtAboutNineNodesInTen(double latitude, double longitude, double radius, bool isPenalised)
    {
        var random = new RandomStream(3);
        (GeoVector Number, double Phase)[] waves = [.. Enumerable.Range(0, 60).Select(_ =>
            (220 / radius * Math.Exp(0.6 * random.Normal()) * new GeoVector(random.Normal(), random.Normal(), random.Normal()),
                random.Uniform(0, 7)))];
        double Truth(GeoPoint at) =>
            3000 * Math.Exp(0.007 * waves.Sum(wave => Math.Cos(wave.Number.Dot(at.Vector) + wave.Phase)));
        var paths = Paths(new(latitude, longitude), radius, 28, Truth, 0.01, random);
        var map = DispersionMaps.Invert(paths, new() { Appraise = false, SmoothingWidth = isPenalised ? 1 : null }, null,
            TestContext.Current.CancellationToken).Maps[0];

        GeoPoint[] places = [.. Enumerable.Range(0, 400)
            .Select(i => new GeoPoint(latitude, longitude).Travel(137.5 * i, 0.8 * radius * Math.Sqrt(i / 400.0)))];
        Assert.InRange(places.Count(at =>
            map.Fields[MapField.Low].At(at) < Truth(at) && Truth(at) < map.Fields[MapField.High].At(at)), 320, 394);
        Assert.InRange(Statistics.Correlation([.. places.Select(Truth)], [.. places.Select(map.Velocity.At)]), 0.85, 1);
    }

    [Fact]
    public void TwelveNoisyPathsGiveNoMapBeyondTheirOwnVelocities() => Assert.All(Enumerable.Range(0, 12), seed =>
    {
        var paths = Paths(new(40, 10), 6, 6, _ => 3000, 0.06, new(seed))[..12];
        var map = DispersionMaps.Invert(paths, new() { Appraise = false }, null, TestContext.Current.CancellationToken).Maps[0];
        Assert.All(map.Velocity.Known, velocity =>
            Assert.InRange(velocity, 0.98 * paths.Min(path => path.Velocity), 1.02 * paths.Max(path => path.Velocity)));
    });

    [Fact]
    public void SixPathsGiveAMapWhicheverFoldsTheyFallIn() => Assert.All(Enumerable.Range(0, 12), seed =>
    {
        var paths = Paths(new(40, 10), 6, 4, _ => 3000, 0.06, new(seed));
        var settings = new MapSettings { Appraise = false, Seed = seed };
        var map = DispersionMaps.Invert(paths, settings, null, TestContext.Current.CancellationToken).Maps[0];
        Assert.InRange(map.Fit!.Rms, 0, 2 * 0.06 * 3000);
    });

    private static List<PathVelocity> Paths(
        GeoPoint centre, double radius, int count, Func<GeoPoint, double> truth, double noise, RandomStream random)
    {
        GeoPoint[] sites = [.. Enumerable.Range(0, count)
            .Select(_ => centre.Travel(random.Uniform(0, 360), radius * Math.Sqrt(random.Uniform())))];
        return [.. sites.SelectMany((a, i) => sites[..i].Select(b =>
            new PathVelocity(a.Latitude, a.Longitude, b.Latitude, b.Longitude, 10, 3000))).Select(path => path with
        {
            Velocity = (1 + noise * random.Normal()) / path.Track(path.Arc / 100).Average(at => 1 / truth(at)),
        })];
    }
}
