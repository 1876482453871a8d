namespace Terrane.Benchmarks;

/// <summary>Models, images and interprets a faulted line, and one ten times as long, with all their reports.</summary>
internal sealed class ReflectionScaleBenchmark : IBenchmark
{
    public string Name => "reflection-scale";

    public string Description => "synth, process, interpret and pick on a line of 50 shots and of 500. Arguments: [THREADS].";

    public void Run(string[] arguments)
    {
        string folder = Directory.CreateTempSubdirectory("terrane-").FullName;
        string In(string name) => Path.Combine(folder, name);
        string[][] commands =
        [
            ["synth", In("model.toml"), "-o", In("shots.sgy")],
            ["process", In("shots.sgy"), "-o", In("line.sgy")],
            ["interpret", In("line.sgy"), "--velocity", In("line-velocities.csv"), "-o", In("faults")],
            ["pick", In("shots.sgy"), "-o", In("picks.csv")],
        ];
        Console.WriteLine("command     shots   seconds   CPU (s)    MB");
        foreach (int shots in (int[])[50, 500])
        {
            File.WriteAllText(In("model.toml"), Model(shots));
            foreach (string[] command in commands)
            {
                var cost = CommandCost.Of([.. command, "--threads", arguments.FirstOrDefault("1"), "--force", "--quiet"]);
                Console.WriteLine($"{command[0],-10} {shots,6} {cost.Seconds,9:F1} {cost.Cpu,9:F1} {cost.Megabytes,5}");
            }
        }

        Directory.Delete(folder, recursive: true);
    }

    /// <summary>The fault example's slab at half the frequency, in tilted blocks, so that no two shots are alike.</summary>
    private static string Model(int shots)
    {
        string Blocks(int depth) => string.Join(", ", Enumerable.Range(-1, shots / 25 + 3)
            .Select(block => $"[{500 * block}, {depth}], [{500 * block + 500}, {depth + 20}]"));
        return $$"""
            layer = [
              { velocity = 1480 },
              { velocity = 5100, density = 2900, top = [{{Blocks(200)}}] },
              { velocity = 2460, density = 1200, top = [{{Blocks(500)}}] },
            ]

            [survey]
            sources = [0, {{20 * (shots - 1)}}, 20]
            offsets = [-300, 300, 5]
            aperture = 100
            frequency = 30
            wavelet = "minimum-phase"
            duration = 0.8
            sample_interval = "1ms"
            """;
    }
}
