using CsCheck;
using Terrane.Earth;

namespace Terrane.Tests.Earth;

public class GeodesyTests
{
    [Theory]
    [InlineData(0, 179, 0, -179, 2, 90)]
    [InlineData(89, 10, 89, -170, 2, 0)]
    [InlineData(90, 0, 0, 90, 90, 90)]
    [InlineData(0, 0, 45, -90, 90, 315)]
    [InlineData(10, 20, 10 - 1e-7, 20, 1e-7, 180)]
    public void DistanceAndAzimuthHoldAtPolesAndTheDateLine(
        double lat, double lon, double toLat, double toLon, double arc, double azimuth)
    {
        GeoPoint from = new(lat, lon), to = new(toLat, toLon);
        Assert.Equal(arc, from.DistanceTo(to), 1e-11);
        Assert.Equal(0, Math.IEEERemainder(azimuth - from.AzimuthTo(to), 360), 1e-4);
    }

    [Fact]
    public void GeocentricLatitudesShortenAMidLatitudePath()
    {
        GeoPoint source = new(6.7403, 123.327), station = new(-36.600224, 174.832333);
        Assert.Equal(64.7687, source.DistanceTo(station), 1e-4);
        Assert.Equal(64.6426, source.ToGeocentric().DistanceTo(station.ToGeocentric()), 1e-4);
    }

    [Fact]
    public void APathEndsAtItsTarget()
    {
        var points = Gen.Select(Gen.Double[-90, 90], Gen.Double[-360, 360], (lat, lon) => new GeoPoint(lat, lon));
        Gen.Select(points, points).Holds(pair =>
        {
            var path = pair.Item1.PathTo(pair.Item2, 5);
            Assert.Equal(0, path[^1].DistanceTo(pair.Item2), 1e-6);
            Assert.Equal(pair.Item1.DistanceTo(pair.Item2), path.Zip(path.Skip(1), (a, b) => a.DistanceTo(b)).Sum(), 1e-6);
        });
    }
}
