using System.Globalization;
using Terrane.Formats;
using Terrane.Tests.Support;
using Terrane.Waveforms;

namespace Terrane.Tests.Waveforms;

public sealed class ProcessCommandTests : IDisposable
{
    private readonly Scratch scratch = new();

    /// <summary>Three shots of 50 channels, 10 m apart; the first and the last are at one place.</summary>
    private readonly List<Trace> line =
    [
        .. from record in Enumerable.Range(1, 3)
           from channel in Enumerable.Range(1, 50)
           let source = record == 2 ? 10 : 0
           select (Signals.Noise(200, 0.002, 100 * record + channel) with { Record = record, Channel = channel, Cdp =
               channel + source / 10 })
               .Placed(new(source), new(10 * channel)),
    ];

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void AFlowDoesWhatTheLibraryDoesAndRecordsItself()
    {
        const string Flow = """
            op = "detrend"
            op = "taper"; length = "20ms"
            op = "bandpass"; corners = ["5Hz", "10Hz", "80Hz", "90Hz"]
            op = "butterworth"; high = 60; zero_phase = false
            op = "resample"; interval = "4ms"
            op = "agc"; window = "100ms"
            op = "mute"; velocity = "2km/s"; ramp = 0
            op = "envelope"
            op = "trim"; start = "40ms"; end = 0.3
            """;
        var expected = new FourCorner(5, 10, 80, 90).ToFilter().Apply(line.Select(trace => trace.Detrend().Taper(0.05)))
            .Select(trace =>
            trace.BandPass(null, 60, zeroPhase: false).Resample(0.004).Agc(0.1).MuteTop(trace.Offset!.Value / 2000).Envelope()
                .Trim(0.04, 0.3));
        var alone = Process(Flow, "--threads", "1");
        Assert.InRange(
            Signals.Misfit(expected.SelectMany(trace => trace.Samples), alone.SelectMany(trace => trace.Samples)), 0, 1e-5);
        Assert.Equal((150, 66, 0.04), (alone.Count, alone[0].Length, alone[0].Delay));
        Assert.Equal(alone.Select(trace => trace.Samples), Process(Flow, "--threads", "3").Select(trace => trace.Samples));
        Assert.Contains(
            "3. bandpass corners=5Hz,10Hz,80Hz,90Hz",
            TerraneCommand.Run("info", scratch.PathOf("out.sgy"), "--show-headers").Output);
    }

    [Fact]
    public void TracesAreSelectedKilledReversedAndSorted()
    {
        var traces = Process("""
            op = "select"; records = "1-2"; offsets = ["20m", "40m"]
            op = "kill"; channels = [3]
            op = "reverse"; records = 2
            op = "sort"; by = ["cdp", "record"]
            """);
        Assert.Equal([(1, 2), (1, 3), (1, 4), (2, 3), (2, 4), (2, 5)], traces.Select(trace => (trace.Record, trace.Channel)));
        Assert.Equal([true, false, true, false, true, true], traces.Select(trace => trace.IsLive));
        Assert.Equal(-line[54].Samples[7], traces[^1].Samples[7]);
    }

    [Fact]
    public void RepeatsAreStackedWhereverTheyLie()
    {
        var traces = Process("op = \"vertical_stack\"");
        Assert.Equal((100, 2, line[0].Samples[3] + line[100].Samples[3]), (traces.Count, traces[0].Blows, traces[0].Samples[3]));
    }

    [Fact]
    public void GainsAndNotchesHaveTheirStatedSize()
    {
        line[0] = line[0] with
        {
            Samples = Signals.Of(t =>
            double.SinPi(2 * 50 * t) + double.SinPi(2 * 20 * t), 200, 0.002).Samples
        };
        Assert.Equal(line[1].Samples[100] * 0.04, Process("op = \"gain\"")[1].Samples[100], 1e-7);
        Assert.Equal(200, Process("op = \"balance\"")[1].Samples.Sum(x => x * x), 1e-3);
        Assert.Equal(1, Signals.Amplitude(Process("op = \"notch\"; frequency = 50; width = 20")[0]), 0.01);
    }

    [Theory]
    [InlineData("op = \"bandpas\"", "line 2", "Did you mean 'bandpass'")]
    [InlineData("op = \"agc\"; windw = 1", "line 3", "Did you mean 'window'")]
    [InlineData("op = \"agc\"; window = \"5m\"", "line 3", "unit")]
    [InlineData("op = \"bandpass\"; corners = [9, 5, 80, 90]", "line 1", "rising order")]
    [InlineData("op = \"resample\"; rate = 50\nop = \"bandpass\"; corners = [30, 40]", "line 4", "25 Hz")]
    [InlineData("op = \"agc\"; try = \"window\"; values = [1, -1]", "line 4", "out of range")]
    [InlineData("op = \"select\"; records = 9", "out.sgy", "no traces")]
    [InlineData("op = \"remove-response\"; stations = \"none.xml\"", "none.xml", "no such file")]
    public void AFaultIsPlacedAndLeavesNothing(string flow, string place, string cause)
    {
        Run(flow).Refused(place, cause);
        Assert.Equal(["flow.toml", "in.sgy"], Directory.GetFileSystemEntries(scratch.Folder).Select(Path.GetFileName).Order());
    }

