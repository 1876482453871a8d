using System.Text.Json.Nodes;
using Terrane.Formats;
using Terrane.Tests.Support;
using Terrane.Waveforms;

namespace Terrane.Tests.Waveforms;

/// <summary><c>info</c>, <c>convert</c> and <c>plot</c> on waveforms and their metadata.</summary>
public sealed class WaveformCommandTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("sac/seism.sac", "SAC", "1981-03-29T10:38:23.459999Z")]
    [InlineData("seg2/wghs_10.dat", "SEG-2", "2017-06-09T16:55:36.000000Z")]
    [InlineData("mseed3/reference-text.mseed3", "miniSEED", "2022-06-05T20:32:38.123456789Z")]
    [InlineData("su/small.su", "SU", null)]
    public void InfoGivesTheFormatAndTheStart(string name, string format, string? start)
    {
        var json = Info(Checkout.Shared($"data/formats/{name}"));
        Assert.Equal((format, start), ((string?)json["format"], (string?)json["start_time"]));
    }

    [Fact]
    public void InfoSaysWhatIsOdd()
    {
        var json = Info(Checkout.Shared("data/formats/segy/f3.sgy"));
        Assert.Contains("462 samples", (string)json["oddities"]![0]!);
        Assert.Equal((414, 0.0), ((int)json["traces"]!, (double)json["offset_m"]![0]!));
    }

    [Theory]
    [InlineData("mseed2/reference-testdata-steim2-LE.mseed2", "a.sgy")]
    [InlineData("mseed3/reference-testdata-nsec.mseed3", "a.mseed")]
    [InlineData("seg2/329.dat", "a.sgy.gz")]
    [InlineData("seg2/329.dat", "a.su")]
    [InlineData("seg2/329.dat", "a.csv")]
    [InlineData("seg2/329.dat", "a.mseed")]
    [InlineData("segy/Format1msb.sgy", "a.su")]
    [InlineData("sac/funcgen7.sac", "a.saca")]
    public void ConversionLosesNoSampleAndNoSampling(string name, string output)
    {
        string source = Checkout.Shared($"data/formats/{name}");
        TerraneCommand.Run("convert", source, scratch.PathOf(output)).Succeeded();
        JsonNode before = Info(source), after = Info(scratch.PathOf(output));
        Assert.All(
            ["traces", "samples_first_trace", "sample_interval_s", "first_trace_min", "sum_of_squares_all"],
            key => Assert.Equal((double)before[key]!, (double)after[key]!));
    }

    [Fact]
    public void OptionsLayOutARollingSpread()
    {
        string rows = string.Concat(Enumerable.Range(0, 64).Select(i => $"{i % 3 - 1};{i % 5 - 2},5\n"));
        TerraneCommand.Run(
            "convert", scratch.Write("1.txt", rows), scratch.Write("2.txt", rows), scratch.PathOf("a.sgy"),
            "--sample-interval", "0.5ms", "--receiver-spacing", "1.5m", "--source-offset", "10m", "--shot-spacing", "3m")
                .Succeeded();
        Assert.Equal(
            [(0, -10, 10, 0.0005), (0, -10, 11.5, 0.0005), (1, -7, 10, 0.0005), (1, -7, 11.5, 0.0005)],
            WaveformFile.Open(scratch.PathOf("a.sgy")).Traces()
                .Select(t => (t.Record, t.Source!.Value.X, t.Offset!.Value, t.Interval)));
    }

    [Fact]
    public void PicksAreDrawnOverTheTracesThatTheyCameFrom()
    {
        string shot = scratch.PathOf("shot.sgy"), picks = scratch.PathOf("picks.csv");
        WaveformOutput.Write(shot, PickingTests.Shot(-2, 1, 1).Traces);
        Assert.DoesNotContain("warning", TerraneCommand.Run("pick", shot, "-o", picks).Succeeded().Errors);
        Assert.Contains("image/png", File.ReadAllText(scratch.PathOf("picks-report.html")));
        Assert.Contains("distance / 2000 m/s", Plot(shot, "--picks", picks, "--reduction-velocity", "2km/s"));
        Assert.Contains(
            "No pick has",
            TerraneCommand.Run("plot", shot, "--picks", picks, "--source-offset", "9", "-o", scratch.PathOf("b.png")).Errors);
    }

    [Theory]
    [InlineData("reflection/31_81_PR.sgy", "CDP", null)]
    [InlineData("formats/su/small.su", "Sample", null)]
    [InlineData("formats/mseed2/two_channels.mseed", "after 2010-06-20", null)]
    [InlineData("formats/seg2/wghs_10.dat", "Frequency (Hz)", "--spectrum")]
    [InlineData("teleseismic/izu-2012/sac", "Distance (km)", null)]
    [InlineData("formats/sacpz/SAC_PZs_NZ_CRLZ_HHZ", "Counts per m", null)]
    public void PlotChoosesItsAxesFromTheFile(string name, string label, string? option) =>
        Assert.Contains(label, Plot([Checkout.Shared($"data/{name}"), .. option is null ? [] : new[] { option }]));

    private static JsonNode Info(string path) => TerraneCommand.Run("info", path, "--json", "--stats").Json;

    private string Plot(params string[] arguments)
    {
        Assert.DoesNotContain(
            "warning", TerraneCommand.Run(["plot", .. arguments, "-o", scratch.PathOf("a.svg")]).Succeeded().Errors);
        return File.ReadAllText(scratch.PathOf("a.svg"));
    }
}
