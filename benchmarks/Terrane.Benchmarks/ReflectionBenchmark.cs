using System.Globalization;
using Terrane.Cli;
using Terrane.Formats;

namespace Terrane.Benchmarks;

/// <summary>Runs the command itself, from file to file, against times that Seismic Unix took for the same work.</summary>
internal sealed class ReflectionBenchmark : IBenchmark
{
    /// <summary>Seconds of CPU for Seismic Unix of September 2024 on one core of an AMD EPYC (Zen 5), for 101 shots.</summary>
    private const double PeerStack = 8.8, PeerMigration = 50;

    private const string Stacking = """
        step = [
          { op = "bandpass", corners = [5, 10, 80, 90] },
          { op = "decon", length = "80ms" },
          { op = "agc", window = "250ms" },
          { op = "sort" },
          { op = "velan", range = [1400, 3380], count = 100, every = 10, supergather = 1 },
          { op = "nmo" },
          { op = "stack" },
        ]
        """;

    private const string Migration =
        """step = [{ op = "migrate", times = [0.2, 1.4], velocities = [1600, 2800], aperture = "40deg" }]""";

    public string Name => "reflection";

    public string Description =>
        "Shots to stack, Kirchhoff migration and finite differences, on one core. Arguments: [SHOTS [FOLDER]].";

    public void Run(string[] arguments)
    {
        int shots = arguments.Length > 0 ? int.Parse(arguments[0], CultureInfo.InvariantCulture) : 101;
        string folder = (arguments.Length > 1 ? Directory.CreateDirectory(arguments[1])
            : Directory.CreateTempSubdirectory("terrane-")).FullName;
        string In(string name) => Path.Combine(folder, name);
        WaveformOutput.Write(In("shots.sgy"), ReflectionLine.Shots(shots));
        File.WriteAllText(In("stack.toml"), Stacking);
        File.WriteAllText(In("migrate.toml"), Migration);

        Console.WriteLine($"{shots} x 201 traces of 1,500 samples\nwork                CPU (s)   times Seismic Unix");
        foreach (var (work, input, flow, peer) in new[] { ("shots to stack", "shots", "stack", PeerStack),
            ("migration", "stack", "migrate", PeerMigration) })
        {
            string[] command = ["process", In($"{input}.sgy"), "--flow", In($"{flow}.toml"), "-o", In($"{flow}.sgy"), "--threads",
                "1", "--no-report", "--force", "--quiet"];
            double seconds = Enumerable.Range(0, shots > 200 ? 1 : 3).Min(_ => Cpu(() => Invoke(command)));
            Console.WriteLine($"{work,-18} {seconds,8:F2} {(shots == 101 ? $"{peer / seconds:F1}" : ""),10}");
        }

        Console.WriteLine($"peak memory: {System.Diagnostics.Process.GetCurrentProcess().PeakWorkingSet64 >> 20} MB");
        if (arguments.Length < 2)
            Directory.Delete(folder, recursive: true);
    }

    private static void Invoke(string[] command)
    {
        if (App.Run(command, new Terminal(TextWriter.Null, Console.Error, interactive: false), default, new Catalogue()) != 0)
            throw new InvalidOperationException("The command failed.");
    }

    private static double Cpu(Action action)
    {
        var before = Environment.CpuUsage.TotalTime;
        action();
        return (Environment.CpuUsage.TotalTime - before).TotalSeconds;
    }
}
