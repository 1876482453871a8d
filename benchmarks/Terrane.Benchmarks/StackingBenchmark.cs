using Terrane.Formats;
using Terrane.Numerics;
using Terrane.Teleseismic;

namespace Terrane.Benchmarks;

internal sealed class StackingBenchmark : IBenchmark
{
    public string Name => "stacking";

    public string Description => "Adaptive stacking of the given files or folder, on one thread.";

    public void Run(string[] arguments)
    {
        if (arguments.Length == 0)
        {
            Console.WriteLine("Give SAC or tcas files, or a folder of them.");
            return;
        }

        const int Runs = 30;
        var context = new RunContext(new ThreadDistributor(1));
        var settings = new StackSettings();
        List<Teleseism> Read()
        {
            var files = new TeleseismFiles(null);
            files.Add(arguments.SelectMany(path => Directory.Exists(path) ? Directory.GetFiles(path) : [path]));
            return files.Cut(settings, context).Events;
        }

        var events = Read();
        Console.WriteLine($"{events.Count} events, {events.Sum(teleseism => teleseism.Recordings.Count)} traces");
        Console.WriteLine($"read and filter: {1e3 * Measure.BestOf(Runs, () => Read()):F1} ms");
        Console.WriteLine(
            $"stack:           {1e3 * Measure.BestOf(Runs, () => AdaptiveStacking.Run(events, settings, context)):F1} ms");
    }
}
