using System.Runtime.CompilerServices;
using Terrane.Earth;

namespace Terrane.Traveltimes;

/// <summary>A model as one kind of wave sees it, arranged for the inner loops of ray bending.</summary>
internal sealed class Medium
{
    private readonly float[][] velocities;

    /// <param name="model">The model, with a finite bottom.</param>
    /// <param name="wave">P or S.</param>
    /// <param name="grid">The propagation grid, which bounds the rays.</param>
    public Medium(VelocityModel model, Wave wave, PropagationGrid grid)
    {
        Model = model;
        Grid = grid;
        velocities = [.. model.Layers.Select(layer => layer.Velocity(wave)!)];
        Steps = [.. Enumerable.Range(0, velocities.Length).Select(layer => RayStep.In(model, layer, grid))];
    }

    public VelocityModel Model { get; }

    public PropagationGrid Grid { get; }

    /// <summary>For each layer, how far apart a ray's points should be.</summary>
    public RayStep[] Steps { get; }

    /// <summary>The greatest depth that a region reaches at one place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Floor(VelocityModel model, Region region, Point3 at)
    {
        double floor = model.Boundaries[region.DeepestLayer + 1].DepthAt(at.X, at.Y);
        return region.Reflector < 0 ? floor : Math.Min(floor, FloorOfReflector(model, region, at));
    }

    private static double FloorOfReflector(VelocityModel model, Region region, Point3 at)
    {
        // Beyond a reflector's ends a wave may go a little deeper than they are, but not down to something faster.
        var reflector = model.SurfaceAt(region.Reflector);
        double ground = model.Ground.Depths[0], depth = reflector.DepthAt(at.X, at.Y);
        double beyond = ground + 1.1 * (Math.Max(reflector.Depths[0], reflector.Depths[^1]) - ground);
        return reflector.Spans(at.X, at.Y) ? depth : Math.Max(beyond, depth);
    }

    /// <summary>A surface's depth, in Z, and its slopes, in X and Y.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Point3 Touch(Surface surface, Point3 at)
    {
        double depth = surface.DepthAt(at.X, at.Y, out double slopeX, out double slopeY);
        return new(slopeX, slopeY, depth);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public LayerBounds BoundsAt(int layer, Point3 at) =>
        new(Touch(Model.Boundaries[layer], at), Touch(Model.Boundaries[layer + 1], at));

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public Probe At(int layer, Point3 point) => At(layer, point, BoundsAt(layer, point));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Probe At(int layer, Point3 point, in LayerBounds bounds)
    {
        // The grid's Z is (z − origin) × rate, and a surface of constant Z has the slopes of `tilt`.
        var own = Model.Layers[layer];
        double z = point.Z, rate = 1;
        Point3 tilt = default;
        if (own.Vertical == VerticalAxis.BelowTop)
        {
            (z, tilt) = (double.MaxNative(z - bounds.Top.Z, 0), bounds.Top);
        }
        else if (own.Vertical == VerticalAxis.Fraction)
        {
            double thickness = bounds.Base.Z - bounds.Top.Z;
            rate = thickness > 1e-3 * Grid.Finest ? 1 / thickness : 0;
            z = double.ClampNative((z - bounds.Top.Z) * rate, 0, 1);
            tilt = Point3.Lerp(bounds.Top, bounds.Base, z);
        }

        double slowness = 1 / own.Grid.Interpolate(velocities[layer], new(point.X, point.Y, z), out var change);
        double down = change.Z * rate;
        return new(slowness, -slowness * slowness * new Point3(change.X - down * tilt.X, change.Y - down * tilt.Y, down), z);
    }
}
