using Terrane.Formats;
using Terrane.Numerics;
using Terrane.Tests.Masw;
using Terrane.Tests.Reflection;
using Terrane.Waveforms;

namespace Terrane.Tests.Workbench;

/// <summary>Small records with known answers, as files.</summary>
internal static class Surveys
{
    /// <summary>Through 500 m/s at the surface, gaining 60 m/s for each metre of depth.</summary>
    public static double FirstArrival(double offset) => Math.Asinh(60 * Math.Abs(offset) / 1000) / 30;

    /// <summary>Shots at 0, 24 and 48 m into 25 receivers, 2 m apart. The middle one may be late on its record.</summary>
    public static string Refraction(Scratch scratch, double late = 0)
    {
        var random = new RandomStream(1);
        return Write(scratch, "shots.sgy",
            from shot in Enumerable.Range(0, 3)
            from channel in Enumerable.Range(0, 25)
            let onset = FirstArrival(2 * channel - 24 * shot) + (shot == 1 ? late : 0)
            let samples = Enumerable.Range(0, 400).Select(i => i * 0.0005 - onset)
                .Select(t => (float)((t > 0 ? Math.Sin(400 * t) * Math.Exp(-60 * t) : 0) + 0.003 * random.Normal()))
            select new Trace([.. samples], 0.0005) { Record = shot + 1, Channel = channel + 1 }
                .Placed(new(24 * shot), new(2 * channel)));
    }

    public static string SurfaceWaves(Scratch scratch) => Write(scratch, "masw.sgy", Enumerable.Range(0, 2).SelectMany(shot =>
        SyntheticShots.Shot(SyntheticShots.Even.Select(x => x + 10 * shot), SyntheticShots.Soil, 10 * shot).Traces
            .Select(trace => trace with { Record = shot + 1 })));

    /// <summary>Three midpoint gathers, with reflections at 0.4 s and 1,800 m/s, and at 0.8 s and 2,400 m/s.</summary>
    public static string Midpoints(Scratch scratch) => Write(scratch, "cmp.sgy",
        from cdp in Enumerable.Range(1, 3)
        from k in Enumerable.Range(1, 24)
        let times = new[] { (double.Hypot(0.4, 40 * k / 1800.0), 1.0), (double.Hypot(0.8, 40 * k / 2400.0), 1.0) }
        select (Reflectors.At(times, 300, 0.004, 25) with { Cdp = cdp, Record = k })
            .Placed(new(10 * cdp - 20 * k), new(10 * cdp + 20 * k)));

    /// <summary>Sixty traces. The reflector at 0.3 s steps down by 12 ms after the thirtieth.</summary>
    public static string Section(Scratch scratch) => Write(scratch, "section.sgy",
        from cdp in Enumerable.Range(1, 60)
        select (Reflectors.At([(cdp > 30 ? 0.312 : 0.3, 1)], 150, 0.004, 25) with { Cdp = cdp })
            .Placed(new(10 * cdp), new(10 * cdp)));

    public static string Write(Scratch scratch, string name, IEnumerable<Trace> traces)
    {
        WaveformOutput.Write(scratch.PathOf(name), [.. traces]);
        return scratch.PathOf(name);
    }

    /// <summary>A table's rows by their headings, read without the library. No cell may hold a comma.</summary>
    public static List<Dictionary<string, string>> Rows(string path) => File.ReadAllLines(path) is [var head, .. var lines]
        ? [.. lines.Select(line => head.Split(',').Zip(line.Split(',')).ToDictionary())]
        : [];

    public static List<Dictionary<string, string>> UsersRows(string path) => Rows(path).FindAll(row => row.ContainsValue("user"));

    public static double Number(this Dictionary<string, string> row, string heading) =>
        double.Parse(row[heading], System.Globalization.CultureInfo.InvariantCulture);
}
