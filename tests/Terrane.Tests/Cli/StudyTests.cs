using System.Text;
using CsCheck;
using Terrane.Cli;

namespace Terrane.Tests.Cli;

public sealed class StudyTests : IDisposable
{
    private const string Head = "command = \"sample scale\"\nlists = [\"a.txt\"]\n";

    private readonly Scratch scratch = new();

    public StudyTests() => scratch.Write("project/a.txt", "#numbers\n1\n3");

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void KeysAreOptionsAndTablesFallBackOnTheRun()
    {
        var json = Run(Head + "scale_factor = 2\nshift = '1m'\nmodes = [0, 2]\n[[stage]]\nscale-factor = 10\n[[stage]]\n").Json;
        Assert.Equal("[60,140]", json["values"]!.ToJsonString());
        Assert.Equal("[0,2]", json["modes"]!.ToJsonString());
        Assert.True(File.Exists(scratch.PathOf("project/line-results/scaled.txt")));
    }

    [Fact]
    public void AStoredStudyRepeatsItsRunAfterTheResultsOrTheWholeProjectMove()
    {
        string values =
            Run(Head + "output = 'out'\nlabel = 'a \"b\" \\ ü'\n[[stage]]\nscale-factor = 0.1").Json["values"]!.ToJsonString();
        string Repeat(string study) =>
            Samples.Run("run", scratch.PathOf(study), "-o", scratch.PathOf("again"),
                "--json", "--force", "--no-report").Json["values"]!.ToJsonString();

        Directory.Move(scratch.PathOf("project/out"), scratch.PathOf("elsewhere"));
        Assert.Equal(values, Repeat("elsewhere/study.toml"));
        Directory.Move(scratch.PathOf("elsewhere"), scratch.PathOf("project/out"));
        Directory.Move(scratch.PathOf("project"), scratch.PathOf("archive"));
        Assert.Equal(values, Repeat("archive/out"));
        Samples.Run("run", scratch.PathOf("archive/out")).Refused("holds results already");
    }

    [Fact]
    public void AStoredDefaultCountsAsGivenOnlyOnceItIsEdited()
    {
        Run(Head + "output = 'out'").Succeeded();
        string stored = File.ReadAllText(scratch.PathOf("project/out/study.toml"));
        bool IsGiven(string study) => (bool)Run(study.Replace("output = \".\"", "force = true")).Json["shift_given"]!;
        Assert.False(IsGiven(stored));
        Assert.True(IsGiven(stored.Replace("\"0m\"", "\"2m\"")));
    }

    [Fact]
    public void AnotherCommandCanRecallAFinishedRunAndLearnsOfChangedInputs()
    {
        Run(Head + "output = 'out'").Succeeded();
        scratch.Write("project/a.txt", "#numbers\n7");
        var result = Samples.Run("sample", "recall", scratch.PathOf("project/out"), "--json");
        Assert.Equal(1.0 / 3, (double)result.Json["factor"]!);
        Assert.Contains("a.txt has changed", result.Errors);
        Samples.Run("sample", "recall", scratch.Folder).Refused("not a results folder");
    }

    [Theory]
    [InlineData(Head + "scale_facter = 2", "line 3", "Did you mean 'scale-factor'?")]
    [InlineData(Head + "[[stage]]\nmodes = 1", "line 4", "no key 'modes'")]
    [InlineData(Head + "[[stages]]", "line 3", "Did you mean 'stage'?")]
    [InlineData(Head + "\n[[stage]]\nshift = '1,5'", "line 5", "not a number")]
    [InlineData(Head + "shift = 5km", "line 3", "in quotes")]
    [InlineData(Head + "shift = [1, 2]", "line 3", "takes one")]
    [InlineData(Head + "[shift]", "line 3", "not a table")]
    [InlineData(Head + "stage = 1", "line 3", "[[stage]]")]
    [InlineData(Head + "scale_factor = 1\nscale-factor = 2", "line 4", "twice")]
    [InlineData(Head + "[terrane]\nformat_version = 2", "line 4", "newer Terrane")]
    [InlineData("command = 'sample scal'", "line 1", "Did you mean 'sample scale'?")]
    [InlineData("command = 'run'", "line 1", "cannot run")]
    [InlineData("command = 'sample scale'", "line.toml", "'lists' is missing")]
    [InlineData("", "line.toml", "which command")]
    [InlineData("[[run]]\n" + Head + "output = '../up'", "line 4", "name of its own")]
    [InlineData(
        "[[run]]\n" + Head + "output = 'a'\n[[run]]\ncommand = 'sample copy'\nlist = 'b.txt'\noutput = 'c.txt'",
        "b.txt", "no such file")]
    public void AFaultIsPlacedAndExplainedBeforeAnyWork(string study, string place, string phrase)
    {
        Run(study).Refused(place, phrase);
        Assert.Empty(Directory.GetDirectories(scratch.PathOf("project")));
    }

