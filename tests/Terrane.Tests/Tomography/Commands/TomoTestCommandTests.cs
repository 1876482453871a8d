using Terrane.Earth;
using Terrane.Formats;

namespace Terrane.Tests.Tomography;

/// <summary>One small inversion, for all the tests of its appraisal.</summary>
public sealed class InvertedLine : IDisposable
{
    private readonly Scratch scratch = new();

    public InvertedLine()
    {
        string start = scratch.Write("start.csv", "depth_m,vp_m_s\n0,520\n100,5500\n");
        TerraneCommand.Run(
            new(), CancellationToken.None, "tomo", "invert", scratch.Write("picks.csv", GradientSurveys.Line()), "--model", start,
            "--error", "0.2ms", "--spacing", "2m", "--depth-spacing", "1m", "--no-report", "-o", Folder).Succeeded();
    }

    public string Folder => scratch.PathOf("run");

    public void Dispose() => scratch.Dispose();
}

public sealed class TomoTestCommandTests(InvertedLine line) : IClassFixture<InvertedLine>, IDisposable
{
    private readonly Scratch scratch = new();

    private string Out => scratch.PathOf("out");

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void ACheckerboardGoesBesideItsRunAndRepeats()
    {
        var summary = TerraneCommand.Run("tomo", "test", "checkerboard", line.Folder, "--size", "6,12", "--json").Json;
        string folder = Path.Combine(line.Folder, "checkerboard");
        TerraneCommand.Run("run", folder, "-o", Out, "--no-report", "--threads", "1").Succeeded();

        Assert.Equal([12, 6], summary["checkerboards"]!.AsArray().Select(board => (double)board!["size_m"]!));
        Assert.InRange((double)summary["checkerboards"]![0]!["correlation"]!, 0.5, 1);
        Assert.DoesNotContain("could not be drawn", summary.ToJsonString());
        Assert.True(File.Exists(Path.Combine(folder, "figures", "resolved-size.png")));
        Assert.Equal(File.ReadAllBytes(Path.Combine(folder, "model.nc")), File.ReadAllBytes(Path.Combine(Out, "model.nc")));
    }

    [Fact]
    public void ASpikeIsWhereItWasPut()
    {
        Test("spike", "--at", "20,3", "--size", "8m", "--amplitude", "12%", "--no-report").Succeeded();
        var model = ModelFile.Read(Path.Combine(Out, "model.nc"));

        Assert.Equal(12, model.ValueAt(Field.Pattern, new(20, 0, 3)), 0.5);
        Assert.Equal(0, model.ValueAt(Field.Pattern, new(40, 0, 3)), 0.01);
        Assert.True(model.ValueAt(Field.Recovered, new(20, 0, 3)) > 1 + model.ValueAt(Field.Recovered, new(40, 0, 3)));
    }

    [Theory]
    [InlineData("layer-cake", "layer-cake", "gain")]
    [InlineData("noise", "noise", "recovered_rms_percent")]
    [InlineData("squeeze", "freed", "chi2_held", "--below", "4")]
    [InlineData("starts", "deviation", "median_deviation_m_s", "--starts", "3")]
    [InlineData("resolution", "resolution", "resolution_trace", "--probes", "16")]
    [InlineData("trade-off", "trade-off", "picks_used")]
    public void EachTestHasItsFigureAndItsNumber(string test, string figure, string key, params string[] options)
    {
        var summary = Test(test, ["--json", .. options]).Json;
        Assert.True((double)summary[key]! > 0);
        Assert.True(File.Exists(Path.Combine(Out, "figures", figure + ".png")));
    }

    [Fact]
    public void AnInversionCanAppraiseItself()
    {
        TerraneCommand.Run(
            "tomo", "invert", scratch.Write("picks.csv", GradientSurveys.Line()), "--error", "0.3ms", "--nodes", "20,9",
            "--appraise", "--no-report", "-o", Out).Succeeded();

        var layer = Assert.Single(ModelFile.Read(Path.Combine(Out, "model.nc")).Layers);
        Assert.Equal((20, 9), (layer.Grid.X.Count, layer.Grid.Z.Count));
        Assert.InRange(layer.Fields[Field.Resolution].Max(), 0.01, 1);
        Assert.Contains(Field.ResolvedSize, layer.Fields.Keys);
        Assert.DoesNotContain("\nspacing =", File.ReadAllText(Path.Combine(Out, "study.toml")));
    }

    [Fact]
    public void APlannedSurveyCanBeTested()
    {
        string plan = string.Join('\n', GradientSurveys.Line().TrimEnd().Split('\n').Select(row => row[..row.LastIndexOf(',')]));
        TerraneCommand.Run(
            "tomo", "invert", scratch.Write("plan.csv", plan), "--model", scratch.Write("model.csv", GradientSurveys.Model),
            "--error", "0.1ms", "--spacing", "2m", "--depth-spacing", "1m", "-o", Out).Succeeded();

        var summary = TerraneCommand.Run("tomo", "test", "checkerboard", Out, "--size", "12", "--no-report", "--json").Json;
        Assert.InRange((double)summary["checkerboards"]![0]!["correlation"]!, 0.5, 1);
        TerraneCommand.Run("tomo", "test", "squeeze", Out).Refused("has none");
    }

    [Theory]
    [InlineData("checkerboard", "no use", "--starts", "5")]
    [InlineData("checkerboard", "at least 3 m", "--size", "1m")]
    [InlineData("spike", "not a point", "--at", "900,3")]
    [InlineData("squeeze", "Depths run from", "--below", "900")]
    [InlineData("chequerboard", "checkerboard")]
    public void BadOptionsAreRefused(string test, string phrase, params string[] options) => Test(test, options).Refused(phrase);

    [Fact]
    public void ATestNeedsARunAndNeverReplacesIt()
    {
        TerraneCommand.Run("tomo", "test", "noise", scratch.Folder).Refused("not a results folder");
        TerraneCommand.Run("tomo", "test", "noise", line.Folder, "-o", line.Folder, "--force").Refused("replace the run");
    }

    private CommandResult Test(string test, params string[] options) =>
        TerraneCommand.Run(["tomo", "test", test, line.Folder, "-o", Out, .. options]);
}
