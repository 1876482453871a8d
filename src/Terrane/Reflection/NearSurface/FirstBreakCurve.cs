using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.Reflection;

/// <summary>The usual time of the first breaks against offset, pooled over some shots.</summary>
/// <param name="Points">Medians of equal shares of the picks, in metres and seconds, from near to far.</param>
/// <param name="Period">Of the first arrivals, s.</param>
internal sealed record FirstBreakCurve((double Offset, double Time)[] Points, double Period)
{
    private const int Shares = 8, FewestPicks = 6;

    /// <summary>No rock is faster, m/s.</summary>
    private const double FastestRock = 8500;

    /// <summary>The speed at which the first breaks cross the whole spread, m/s.</summary>
    public double Velocity => 1 / Slowness(Points);

    /// <summary>The same over its nearer half.</summary>
    public double NearVelocity => 1 / Slowness(Points[..(Points.Length / 2 + 1)]);

    /// <summary>Where the line of the nearer half meets zero offset, s.</summary>
    public double Intercept =>
        Statistics.Median(Points[..(Points.Length / 2 + 1)].Select(point => point.Time - point.Offset / NearVelocity));

    /// <summary>
    /// Null where the earliest arrivals are not first breaks. Those rise with offset and flatten, whereas the first reflection,
    /// which is what a picker finds on muted records, steepens.
    /// </summary>
    public static FirstBreakCurve? Of(IReadOnlyList<PickedShot> shots)
    {
        var picks = shots.SelectMany(shot => shot.Breaks).Select(pick => (Offset: Math.Abs(pick.Trace.Offset ?? 0), pick.Time))
            .Where(pick => pick.Offset > 0).OrderBy(pick => pick.Offset).ToArray();
        if (picks.Length < Math.Max(FewestPicks, shots.Sum(shot => shot.Gather.Traces.Count(trace => trace.IsLive)) / 4))
            return null;

        (double Offset, double Time)[] points =
        [
            .. picks.Chunk((picks.Length + Shares - 1) / Shares)
                .Select(share => (Statistics.Median(share.Select(pick => pick.Offset)),
                    Statistics.Median(share.Select(pick => pick.Time))))
                .DistinctBy(point => point.Item1),
        ];
        if (points.Length < 3)
            return null;
        var curve = new FirstBreakCurve(points,
            Statistics.Median(shots.Where(shot => shot.Breaks.Count > 0).Select(shot => shot.Period)));
        bool steepens = Slowness(points[(points.Length / 2)..]) > 1.4 / curve.NearVelocity;
        return curve is { Velocity: > 0 and < FastestRock, NearVelocity: > 0 and < FastestRock } && !steepens ? curve : null;
    }

    /// <summary>The time at any offset: straight between the points, and at the first breaks' speed beyond them.</summary>
    public double TimeAt(double offset)
    {
        int next = Array.FindIndex(Points, point => point.Offset > offset);
        return next switch
        {
            < 0 => Points[^1].Time + (offset - Points[^1].Offset) * Math.Max(0, Slowness(Points[(Points.Length / 2)..])),
            0 => Math.Max(0, Points[0].Time - (Points[0].Offset - offset) / NearVelocity),
            _ => double.Lerp(
                Points[next - 1].Time, Points[next].Time,
                (offset - Points[next - 1].Offset) / (Points[next].Offset - Points[next - 1].Offset)),
        };
    }

    /// <summary>The median slope between all pairs of points (Sen, 1968).</summary>
    private static double Slowness((double Offset, double Time)[] points) => Statistics.Median(
        points.SelectMany((near, k) => points[(k + 1)..].Select(far => (far.Time - near.Time) / (far.Offset - near.Offset))));
}
