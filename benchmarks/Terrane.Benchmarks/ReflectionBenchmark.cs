using System.Globalization;
using Terrane.Cli;
using Terrane.Formats;

namespace Terrane.Benchmarks;

/// <summary>Runs the command from file to file, beside Seismic Unix if that is on the path, or else its stated times.</summary>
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

    public string Description => "Shots to stack and Kirchhoff migration, on one core. Arguments: [SHOTS [FOLDER]].";

    public void Run(string[] arguments)
    {
        int shots = arguments.Length > 0 ? int.Parse(arguments[0], CultureInfo.InvariantCulture) : 101;
        string folder = (arguments.Length > 1 ? Directory.CreateDirectory(arguments[1])
            : Directory.CreateTempSubdirectory("terrane-")).FullName;
        string In(string name) => Path.Combine(folder, name);
        WaveformOutput.Write(In("shots.su"), ReflectionLine.Shots(shots));
        File.WriteAllText(In("stack.toml"), Stacking);
        File.WriteAllText(In("migrate.toml"), Migration);

        Console.WriteLine($"{shots} x 201 traces of 1,500 samples; seconds of CPU");
        Console.WriteLine("work            Seismic Unix           warm  ratio   whole command  ratio    MB");
        foreach (var (work, input, flow, stated) in new[]
            { ("shots to stack", "shots", "stack", PeerStack), ("migration", "stack", "migrate", PeerMigration) })
        {
            string[] command = ["process", In($"{input}.su"), "--flow", In($"{flow}.toml"), "-o", In($"{flow}.su"), "--threads",
                "1", "--no-report", "--force", "--quiet"];
            int runs = shots > 200 ? 1 : 4;
            double warm = Enumerable.Range(0, runs).Min(_ => Cpu(() => Invoke(command)));
            var whole = Enumerable.Range(0, runs).Select(_ => CommandCost.Of(command)).MinBy(cost => cost.Cpu)!;
            var (peer, source) = Measure.Peer("seismic_unix.py", folder, flow) is { } text
                ? (double.Parse(text, CultureInfo.InvariantCulture), "measured")
                : (shots == 101 ? stated : double.NaN, "stated");
            Console.WriteLine(
                $"{work,-14} {peer,7:F1} {source,-9} {warm,10:F2} {peer / warm,6:F1} {whole.Cpu,15:F2} {peer / whole.Cpu,6:F1} "
                + $"{whole.Megabytes,5}");
        }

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
