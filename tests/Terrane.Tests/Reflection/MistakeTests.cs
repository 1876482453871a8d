using Terrane.Formats;
using Terrane.Tests.Support;
using Terrane.Waveforms;

namespace Terrane.Tests.Reflection;

/// <summary>The slips that users make with units and signs. Each is refused or warned of, and sound input is neither.</summary>
public sealed class MistakeTests : IDisposable
{
    private const string Stack = "{ op = 'bin', sort = true }, { op = 'nmo', velocity = '2km/s' }, { op = 'stack' }";

    private const string Layers = "[[layer]]\nvelocity = 1800\n[[layer]]\nname = 'sand'\nvelocity = 2400\n";
    private const string Survey = "\n[survey]\nfrequency = 15\nduration = 0.3\nsources = 0\n";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("{ op = 'agc', window = 200 }", "as in 200ms")]
    [InlineData("{ op = 'mute', velocity = 1500, times = 20 }", "milliseconds")]
    [InlineData("{ op = 'balance', start = 100, end = 400 }", "milliseconds")]
    [InlineData("{ op = 'trim', end = 400 }", "as in 400ms")]
    [InlineData("{ op = 'decon', gate = [100, 450], length = '40ms' }", "milliseconds")]
    [InlineData("{ op = 'nmo', times = [0, 300], velocities = [1800, 2000] }", "milliseconds")]
    [InlineData("{ op = 'nmo', velocity = 'late.csv' }", "time_ms")]
    [InlineData("{ op = 'bin', sort = true }, { op = 'velan', window = 20 }", "as in 20ms")]
    [InlineData("{ op = 'mute', velocity = 1.5 }", "1.5km/s")]
    [InlineData("{ op = 'fk', reject = 0.6 }", "1.5km/s")]
    [InlineData("{ op = 'radial', velocities = [0.1, 0.6] }", "1.5km/s")]
    [InlineData("{ op = 'bandpass', corners = [300, 400, 800, 900] }", "Nyquist")]
    [InlineData("{ op = 'bandpass', corners = [0.005, 0.01, 0.08, 0.09] }", "kHz")]
    [InlineData("{ op = 'butterworth', high = 0.08 }", "kHz")]
    [InlineData("{ op = 'statics', model = 'weathering.csv', base = 20 }", "as an elevation")]
    [InlineData("{ op = 'migrate', velocty = 2000 }", "Did you mean 'velocity'")]
    public void AFlowIsRefused(string steps, string advice)
    {
        scratch.Write("late.csv", "time_s,velocity_m_s\n100,1800\n300,2000\n");
        scratch.Write("weathering.csv", "thickness_m,vp_m_s\n10,500\n0,2000\n");
        Process(Shots(), steps).Refused(advice);
    }

    [Theory]
    [InlineData("{ op = 'agc', window = '200s' }", "milliseconds")]
    [InlineData("{ op = 'mute', velocity = 1500, times = '0.02ms' }", "under a sample")]
    [InlineData("{ op = 'mute', offsets = [0, 0.4], times = [0, 0.2] }", "kilometres")]
    [InlineData("{ op = 'mute', times = 1 }", "nothing but zeros")]
    [InlineData("{ op = 'bandpass', corners = [5, 10, 300, 400] }", "Nyquist")]
    [InlineData("{ op = 'nmo', velocity = 8200 }", "8200ft/s")]
    [InlineData("{ op = 'bin', size = 0.01 }", "10 m apart")]
    [InlineData("{ op = 'statics', velocity = 2000, datum = -300 }", "elevation")]
    [InlineData(Stack + ", { op = 'migrate', trace_spacing = 33 }", "headers say 10 m")]
    [InlineData(Stack + ", { op = 'migrate', aperture = 0.8 }", "800m")]
    [InlineData(Stack + ", { op = 'migrate', velocity = 'other.csv' }", "belong to this line")]
    public void AFlowIsWarnedOf(string steps, string advice)
    {
        scratch.Write("other.csv", "cdp,time_s,velocity_m_s\n1000,0.3,2000\n1100,0.3,2000\n");
        Assert.Contains(advice, Process(Shots(), steps).Succeeded().Errors);
    }

    [Fact]
    public void ASoundFlowWithBareNumbersDrawsNoWord() => Assert.DoesNotContain("warning", Process(
        Shots(),
        "{ op = 'agc', window = 1 }, { op = 'mute', offsets = [0, 400], times = [0, 0.1] }, "
            + "{ op = 'bin', size = 20, sort = true }, "
            + "{ op = 'nmo', times = [0.3, 6], velocities = [2000, 4000] }, { op = 'stack' }, { op = 'migrate', aperture = 40 }")
        .Succeeded().Errors);

    [Fact]
    public void AWrongCoordinateScalarIsFoundAndMended()
    {
        string wrong = Shots(coordinates: 100);
        Process(wrong, Stack).Refused("coordinate scalar", "--coordinate-scale 0.01");
        TerraneCommand.Run("pick", wrong, "-o", scratch.PathOf("picks.csv")).Refused("--coordinate-scale 0.01");
        Assert.Contains("coordinate scalar", Process(wrong, "{ op = 'agc' }").Succeeded().Errors);

        Assert.DoesNotContain("warning", Process(wrong, Stack, "--coordinate-scale", "0.01").Succeeded().Errors);
        var middle = WaveformFile.Open(scratch.PathOf("out.sgy")).Traces().ElementAt(20);
        Assert.Equal(200, middle.CdpPoint!.Value.X, 0.01);
        Assert.Equal(0.3, Reflectors.Strongest(middle).Time, 0.001);
    }

    [Theory]
    [InlineData(100, "no wave would reach")]
    [InlineData(0.001, "kilometres for metres")]
    public void PositionsOutOfAllScaleAreWarnedOf(double scale, string advice) =>
        Assert.Contains(advice, Process(Shots(scale, scale), "{ op = 'agc' }").Succeeded().Errors);

    [Fact]
    public void OffsetsInFeetAreSuspectedFromTheirVelocities() => Assert.Contains(
        "in feet", Process(Shots(3.281, 3.281), "{ op = 'bin', sort = true }, { op = 'velan' }").Succeeded().Errors);

    [Fact]
    public void AFieldGatherIsKnownToHaveHadItsMoveoutRemoved()
    {
        Assert.Contains("removed already", Process(Checkout.Shared("data/reflection/gom_cdp_nmo.su"), "{ op = 'velan' }").Errors);
        Assert.DoesNotContain("warning", Process(Checkout.Shared("data/reflection/cdp700.su"), "{ op = 'velan' }").Errors);
    }

    [Theory]
    [InlineData("--sample-interval", "2", "2ms")]
    [InlineData("--delay", "-10", "-10ms")]
    public void BareMillisecondsAreRefusedForShots(string option, string value, string advice) =>
        Process(Shots(), "{ op = 'agc' }", option, value).Refused(advice);

    [Theory]
    [InlineData("top = -100" + Survey, "elevations")]
    [InlineData("top = 0.1" + Survey, "kilometres")]
    [InlineData("top = 100" + Survey + "receivers = [0.1, 0.5, 0.1]", "kilometres")]
    [InlineData("top = 900" + Survey, "No echo")]
    [InlineData("top = 150\n[[layer]]\nvelocity = 3000\ntop = 80" + Survey, "Nothing of 'sand' shows")]
    public void AModelIsWarnedOf(string rest, string advice) => Assert.Contains(advice, Synth(rest).Succeeded().Errors);

    [Theory]
    [InlineData("top = 100\n[survey]\nfrequency = 0.015\nduration = 0.3\nsources = 0", "30Hz")]
    [InlineData("top = 100\n[survey]\nfrequency = 15\nduration = 300\nsources = 0", "800ms")]
    [InlineData("top = 100\ndensity = 2.2" + Survey, "g/cm3")]
    [InlineData("tpo = 100" + Survey, "Did you mean 'top'")]
    public void AModelIsRefused(string rest, string advice) => Synth(rest).Refused(advice);

    [Fact]
    public void ALayerThatPinchesOutDrawsNoWord() => Assert.DoesNotContain(
        "warning", Synth("top = 100\n[[layer]]\nvelocity = 3000\ntop = [[0, 80], [200, 130]]" + Survey).Succeeded().Errors);

    [Theory]
    [InlineData("--wells", "well,top,cdp,depth_m\nA,H1,20,-300\n", "elevations", 2)]
    [InlineData("--wells", "well,top,cdp,depth_m\nA,H1,20,984\n", "below the section", 0)]
    [InlineData("--wells", "well,top,cdp,depth_m\nA,H1,20,0.3\n", "Check the units", 0)]
    [InlineData("--faults", "fault,cdp,time_s\nF,20,100\nF,21,400\n", "unit of time", 2)]
    [InlineData("--seeds", "horizon,cdp,time_s\nA,20,300\n", "not on the section", 2)]
    [InlineData("--max-throw", "30", "30ms", 2)]
    [InlineData("--trace-spacing", "0.01", "wavelength", 0)]
    public void AnInterpretationIsToldOf(string option, string value, string advice, int status)
    {
        Process(Shots(), Stack).Succeeded();
        var result = TerraneCommand.Run(
            "interpret", scratch.PathOf("out.sgy"), "--velocity", "2km/s", "-o", scratch.PathOf("line"), "--no-report", option,
            value.Contains('\n', StringComparison.Ordinal) ? scratch.Write("table.csv", value) : value);
        Assert.Equal(status, result.Status);
        Assert.Contains(advice, result.Errors);
    }

    /// <summary>A level reflector at 0.3 s under 2,000 m/s, with the headers' lengths multiplied.</summary>
    private string Shots(double coordinates = 1, double offsets = 1)
    {
        WaveformOutput.Write(
            scratch.PathOf("in.sgy"),
            from shot in Enumerable.Range(0, 12)
            from channel in Enumerable.Range(0, 24)
            select Reflectors.At([(double.Hypot(0.3, 20 * channel / 2000.0), 1)], 250, 0.002, 30) with
            {
                Record = shot + 1,
                Channel = channel + 1,
                Source = new(20 * shot * coordinates),
                Receiver = new SurveyPoint(20 * (shot + channel) * coordinates),
                Offset = 20 * channel * offsets,
            });
        return scratch.PathOf("in.sgy");
    }

    private CommandResult Process(string input, string steps, params string[] options) => TerraneCommand.Run(
        ["process", input, "--flow", scratch.Write("flow.toml", $"step = [{steps}]"), "-o", scratch.PathOf("out.sgy"),
            "--no-report", "--force", .. options]);

    private CommandResult Synth(string rest) =>
        TerraneCommand.Run("synth", scratch.Write("model.toml", Layers + rest), "-o", scratch.PathOf("out.sgy"), "--no-report");
}
