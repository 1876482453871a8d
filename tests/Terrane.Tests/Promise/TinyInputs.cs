using Terrane.Earth;
using Terrane.Formats;
using Terrane.Tests.Masw;
using Terrane.Tests.Reflection;
using Terrane.Tests.Teleseismic;
using Terrane.Tests.Tomography;
using Terrane.Traveltimes;
using Terrane.Waveforms;

namespace Terrane.Tests.Promise;

/// <summary>Makes the synthetic inputs of the stored studies: the least that gives every product.</summary>
internal static class TinyInputs
{
    public static void Write(Scratch scratch)
    {
        foreach (var (name, text) in Tables())
            scratch.Write($"inputs/{name}", text);
        foreach (var (name, traces) in Records())
        {
            bool isSegy = name.EndsWith(".sgy", StringComparison.Ordinal);
            WaveformOutput.Write(
                scratch.PathOf($"inputs/{name}"), isSegy ? traces.Select(Counts) : traces,
                new() { SampleFormat = isSegy ? SampleFormat.Int16 : null });
        }
    }

    private static Dictionary<string, string> Tables() => new()
    {
        ["start.csv"] = GradientSurveys.Model,
        ["picks.csv"] = GradientSurveys.Table(
            "source_x_m,source_depth_m,receiver_x_m,receiver_depth_m,time_s",
            from source in GradientSurveys.Steps(-1, 15, 4)
            from receiver in GradientSurveys.Steps(0, 4, 12)
            select new object[] { source, 0, receiver, 0, Math.Round(GradientSurveys.Time(Math.Abs(receiver - source)), 4) }),
        ["stations.csv"] = GradientSurveys.Table(
            "station,lat,lon,elevation_m",
            Enumerable.Range(0, 9).Select(k => new object[] { $"S{k}", k / 3 / 5.0, k % 3 / 5.0, 0 })),
        ["events.csv"] = GradientSurveys.Table(
            "event,lat,lon,depth_km", Enumerable.Range(0, 3).Select(k => new object[] { $"E{k}", (k + 1) / 10.0, 0.15, 6 + k })),
        ["arrivals.csv"] = GradientSurveys.Table(
            "event,station,phase,time_s",
            from quake in Enumerable.Range(0, 3)
            from station in Enumerable.Range(0, 9)
            let km = 111.2 * double.Hypot(station / 3 / 5.0 - (quake + 1) / 10.0, station % 3 / 5.0 - 0.15)
            select new object[] { $"E{quake}", $"S{station}", "P", Math.Round(double.Hypot(km, 6 + quake) / 5.6, 3) }),
        ["rays.csv"] =
            "phase,source_depth_km,source_lat,source_lon,receiver_lat,receiver_lon\nP,100,0,0,40,30\nS,10,0,0,-20,50\n",
        ["layers.csv"] = "thickness_m,vp_m_s,vs_m_s,density_kg_m3\n5,300,150,1800\n0,600,300,2000\n",
        ["paths.csv"] = GradientSurveys.Table(
            "source_lat,source_lon,receiver_lat,receiver_lon,period_s,velocity_km_s,kind",
            from period in GradientSurveys.Steps(10, 10, 4)
            from a in Enumerable.Range(0, 6)
            from b in Enumerable.Range(a + 1, 5 - a)
            let velocity = Math.Round(2.75 + 0.0006 * period * period + 0.004 * (a + b), 3)
            select new object[] { a / 3 * 4, a % 3 * 2, b / 3 * 4, b % 3 * 2, period, velocity, "group" }),
        ["wells.csv"] = "well,top,depth_m,cdp\nA,Sand,300,5\n",
        ["model.toml"] = """
            [[layer]]
            velocity = "1500m/s"

            [[layer]]
            velocity = "2500m/s"
            top = "100m"

            [survey]
            sources = 0
            offsets = [20, 100, 20]
            frequency = "20Hz"
            duration = "0.3s"

            """,
        ["flow.toml"] = """
            [[step]]
            op = "bandpass"
            corners = ["3Hz", "6Hz", "40Hz", "55Hz"]

            [[step]]
            op = "bin"
            sort = true

            [[step]]
            op = "velan"

            [[step]]
            op = "nmo"

            [[step]]
            op = "stack"

            [[step]]
            op = "migrate"

            """,
    };

