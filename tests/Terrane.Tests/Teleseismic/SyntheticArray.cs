using Terrane.Earth;
using Terrane.Numerics;
using Terrane.Teleseismic;
using Terrane.Traveltimes;
using Terrane.Waveforms;

namespace Terrane.Tests.Teleseismic;

/// <summary>A grid of stations with known delays, and a pulse that can be evaluated at any time.</summary>
internal static class SyntheticArray
{
    public const int Stations = 20;

    public static EventOrigin Origin(int day = 1) => new(5, 125, 100e3, Instant.From(new DateTime(2020, 3, day, 12, 0, 0)), 6.5);

    public static string Code(int station) => $"S{station:D2}";

    /// <summary>Astride the 180° meridian.</summary>
    public static SensorSite Site(int station) =>
        new(-38 + 0.5 * (station / 5), GeoPoint.WrapLongitude(179 + 0.5 * (station % 5)), 50 * station);

    /// <summary>They average zero.</summary>
    public static double Delay(int station) => 0.0617 * (station - (Stations - 1) / 2.0);

    /// <summary>A short wave train that begins at time zero.</summary>
    public static double Pulse(double time) =>
        time < 0 ? 0 : time * time * Math.Exp(-2 * time) * (Math.Sin(4 * time) + 0.6 * Math.Sin(7 * time + 1));

    public static Trace Sampled(Func<double, double> wave, double start, double duration, double interval) =>
        new([.. Enumerable.Range(0, (int)(duration / interval)).Select(i => (float)wave(start + i * interval))],
            interval)
        { Delay = start };

    /// <summary>Already lined up by the model.</summary>
    public static Teleseism Event(Func<int, double, double> wave, double noise = 0.002, int day = 1)
    {
        var recordings = Enumerable.Range(0, Stations).Select(station =>
        {
            var random = new RandomStream(day, station);
            var trace = Sampled(time => wave(station, time) + noise * random.Normal(), -40, 80, 0.05).BandPass(null, 2);
            return new Recording(
                Code(station), "", trace, StationPath.Predict(GlobalTimes.Ak135, GlobalPhase.P, Origin(day), Site(station)));
        });
        return new($"day {day}", Origin(day), GlobalPhase.P, [.. recordings]) { IsTimed = true };
    }
}
