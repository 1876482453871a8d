using Terrane.Formats;
using Terrane.Tests.Support;
using Terrane.Tests.Waveforms;
using Terrane.Waveforms;

namespace Terrane.Tests.Reflection;

/// <summary>Modelling and processing as a user runs them.</summary>
public sealed class ReflectionFlowTests : IDisposable
{
    private const string Model = """
        [[layer]]
        velocity = "1800m/s"

        [[layer]]
        name = "rock"
        velocity = "2400m/s"
        top = [[0, 270], [600, 270], [600, 295], [1200, 295]]

        [survey]
        frequency = "25Hz"
        duration = "0.6s"

        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void ModelledShotsGoThroughTheDefaultFlowToTheirThrow()
    {
        string shots =
            Synth(Model + "sources = [100, 1100, 40]\noffsets = [-300, 300, 20]\naperture = 50\nwavelet = \"minimum-phase\"");
        var middle = Read(shots)[13 * 31];
        Assert.Equal((14, 1, 620, 320, -300, 53),
            (middle.Record, middle.Channel, middle.Source!.Value.X, middle.Receiver!.Value.X, middle.Offset!.Value, middle.Cdp));
        Assert.Contains("top of rock,primary", File.ReadAllText(scratch.PathOf("shots-events.csv")));

        string image = scratch.PathOf("image.sgy"), again = scratch.PathOf("again.sgy"),
        picks = scratch.PathOf("image-velocities.csv");
        TerraneCommand.Run("process", shots, "-o", image).Succeeded();
        Assert.Equal(1800, VelocityPickFile.ReadField(picks).RmsAt(30, 0.3), 70.0);
        TerraneCommand.Run("process", shots, "--flow", scratch.PathOf("image-flow.toml"), "-o", again, "--threads", "1",
            "--no-report").Succeeded();
        Assert.Equal(Read(image).SelectMany(trace => trace.Samples), Read(again).SelectMany(trace => trace.Samples));

        string seeds = scratch.Write("seeds.csv", "distance_m,time_s\n350,0.31\n850,0.338\n");
        var found = TerraneCommand.Run(
            "interpret", image, "--velocity", picks, "--seeds", seeds, "-o", scratch.PathOf("out"), "--json", "--no-report").Json;
        var cut = found["throws"]!.AsArray().MinBy(one => Math.Abs((double)one!["distance_m"]! - 600))!;
        Assert.Equal(600, (double)cut["distance_m"]!, 40.0);
        Assert.Equal(25, (double)cut["throw_m"]!, 3.0);
    }

    [Fact]
    public void AGriddedModelRecordsAsItsLayersDo()
    {
        const string Survey = "[survey]\nfrequency = 20\nduration = 0.5\nsources = 0\nreceivers = [100, 300, 100]\n";
        scratch.Write("grid.csv", "thickness_m,vp_m_s\n203,1800\n0,2400\n");
        var gridded = Read(Synth("grid = \"grid.csv\"\nfree_surface = true\n" + Survey));
        var layered = Read(
            Synth("free_surface = true\n[[layer]]\nvelocity = 1800\n[[layer]]\nvelocity = 2400\ntop = 203\n" + Survey));
        Assert.InRange(
            Signals.Misfit(layered.SelectMany(trace => trace.Samples), gridded.SelectMany(trace => trace.Samples)), 0, 0.01);
    }

    [Theory]
    [InlineData("sources = [0, 100]", "line 12", "a first, a last and a step")]
    [InlineData("sources = 0\nsample_interval = 1", "line 13", "four samples")]
    [InlineData("sources = 0\nrecievers = 5", "line 13", "receivers")]
    [InlineData("sources = [0, \"4000km\", \"1000km\"]", "model.toml", "the limit is")]
    [InlineData("sources = 0\n[[polygon]]\nvelocity = 3\npoints = [0, 0, 1, 1, 2, 0]", "line 14", "out of range")]
    public void BadModelsAreRefused(string rest, string place, string cause) =>
        TerraneCommand.Run("synth", scratch.Write("model.toml", Model + rest), "-o", scratch.PathOf("shots.sgy"))
            .Refused(place, cause);

    [Theory]
    [InlineData("bandpass", 0.02, "{ op = 'bandpass', corners = ['10Hz', '15Hz', '50Hz', '60Hz'] }")]
    [InlineData("predictive", 0.01, "{ op = 'decon', lag = '24ms', length = '160ms' }")]
    [InlineData("agc", 0.01, "{ op = 'agc', window = '0.5s' }")]
    [InlineData("stack", 0.01,
        "{ op = 'nmo', times = [0.3, 0.92, 1.1, 1.46, 1.82], velocities = [2600, 3200, 3480, 4080, 4320] }, { op = 'stack' }")]
    public void FlowsMatchSeismicUnix(string name, double tolerance, string steps)
    {
        var ours = Process(Checkout.Shared("data/reflection/cdp700.su"), steps);
        double misfit = Signals.Misfit(
            Read(Checkout.Shared($"reference/reflection/{name}.su")).SelectMany(trace => trace.Samples[1..]),
            ours.SelectMany(trace => trace.Samples[1..]));
        Reflectors.Note($"{name} {misfit:P3}");
        Assert.InRange(misfit, 0, tolerance);
    }

    [Fact]
    public void VelanWithNoKeysFindsTheThreePeaks()
    {
        Process(Checkout.Shared("data/reflection/cdp700.su"), "{ op = 'velan' }");
        var picks = VelocityPickFile.Read(scratch.PathOf("out-velocities.csv"));
        Reflectors.Note($"{string.Join(", ", picks.Select(pick => (pick.Time, pick.Velocity)))}");
        foreach (var (time, velocity) in new[] { (0.92, 3200), (1.10, 3480), (1.46, 4080) })
            Assert.Contains(
                picks, pick => Math.Abs(pick.Time / time - 1) < 0.03 && Math.Abs(pick.Velocity / velocity - 1) < 0.03);
    }

    [Theory]
    [InlineData("semblance")]
    [InlineData("cvs")]
    public void ScansAreStrongestAtTheTrueVelocity(string op)
    {
        var panels = Process(Shots(), $"{{ op = 'bin', sort = true }}, {{ op = '{op}', range = [1500, 2500], count = 11 }}");
        Assert.Equal(2000, panels.GroupBy(trace => trace.Offset)
            .MaxBy(panel => panel.Sum(trace => trace.Trim(0.297, 0.303).Samples.Sum()))!.Key);
    }

    [Fact]
    public void RefractionStaticsReplaceTheSlowLayer()
    {
        // Ten metres at 500 m/s become 2,000 m/s, at each end: 2 × (20 − 5) ms sooner.
        scratch.Write("weathering.csv", "thickness_m,vp_m_s\n10,500\n0,2000\n");
        var moved = Process(Shots(), "{ op = 'statics', model = 'weathering.csv', base = '-20m' }");
        Assert.Equal(0.27, Reflectors.Strongest(moved[0]).Time, 0.0003);
    }

    [Fact]
    public void RefractionStaticsFromATomographyUndoItsSlowCover()
    {
        // Under v = 500 + 60 z, the top 8 m take ln(980/500)/60 = 11.2 ms, and at 2,000 m/s they take 4 ms.
        PickFile.Write(scratch.PathOf("line.csv"), Tomography.Surveys.GradientLine());
        TerraneCommand.Run("tomo", "invert", scratch.PathOf("line.csv"), "-o", scratch.PathOf("tomo"), "--no-report").Succeeded();
        var moved = Process(Shots(), "{ op = 'statics', model = 'tomo', base = '-8m', velocity = '2km/s' }");
        Assert.Equal(0.3 - 2 * (Math.Log(980.0 / 500) / 60 - 0.004), Reflectors.Strongest(moved[24]).Time, 0.0007);
    }

    [Fact]
    public void CorrelationCollapsesASweepToItsArrivalTime()
    {
        static float Sweep(double t) => t is < 0 or > 2 ? 0 : (float)double.SinPi(2 * (10 * t + 17.5 * t * t));
        var samples = Enumerable.Range(0, 1500).Select(i => Sweep(0.002 * i - 0.4));
        WaveformOutput.Write(scratch.PathOf("raw.sgy"), [new Trace([.. samples], 0.002)]);
        var correlated = Process(scratch.PathOf("raw.sgy"), "{ op = 'correlate', sweep = [10, 80], length = '2s' }");
        Assert.Equal(0.4, Reflectors.Strongest(correlated[0]).Time, 0.001);
    }

    [Fact]
    public void TheRadialFilterRemovesGroundRollAndKeepsTheReflection()
    {
        Trace At(int channel, double roll) => (Reflectors.At(
            [(double.Hypot(0.3, 2 * channel / 2000.0), 1), (2 * channel / 300.0, roll)], 500, 0.002, 30) with
        { Record = 1, Channel = channel + 1 }).Placed(new(0), new(2 * channel));
        WaveformOutput.Write(scratch.PathOf("roll.sgy"), Enumerable.Range(0, 120).Select(channel => At(channel, 4)));

        // At 180 m the ground roll comes at 0.6 s, four times as strong as the reflection.
        var cleaned = Process(scratch.PathOf("roll.sgy"), "{ op = 'radial', velocities = [150, 600], cutoff = 6 }")[90];
        Assert.InRange(cleaned.Samples[280..320].Max(Math.Abs), 0, 0.4);
        Assert.Equal(double.Hypot(0.3, 0.09), Reflectors.Strongest(cleaned).Time, 0.002);
        Assert.Equal(1, cleaned.Samples.Max(), 0.2);
    }

    [Fact]
    public void TankRecordsAreScaledToTheField()
    {
        string tank = scratch.PathOf("tank.csv");
        WaveformOutput.Write(tank, Enumerable.Range(0, 4).Select(_ => Signals.Sine(500e3, 1000, 1e-7)));
        var field = Process(tank, "{ op = 'scale' }, { op = 'bandpass', corners = [20, 30, 70, 90] }", "--sample-interval",
            "0.1us", "--receiver-spacing", "1mm", "--source-offset", "2mm");
        Assert.Equal((0.001, 30), (field[1].Interval, field[1].Offset!.Value));
        Assert.Equal(1, Signals.Amplitude(field[1]), 0.02);
    }

    [Fact]
    public void ASectionGoesToDepth()
    {
        var depth = Process(
            Shots(),
            "{ op = 'bin', sort = true }, { op = 'nmo', velocity = '2km/s' }, { op = 'stack' }, "
                + "{ op = 'migrate' }, { op = 'depth' }");
        Assert.Equal(0.300, Reflectors.Strongest(depth[depth.Length / 2]).Time, 0.001);
    }

    [Theory]
    [InlineData("{ op = 'nmo' }", "no velocities")]
    [InlineData("{ op = 'nmo', velocity = 'picks.csv' }", "no such file")]
    [InlineData("{ op = 'nmo', velocity = 2.5 }", "out of range")]
    [InlineData("{ op = 'bin' }, { op = 'stack' }", "not in order of midpoint")]
    [InlineData("{ op = 'bin' }, { op = 'velan' }", "not in order of midpoint")]
    [InlineData("{ op = 'bin' }, { op = 'migrate', velocity = 2000 }", "Stack it first")]
    [InlineData("{ op = 'decon', length = 80 }", "with its unit")]
    [InlineData("{ op = 'statics' }", "velocity")]
    [InlineData("{ op = 'correlate' }", "one sweep")]
    public void BadFlowsAreRefused(string steps, string cause) => Run(Shots(), steps).Refused(cause);

    [Fact]
    public void TheLandShotIsCleanedWithoutItsFalseSourceHeight()
    {
        string output = scratch.PathOf("land.sgy");
        TerraneCommand.Run("process", Checkout.Shared("data/reflection/land_shot_3360.su"), "-o", output, "--no-report")
            .Succeeded();
        Assert.DoesNotContain("statics", File.ReadAllText(scratch.PathOf("land-flow.toml")));
        Assert.Equal(280, Read(output).Count(trace => trace.IsLive));
    }

    [Fact]
    public void TheLandShotsFirstBreaksAreNeverFasterThanItsBedrock()
    {
        string table = scratch.PathOf("picks.csv");
        TerraneCommand.Run("pick", Checkout.Shared("data/reflection/land_shot_3360.su"), "-o", table, "--no-report").Succeeded();
        double[] speeds =
        [
            .. from pick in PickFile.Read([table]).Picks
               let distance = double.Hypot(pick.Source.X - pick.Receiver.X, pick.Source.Y - pick.Receiver.Y)
               where distance > 500
               select distance / pick.Time,
        ];
        Assert.InRange(speeds.Length, 230, 280);
        Assert.All(speeds, speed => Assert.InRange(speed, 2500, 5800));
    }

    private static Trace[] Read(string path) => [.. WaveformFile.Open(path).Traces()];

    private string Synth(string model)
    {
        TerraneCommand.Run("synth", scratch.Write("model.toml", model), "-o", scratch.PathOf("shots.sgy"), "--force").Succeeded();
        return scratch.PathOf("shots.sgy");
    }

    /// <summary>
    /// One level reflector at 0.3 s under 2,000 m/s. The first trace has its source and receiver at the origin.
    /// </summary>
    private string Shots()
    {
        WaveformOutput.Write(
            scratch.PathOf("in.sgy"),
            from shot in Enumerable.Range(0, 30)
            from channel in Enumerable.Range(0, 24)
            select (Reflectors.At([(double.Hypot(0.3, 20 * channel / 2000.0), 1)], 250, 0.002, 30) with
            {
                Record = shot + 1,
                Channel = channel + 1
            })
                .Placed(new(20 * shot), new(20 * (shot + channel))));
        return scratch.PathOf("in.sgy");
    }

    private CommandResult Run(string input, string steps, params string[] options) => TerraneCommand.Run(
        ["process", input, "--flow", scratch.Write("flow.toml", $"step = [{steps}]"), "-o", scratch.PathOf("out.sgy"),
            "--no-report", .. options]);

    private Trace[] Process(string input, string steps, params string[] options)
    {
        Run(input, steps, options).Succeeded();
        return Read(scratch.PathOf("out.sgy"));
    }
}