    [Fact]
    public void AStudyReadsTheSameHoweverAnEditorSavedIt()
    {
        foreach (var encoding in new[] { Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode, Encoding.Latin1 })
        {
            string path =
                scratch.Write("saved.toml", [.. encoding.Preamble, .. encoding.GetBytes("# Note\r\nLabel = 'Königssee'\r\n")]);
            Assert.Equal("Königssee", TomlTable.Read(path).Text("label"));
        }
    }

    [Fact]
    public void AnyTextSurvivesBeingWritten() => Gen.String[Gen.Char['\0', '\u2FFF'], 0, 30].Holds(text =>
        Assert.Equal(text, TomlTable.Parse($"label = {StudyWriter.Quoted(text)}", "study.toml").Text("label")));

    [Fact]
    public void ADamagedStudyIsReadOrRefusedButNeverAFault()
    {
        Run(Head + "output = 'out'\nmodes = [1, 2]\n[[stage]]\nscale-factor = 3").Succeeded();
        string text = File.ReadAllText(scratch.PathOf("project/out/study.toml"));
        var catalogue = Samples.Catalogue;
        Gen.Select(Gen.Double[0, 0.99], Gen.Int[0, 6], Gen.String[Gen.Char["[]{}=.,\"'\\\n 1a#"], 0, 3])
            .Holds(cases: 300, check: edit =>
        {
            int at = (int)(edit.Item1 * text.Length);
            string path = scratch.Write("damaged.toml", text[..at] + edit.Item3 + text[Math.Min(text.Length, at + edit.Item2)..]);
            var error = Record.Exception(() => Study.Read(path, catalogue));
            Assert.True(error is null or InputException, error?.ToString());
        });
        Run("a = " + new string('[', 100_000)).Refused("line.toml");
    }

    [Fact]
    public void AnExampleWritesItsInputsRunsAndIsScored()
    {
        Assert.Contains("Two numbers.", Samples.Run("example").Succeeded().Output);
        Samples.Run("example", "smaple").Refused("Did you mean 'sample'?");

        string[] command = ["example", "sample", "-o", scratch.PathOf("demo"), "--json", "--no-report"];
        Assert.True((bool)Samples.Run(command).Json["recovered"]!);
        Assert.Contains("lists = [\"inputs/data.txt\"]", File.ReadAllText(scratch.PathOf("demo/study.toml")));
        Samples.Run(command).Refused("--force");
        Samples.Run([.. command, "--resume"]).Succeeded();
        Samples.Run([.. command, "--force"]).Succeeded();
        Assert.True(File.Exists(scratch.PathOf("demo/inputs/data.txt")));
    }

    [Fact]
    public void AChainFeedsEachStepFromTheLastAndCanBeRepeatedElsewhere()
    {
        var json = Samples.Run("example", "sample-chain", "-o", scratch.PathOf("demo"), "--json").Json;
        Assert.Equal("[0.25,1]", json["runs"]!["first"]!["values"]!.ToJsonString());
        Assert.Equal("[2,8]", json["values"]!.ToJsonString());
        Assert.Contains("href=\"./second/report.html\"", File.ReadAllText(scratch.PathOf("demo/report.html")));
        Samples.Run("run", scratch.PathOf("demo"), "--resume").Succeeded();

        scratch.Write("demo/copy.txt", "#numbers\n99");
        var again =
            Samples.Run("run", scratch.PathOf("demo/study.toml"), "-o", scratch.PathOf("again"), "--json", "--no-report").Json;
        Assert.Equal("[2,8]", again["values"]!.ToJsonString());
    }

    private CommandResult Run(string study) =>
        Samples.Run("run", scratch.Write("project/line.toml", study), "--json", "--no-report");
}
