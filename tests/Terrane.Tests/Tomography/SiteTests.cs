using Terrane.Earth;
using Terrane.Formats;
using Terrane.Numerics;
using Terrane.Tomography;
using static Terrane.Tests.Tomography.Surveys;

namespace Terrane.Tests.Tomography;

/// <summary>Surveys of less usual shapes are put on the right frame and ground, and come back true.</summary>
public class SiteTests
{
    [Fact]
    public void ALineInLatitudeAndLongitudeIsAProfile()
    {
        // At 47° N a degree is 111,171 m of latitude and 76,056 m of longitude. The line crosses the 180° meridian.
        static Position OnGlobe(Position at) => new(
            GeoPoint.WrapLongitude(179.9998 + 0.6 * at.X / 76_056), 47 + 0.8 * at.X / 111_171, at.Depth - 300);
        var line = GradientLine() with { Coordinates = Coordinates.Geographic, UsesElevation = true };
        var picks = line.With((pick, _) => pick with { Source = OnGlobe(pick.Source), Receiver = OnGlobe(pick.Receiver) });
        var result = Invert(picks);

        using var scratch = new Scratch();
        ModelFile.Write(scratch.PathOf("model.nc"), result.Model);
        var model = ModelFile.Read(scratch.PathOf("model.nc"));
        var frame = Assert.IsType<ProfileFrame>(model.Frame);
        Assert.Equal(48, frame.ToLocal(OnGlobe(new(47, 0, 0))).X, 0.002);
        Assert.Equal(0, frame.ToWorld(new(48, 0, 0)).DistanceTo(OnGlobe(new(47, 0, 0)), Coordinates.Geographic), 0.002);
        Assert.All([2.0, 5, 8], depth => Assert.Equal(1, model.VpAt(OnGlobe(new(23, 0, depth))) / (500 + 60 * depth), 0.05));
        Assert.IsType<SphereFrame>(FrameChoice.Choose(picks, new() { Geometry = Geometry.Volume }));
    }

    [Fact]
    public void TheSoilOfASmallSiteOnTheSphereFollowsItsSlope()
    {
        static Position OnSlope(Position at) => new(8 + at.X / 76_056, 47 + at.Y / 111_171, at.Depth - 400 - 0.2 * at.X);
        Position[] square = [.. from x in Row(0, 60, 5) from y in Row(0, 60, 5) select new Position(x.X, y.X, 0)];
        var level = Between(square.Where((_, i) => i % 4 == 0), square, InGradient(400, 40), 0.3e-3);
        var picks = level.With((pick, _) => pick with { Source = OnSlope(pick.Source), Receiver = OnSlope(pick.Receiver) });
        var model = Invert(picks with { Coordinates = Coordinates.Geographic, UsesElevation = true }, new() { MaxIterations = 0 })
            .Model;

        Assert.All([10.0, 50], x => Assert.Equal(1, model.VpAt(OnSlope(new(x, 30, 8))) / (400 + 40 * 8), 0.1));
    }

    [Fact]
    public void AProfileTakesItsGroundFromTheTerrainBeneathIt()
    {
        static double Depth(double x, double y) => -100 - 0.1 * x - 0.3 * y;
        Position[] terrain =
            [.. from x in Row(-50, 150, 21) from y in Row(-50, 150, 21) select new Position(x.X, y.X, Depth(x.X, y.X))];
        var frame = new ProfileFrame(10, 20, 60);
        var ground = Gridding.Through(terrain, frame);
        Assert.All([0.0, 33, 80], x =>
            Assert.Equal(Depth(frame.ToWorld(new(x, 0, 0)).X, frame.ToWorld(new(x, 0, 0)).Y), ground.DepthAt(x, 0), 0.01));
    }

    [Fact]
    public void ExactCrossholeTimesKeepTheirGradient()
    {
        Position[] Hole(double x) => [.. Row(2, 40, 14).Select(at => new Position(x, 0, at.X))];
        var result = Invert(Between(Hole(0), Hole(20), InGradient(1500, 20), 0), new() { Error = 0.05e-3 });

        Assert.InRange(result.Chi2, 0, 0.5);
        Assert.Equal(double.NaN, result.Smoothing);
        Assert.DoesNotContain(result.Fits, fit => fit.IsOutlier);
        Assert.All([5.0, 20, 37], depth => Assert.Equal(1, result.Model.VpAt(new(10, 0, depth)) / (1500 + 20 * depth), 0.01));
    }

    [Fact]
    public void BoreholesAreThoseThatEveryPairWouldShow()
    {
        var random = new RandomStream(5);
        Point3[] points =
            [.. Enumerable.Range(0, 600)
                .Select(_ => new Point3(random.Uniform(0, 100), random.Uniform(0, 60), random.Uniform(0, 15)))];
        static bool IsUnder(Point3 low, Point3 high) => low.Z - high.Z > 3 * (low - high).Range;
        var expected = points.Where(point =>
            points.Any(other => IsUnder(point, other)) || points.Count(other => IsUnder(other, point)) > 1).ToHashSet();

        Assert.InRange(expected.Count, 100, 500);
        Assert.True(expected.SetEquals(Boreholes.Among(points)));
    }
}