    [Fact]
    public void AStepDrawsItsEffectAndItsTrials()
    {
        var result = Run("op = \"agc\"; plot = true; try = \"window\"; values = [0.05, 0.2]\nop = \"spectrum\"").Succeeded();
        Assert.DoesNotContain("warning", result.Errors);
        Assert.Equal(4, File.ReadAllText(scratch.PathOf("out-report.html")).Split("image/png").Length);
    }

    [Fact]
    public void ResponseRemovalInAFlowMatchesObsPy()
    {
        string folder = Checkout.Shared("data/formats/response");
        string flow = WriteFlow(
            $"op = \"merge\"\nop = \"remove-response\"; stations = '{folder}'; corners = [0.002, 0.004, 0.2, 0.4]");
        TerraneCommand.Run("process", Path.Combine(folder, "*.mseed"), "--flow", flow, "-o", scratch.PathOf("v.sac")).Succeeded();
        var expected = File.ReadLines(Path.Combine(folder, "velocity.csv")).Skip(1)
            .Select(row => float.Parse(row.Split(',')[1], CultureInfo.InvariantCulture));
        var trace = WaveformFile.Open(scratch.PathOf("v.sac")).Traces().Single();
        Assert.InRange(Signals.Misfit(expected, trace.Samples), 0, 0.0005);
        Assert.Equal(47.8651, trace.Site!.Latitude);
    }

    [Fact]
    public void HorizontalsAreRotatedTowardTheirEvent()
    {
        // The event lies due east, so radial is west and transverse is north.
        var traces = "EZN".Select((component, i) => Signals.Noise(50, 1, i) with
        { Id = new("XX", "A", "", $"LH{component}"), Reference = new(0), Site = new(0, 10), Event = new(0, 50) }).ToList();
        WaveformOutput.Write(scratch.PathOf("in/a.sac"), traces);
        TerraneCommand.Run(
            "process", scratch.PathOf("in"), "--flow", WriteFlow("op = \"rotate\""), "-o", scratch.PathOf("a.mseed")).Succeeded();
        var turned = WaveformFile.Open(scratch.PathOf("a.mseed")).Traces().ToDictionary(trace => trace.Id!.Component);
        Assert.InRange(Signals.Misfit(traces[0].Scaled(-1).Samples, turned['R'].Samples), 0, 1e-6);
        Assert.InRange(Signals.Misfit(traces[2].Samples, turned['T'].Samples), 0, 1e-6);
        Assert.Equal(traces[1].Samples, turned['Z'].Samples);
    }

    [Fact]
    public void ASpoolOnDiskGivesBackWhatWentIn()
    {
        WaveformOutput.Write(scratch.PathOf("in.sgy"), line);
        List<Trace> traces = [.. WaveformFile.Open(scratch.PathOf("in.sgy"))
            .Traces(), Trace.FromExact([0.1], 1) with { Unit = "m" }];
        var sorted = TraceSpool.Sort(traces, [trace => -trace.Cdp], scratch.Folder, budget: 10_000).ToList();
        Assert.All(traces.OrderByDescending(trace => trace.Cdp).Zip(sorted), pair =>
        {
            var (given, back) = pair;
            Assert.Equal(given.Samples, back.Samples);
            Assert.Equal(given.Exact, back.Exact);
            Assert.Equal(given.Native?.Entries, back.Native?.Entries);
            Assert.Equal(given, back with { Samples = given.Samples, Exact = given.Exact, Native = given.Native });
        });
        Assert.Single(Directory.GetFiles(scratch.Folder));
    }

    /// <summary>One step to a line, with semicolons between its keys.</summary>
    private string WriteFlow(string steps) =>
        scratch.Write("flow.toml", string.Concat(steps.Split('\n').Select(step => $"[[step]]\n{step.Replace("; ", "\n")}\n")));

    private CommandResult Run(string steps, params string[] options)
    {
        WaveformOutput.Write(scratch.PathOf("in.sgy"), line);
        return TerraneCommand.Run(
            ["process", scratch.PathOf("in.sgy"), "--flow", WriteFlow(steps), "-o", scratch.PathOf("out.sgy"), "--force",
                .. options]);
    }

    private List<Trace> Process(string steps, params string[] options)
    {
        Run(steps, options).Succeeded();
        return [.. WaveformFile.Open(scratch.PathOf("out.sgy")).Traces()];
    }
}
