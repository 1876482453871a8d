using Terrane.Cli;
using Terrane.Earth;
using Terrane.Formats;
using Terrane.Numerics;
using Terrane.SurfaceWaves;
using Terrane.Synthetics;

namespace Terrane.Benchmarks;

/// <summary>Each command of the MASW and Antarctic examples, with its report, at their size and at ten times that.</summary>
internal sealed class SurfaceWaveScaleBenchmark : IBenchmark
{
    private string folder = "", threads = "";

    public string Name => "surface-wave-scale";

    public string Description => "Surface-wave commands at two sizes. Arguments: [masw|measure|map|invert|globe]... [THREADS].";

    public void Run(string[] arguments)
    {
        folder = Directory.CreateTempSubdirectory("terrane-").FullName;
        threads = arguments.LastOrDefault(argument => argument.All(char.IsAsciiDigit)) ?? "1";
        bool Wants(string part) => arguments.Contains(part) || arguments.All(argument => argument == threads);
        Console.WriteLine($"{"work",-44}{"seconds",9}{"CPU (s)",9}{"MB",6}");
        foreach (int scale in (int[])[1, 10])
        {
            if (Wants("masw"))
                Masw(73 * scale);
            if (Wants("measure"))
                Records(200 * scale);
            if (Wants("map") || (Wants("invert") && scale == 1))
                Maps(scale);
        }

        foreach (string spacing in Wants("invert") ? ["3deg", "1deg"] : Array.Empty<string>())
            Time($"invert, {spacing}", "dispersion", "invert", In("maps-1"), "--model", In("crust.csv"), "--spacing", spacing);
        if (Wants("globe"))
            Globe(100_000);
        Directory.Delete(folder, recursive: true);
    }

    private string In(string name) => Path.Combine(folder, name);

    private void Time(string title, params string[] command)
    {
        string[] output = command.Contains("-o") ? [] : ["-o", In("out")];
        var cost = CommandCost.Of([.. command, .. output, "--threads", threads, "--force", "--quiet"]);
        Console.WriteLine($"{title,-44}{cost.Seconds,9:F1}{cost.Cpu,9:F1}{cost.Megabytes,6}");
    }

    private void Masw(int count)
    {
        var shots = new RollAlongSurvey(count, 2).Record(x => BeachSand.LayersAt(x % 174), 1, RunContext.Default);
        WaveformOutput.Write(In("line.sgy"), shots.SelectMany(shot => shot.Traces));
        Time($"masw, {count} shots", "masw", In("line.sgy"));
    }

    private void Records(int count)
    {
        Directory.CreateDirectory(In("records"));
        foreach (var trace in new AntarcticSurvey(1, RunContext.Default, stationCount: count).Seismograms(count))
            WaveformOutput.Write(In($"records/{trace.Id!.Station}.sac"), [trace]);
        Time($"measure, {count} seismograms", "dispersion", "measure", In("records"));
    }

    private void Maps(int scale)
    {
        var survey = new AntarcticSurvey(1, RunContext.Default, (int)(48 * Math.Sqrt(scale)), (int)(70 * Math.Sqrt(scale)));
        var paths = survey.Paths(RunContext.Default);
        PathFile.ToTable(paths, Unit.KilometrePerSecond).Write(In("paths.csv"));
        AntarcticaExample.GuessedCrusts().Write(In("crust.csv"));
        Time($"measure, clustering {paths.Count} paths", "dispersion", "measure", In("paths.csv"));
        Time($"map, 38 maps of {paths.Count} paths",
            "dispersion", "map", In("paths.csv"), "--model", In("crust.csv"), "--spacing", "3deg", "-o", In($"maps-{scale}"));
    }

    /// <summary>One period of a global data set, across anomalies some 2,000 km wide.</summary>
    private void Globe(int count)
    {
        var random = new RandomStream(1);
        GeoPoint[] Places(int places) => [.. Enumerable.Range(0, places)
            .Select(_ => new GeoPoint(180 * double.AsinPi(random.Uniform(-1, 1)), random.Uniform(-180, 180)))];
        static double Slowness(GeoPoint at) =>
            (1 + 0.04 * Math.Sin(9 * at.Vector.X) * Math.Sin(11 * at.Vector.Y) * Math.Cos(7 * at.Vector.Z)) / 4000;

        GeoPoint[] stations = Places(250);
        List<PathVelocity> paths = [.. Places(count / stations.Length)
            .SelectMany(_ => stations, (a, b) => new PathVelocity(a.Latitude, a.Longitude, b.Latitude, b.Longitude, 50, 1))
            .Where(path => path.HasGreatCircle)
            .Select(path => path with { Velocity = 1 / path.Track(2).Average(Slowness) + 15 * random.Normal() })];
        PathFile.ToTable(paths, Unit.KilometrePerSecond).Write(In("globe.csv"));
        Time($"map, the globe at 2deg from {paths.Count} paths", "dispersion", "map", In("globe.csv"), "--spacing", "2deg");
    }
}
