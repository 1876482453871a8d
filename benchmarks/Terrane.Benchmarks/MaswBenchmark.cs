using Terrane.Earth;
using Terrane.Masw;
using Terrane.Numerics;
using Terrane.Synthetics;

namespace Terrane.Benchmarks;

/// <summary>The phase-shift image against the time stated for swprocess 0.3.0, and each stage of a line.</summary>
internal sealed class MaswBenchmark : IBenchmark
{
    private const double PeerSeconds = 0.5;

    public string Name => "masw";

    public string Description => "The phase-shift image, picking and inversion, on one core";

    public void Run(string[] arguments)
    {
        var shots = new RollAlongSurvey(Shots: 12, ShotSpacing: 2).Record(BeachSand.LayersAt, 1, RunContext.Default);
        var settings = new MaswSettings();
        var records = SpreadCutter.Cut(shots, settings, Console.Error.WriteLine);

        // One second of 1 ms samples has 96 frequencies in this band. The time includes the Fourier transforms.
        var velocities = Axis.Even(100, 499, 400);
        DispersionImage Image() =>
            DispersionImage.Of(new RecordSpectra(records[0], ImageMethod.PhaseShift, 5, 99), 99, velocities, 1000);
        double image = Measure.BestOf(2000, () => Image());
        Console.WriteLine($"Phase-shift image of {records[0].Traces.Count} channels, {Image().Frequencies.Count} frequencies and "
            + $"{velocities.Count} velocities: {1e3 * image:F2} ms, {PeerSeconds / image:F0}× swprocess's {PeerSeconds} s");

        double picking = Measure.BestOf(
            30, () => CurvePicker.Pick(new RecordSpectra(Conditioning.Apply(records[0], settings), settings.Image), settings));
        double whole = Measure.BestOf(5, () => MaswAnalysis.Run(shots, settings, new(new ThreadDistributor(1)))) / shots.Length;
        Console.WriteLine($"Each record: {1e3 * picking:F1} ms to pick, {1e3 * whole:F1} ms from gather to profile and corridor");
    }
}
