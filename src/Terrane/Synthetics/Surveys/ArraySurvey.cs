using Terrane.Earth;
using Terrane.Numerics;
using Terrane.Teleseismic;
using Terrane.Traveltimes;
using Terrane.Waveforms;

namespace Terrane.Synthetics;

/// <summary>
/// Seismograms of made-up distant earthquakes at thirty stations over a slow body. One station is wired backwards for the later
/// events, and another records only noise for the first.
/// </summary>
internal static class ArraySurvey
{
    /// <summary>
    /// The body is a Gaussian: its depth and standard deviation in metres, and its share of the mantle's slowness.
    /// </summary>
    private const double Depth = 70e3, Width = 22e3, Strength = 0.07, MantleVelocity = 8050;

    private const int EventCount = 16, Reversed = 8, Dead = 21;
    private const double Interval = 0.05, Lead = 90, Duration = 180;

    private static readonly GeoPoint Centre = new(45.5, 10);

    public static IReadOnlyList<(string Name, SensorSite Site)> Stations { get; } =
    [
        .. Enumerable.Range(0, 30).Select(i => (
            FormattableString.Invariant($"A{i + 1:00}"),
            new SensorSite(Centre.Latitude + 0.25 * (i / 6 - 2), Centre.Longitude + 0.3 * (i % 6 - 2.5), 0))),
    ];

    /// <summary>From all round, a week apart.</summary>
    public static EventOrigin[] Events(long seed)
    {
        var random = new RandomStream(seed);
        return [.. Enumerable.Range(0, EventCount).Select(i =>
        {
            var place = Centre.Travel(137.5 * i, random.Uniform(32, 88));
            return new EventOrigin(
                Math.Round(place.Latitude, 3), Math.Round(place.Longitude, 3), 1e3 * Math.Round(random.Uniform(10, 500)),
                Instant.From(new DateTime(2020, 1, 6, 12, 0, 0).AddDays(7 * i)), 6.2,
                FormattableString.Invariant($"E{i + 1:00}"));
        })];
    }

    /// <summary>
    /// Along a straight ray that passes at a distance d from the body, Δt = ε √(2π) σ exp(−d² / 2σ²) / v, in s.
    /// </summary>
    public static double Delay(EventOrigin origin, SensorSite site)
    {
        var path = StationPath.Predict(GlobalTimes.Ak135, GlobalPhase.P, origin, site)!;
        double slowness = GlobalTimes.Ak135.Arrival(GlobalPhase.P, origin.Depth ?? 0, path.Distance)!.Value.RayParameter;
        double across = slowness / GeoPoint.MetresPerDegree * MantleVelocity;
        var (east, north) = double.SinCosPi(path.BackAzimuth / 180);
        var (x, y) = new LocalMap(path.Point).Project(Centre);
        Point3 body = new(x, y, Depth), down = new(across * east, across * north, Math.Sqrt(1 - across * across));
        double miss = (body - body.Dot(down) * down).Length / Width;
        return Strength * Math.Sqrt(2 * Math.PI) * Width * Math.Exp(-miss * miss / 2) / MantleVelocity;
    }

    /// <summary>
    /// The vertical traces of one event. Its pulse is a few overlapping bursts, different for every earthquake.
    /// </summary>
    public static IEnumerable<Trace> Record(EventOrigin origin, int number, long seed)
    {
        var random = new RandomStream(seed, number + 1);
        (double Start, double Size, double Hertz)[] bursts =
            [.. Enumerable.Range(0, 3).Select(i => (1.3 * i, random.Uniform(0.5, 1) / (i + 1), random.Uniform(0.3, 0.8)))];
        double Pulse(double time) => bursts.Sum(burst => time - burst.Start is > 0 and < 15 and var age
            ? burst.Size * age * Math.Exp(1 - 1.5 * age) * double.SinPi(2 * burst.Hertz * age)
            : 0);

        foreach (var (index, (name, site)) in Stations.Index())
        {
            double predicted = StationPath.Predict(GlobalTimes.Ak135, GlobalPhase.P, origin, site)!.Time;
            double start = Math.Round(predicted - Lead), arrival = predicted + Delay(origin, site);
            double gain = (index, number) switch { (Dead, 0) => 0, (Reversed, >= EventCount / 2) => -1, _ => 1 };
            float[] counts = [.. Enumerable.Range(0, (int)(Duration / Interval)).Select(i =>
                (float)Math.Round(1e4 * (gain * Pulse(start + i * Interval - arrival) + 0.04 * random.Normal())))];
            yield return new Trace(counts, Interval) { Delay = start, Id = new("XX", name, "", "BHZ"), Reference = origin.Time };
        }
    }
}
