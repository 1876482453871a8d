using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Terrane.Formats;
using Terrane.Tests.Workbench;

namespace Terrane.Tests.Promise;

/// <summary>What version 1.0 wrote must always open, and its studies must always give the same products.</summary>
public sealed class StoredResultsTests : IDisposable
{
    private readonly Scratch stored = StoredRuns.Copy();

    public static TheoryData<string> Studies => [.. StoredRuns.Studies];

    public static TheoryData<string> UnfinishedStudies =>
        [.. StoredRuns.Studies.Where(study => Directory.Exists(Path.Combine(StoredRuns.Folder, $"{study}-unfinished")))];

    public void Dispose() => stored.Dispose();

    [Fact]
    [Trait("Category", Recorded.Category)]
    public void EveryStudyHasItsResults()
    {
        if (Recorded.IsWanted)
            StoredRuns.Record();
        Assert.All(StoredRuns.Studies, study => Assert.True(
            Directory.Exists(Path.Combine(StoredRuns.Folder, $"{study}-results")), $"Run: {Recorded.Command}"));
    }

    /// <summary>A results folder is repeated from its own record, and a single file from the user's study.</summary>
    [Theory]
    [MemberData(nameof(Studies))]
    public void ARepeatedRunHasEveryFileColumnAndKey(string study)
    {
        string results = stored.PathOf($"{study}-results"), again = stored.PathOf("again");
        var promised = Shape(results);
        if (File.Exists(Path.Combine(results, "study.toml")))
        {
            Terrane.Cli.Study.Read(stored.PathOf($"{study}.toml"), new());
            TerraneCommand.Run("run", results, "-o", again, "--no-report").Succeeded();
        }
        else
        {
            Directory.Delete(again = results, recursive: true);
            StoredRuns.Run(stored, study);
        }

        Assert.Empty(promised.Except(Shape(again)));
    }

    /// <summary>A results folder's record fixes its choices, so it gives the numbers of the version that wrote it.</summary>
    [Theory]
    [InlineData("refraction", "model.nc", "vp")]
    [InlineData("stages", "model.nc", "vp")]
    [InlineData("earthquakes", "model.nc", "vp")]
    [InlineData("test-checkerboard", "checkerboard-1.nc", "recovered")]
    [InlineData("test-noise", "model.nc", "recovered")]
    public void ARepeatedRunHasTheStoredNumbers(string study, string file, string variable)
    {
        string results = stored.PathOf($"{study}-results"), again = stored.PathOf("again");
        TerraneCommand.Run("run", results, "-o", again, "--no-report").Succeeded();
        double[] Values(string folder) =>
            Array.FindAll(NetCdfFile.Read(Path.Combine(folder, file)).Variables[variable].Values(), double.IsFinite);

        // Another width of vector rounds otherwise, and an inversion grows that to about a thousandth.
        double[] promised = Values(results), found = Values(again);
        Assert.Equal(promised.Length, found.Length);
        Assert.InRange(promised.Zip(found, (a, b) => Math.Abs(a - b)).Max(), 0, 0.01 * (promised.Max() - promised.Min()));
    }

    [Fact]
    public void AMapWithItsSmoothingWidthGivenHasTheStoredNumbers()
    {
        string width = File.ReadLines(stored.PathOf("map-results/misfit.csv")).Last().Split(',')[^1];
        File.AppendAllText(stored.PathOf("map.toml"), $"smoothing-width = {width}\n");
        TerraneCommand.Run("run", stored.PathOf("map.toml"), "-o", stored.PathOf("again"), "--no-report").Succeeded();
        double[] Velocities(string folder) =>
            NetCdfFile.Read(Directory.GetFiles(stored.PathOf(folder), "*.nc").Order().First()).Variables["velocity"].Values();
        Assert.All(Velocities("map-results").Zip(Velocities("again")), pair => Assert.Equal(1, pair.Second / pair.First, 1e-4));
    }

