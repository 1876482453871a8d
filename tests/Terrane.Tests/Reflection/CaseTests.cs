using Terrane.Formats;
using Terrane.Tests.Support;
using Terrane.Waveforms;

namespace Terrane.Tests.Reflection;

/// <summary>Small lines whose right answers are known, and on which a flow could be wrong without a word.</summary>
public sealed class CaseTests : IDisposable
{
    private readonly Scratch scratch = new();

    private string Output => scratch.PathOf("out.sgy");

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("arc-second-coordinates/shots.sgy")]
    [InlineData("header-statics-ignored/shots.sgy")]
    [InlineData("noise-drops-statics-and-mute/noise5.sgy")]
    [InlineData("statics-applied-twice/contractor.sgy")]
    public void TheUpperReflectorIsLevel(string file)
    {
        Process(Case(file)).Succeeded();
        AssertLevel(46);
    }

    [Fact]
    public void StaticsAreNotAppliedTwice()
    {
        string shifted = scratch.PathOf("shifted.sgy");
        TerraneCommand.Run("process", Case("statics-applied-twice/shots.sgy"), "--flow",
            Case("statics-applied-twice/statics.toml"), "-o", shifted, "--no-report")
            .Succeeded();
        Process(shifted).Succeeded();
        AssertLevel(46);
    }

    [Fact]
    public void AListOfStationsIsMatchedToTheHeaders()
    {
        string folder = Path.GetDirectoryName(Case("station-table-misread/shots.csv"))!;
        Process(Path.Combine(folder, "shots"), "--shots", Path.Combine(folder, "shots.csv"), "--receivers",
            Path.Combine(folder, "stations.csv")).Succeeded();
        Assert.Equal(54, Read().Length);
    }

    [Fact]
    public void TheTriggerErrorsOfATomographyGoWithItsModel()
    {
        string shots = Case("trigger-shifts-not-used/shots.sgy");
        TerraneCommand.Run("tomo", "invert", shots, "-o", scratch.PathOf("weathering"), "--no-report").Succeeded();
        Process(shots, "--flow", scratch.Write("flow.toml", File.ReadAllText(Case("trigger-shifts-not-used/flow.toml"))))
            .Succeeded();
        Assert.InRange(Read()[27].Trim(0.4, 0.5).Peak(), 0.5, 0.62);
    }

    [Fact]
    public void TheSeaFloorsMultipleIsNotPicked()
    {
        var result = Process(Case("sea-floor-multiple-picked/shots.sgy")).Succeeded();
        Assert.Matches(@"Multiples\s+filtered", result.Output + result.Errors);
        Assert.All(VelocityPickFile.ReadField(scratch.PathOf("out-velocities.csv")).Functions,
            one => Assert.Equal(1770, one.RmsAt(1.2), 60.0));
    }

    [Fact]
    public void AnImpossiblePickIsNamedAndGetsNoDepth()
    {
        var result = Process(Case("impossible-dix/shots.sgy"), "--flow", Case("impossible-dix/flow.toml")).Succeeded();
        Assert.Contains("1400 m/s at 0.3 s (CDP 23)", result.Errors);
        Assert.Contains("23,0.3,1400,,user,,,", File.ReadAllText(scratch.PathOf("out-velocities.csv")));
    }

    [Fact]
    public void NoEditIsOverwritten()
    {
        string shots = Case("edited-flow-overwritten/shots.sgy"), flow = scratch.PathOf("out-flow.toml"),
            picks = scratch.PathOf("out-velocities.csv");
        Process(shots).Succeeded();

        // The line is end-on, which is all that a second run has to warn of.
        Assert.Contains("shot from one side", Assert.Single(
            Process(shots).Succeeded().Errors.Split('\n'), line => line.Contains("warning", StringComparison.Ordinal)));
        File.AppendAllText(flow, "# mine\n");
        File.AppendAllText(picks, "5,0.55,2345,,auto\n");
        File.SetLastWriteTimeUtc(picks, DateTime.UtcNow.AddSeconds(5));
        Assert.Contains("has been edited", Process(shots).Succeeded().Errors);
        Assert.EndsWith("# mine\n", File.ReadAllText(flow));
        Assert.Contains("2345", File.ReadAllText(scratch.PathOf("out-velocities-kept-1.csv")));
    }

    [Fact]
    public void AWrongScalarGetsAdviceThatWorks()
    {
        Process(Case("wrong-scalar-blames-own-flow/shots.sgy")).Refused("--coordinate-scale 1000");
        string found = Checkout.Shared("data/reflection/east-texas-land-line/shots-headers-as-found.sgy");
        Process(found).Refused("--coordinate-scalar 1", "--length-unit ft");
        TerraneCommand.Run("convert", found, Output, "--coordinate-scalar", "1", "--length-unit", "ft").Succeeded();
        Assert.All(
            Read().Zip(WaveformFile.Open(found.Replace("-headers-as-found", "", StringComparison.Ordinal)).Traces()),
            pair => Assert.InRange(pair.First.Receiver!.Value.SlantDistanceTo(pair.Second.Receiver!.Value), 0, 0.01));
    }

    [Fact]
    public void ACubeIsRefusedAndOneLineOfItIsInterpretedAndMarked()
    {
        string marks = scratch.Write("marks.csv",
            "mark,kind,distance_m,time_s\nA,zone,100,0.1\nA,zone,300,0.1\nA,zone,300,0.2\nS,slip,50,0.1\nS,slip,60,0.2\n");
        string[] interpret = ["interpret", Case("cube-read-as-line/cube.sgy"), "--velocity", "2000m/s", "-o",
            scratch.PathOf("out")];
        TerraneCommand.Run(interpret).Refused("3-D cube", "--inline");
        string first = ((SegyTraceHeader)WaveformFile.Open(interpret[1]).Traces().First().Native!)[SegyField.Inline].ToString(
            System.Globalization.CultureInfo.InvariantCulture);
        var found = TerraneCommand.Run([.. interpret, "--inline", first, "--marks", marks, "--json"]).Json;
        Assert.Equal((30, 0), ((int)found["traces"]!, found["throws"]!.AsArray().Count));
        Assert.Matches(">10,?000<", File.ReadAllText(scratch.PathOf("out/report.html")));
    }

    private static string Case(string name) => Checkout.Shared($"cases/reflection/{name}");

    private CommandResult Process(string input, params string[] options) =>
        TerraneCommand.Run(["process", input, "-o", Output, "--force", "--no-report", .. options]);

    private Trace[] Read() => [.. WaveformFile.Open(Output).Traces()];

    private void AssertLevel(int midpoints)
    {
        var section = Read();
        double[] times = [.. section[3..^3].Select(trace => Reflectors.Strongest(trace.Trim(0.21, 0.33)).Time)];
        Assert.Equal(midpoints, section.Length);
        Assert.InRange(times.Max() - times.Min(), 0, 0.004);
    }
}
