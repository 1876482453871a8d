using Terrane.Earth;

namespace Terrane.Traveltimes;

/// <summary>
/// The evenly spaced nodes on which travel times are computed. Storage has a rim of unused nodes, so that no stencil
/// needs a test for the edge. A profile has one node along y.
/// </summary>
internal sealed class PropagationGrid
{
    /// <summary>The reach of a second-order stencil.</summary>
    public const int Rim = 2;

    /// <param name="low">The first node.</param>
    /// <param name="high">The last node; its y equals the first node's on a profile.</param>
    /// <param name="spacing">The greatest spacing along each axis, m.</param>
    /// <param name="spherical">Whether x and y are arcs on the Earth's surface.</param>
    public PropagationGrid(Point3 low, Point3 high, Point3 spacing, bool spherical = false)
    {
        var counts = Counts(high - low, spacing);
        (CountX, CountY, CountZ) = ((int)counts.X, (int)counts.Y, (int)counts.Z);
        (Low, High) = (low, high);
        var size = high - low;
        Spacing = new(size.X / (CountX - 1), IsFlat ? size.X / (CountX - 1) : size.Y / (CountY - 1), size.Z / (CountZ - 1));
        PerCell = new Point3(1, 1, 1).Over(Spacing);
        Metric = new Metric(spherical);

        // The rim below one column is the rim above the next.
        StrideY = CountZ + Rim;
        StrideX = StrideY * (IsFlat ? 1 : CountY + Rim);
        Length = checked(StrideX * (CountX + 2 * Rim) + Rim);
    }

    public Point3 Low { get; }

    public Point3 High { get; }

    public Point3 Spacing { get; }

    /// <summary>One over each spacing.</summary>
    public Point3 PerCell { get; }

    public Metric Metric { get; }

    public int CountX { get; }

    public int CountY { get; }

    public int CountZ { get; }

    public int StrideX { get; }

    public int StrideY { get; }

    /// <summary>The number of stored nodes, rim included.</summary>
    public int Length { get; }

    public bool IsFlat => CountY == 1;

    /// <summary>The smallest spacing, m.</summary>
    public double Finest => Math.Min(Spacing.Z, Math.Min(Spacing.X, Spacing.Y));

    /// <summary>Every column of the grid.</summary>
    public ColumnRange AllColumns => new(0, CountX - 1, 0, CountY - 1);

    /// <summary>The node counts that a size and spacing would give, as real numbers, which cannot overflow.</summary>
    public static Point3 Counts(Point3 size, Point3 spacing)
    {
        static double Along(double length, double step) => Math.Max(1, Math.Ceiling(length / step - 1e-6)) + 1;
        return new(Along(size.X, spacing.X), size.Y > 0 ? Along(size.Y, spacing.Y) : 1, Along(size.Z, spacing.Z));
    }

    public int Index(int ix, int iy, int iz) => (ix + Rim) * StrideX + iy * StrideY + iz + Rim;

    public (int X, int Y, int Z) Split(int index)
    {
        int inPlane = (index - Rim) % StrideX;
        return ((index - Rim) / StrideX - Rim, inPlane / StrideY, inPlane % StrideY);
    }

    public Point3 Node(int ix, int iy, int iz) => Low + Spacing.Times(new(ix, iy, iz));

    /// <summary>A point counted in cells from the first node.</summary>
    public Point3 InCells(Point3 point) => (point - Low).Over(Spacing);

    /// <summary>The first node of the cell that holds a point, or of the nearest cell.</summary>
    public (int X, int Y, int Z) CellOf(Point3 point)
    {
        var at = InCells(point);
        int iy = IsFlat ? 0 : Math.Clamp((int)at.Y, 0, CountY - 2);
        return (Math.Clamp((int)at.X, 0, CountX - 2), iy, Math.Clamp((int)at.Z, 0, CountZ - 2));
    }

    /// <summary>The columns that hold some points, widened by a margin in metres.</summary>
    public ColumnRange Around(IReadOnlyCollection<Point3> points, double margin)
    {
        var low = CellOf(new(points.Min(point => point.X) - margin, points.Min(point => point.Y) - margin, 0));
        var high = CellOf(new(points.Max(point => point.X) + margin, points.Max(point => point.Y) + margin, 0));
        return new(low.X, high.X + 1, low.Y, IsFlat ? 0 : high.Y + 1);
    }
}

/// <summary>A rectangle of a grid's columns, ends included.</summary>
internal readonly record struct ColumnRange(int FirstX, int LastX, int FirstY, int LastY)
{
    public bool Contains(int ix, int iy) => ix >= FirstX && ix <= LastX && iy >= FirstY && iy <= LastY;
}
