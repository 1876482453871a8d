using System.Text;
using Terrane.Formats;
using Terrane.Numerics;
using Terrane.Waveforms;
using Terrane.Workbench;

namespace Terrane.Benchmarks;

/// <summary>The server's share of opening and panning a large gather. The browser's drawing is not in it.</summary>
internal sealed class WorkbenchBenchmark : IBenchmark
{
    private const int Traces = 1000, Samples = 4000;

    public string Name => "workbench";

    public string Description => "Opening and panning a gather of 1,000 traces; give a file name to keep it";

    public void Run(string[] arguments)
    {
        var scratch = Directory.CreateTempSubdirectory("terrane-");
        string file = arguments.FirstOrDefault() ?? Path.Combine(scratch.FullName, "gather.sgy");
        WaveformOutput.Write(file, Enumerable.Range(1, Traces).Select(TraceAt));

        ShotStore Read() => new(WaveformFile.Open(file).Gathers(), stacksRepeats: true);
        Desk Open() => new("", [new GatherView(Read, Path.Combine(scratch.FullName, "picks.csv"), null)], null);
        double opening = Measure.BestOf(3, () =>
        {
            using var fresh = Open();
            Ask(fresh, "show");
            Ask(fresh, "traces");
        });

        using var desk = Open();
        int bytes = Ask(desk, "traces");
        double panning = Measure.BestOf(20, () => Ask(desk, "traces"));
        Console.WriteLine($"{Traces} traces of {Samples} samples: {1e3 * opening:F0} ms from the file to the first picture, and "
            + $"{1e3 * panning:F0} ms for each later one of {bytes / 1e6:F1} MB");
        scratch.Delete(recursive: true);
    }

    private static Trace TraceAt(int channel)
    {
        var random = new RandomStream(1, channel);
        var samples = Enumerable.Range(0, Samples).Select(i => 0.001 * i - double.Hypot(0.3, channel / 400.0))
            .Select(time => (float)((time > 0 ? Math.Sin(90 * time) * Math.Exp(-4 * time) : 0) + 0.05 * random.Normal()));
        return new Trace([.. samples], 0.001) { Channel = channel }.Placed(new(0), new(10 * channel));
    }

    private static int Ask(Desk desk, string name)
    {
        var reply = desk.Answer(name, """
            {"view": 0, "item": 0, "left": 0, "right": 10000, "top": 0, "bottom": 4, "most": 1400, "rows": 700, "gain": 1}
            """u8.ToArray());
        return reply.Status == 200 ? reply.Body.Length : throw new InvalidOperationException(Encoding.UTF8.GetString(reply.Body));
    }
}