    private static IEnumerable<(string Name, IEnumerable<Trace> Traces)> Records() =>
    [
        ("shots.sgy",
            from shot in Enumerable.Range(0, 3)
            from channel in Enumerable.Range(0, 13)
            let onset = GradientSurveys.Time(Math.Abs(4 * channel - 24 * shot))
            let trace = SyntheticArray.Sampled(t => t > onset ? Math.Sin(400 * (t - onset)) * Math.Exp(60 * (onset - t)) : 0,
                0, 0.1, 0.001)
            select (trace with { Record = shot + 1, Channel = channel + 1 }).Placed(new(24 * shot), new(4 * channel))),
        ("ground-roll.sgy", SyntheticShots.Shot(SyntheticShots.Even, SyntheticShots.Soil).Traces
            .Select(trace => trace.Resample(0.004) with { Record = 1 })),
        ("line.sgy",
            from shot in Enumerable.Range(1, 6)
            from channel in Enumerable.Range(1, 12)
            let offset = 50.0 * channel
            let events = new[] { (double.Hypot(0.3, offset / 1800), 1.0), (double.Hypot(0.6, offset / 2400), 1.0) }
            let trace = Reflectors.At(events, 100, 0.008, 18)
            select (trace with { Record = shot, Channel = channel }).Placed(new(25 * shot), new(25 * shot + offset))),
        ("section.sgy",
            from cdp in Enumerable.Range(1, 40)
            select (Reflectors.At([(cdp > 20 ? 0.312 : 0.3, 1)], 110, 0.004, 25) with { Cdp = cdp })
                .Placed(new(10 * cdp), new(10 * cdp))),
        ("correlation.sac", [Correlation()]),
        .. Enumerable.Range(0, 4).Select(station => ($"event/S{station}.sac", (IEnumerable<Trace>)[Teleseism(station)])),
    ];

    private static Trace Counts(Trace trace) => trace with
    {
        Samples = [.. trace.Samples.Select(value => MathF.Round(
        2000 * value / trace.Samples.Max(MathF.Abs)))]
    };

    /// <summary>A sum of cosines with a phase velocity that rises from 3 to 3.8 km/s, over 4° of the equator.</summary>
    private static Trace Correlation() => SyntheticArray.Sampled(
        time => GradientSurveys.Steps(0.01, 0.0005, 400).Sum(hertz => Math.Sin(Math.PI * (hertz - 0.01) / 0.2)
            * Math.Cos(Math.Tau * hertz * (time - 445 / (3 + 0.8 * Math.Exp(-15 * hertz))))),
        0, 700, 1) with
    {
        Reference = SyntheticArray.Origin().Time,
        Id = new("XX", "B", "", "LHZ"),
        Event = new(0, 0),
        Site = new(0, 4),
    };

    private static Trace Teleseism(int station)
    {
        var (origin, site) = (SyntheticArray.Origin(), SyntheticArray.Site(station));
        double distance = new GeoPoint(origin.Latitude, origin.Longitude).DistanceTo(new(site.Latitude, site.Longitude));
        double arrival = GlobalTimes.Ak135.Arrival("P", origin.Depth!.Value, distance)!.Value.Time;
        return SyntheticArray.Sampled(time => SyntheticArray.Pulse(time - arrival - 0.1 * station), arrival - 40, 80, 0.125) with
        {
            Reference = origin.Time,
            OriginTime = 0,
            Id = new("XX", SyntheticArray.Code(station), "", "BHZ"),
            Event = origin,
            Site = site,
        };
    }
}
