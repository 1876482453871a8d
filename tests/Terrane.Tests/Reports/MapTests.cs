using CsCheck;
using SkiaSharp;
using Terrane.Earth;
using Terrane.Reports;

namespace Terrane.Tests.Reports;

public class MapTests
{
    [Fact]
    public void ProjectionsInvert() =>
        Gen.Select(Gen.Double[-75, 75], Gen.Double[-179, 179], Gen.Double[-180, 180]).Holds(input =>
    {
        var (latitude, offset, centre) = input;
        var point = new GeoPoint(latitude, centre + offset);
        MapProjection[] projections = [new Mercator(centre), new EqualEarth(centre), new PolarStereographic(centre, 1),
            new PolarStereographic(centre, -1)];
        Assert.All(projections,
            projection => Assert.Equal(0, projection.Unproject(projection.Project(point))!.Value.DistanceTo(point), 1e-7));
    });

    [Fact]
    public void EqualEarthKeepsAreas()
    {
        var projection = new EqualEarth(0);
        MapPoint south = projection.Project(new(49.995, 1)), north = projection.Project(new(50.005, 1));
        double area = (north.Y - south.Y) * (north.X + south.X) / 2;
        Assert.Equal(1, area / (double.DegreesToRadians(0.01) * double.DegreesToRadians(1) * double.CosPi(50 / 180.0)), 1e-6);
    }

    [Fact]
    public void TheProjectionSuitsThePoints()
    {
        var fiji = MapView.Around([new(-16, 178), new(-19, -178)]);
        Assert.Equal(180, Math.Abs(Assert.IsType<Mercator>(fiji.Projection).CentreLongitude), 1e-9);
        Assert.InRange(double.RadiansToDegrees(fiji.Width), 4, 6);
        Assert.True(MapView.Around([new(-80, 0), new(-75, 120), new(-78, -120)]).HoldsPole);
        Assert.True(MapView.Around([new(50, 0), new(-30, 140), new(10, -80)]).IsGlobal);
        Assert.Equal(2, MapView.Global().Project(new GeoPoint(10, 170).PathTo(new(20, -170), 1)).Count);
    }

    [Theory]
    [InlineData(-44, -40, 144, 149, -42, 146.5, -40.3, 146)] // Tasmania and Bass Strait
    [InlineData(-37.5, -36, 174, 176, -37.3, 175.1, -36.6, 175.2)] // the Waikato and the Hauraki Gulf
    [InlineData(60, 70, 170, 195, 67, -179, 62, -175)] // Chukotka, across the 180° meridian
    [InlineData(-90, -60, -180, 180, -89, 10, -65, -120)]
    [InlineData(60, 90, -180, 180, 75, -40, 89, 0)]
    [InlineData(-90, 90, 0, 360, -85, 100, 0, -150)]
    [InlineData(-90, 90, -180, 180, 50, 90, 0, -30)]
    public void LandIsWhereItShouldBe(
        double south, double north, double west, double east, double landLat, double landLon, double seaLat, double seaLon)
    {
        var view = MapView.Of(new(south, north, west, east));
        using var land = new SKPath { FillType = SKPathFillType.EvenOdd };
        foreach (var ring in Coastlines.In(view).Land)
            land.AddPoly([.. ring.Select(point => new SKPoint((float)point.X, (float)point.Y))]);
        MapPoint dry = view.Projection.Project(new(landLat, landLon)), wet = view.Projection.Project(new(seaLat, seaLon));
        Assert.True(land.Contains((float)dry.X, (float)dry.Y));
        Assert.False(land.Contains((float)wet.X, (float)wet.Y));
    }

    [Fact]
    public void AGlobalFieldIsJoinedAcrossItsLastCell()
    {
        var field = new GeoField(GridField.Of([45, 135, 225, 315], [45, -45], (i, _) => i));
        Assert.Equal(1.5, field.At(new(0, 0)), 1e-9);
        Assert.Equal(2, field.At(new(80, -135)), 1e-9);
        Assert.True(double.IsNaN(new GeoField(GridField.Of([170, 190], [0, 10], (_, _) => 1)).At(new(5, -160))));
    }

    [Fact]
    public void LabelsNameTheHemisphere() => Assert.Equal(
        ["179°E", "180°", "179°W", "37°S", "36.5°S", "36°S"],
        new Graticule(MapView.Of(new(-37.1, -35.9, 178.2, 181.8))).Labels.Select(label => label.Text));
}
