using Terrane.Numerics;
using static System.FormattableString;

namespace Terrane.SurfaceWaves;

/// <summary>Catches the usual slips in measured dispersion. What no Earth has is refused, and what few have is doubted.</summary>
internal static class CurveChecks
{
    /// <summary>In m/s. Peat is faster than the first, and the longest mantle waves are slower than the second.</summary>
    public const double Slowest = 10, Fastest = 15e3;

    private const double LongestPeriod = 600;

    /// <summary>From each period in s, surface waves are faster than this in m/s, even across the deepest water or mud.</summary>
    private static readonly (double Period, double Velocity)[] Floors = [(8, 300), (25, 1200)];

    /// <exception cref="InputException">The velocities, periods or errors are in another unit than they claim.</exception>
    public static void RequireUnits(IReadOnlyList<DispersionCurve> curves)
    {
        var points = curves.SelectMany(curve => curve.Points).ToList();
        double velocity = Statistics.Median(points.Select(point => point.Velocity));
        if (velocity > Fastest)
            throw new InputException(
                Invariant($"The velocities are about {velocity / 1000:G3} km/s, far faster than any surface wave."),
                "If they are in m/s, end the column's name with _m_s.");
        if (velocity < Slowest)
            throw new InputException(
                Invariant($"The velocities are about {velocity:G3} m/s, far slower than any surface wave."),
                "If they are in km/s, end the column's name with _km_s.");

        RequirePeriods(points);
        if (Statistics.Median(points.Where(point => point.Error > 0).Select(point => point.Error / point.Velocity)) > 0.5)
            throw new InputException(
                "The errors are over half of the velocities.", "Check their unit: the column's name ends with _m_s or _km_s.");
    }

    /// <summary>What is odd about the curves of one place.</summary>
    public static IEnumerable<string> Doubts(IReadOnlyList<DispersionCurve> curves)
    {
        const string Swap = "If periods are really frequencies, or the reverse, name the column frequency_hz or period_s.";
        var fundamentals = curves.Where(curve => curve is { Mode.Number: 0, Points.Count: >= 3 }).ToList();
        if (fundamentals.Exists(curve => curve.Points[^1].Period < 0.3 && curve.Points.Max(point => point.Velocity) > 3600))
            yield return $"Waves of under 0.3 s are faster here than in almost any rock at the surface. {Swap}";

        foreach (var phase in fundamentals.Where(curve => curve.Kind == VelocityKind.Phase))
        {
            var (wave, points) = (phase.Mode.Wave, phase.Points);
            var group = fundamentals.Find(other => other.Mode == phase.Mode && other.Kind == VelocityKind.Group);
            if (Falls(points[0], points[^1], 0.05))
                yield return $"{wave} phase velocity falls as the period grows, which takes stiff ground over soft. {Swap}";
            else if (Statistics.Median(points.Select(point => (group?.VelocityAt(point.Period) ?? double.NaN) / point.Velocity)
                .Where(double.IsFinite)) > 1.02)
                yield return $"{wave} group velocity is above phase velocity. Check that the two are not swapped.";
            else if (points.Where((point, i) => (wave == WaveType.Love || point.Period > 10)
                && points.Take(i).Any(before => Falls(before, point, 0.02))).Count() > 1)
                yield return $"{wave} phase velocity dips as a group velocity does. If it is one, label it group.";
        }
    }

    /// <summary>The doubts that most of some places raise.</summary>
    public static IEnumerable<string> OfMost(IReadOnlyCollection<IEnumerable<string>> doubts) =>
        doubts.SelectMany(place => place).CountBy(doubt => doubt).Where(doubt => 2 * doubt.Value > doubts.Count)
            .Select(doubt => doubt.Key);

    private static void RequirePeriods(List<DispersionPoint> points)
    {
        const string Remedy = "If the periods are in ms, name the column period_ms; if they are frequencies, frequency_hz.";
        if (Statistics.Median(points.Select(point => point.Period)) is > LongestPeriod and var period)
            throw new InputException(Invariant($"The periods are about {period:G5} s, too long for a surface wave."), Remedy);

        foreach (var (from, least) in Floors)
        {
            double velocity = Statistics.Median(points.Where(point => point.Period >= from).Select(point => point.Velocity));
            if (velocity < least)
                throw new InputException(
                    Invariant($"Waves of {from} s and longer travel here at {velocity:F0} m/s, which no Earth allows."), Remedy);
        }
    }

    /// <summary>Whether the second is slower by this part, and by three of their errors.</summary>
    private static bool Falls(DispersionPoint from, DispersionPoint to, double part) =>
        from.Velocity - to.Velocity > double.MaxNumber(part * from.Velocity, 3 * double.Hypot(from.Error, to.Error));
}
