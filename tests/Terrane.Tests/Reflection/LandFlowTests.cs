using Terrane.Formats;
using Terrane.Numerics;
using Terrane.Reflection;
using Terrane.Tests.Support;
using Terrane.Tests.Waveforms;
using Terrane.Waveforms;

namespace Terrane.Tests.Reflection;

/// <summary>The default flow on land, and the steps that it is made of.</summary>
public sealed class LandFlowTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(1)]
    [InlineData(0.1)]
    public void ALevelReflectorComesOutLevelAtAnySpeedOfGround(double scale)
    {
        var line = new LandLine(scale);
        WaveformOutput.Write(scratch.PathOf("shots.sgy"), line.Shots());
        var found = TerraneCommand.Run("process", scratch.PathOf("shots.sgy"), "-o", scratch.PathOf("line.sgy"), "--no-report",
            "--json").Json;
        Assert.Equal(1, (int)found["reversed_receivers"]!);
        Assert.Equal(1, (double)found["replacement_velocity_m_s"]! / line.Rock, 0.03);
        Assert.Equal(1, (double)found["weathering_velocity_m_s"]! / line.Soil, 0.1);

        Trace[] section = [.. WaveformFile.Open(scratch.PathOf("line.sgy")).Traces()];
        double time = 2 * (section[0].Statics.Datum!.Value - line.Reflector) / line.Rock;
        double[] picks =
            [.. section[20..^20].Select(trace => Reflectors.Strongest(trace.Trim(time - 0.03, time + 0.03).Envelope()).Time)];
        Reflectors.Note($"{time} {picks.Min()} {picks.Max()}");
        Assert.InRange(picks.Max() - picks.Min(), 0, 0.004);
        Assert.Equal(time, picks.Average(), 0.008);
        Assert.Equal(1, VelocityPickFile.ReadField(scratch.PathOf("line-velocities.csv")).RmsAt(80, time) / line.Rock, 0.03);
        Assert.Single(section.Select(trace => ((SegyTraceHeader)trace.Native!).CoordinateScalar).Distinct());
        Assert.InRange(section[80].Fold, 5, 32);
    }

    [Fact]
    public void ResidualStaticsFindTheShiftsOfStationsAndNoneInNoise()
    {
        static double Late(int station) => 0.005 * Math.Sin(station * station);
        static Trace[] Line(Func<int, int, Trace> make) =>
        [
            .. from s in Enumerable.Range(0, 40)
               from r in Enumerable.Range(s, 24)
               orderby s + r
               select (make(s, r) with { Record = s + 1, Cdp = s + r + 1 }).Placed(new(20 * s), new(20 * r)),
        ];
        var method = new ResidualStatics(VelocityField.Constant(2000), 0.015);
        var line = Line((s, r) =>
            Reflectors.At([(double.Hypot(0.4, (r - s) / 100.0) + Late(s + 100) + Late(r), 1)], 300, 0.002, 30));
        var statics = method.Find(line, StationIndex.Of(line), RunContext.Default)!.Value.Statics;
        double[] left = [.. line.Select(trace => Reflectors.Strongest(statics.Apply(trace))
            .Time - double.Hypot(0.4, trace.Offset!.Value / 2000))];
        Assert.InRange(Statistics.RobustDeviation(left), 0, 0.001);

        var random = new RandomStream(3);
        line = Line((_, _) => new Trace([.. Enumerable.Range(0, 300).Select(_ => (float)random.Uniform(-1, 1))], 0.002)
            .BandPass(10, 60));
        Assert.Null(method.Find(line, StationIndex.Of(line), RunContext.Default));
    }

    [Fact]
    public void ResidualStaticsRaiseThePowerOfTheEastTexasStack()
    {
        const string Before = "{ op = 'gain', power = 1.5 }, { op = 'statics', velocity = 1700 }, "
            + "{ op = 'decon', length = '190ms', prewhitening = '1%' }, { op = 'mute', velocity = 1700, times = '71ms' }, "
            + "{ op = 'agc', window = '710ms' }, { op = 'bandpass', corners = [4, 8, 54, 73] }, { op = 'bin', sort = true }, "
            + "{ op = 'velan', range = [1300, 7000] }, ";
        double Power(string between)
        {
            TerraneCommand.Run(
                "process", Checkout.Shared("data/reflection/east-texas-land-line/shots.sgy"), "-o", scratch.PathOf("out.sgy"),
                    "--force",
                "--no-report", "--flow",
                    scratch.Write("flow.toml", $"step = [{Before}{between} {{ op = 'nmo' }}, {{ op = 'stack', power = 0 }}]"))
                .Succeeded();
            return WaveformFile.Open(scratch.PathOf("out.sgy")).Traces()
                .Sum(trace => trace.Samples.Sum(sample => (double)sample * sample));
        }

        double gain = Power("{ op = 'residual-statics' }, { op = 'velan', range = [1300, 7000] }, { op = 'residual-statics' },")
            / Power("");
        Reflectors.Note($"{gain}");
        Assert.InRange(gain, 1.4, 3);
    }

    [Fact]
    public void HumIsSubtractedAndTheSignalIsLeft()
    {
        var clean = Reflectors.At([(0.2, 5), (0.5, 1), (0.9, -1)], 600, 0.002, 45);
        var humming = clean with
        {
            Samples = [.. clean.Samples.Select((sample, i) =>
            sample + (float)Math.Sin(2 * Math.PI * 59.8 * 0.002 * i + 1))]
        };
        Assert.InRange(Signals.Misfit(clean.Samples, Hum.Remove(humming).Samples), 0, 0.1);
        Assert.Same(clean, Hum.Remove(clean));
    }

    [Fact]
    public void AliasedGroundRollIsSuppressedAndTheReflectionKept()
    {
        static Trace Reflection(int k) =>
            Reflectors.At([(double.Hypot(0.3, k / 100.0), 1)], 600, 0.002, 45) with { Offset = 20 * k };
        Trace[] shot = [.. Enumerable.Range(1, 24).Select(k => Reflection(k) with
        {
            Samples = [.. Reflection(k).Samples.Zip(Reflectors.At([(20 * k / 400.0, 10)], 600, 0.002, 12).Samples,
                (a, b) => a + b + 0.01f * MathF.Sin(a * 1e4f + k))],
        })];
        var cleaned = new GroundRollFilter(1000, 0.1).Apply(shot)[14];
        Assert.InRange(cleaned.Trim(0.65, 0.85).Peak(), 0, 0.5);
        Assert.Equal(1, cleaned.Trim(0.3, 0.37).Peak(), 0.15);
    }

    [Fact]
    public void StationsAreEvenedInStrengthAndWavelet()
    {
        // Every third receiver is twice as loud, and rings with an echo of a half after 20 ms.
        var random = new RandomStream(5);
        Trace[] line =
        [
            .. from s in Enumerable.Range(0, 12)
               from r in Enumerable.Range(0, 12)
               let white = Enumerable.Range(0, 1000).Select(_ => (float)random.Uniform(-1, 1)).ToArray()
               select new Trace([.. white.Select((value, i) => r % 3 > 0 ? value : 2 * value + (i < 10 ? 0 : white[i - 10]))],
                   0.002)
               {
                   Record = s + 1,
               }.Placed(new(10 * s), new(10 * r + 5)),
        ];
        var (stations, filter) = (StationIndex.Of(line), new PredictionFilter(0.08));
        var levels = SurfaceAmplitudes.Find(line, stations, _ => (0, 2), RunContext.Default);
        Assert.Equal(Math.Log(Math.Sqrt(5)), levels.Receivers[3] - levels.Receivers[4], 0.05);
        var wavelets = new SurfaceDeconvolution(line, stations, filter, RunContext.Default);
        Assert.Equal(0.4, filter.Autocorrelation(line[3]).Samples[10], 0.07);
        Assert.Equal(0, filter.Autocorrelation((filter with { Wavelet = wavelets.Autocorrelation }).Apply([line[3]])[0])
            .Samples[10], 0.1);
    }

    [Fact]
    public void PredictionAcrossTracesKeepsCrossingDipsAndRemovesNoise()
    {
        var random = new RandomStream(2);
        Trace[] clean = [.. Enumerable.Range(0, 64)
            .Select(k => Reflectors.At([(0.2 + 0.002 * k, 1), (0.4 - 0.003 * k, 1)], 300, 0.002, 30))];
        Trace[] noisy = [.. clean.Select(trace =>
            trace with { Samples = [.. trace.Samples.Select(value => value + (float)random.Uniform(-0.3, 0.3))] })];
        double Misfit(IEnumerable<Trace> traces) =>
            Signals.Misfit(clean.SelectMany(trace => trace.Samples), traces.SelectMany(trace => trace.Samples));
        Assert.InRange(Misfit(new FxFilter(0.12).Apply(noisy, RunContext.Default)), 0, 0.5 * Misfit(noisy));
    }
}
