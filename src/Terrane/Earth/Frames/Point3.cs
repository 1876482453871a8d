using System.Runtime.CompilerServices;

namespace Terrane.Earth;

/// <summary>A point or direction in a model's own frame: metres, with Z down.</summary>
internal readonly record struct Point3(double X, double Y, double Z)
{
    public double Length => Math.Sqrt(Dot(this));

    /// <summary>The length of the horizontal part.</summary>
    public double Range => Math.Sqrt(X * X + Y * Y);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Point3 operator +(Point3 a, Point3 b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Point3 operator -(Point3 a, Point3 b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Point3 operator *(double scale, Point3 a) => new(scale * a.X, scale * a.Y, scale * a.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Point3 Lerp(Point3 a, Point3 b, double fraction) => a + fraction * (b - a);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Dot(Point3 other) => X * other.X + Y * other.Y + Z * other.Z;

    /// <summary>The product, component by component.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Point3 Times(Point3 other) => new(X * other.X, Y * other.Y, Z * other.Z);

    /// <summary>The quotient, component by component.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Point3 Over(Point3 other) => new(X / other.X, Y / other.Y, Z / other.Z);
}
