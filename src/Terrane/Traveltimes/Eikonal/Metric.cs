using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Terrane.Earth;

namespace Terrane.Traveltimes;

/// <summary>
/// True lengths in a model's frame. On a sphere of radius R, ds² = (1 − z/R)² (cos²(y/R) dx² + dy²) + dz²; on a flat
/// Earth the scales are 1. This is all that the solvers and rays know of geometry.
/// </summary>
internal readonly record struct Metric(bool IsSpherical)
{
    private const double Radius = SphereFrame.Radius;

    /// <summary>Metres for each unit of x, y and z at a point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Point3 ScaleAt(Point3 point)
    {
        if (!IsSpherical)
            return new(1, 1, 1);

        // The series for the cosine is good to 10⁻⁶ up to 80°, and the frame is turned before that.
        double shrink = Shrink(point.Z), a = point.Y * point.Y / (Radius * Radius);
        double cosine = 1 + a * (-1.0 / 2 + a * (1.0 / 24 + a * (-1.0 / 720 + a * (1.0 / 40320 - a * (1.0 / 3628800)))));
        return new(shrink * cosine, shrink, 1);
    }

    /// <summary>A vector over the scales at a point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Point3 PerMetre(Point3 vector, Point3 point) => IsSpherical ? vector.Over(ScaleAt(point)) : vector;

    /// <summary>How horizontal lengths at a depth compare with those at the surface.</summary>
    public double Shrink(double depth) => IsSpherical ? 1 - depth * (1 / Radius) : 1;

    /// <summary>How the length of a short step changes when the whole step is moved along y and z.</summary>
    /// <param name="middle">Where the step is.</param>
    /// <param name="step">The step in metres east, north and down.</param>
    /// <param name="length">Its length.</param>
    public static Point3 Stretch(Point3 middle, Point3 step, double length) => new(
        0,
        -Math.Tan(middle.Y / Radius) / Radius * step.X * step.X / length,
        -(step.X * step.X + step.Y * step.Y) / ((Radius - middle.Z) * length));

    /// <summary>The straight line from one point to another, in metres east, north and down at the second.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Point3 Chord(Point3 from, Point3 to) => IsSpherical ? ChordOfSphere(from, to) : to - from;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Point3 ChordOfSphere(Point3 from, Point3 to)
    {
        var (sines, cosines) = Vector256.SinCos(Vector256.Create(from.Y, to.Y, to.X - from.X, 0) * (1 / Radius));
        var (sinFrom, sinTo, sinApart) = (sines[0], sines[1], sines[2]);
        var (cosFrom, cosTo, cosApart) = (cosines[0], cosines[1], cosines[2]);
        double radius = Radius - from.Z;
        return new(
            radius * cosFrom * sinApart,
            radius * (cosFrom * sinTo * cosApart - sinFrom * cosTo),
            radius * (cosFrom * cosTo * cosApart + sinFrom * sinTo) - (Radius - to.Z));
    }
}
