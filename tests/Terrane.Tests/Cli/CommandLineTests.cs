using System.Globalization;
using Terrane.Cli;

namespace Terrane.Tests.Cli;

public sealed class CommandLineTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void OptionsReachTheCommandUnderAnyLocale()
    {
        var culture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        culture.NumberFormat.NumberDecimalSeparator = ",";
        CultureInfo.CurrentCulture = culture;
        var json = Scale("--scale-factor", "-1.5", "--shift=2km", "--modes", "0,1", "--modes", "5", "--json").Json;
        Assert.Equal("[1998.5,1994]", json["values"]!.ToJsonString());
        Assert.Equal("[0,1,5]", json["modes"]!.ToJsonString());
        Assert.Null(json["undefined"]);
        Assert.Contains("1998.5", File.ReadAllText(scratch.PathOf("out/scaled.txt")));
    }

    [Theory]
    [InlineData("--scale-factor 1,5", "--scale-factor: '1,5' is not a number")]
    [InlineData("--scale-factor NaN", "not a number")]
    [InlineData("--scale-factor 1 --scale-factor 2", "takes one")]
    [InlineData("--scale-factor", "needs a value")]
    [InlineData("--scale-factor --json", "needs a value")]
    [InlineData("--scale-facter 2", "Did you mean '--scale-factor'?")]
    [InlineData("--shift 3ms", "Use one of m, km")]
    [InlineData("--modes 1.5", "not a whole number")]
    [InlineData("--modes 1,-2", "at least 0")]
    [InlineData("--ending wel", "Did you mean 'well'?")]
    [InlineData("--threads 0", "from 1 to")]
    [InlineData("--stage 1", "no option --stage")]
    [InlineData("missing.txt", "no such file")]
    public void BadUsageGetsOneMessageAndWritesNothing(string arguments, string phrase)
    {
        Scale(arguments.Split(' ')).Refused(phrase);
        Assert.Equal(["a.txt"], Directory.GetFileSystemEntries(scratch.Folder).Select(Path.GetFileName));
    }

    [Fact]
    public void MissingAndMisspeltWordsAreExplained()
    {
        Samples.Run("sample", "scael").Refused("Did you mean 'sample scale'?");
        Samples.Run("plto").Refused("Did you mean 'plot'?");
        Samples.Run("sample").Refused("sample copy, sample recall, sample scale");
        Samples.Run("sample", "wobble").Refused("no command 'sample wobble'", "Use one of: sample copy");
        Samples.Run("invert", "--help").Refused("Did you mean 'dispersion invert' or 'tomo invert'?");
        Samples.Run("--verison").Refused("Did you mean '--version'?");
        Samples.Run("--json", "info", "a").Refused("--json stands before the command");
        Samples.Run(scratch.Write("a.toml", "")).Refused("try 'terrane run ");
        Samples.Run("sample", "scale", "-o", "x").Refused("LISTS is missing");
        Samples.Run("sample", "scale", scratch.Write("a.txt", "")).Refused("-o is missing");
        Samples.Run("sample", "copy", "a", "b", "-o", "c.txt").Refused("'b' is one argument too many");
    }

    [Fact]
    public void TheVersionIsPrintedAlone() => Assert.Matches(@"^\d+\.\d+\.\d+\n$", Samples.Run("--version").Succeeded().Output);

    [Fact]
    public void EveryCommandHasHelpWithAnExampleAndDistinctOptions()
    {
        string overview = Samples.Run().Succeeded().Output;
        foreach (var command in Samples.Catalogue.Commands)
        {
            Assert.Contains(command.Path, overview);
            Assert.StartsWith($"terrane {command.Path}", command.Example);
            string help = Samples.Run([.. command.Path.Split(' '), "--help"]).Succeeded().Output;
            Assert.All(
                SharedOptions.With(command), option => Assert.Contains(option.Name, help, StringComparison.OrdinalIgnoreCase));
            Assert.Empty(
                command.Options.Select(option => option.Name).Intersect(SharedOptions.All.Select(option => option.Name)));
            Assert.All(command.Options.Where(option => option is { Default: not null, SplitsAtCommas: false }),
                option => Assert.NotNull(option.Canonical(option.Default!)));
        }
    }

    [Fact]
    public void PatternsAndFoldersExpandInNaturalOrder()
    {
        foreach (int shot in new[] { 10, 2, 1 })
            scratch.Write($"día 1/shot{shot}.TXT", $"#numbers\n{shot}");
        scratch.Write("día 1/notes.md", "Rain.");
        foreach (string input in new[] { "día 1", "d*/shot*.txt", "**/shot?*" })
        {
            var result = Samples.Run(
                "sample", "scale", scratch.PathOf(input), "-o", scratch.PathOf("out"),
                "--scale-factor=1", "--json", "--force", "--no-report");
            Assert.Equal("[1,2,10]", result.Json["values"]!.ToJsonString());
        }

        Samples.Run("sample", "scale", scratch.PathOf("*.sac"), "-o", scratch.PathOf("other")).Refused("No file matches");
    }

    [Fact]
    public void ProgressAndWarningsGoToStandardErrorAndTheSummaryToStandardOutput()
    {
        var result = Scale("--label", "[km/s]").Succeeded();
        Assert.Equal("Scaling\nwarning: Labelled [km/s].\n", result.Errors);
        Assert.StartsWith("  Sum  1.25\nWrote ", result.Output);
        Assert.Equal(new(0, "", ""), Scale("--quiet", "--force"));
    }

    [Fact]
    public void BarsOnAScreenTakeAnyText()
    {
        using StringWriter output = new(), errors = new();
        var terminal = new Terminal(output, errors, interactive: true);
        terminal.WithProgress(true, progress =>
        {
            progress!.Report(new("Vp [km/s]", 0.5, "[/]"));
            terminal.Warn("Vs [m/s] " + new string('x', 200));
            return 0;
        });
        Assert.Contains("Vs [m/s] " + new string('x', 200), errors.ToString());
        Assert.Contains("Vp [km/s]", errors.ToString());
        Assert.Empty(output.ToString());
    }

    private CommandResult Scale(params string[] options) => Samples.Run(
        ["sample", "scale", scratch.Write("a.txt", "#numbers\n1\n4"), "-o", scratch.PathOf("out"), "--no-report", .. options]);
}
