using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Terrane.Earth;

namespace Terrane.Traveltimes;

/// <summary>
/// Travel times from several sources on one grid, one lane each, side by side in memory. From a point source the time
/// is factored as T = r τ, with r the straight distance, and the field holds the mean slowness τ, which is smooth at
/// the source (Fomel, Luo and Zhao, 2009). From a boundary it holds T / <see cref="PropagationGrid.Finest"/>.
/// </summary>
internal sealed class TimeField
{
    /// <summary>What a node holds until a wave reaches it. Finite, so that arithmetic on it gives no NaN.</summary>
    public const float Unknown = 1e9f;

    /// <summary>Any value below this is a time.</summary>
    public const float Known = Unknown / 1e3f;

    /// <summary>Stored values are slownesses in this unit, s/m, which keeps their squares well inside a float's range.</summary>
    public const double SlownessUnit = 1e-3;

    private const int CacheLine = 64;

    private readonly float[] storage;
    private readonly int offset;

    public TimeField(PropagationGrid grid, int lanes)
    {
        Grid = grid;
        Lanes = lanes;
        storage = GC.AllocateUninitializedArray<float>(checked(grid.Length * lanes + CacheLine), pinned: true);
        offset = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(storage, 0) & (CacheLine - 1)) / sizeof(float);
        storage.AsSpan().Fill(Unknown);
        Columns = new(0, -1, 0, -1);
    }

    public PropagationGrid Grid { get; }

    public int Lanes { get; }

    /// <summary>The columns that the solution covers.</summary>
    public ColumnRange Columns { get; private set; }

    /// <summary>Each lane's point source; empty if the waves start from a boundary.</summary>
    public Point3[] Sources { get; private set; } = [];

    /// <summary>Where each lane's solution begins.</summary>
    public SeedList Seeds { get; private set; } = new(1);

    /// <summary>The stored values, node by node and within a node lane by lane, starting on a cache line.</summary>
    public Span<float> Values => storage.AsSpan(offset, Grid.Length * Lanes);

    public bool IsFactored => Sources.Length > 0;

    /// <summary>Seconds for each unit of a value that is not factored.</summary>
    public double TimeUnit => SlownessUnit * Grid.Finest;

    /// <summary>Forgets the last solution, and sets up waves that start from times given to <see cref="Seeds"/>.</summary>
    public void Clear(ColumnRange columns)
    {
        if (Columns.LastX >= Columns.FirstX)
            Values[(Grid.Index(Columns.FirstX, 0, 0) * Lanes)..(Grid.Index(Columns.LastX + 1, 0, 0) * Lanes)].Fill(Unknown);
        (Columns, Sources, Seeds) = (columns, [], new(Lanes));
    }

    /// <summary>Forgets the last solution, and sets up one point source in each lane.</summary>
    public void StartFrom(IReadOnlyList<Point3> sources, SlownessGrid slowness, ColumnRange columns)
    {
        Clear(columns);
        Sources = [.. sources];
        for (int lane = 0; lane < Sources.Length; lane++)
            SourceSeeds.Add(Seeds, lane, Sources[lane], slowness, columns);
    }

    /// <summary>The time at a node, s; infinite where no wave came.</summary>
    public double TimeAt(int lane, int ix, int iy, int iz)
    {
        float value = Values[Grid.Index(ix, iy, iz) * Lanes + lane];
        return value >= Known ? double.PositiveInfinity
            : IsFactored ? value * SlownessUnit * Grid.Metric.Chord(Sources[lane], Grid.Node(ix, iy, iz)).Length
            : value * TimeUnit;
    }

    public double TimeAt(int lane, Point3 point) => TimeAt(lane, point, out _);

    /// <summary>
    /// The time at a point, s, and its gradient in s/m east, north and down. Infinite beside an unreached node.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double TimeAt(int lane, Point3 point, out Point3 gradient)
    {
        var grid = Grid;
        var at = (point - grid.Low).Times(grid.PerCell);
        int ix = Cell(at.X, Columns.FirstX, Columns.LastX - 1), iz = Cell(at.Z, 0, grid.CountZ - 2);
        int iy = grid.IsFlat ? 0 : Cell(at.Y, Columns.FirstY, Columns.LastY - 1);
        int corner = offset + grid.Index(ix, iy, iz) * Lanes + lane;
        double fx = at.X - ix, fy = at.Y - iy, fz = at.Z - iz;

        double value = Bilinear(corner, fx, fz, out double dx, out double dz), dy = 0;
        if (!grid.IsFlat)
        {
            dy = Bilinear(corner + grid.StrideY * Lanes, fx, fz, out double farX, out double farZ) - value;
            (value, dx, dz) = (value + fy * dy, dx + fy * (farX - dx), dz + fy * (farZ - dz));
        }

        gradient = grid.Metric.PerMetre(new Point3(dx, dy, dz).Times(grid.PerCell), point);
        if (!(Math.Abs(dx) + Math.Abs(dy) + Math.Abs(dz) + value < Known))
            return double.PositiveInfinity;
        if (!IsFactored)
        {
            gradient = TimeUnit * gradient;
            return value * TimeUnit;
        }

        var chord = grid.Metric.Chord(Sources[lane], point);
        double distance = chord.Length;
        gradient = SlownessUnit * (distance * gradient + value / (distance + double.Epsilon) * chord);
        return SlownessUnit * value * distance;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Cell(double place, int first, int last) =>
        Math.Clamp(double.ConvertToIntegerNative<int>(place), first, last);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Bilinear(int corner, double fx, double fz, out double dx, out double dz)
    {
        int across = corner + Grid.StrideX * Lanes;
        double a = storage[corner], b = storage[across], downA = storage[corner + Lanes] - a, downB = storage[across + Lanes] - b;
        double left = a + fz * downA;
        dx = b + fz * downB - left;
        dz = downA + fx * (downB - downA);
        return left + fx * dx;
    }
}