    [Theory]
    [MemberData(nameof(UnfinishedStudies))]
    public void AnUnfinishedRunIsResumed(string study)
    {
        var run = TerraneCommand.Run(
            "run", stored.PathOf($"{study}.toml"), "-o", StoredRuns.Unfinished(stored, study),
            "--resume", "--no-report", "--json");
        Assert.Contains("Resuming", run.Succeeded().Errors);
        stored.Write($"{study}-unfinished/summary.json", run.Output);
        Assert.Empty(Shape(stored.PathOf($"{study}-results")).Except(Shape(stored.PathOf($"{study}-unfinished"))));
    }

    [Fact]
    public void ResultsMadeOnWindowsFindTheirInputs()
    {
        string study = stored.PathOf("stages-results/study.toml");
        File.WriteAllText(study, Regex.Replace(
            File.ReadAllText(study), "\"(/survey[^\"]*)\"", path => $"'D:{path.Groups[1].Value.Replace('/', '\\')}'"));
        File.AppendAllText(stored.PathOf("inputs/picks.csv"), "\n");
        var run = TerraneCommand.Run("run", study, "-o", stored.PathOf("again"), "--no-report").Succeeded();
        Assert.Contains("picks.csv has changed", run.Errors);
    }

    [Theory]
    [InlineData("refraction-results/model.nc", "model")]
    [InlineData("refraction-results/residuals.csv", "picks")]
    [InlineData("earthquakes-results/model.nc", "model")]
    [InlineData("test-checkerboard-results/checkerboard-1.nc", "model")]
    [InlineData("pick-results/picks.csv", "picks")]
    [InlineData("tele-stack-results/residuals.csv", "picks")]
    [InlineData("masw-results/curves.csv", "curves")]
    [InlineData("masw-results/section.nc", "model")]
    [InlineData("profile-results/model.nc", "shear")]
    [InlineData("surface-waves-results/measured/paths.csv", "path")]
    [InlineData("surface-waves-results/maps/rayleigh-group-20s.nc", "map")]
    [InlineData("surface-waves-results/model/model.nc", "shear")]
    [InlineData("process-results/section.sgy", "waveforms")]
    public void ProductsAreDescribedAndDrawn(string name, string kind)
    {
        Assert.Contains(kind, (string?)TerraneCommand.Run("info", stored.PathOf(name), "--stats", "--json").Json["kind"]);
        TerraneCommand.Run("plot", stored.PathOf(name), "-o", stored.PathOf("figure.png")).Succeeded();
    }

    [Theory]
    [InlineData("refraction-results", "gathers models")]
    [InlineData("earthquakes-results", "models")]
    [InlineData("tele-stack-results", "teleseisms")]
    [InlineData("masw-results", "dispersion models")]
    [InlineData("surface-waves-results", "dispersion models models")]
    [InlineData("interpret-results", "section")]
    [InlineData("process.toml", "velocities")]
    public void TheWorkbenchShowsThem(string name, string kinds)
    {
        using var opened = new Opened(stored.PathOf(name));
        string[] views = [.. opened.Ask("desk")["views"]!.AsArray().Select(view => (string)view!["kind"]!)];
        Assert.Empty(kinds.Split(' ').Except(views));
        Assert.All(views, (_, view) => Assert.NotEmpty(opened.Ask("show", new { view }).AsObject()));
    }

    /// <summary>Each file of a folder, and each name by which a script can find something in it.</summary>
    private static List<string> Shape(string folder) =>
    [
        .. from file in StoredRuns.FilesIn(folder)
           from name in NamesIn(Path.Combine(folder, file)).Prepend("")
           select $"{file} {name}",
    ];

    private static IEnumerable<string> NamesIn(string path) => Path.GetExtension(path) switch
    {
        ".csv" => File.ReadLines(path).First().Split(','),
        ".json" => Keys(JsonNode.Parse(File.ReadAllText(path))),
        ".nc" => NetCdfFile.Read(path).Variables.Select(pair => $"{pair.Key} in {pair.Value.Attributes.Text("units")}"),
        _ => [],
    };

    private static IEnumerable<string> Keys(JsonNode? node) => node switch
    {
        JsonObject members => members.SelectMany(pair => Keys(pair.Value).Select(key => $"{pair.Key}.{key}").Prepend(pair.Key)),
        JsonArray items => items.SelectMany(Keys),
        _ => [],
    };
}
