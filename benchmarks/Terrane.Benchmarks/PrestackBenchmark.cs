using Terrane.Formats;
using Terrane.Numerics;
using Terrane.Reflection;
using Terrane.Waveforms;

namespace Terrane.Benchmarks;

internal sealed class PrestackBenchmark : IBenchmark
{
    public string Name => "prestack";

    public string Description =>
        "Pre-stack migration of 101 shots on one thread. Given a file, it saves one offset there for a peer.";

    public void Run(string[] arguments)
    {
        Trace[] line = [.. ReflectionLine.Shots(101)];
        var planes = new OffsetPlanes(line, StationIndex.Of(line));
        var migration = new PrestackMigration(new(VelocityField.Constant(2000)) { Angle = 40 });
        var context = RunContext.Default.Inner;
        double seconds = Measure.BestOf(2, () => migration.Stack(planes, context));
        Console.WriteLine(
            $"{planes.Offsets.Length} offsets of {planes.Places.Count} traces: {seconds:F2} s, "
            + $"{seconds / planes.Offsets.Length:F3} s each");
        if (arguments is not [var path])
            return;
        var moveout = new NormalMoveout(migration.Kirchhoff.Velocities) { Stretch = 3 };
        WaveformOutput.Write(path, (moveout with { Inverse = true })
            .Apply(planes.Flat(planes.Offsets[planes.Offsets.Length / 2], moveout, context)));
    }
}
