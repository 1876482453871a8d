using System.Runtime.CompilerServices;

namespace Terrane.Earth;

/// <summary>Nodes at every combination of three axes. Values are stored with Z changing fastest, then Y, then X.</summary>
internal sealed class Grid(Axis x, Axis y, Axis z)
{
    // Steps to the next node; 0 along an axis of one node, so that interpolation needs no special case.
    private readonly int stepX = x.Count > 1 ? y.Count * z.Count : 0;
    private readonly int stepY = y.Count > 1 ? z.Count : 0;
    private readonly int stepZ = z.Count > 1 ? 1 : 0;

    public Axis X { get; } = x;

    public Axis Y { get; } = y;

    public Axis Z { get; } = z;

    public int Count { get; } = checked(x.Count * y.Count * z.Count);

    public int Index(int ix, int iy, int iz) => (ix * Y.Count + iy) * Z.Count + iz;

    public (int X, int Y, int Z) Split(int index) => (index / (Y.Count * Z.Count), index / Z.Count % Y.Count, index % Z.Count);

    public Point3 Node(int index)
    {
        var (ix, iy, iz) = Split(index);
        return new(X[ix], Y[iy], Z[iz]);
    }

    /// <summary>A grid with as many nodes, one unit apart.</summary>
    public Grid Indexed()
    {
        static Axis Indices(Axis axis) => Axis.Even(0, axis.Count - 1, axis.Count);
        return new(Indices(X), Indices(Y), Indices(Z));
    }

    /// <summary>A function's value at every node.</summary>
    public float[] Fill(Func<Point3, double> value)
    {
        float[] values = new float[Count];
        for (int index = 0; index < Count; index++)
            values[index] = (float)value(Node(index));
        return values;
    }

    /// <summary>The trilinear value at a point, level beyond the edges.</summary>
    public double Interpolate(float[] values, Point3 at) => Interpolate(values, at, out _);

    /// <summary>The trilinear value at a point, and its gradient along the three axes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Interpolate(float[] values, Point3 at, out Point3 gradient)
    {
        AxisCell cx = X.Locate(at.X), cz = Z.Locate(at.Z);
        if (stepY == 0)
        {
            double flat = Bilinear(values, cx.Index * stepX + cz.Index, cx.Fraction, cz.Fraction, out double dx, out double dz);
            gradient = new(dx * cx.Rate, 0, dz * cz.Rate);
            return flat;
        }

        var cy = Y.Locate(at.Y);
        int corner = cx.Index * stepX + cy.Index * stepY + cz.Index;
        double near = Bilinear(values, corner, cx.Fraction, cz.Fraction, out double nearX, out double nearZ);
        double far = Bilinear(values, corner + stepY, cx.Fraction, cz.Fraction, out double farX, out double farZ);
        gradient = new(
            (nearX + cy.Fraction * (farX - nearX)) * cx.Rate,
            (far - near) * cy.Rate,
            (nearZ + cy.Fraction * (farZ - nearZ)) * cz.Rate);
        return near + cy.Fraction * (far - near);
    }

    /// <summary>The nodes round a point and their trilinear weights. Returns how many there are: 4 on a profile, or 8.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Weights(Point3 at, Span<int> nodes, Span<double> weights)
    {
        AxisCell cx = X.Locate(at.X), cz = Z.Locate(at.Z);
        int corner = cx.Index * stepX + cz.Index;
        (nodes[0], weights[0]) = (corner, (1 - cx.Fraction) * (1 - cz.Fraction));
        (nodes[1], weights[1]) = (corner + stepZ, (1 - cx.Fraction) * cz.Fraction);
        (nodes[2], weights[2]) = (corner + stepX, cx.Fraction * (1 - cz.Fraction));
        (nodes[3], weights[3]) = (corner + stepX + stepZ, cx.Fraction * cz.Fraction);
        if (stepY == 0)
            return 4;

        var cy = Y.Locate(at.Y);
        for (int i = 0; i < 4; i++)
        {
            nodes[i] += cy.Index * stepY;
            (nodes[i + 4], weights[i + 4]) = (nodes[i] + stepY, weights[i] * cy.Fraction);
            weights[i] *= 1 - cy.Fraction;
        }

        return 8;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Bilinear(float[] values, int corner, double fx, double fz, out double dx, out double dz)
    {
        double a = values[corner], b = values[corner + stepX];
        double downA = values[corner + stepZ] - a, downB = values[corner + stepX + stepZ] - b;
        double left = a + fz * downA;
        dx = b + fz * downB - left;
        dz = downA + fx * (downB - downA);
        return left + fx * dx;
    }
}
