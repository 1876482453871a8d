using Terrane.Earth;
using Terrane.Numerics;
using Terrane.Traveltimes;

namespace Terrane.Tests.Support;

/// <summary>Simple models, and rays through them.</summary>
internal static class TestRays
{
    public sealed record Traced(double Time, Point3[] Path, bool IsPrecritical);

    /// <summary>Layers of constant velocity under a level surface at depth 0.</summary>
    public static VelocityModel Layered(double bottom, double[] velocities, params Surface[] boundaries) =>
        new(new ProfileFrame(), [Surface.Level(0), .. boundaries], velocities.Select(speed => Layer.Uniform(speed)), bottom);

    public static VelocityModel Gradient(double velocity, double gradient, double bottom)
    {
        var grid = new Grid(Axis.Constant, Axis.Constant, new([0, bottom]));
        var layer = Layer.Of(grid, VerticalAxis.Depth, [(float)velocity, (float)(velocity + gradient * bottom)]);
        return new(new ProfileFrame(), [Surface.Level(0)], [layer], bottom);
    }

    /// <summary>The closed form for the time between two points in v = v₀ + g z.</summary>
    public static double GradientTime(double velocity, double gradient, Point3 a, Point3 b)
    {
        double atA = velocity + gradient * a.Z, atB = velocity + gradient * b.Z;
        return Math.Acosh(1 + gradient * gradient * (a - b).Dot(a - b) / (2 * atA * atB)) / gradient;
    }

    public static Traced[] Trace(
        VelocityModel model,
        PropagationGrid grid,
        string phase,
        Point3 source,
        IEnumerable<Point3> receivers,
        EikonalMethod method = default)
    {
        double tolerance = 2e-4 * grid.Finest / model.ValueAt(Field.Vp, source);
        var path = Phase.TryParse(phase)!;
        RayRequest[] requests = [.. receivers.Select(receiver => new RayRequest(source, receiver, path, tolerance))];
        return new RayEngine(grid, method).Trace(model, requests, () => new Reader(), RunContext.Default);
    }

    private sealed class Reader : IRayReader<Traced>
    {
        public Traced Read(int request, Ray ray) => new(ray.Time, [.. ray.Chain.Select(node => node.Point)], ray.IsPrecritical);

        public Traced Fail(int request, string reason) => new(double.NaN, [], false);
    }
}
