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

    /// <summary>The least and the greatest corner of the box round some points.</summary>
    public static (Point3 Low, Point3 High) Bounds(IEnumerable<Point3> points)
    {
        Point3 low = double.MaxValue * new Point3(1, 1, 1), high = -1 * low;
        foreach (var point in points)
        {
            low = new(Math.Min(low.X, point.X), Math.Min(low.Y, point.Y), Math.Min(low.Z, point.Z));
            high = new(Math.Max(high.X, point.X), Math.Max(high.Y, point.Y), Math.Max(high.Z, point.Z));
        }

        return (low, high);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Dot(Point3 other) => X * other.X + Y * other.Y + Z * other.Z;

    /// <summary>The product, component by component.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Point3 Times(Point3 other) => new(X * other.X, Y * other.Y, Z * other.Z);

    /// <summary>The quotient, component by component.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Point3 Over(Point3 other) => new(X / other.X, Y / other.Y, Z / other.Z);
}
