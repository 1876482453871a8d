using Terrane.Earth;
using Terrane.Traveltimes;
using static Terrane.Tests.Support.TestRays;

namespace Terrane.Tests.Traveltimes;

[Trait("Category", "Kernel")]
public class RayTests
{
    private static readonly PropagationGrid Crustal = new(default, new(250e3, 0, 48e3), new(500, 500, 150));

    private static Point3[] Line(double first, double last, int count) =>
        [.. Axis.Even(first, last, count).Nodes.Select(x => new Point3(x, 0, 0))];

    private static void AssertTimes(Traced[] rays, Point3[] receivers, Func<Point3, double> exact, double tolerance)
    {
        var (worst, at) = receivers.Select((receiver, i) => (Error: Math.Abs(rays[i].Time - exact(receiver)), receiver))
            .MaxBy(entry => double.IsNaN(entry.Error) ? double.PositiveInfinity : entry.Error);
        Assert.True(worst <= tolerance, $"{worst * 1e3:G3} ms out at {at}");
    }

    [Theory]
    [InlineData(EikonalMethod.Sweeping)]
    [InlineData(EikonalMethod.Marching)]
    public void BentRaysInAGradientAreExactOnACoarseGrid(EikonalMethod method)
    {
        var grid = new PropagationGrid(default, new(160e3, 120e3, 64e3), new(4e3, 4e3, 2e3));
        var source = new Point3(13_100, 17_700, 300);
        Point3[] receivers = [.. Enumerable.Range(0, 60).Select(i => source + new Point3(2100 * i + 50, 1500 * i, 3 * i * i))];
        var rays = Trace(Gradient(4000, 0.06, 64e3), grid, "first", source, receivers, method);
        AssertTimes(rays, receivers, receiver => GradientTime(4000, 0.06, source, receiver), 6e-3);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(4)]
    [InlineData(-4)]
    public void ReflectionsAndHeadWavesMatchClosedForms(double dipDegrees)
    {
        const double Upper = 6000, Lower = 8000, MiddleDepth = 30_070;
        double dip = double.DegreesToRadians(dipDegrees), critical = Math.Asin(Upper / Lower);
        double Normal(Point3 point) => (MiddleDepth + (point.X - 125e3) * Math.Tan(dip)) * Math.Cos(dip);
        var boundary = Surface.From(new([0, 250e3]), Axis.Constant, (x, _) => Normal(new(x, 0, 0)) / Math.Cos(dip));
        var model = Layered(48e3, [Upper, Lower], boundary);
        var source = new Point3(20_130, 0, 0);
        var receivers = Line(5_010, 244_900, 241);

        double Along(Point3 receiver) => Math.Abs(receiver.X - source.X) * Math.Cos(dip);
        double Depths(Point3 receiver) => Normal(source) + Normal(receiver);
        double Reflected(Point3 receiver) => double.Hypot(Along(receiver), Depths(receiver)) / Upper;
        double Head(Point3 receiver) => Along(receiver) < Depths(receiver) * Math.Tan(critical)
            ? Reflected(receiver)
            : Along(receiver) / Lower + Depths(receiver) * Math.Cos(critical) / Upper;

        AssertTimes(Trace(model, Crustal, "reflect:1", source, receivers), receivers, Reflected, 1e-3);
        AssertTimes(Trace(model, Crustal, "turn:2", source, receivers), receivers, Head, 1e-3);
        var floating = model.With(layers: [model.Layers[0], model.Layers[0]], reflectors: [boundary]);
        AssertTimes(Trace(floating, Crustal, "float:1", source, receivers), receivers, Reflected, 1e-3);
        var heads = Trace(model, Crustal, "head:1", source, receivers);
        AssertTimes(heads, receivers, Head, 1e-3);
        Assert.True(heads[20].IsPrecritical && !heads[^1].IsPrecritical);
    }

