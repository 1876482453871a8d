using Terrane.Formats;
using Terrane.Reflection;
using Terrane.Tests.Support;
using Terrane.Tests.Waveforms;
using Terrane.Waveforms;

namespace Terrane.Tests.Reflection;

/// <summary>One real gather, against what Seismic Unix made of it.</summary>
[Trait("Category", "Kernel")]
public sealed class ReferenceTests
{
    private static readonly VelocityField Velocities =
        new([new(0, 0.30, 2600), new(0, 0.92, 3200), new(0, 1.10, 3480), new(0, 1.46, 4080), new(0, 1.82, 4320)]);

    private static readonly SemblanceScan Scan = new([.. Enumerable.Range(0, 100).Select(k => 2000.0 + 40 * k)], 0.02);

    public static TheoryData<int> Widths => [512, 256, 128];

    [Theory]
    [MemberData(nameof(Widths))]
    public void DeconvolutionMatches(int bits)
    {
        Matches("spiking", new PredictionFilter(0.08).Apply(Read("input"), bits));
        Matches("predictive", new PredictionFilter(0.16) { Lag = 0.024 }.Apply(Read("input"), bits));
    }

    [Theory]
    [MemberData(nameof(Widths))]
    public void MoveoutAndStackMatch(int bits)
    {
        var flat = new NormalMoveout(Velocities).Apply(Read("input"), bits);
        Matches("nmo", flat);
        Matches("stack", [CmpStack.Of(flat)]);
    }

    [Theory]
    [MemberData(nameof(Widths))]
    public void SemblanceMatches(int bits)
    {
        var ours = Scan.Scan(700, Read("input"), bits);
        double misfit = Signals.Misfit(
            Read("semblance").SelectMany(trace => trace.Samples[30..200]),
            ours.Semblance.Chunk(ours.Times.Length).SelectMany(row => row[30..200]));
        Reflectors.Note($"semblance {misfit:P2}");

        // The reference does not say just where its window and mute begin, and a sample either way shows in noise.
        Assert.InRange(misfit, 0, 0.08);
    }

    [Fact]
    public void PicksFindTheThreePeaks()
    {
        var picks = VelocityPicker.Pick(Scan, 700, Read("input"));
        Reflectors.Note($"{string.Join(", ", picks.Select(pick => (Math.Round(pick.Time, 2), (int)pick.Velocity)))}");
        foreach (var (time, velocity) in new[] { (0.92, 3200), (1.10, 3480), (1.46, 4080) })
            Assert.Contains(
                picks, pick => Math.Abs(pick.Time / time - 1) < 0.03 && Math.Abs(pick.Velocity / velocity - 1) < 0.03);
        Assert.Empty(new VelocityFunction(picks).Impossible);
    }

    private static Trace[] Read(string name) =>
        [.. WaveformFile.Open(Checkout.Shared($"reference/reflection/{name}.su")).Traces()];

    private static void Matches(string name, IEnumerable<Trace> ours)
    {
        double misfit = Signals.Misfit(Read(name).SelectMany(trace => trace.Samples), ours.SelectMany(trace => trace.Samples));
        Reflectors.Note($"{name} {misfit:P3}");
        Assert.InRange(misfit, 0, 0.01);
    }
}
