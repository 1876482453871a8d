using Terrane.Numerics;
using Terrane.Traveltimes;

namespace Terrane.Benchmarks;

internal sealed class GlobalTimesBenchmark : IBenchmark
{
    public string Name => "global-times";

    public string Description => "ak135 times: single rays, and tables for the boundary of a regional model.";

    public void Run(string[] arguments)
    {
        const int Points = 20_000;
        var random = new RandomStream(1);
        Console.WriteLine(
            $"first arrival, with set-up: {1e3 * Measure.BestOf(1, () => GlobalTimes.Ak135.Arrival("P", 0, 50)):F0} ms");
        double single = Measure.BestOf(300, () => GlobalTimes.Ak135.Arrival("P", random.Uniform(10e3, 600e3), 50));
        Console.WriteLine($"one ray from a new depth: {1e6 * single:F0} µs");
        Console.WriteLine("distance   table (ms)   look-up (ns)");
        foreach (double nearest in (double[])[5, 16, 25, 35, 60, 85, 100])
        {
            ArrivalTable Build() => GlobalTimes.Ak135.Table(GlobalPhase.P, 33e3, nearest, nearest + 8, -2e3, 700e3);
            var table = Build();
            var points = Enumerable.Range(0, Points).Select(_ => (nearest + random.Uniform(0, 8), random.Uniform(-2e3, 700e3)))
                .ToArray();
            double lookUp = Measure.BestOf(5, () => Array.ForEach(points, point => table.At(point.Item1, point.Item2)));
            Console.WriteLine(
                $"{nearest,4}-{nearest + 8}°  {1e3 * Measure.BestOf(20, () => Build()),8:F2} {1e9 * lookUp / Points,14:F0}");
        }
    }
}