    [Fact]
    public void AReflectionFromAPlaneThatDipsAcrossTheLineComesFromTheImageSource()
    {
        var normal = 1 / Math.Sqrt(1 + 0.1 * 0.1 + 0.15 * 0.15) * new Point3(-0.1, -0.15, 1);
        var plane = Surface.From(new([0, 100e3]), new([0, 80e3]), (x, y) => 15e3 + 0.1 * x + 0.15 * y);
        var grid = new PropagationGrid(default, new(100e3, 80e3, 40e3), new(2e3, 2e3, 1e3));
        var source = new Point3(31_000, 42_300, 0);
        var image = source + 2 * normal.Dot(new Point3(0, 0, 15e3) - source) * normal;
        Point3[] receivers = [.. Enumerable.Range(0, 40).Select(i => new Point3(15e3 + 2e3 * i, 70e3 - 1300 * i, 0))];
        var rays = Trace(Layered(40e3, [6000, 8000], plane), grid, "reflect:1", source, receivers);
        AssertTimes(rays, receivers, receiver => (receiver - image).Length / 6000, 1e-3);
    }

    [Fact]
    public void SoilOnRockGivesTheHeadWaveOnACoarseGrid()
    {
        const double Slow = 300, Fast = 5000, Depth = 4.3;
        var grid = new PropagationGrid(default, new(100, 0, 12), new(0.5, 0.5, 0.25));
        var source = new Point3(3.33, 0, 0);
        var receivers = Line(4, 99, 40);
        double delay = 2 * Depth * Math.Sqrt(1 / (Slow * Slow) - 1 / (Fast * Fast));
        var rays = Trace(Layered(12, [Slow, Fast], Surface.Level(Depth)), grid, "first", source, receivers);
        double First(Point3 receiver) => Math.Min((receiver.X - source.X) / Slow, delay + (receiver.X - source.X) / Fast);
        AssertTimes(rays, receivers, First, 0.01e-3);
    }

    [Fact]
    public void RaysGoUnderAValleyAndStraightThroughAHill()
    {
        var ground = new Surface(new([0, 20, 40.3, 60, 80, 100]), Axis.Constant, [0, 0, 25, 0, -20, 0]);
        var model = new VelocityModel(new ProfileFrame(), [ground], [Layer.Uniform(1000)], 40);
        var grid = new PropagationGrid(new(0, 0, -20), new(100, 0, 40), new(1, 1, 1));
        var (source, floor) = (new Point3(10, 0, 0), new Point3(40.3, 0, 25));
        Point3[] receivers = [.. Axis.Even(45, 99, 19).Nodes.Select(x => new Point3(x, 0, ground.DepthAt(x, 0)))];

        var rays = Trace(model, grid, "first", source, receivers);
        double UnderTheFloor(Point3 receiver) => ((floor - source).Length + (receiver - floor).Length) / 1000;
        AssertTimes(rays[..5], receivers[..5], UnderTheFloor, 0.1e-3);
        AssertTimes(rays[^5..], receivers[^5..], UnderTheFloor, 0.1e-3);
        var points = rays.SelectMany(ray => ray.Path.Zip(ray.Path.Skip(1)))
            .SelectMany(segment => Enumerable.Range(0, 10).Select(i => Point3.Lerp(segment.First, segment.Second, i / 10.0)));
        Assert.All(points, point => Assert.True(point.Z >= ground.DepthAt(point.X, 0) - 1e-3, $"{point} is in the air"));
    }

    [Fact]
    public void ALayerThatPinchesOutIsCrossedAsIfAbsent()
    {
        var wedge = new Surface(new([0, 100e3, 250e3]), Axis.Constant, [20e3, 20e3, 30e3]);
        var model = Layered(48e3, [6000, 7000, 8000], Surface.Level(20e3), wedge);
        var source = new Point3(10e3, 0, 0);
        var receivers = Line(11e3, 120e3, 30);
        var rays = Trace(model, Crustal, "reflect:2", source, receivers);
        AssertTimes(rays, receivers, receiver => double.Hypot(receiver.X - 10e3, 40e3) / 6000, 1e-3);
    }
}
