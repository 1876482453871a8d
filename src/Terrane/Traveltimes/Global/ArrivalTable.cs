using System.Runtime.CompilerServices;

namespace Terrane.Traveltimes;

/// <summary>The wavefront at one point. All is NaN where the phase does not exist.</summary>
/// <param name="Time">In seconds after the origin.</param>
/// <param name="RayParameter">dT/dΔ in seconds per degree.</param>
/// <param name="DepthSlowness">dT/dz in s/m: negative for a wave on its way up.</param>
internal readonly record struct TableArrival(double Time, double RayParameter, double DepthSlowness)
{
    /// <summary>In s/m, away from the source, at the depth that was asked for.</summary>
    public double HorizontalSlowness(double depth) => double.RadiansToDegrees(RayParameter) / Shell.Radius(depth);
}

/// <summary>
/// The earliest times of one phase from one event over a range of distance and depth, for the boundary of a regional model. Nodes
/// hold the time and both its slopes, and cubics join them. The few cells that hold a kink, where one branch overtakes another,
/// go back to the rays, as do points outside the range; so the table is good to about 1 ms everywhere.
/// </summary>
internal sealed class ArrivalTable
{
    private const double Step = 0.1 * Math.PI / 180;
    private const double BucketHeight = 2000;

    /// <summary>How far the ray parameter within a cell may stray from those at its corners, in s/rad.</summary>
    private const double Margin = 2;

    /// <summary>A cubic misses a kink by an eighth of the jump in slope times the width, in seconds.</summary>
    private const double Roughest = 8 * 2e-3;

    private readonly RayFan fan;
    private readonly Shell[] shells;
    private readonly double start;
    private readonly int columns;
    private readonly RayHit[] nodes;

    /// <summary>The shell at the top of each even slice of depth.</summary>
    private readonly int[] buckets;

    public ArrivalTable(RayFan fan, double nearest, double farthest, double shallowest, double deepest)
    {
        this.fan = fan;
        shells = fan.ReceiverShells[fan.Locate(shallowest).Shell..(fan.Locate(deepest).Shell + 1)];
        start = double.DegreesToRadians(Math.Max(0, nearest));
        columns = (int)((double.DegreesToRadians(Math.Min(180, farthest)) - start) / Step) + 2;
        nodes = new RayHit[columns * (shells.Length + 1)];
        for (int row = 0; row <= shells.Length; row++)
        {
            double depth = row < shells.Length ? shells[row].Top : Math.BitDecrement(shells[^1].Bottom);
            fan.Sample(fan.Locate(depth), new(nodes.AsSpan(row * columns, columns), start, Step));
        }

        buckets = new int[(int)((shells[^1].Bottom - shells[0].Top) / BucketHeight) + 1];
        for (int bucket = 1; bucket < buckets.Length; bucket++)
            buckets[bucket] = RowFrom(buckets[bucket - 1], shells[0].Top + bucket * BucketHeight);
    }

    /// <param name="distance">In degrees.</param>
    /// <param name="depth">In metres.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public TableArrival At(double distance, double depth)
    {
        double angle = distance * (Math.PI / 180), x = (angle - start) * (1 / Step);
        if (!(x >= 0 && x < columns - 1 && depth >= shells[0].Top && depth <= shells[^1].Bottom))
            return Exact(angle, depth, 0, double.PositiveInfinity);

        int column = (int)x, row = RowFrom(buckets[(int)((depth - shells[0].Top) / BucketHeight)], depth);
        int at = row * columns + column;
        var shell = shells[row];
        RayHit a = nodes[at], b = nodes[at + 1], c = nodes[at + columns], d = nodes[at + columns + 1];
        double low = double.MinNative(double.MinNative(a.P, b.P), double.MinNative(c.P, d.P));
        double high = double.MaxNative(double.MaxNative(a.P, b.P), double.MaxNative(c.P, d.P));
        if (a.Route != b.Route || a.Route != c.Route || a.Route != d.Route)
            return Exact(angle, depth, low, high);
        if (a.Route == RayRoute.None)
            return new(double.NaN, double.NaN, double.NaN);

        var (upper, upperP) = Hermite.At(x - column, Step, a.Time, a.P, b.Time, b.P);
        var (lower, lowerP) = Hermite.At(x - column, Step, c.Time, c.P, d.Time, d.P);
        double upperQ = Vertical(shell.TopEta, upperP, shell.Top), lowerQ = Vertical(shell.BottomEta, lowerP, shell.Bottom);

        // A change in the ray parameter acts across the cell's width, and across the distance that a ray covers in its height.
        double height = shell.Bottom - shell.Top, radius = Shell.Radius(shell.Bottom);
        double flattest = double.MinNative(upperQ, lowerQ);
        double run = height * high / (radius * radius * flattest);
        if (!(run < 20 * Step && (high - low) * double.MaxNative(Step, run) < Roughest))
            return Exact(angle, depth, low, high);

        double down = (depth - shell.Top) / height, sign = a.Route == RayRoute.StraightDown ? 1 : -1;
        var (time, q) = Hermite.At(down, height, upper, sign * upperQ, lower, sign * lowerQ);
        return new(time, (upperP + down * (lowerP - upperP)) * (Math.PI / 180), q);
    }

    /// <summary>The vertical slowness √(η² − p²) / r, in s/m.</summary>
    private static double Vertical(double eta, double p, double depth) =>
        Math.Sqrt(double.MaxNative(0, eta * eta - p * p)) / Shell.Radius(depth);

    private int RowFrom(int row, double depth)
    {
        while (row < shells.Length - 1 && depth >= shells[row].Bottom)
            row++;
        return row;
    }

    /// <summary>From the rays themselves, trying first those like the ones at the cell's corners.</summary>
    private TableArrival Exact(double angle, double depth, double low, double high)
    {
        var receiver = fan.Locate(depth);
        Span<RayHit> hit = stackalloc RayHit[1];
        fan.Sample(receiver, new(hit, angle, 1), low - Margin, high + Margin);
        var (time, p, route) = hit[0];
        if (route == RayRoute.None && double.IsFinite(high))
            return Exact(angle, depth, 0, double.PositiveInfinity);

        return route == RayRoute.None
            ? new(double.NaN, double.NaN, double.NaN)
            : new(time, double.DegreesToRadians(p), (route == RayRoute.StraightDown ? 1 : -1) * Vertical(receiver.Eta, p, depth));
    }
}
