using System.Text.RegularExpressions;
using Terrane.Cli;

namespace Terrane.Tests.Manual;

/// <summary>Holds the manual and the help to the commands, without running them. <c>.ci/run tutorials</c> runs them.</summary>
public sealed partial class ManualTests : IDisposable
{
    private static readonly Catalogue Catalogue = new();

    private static readonly HashSet<string> Options =
        ["--help", "--version", .. Catalogue.Commands.SelectMany(SharedOptions.With).Select(setting => setting.Label)];

    /// <summary>Slurm's options, and the first words of a checkpoint.</summary>
    private static readonly string[] Lookalikes = ["--kill-on-bad-exit", "--mpi=pmi2", "terrane checkpoint"];

    private readonly Scratch scratch = new();

    public static TheoryData<string> Pages => [.. Page.Names];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Pages))]
    public void CommandLinesParse(string page) => Assert.All(
        new Page(page).Blocks.Where(block => block.Language is "sh" or "powershell" or "")
            .SelectMany(block => CommandLines(block.Text)),
        Parse);

    [Theory]
    [MemberData(nameof(Pages))]
    public void CommandsAndOptionsInTheTextExist(string page) => Assert.All(new Page(page).Spans.Except(Lookalikes), span =>
    {
        string[] words = span.Split(' ');
        string[] rest = words[0] == "terrane" ? words[1..] : words;
        var command = CommandLine.Find(Catalogue.Commands, rest);
        if (words is ["terrane", [>= 'a' and <= 'z', ..] and not "help", ..] && command is null)
            Assert.Contains(Catalogue.Commands, known => known.Path.Split(' ').AsSpan().StartsWith(rest.AsSpan(0, 1)));
        if (command is not null)
            Assert.Empty(OptionsIn(span).Except(["--help", .. SharedOptions.With(command).Select(setting => setting.Label)]));
        else if (span.StartsWith("--", StringComparison.Ordinal))
            Assert.Empty(OptionsIn(span).Except(Options));
    });

    /// <summary>A block is a study, a flow or a model, unless its fence names its command: <c>for=tomo-invert</c>.</summary>
    [Theory]
    [MemberData(nameof(Pages))]
    public void TomlBlocksBind(string page) => Assert.All(new Page(page).Blocks.Where(block => block.Language == "toml"), block =>
    {
        var table = TomlTable.Parse(block.Text, block.Place);
        string? owner = block.Tags.FirstOrDefault(tag => tag.StartsWith("for=", StringComparison.Ordinal))?[4..];
        if (owner is "synth-model" || table["survey"] is not null)
            CheckGiven(table.Bind([.. SynthFile.TopKeys, .. KeyTables.SynthTables]));
        else if (owner is not null)
            CheckGiven(table.Bind(SharedOptions.With(Catalogue.Commands.Single(one => one.Path == owner.Replace('-', ' ')))));
        else if (table.Entries.All(entry => entry.Name == "step"))
            Assert.All(table.Tables("step"), CheckStep);
        else
            Study.Read(scratch.Write("study.toml", block.Text), Catalogue);
    });

    [Theory]
    [MemberData(nameof(Pages))]
    public void LinksLeadSomewhere(string page) => Assert.All(new Page(page).Links, link =>
    {
        Assert.True(Path.Exists(Path.Combine(Checkout.Root, link.Target)));
        if (link.Anchor.Length > 0)
            Assert.Contains(link.Anchor, new Page(link.Target).Anchors);
    });

    [Fact]
    public void TheIndexListsEveryPage() => Assert.Empty(
        Page.Names.Where(name => name.StartsWith("docs/", StringComparison.Ordinal))
            .Except(["docs/README.md", .. new Page("docs/README.md").Links.Select(link => link.Target)]));

    [Fact]
    public void EveryHelpHasAnExampleThatParses() => Assert.All(
        Catalogue.Commands.SelectMany(command => new[] { "", command.Path.Split(' ')[0], command.Path }).Distinct(), topic =>
        {
            string help = TerraneCommand.Run($"{topic} --help".Trim().Split(' ')).Succeeded().Output;
            string[] examples = [.. CommandLines(help.Split("\nExample:\n")[1])];
            Assert.Contains(examples, example => example.StartsWith(topic, StringComparison.Ordinal));
            Assert.All(examples, Parse);
        });

    [Fact]
    public void MessagesNameOnlyOptionsThatExist() => Assert.Empty(
        from file in Directory.EnumerateFiles(Path.Combine(Checkout.Root, "src"), "*.cs", SearchOption.AllDirectories)
        where !file.Split(Path.DirectorySeparatorChar).Contains("obj")
        from line in File.ReadLines(file)
        where line.Contains('"') && !line.Contains("mpirun") && !line.Contains("srun")
        from option in OptionsIn(line[line.IndexOf('"')..]).Except(Options)
        select $"{option} in {Path.GetFileName(file)}");

    /// <summary>Whatever follows the word <c>terrane</c>, as far as a comment, a pipe or the end of the line.</summary>
    private static IEnumerable<string> CommandLines(string script) =>
        Invocation().Matches(Comment().Replace(script.Replace("\\\n", " "), "")).Select(match => match.Groups[1].Value.Trim());

    private static IEnumerable<string> OptionsIn(string text) => Option().Matches(text).Select(match => match.Value);

    private static void Parse(string line)
    {
        string[] words = [.. Word().Matches(line).Select(match => match.Value.Replace("\"", "").Replace("'", ""))];
        var session = new Session(Catalogue, new(TextWriter.Null, TextWriter.Null, interactive: false), default);
        if (new CommandLine(session).Parse(words) is not { } job)
            return;
        job.Settings.CheckValues();
        if (job.Command.Output is { Setting: { } output, Fallback: null })
            job.Settings.Get(output);
    }

    private static void CheckStep(TomlTable table)
    {
        var step = Assert.Single(KeyTables.Steps, known => known.Op == table.Text("op"));
        var keys = table.Bind([.. step.Keys, .. Flow.CommonKeys], "op");
        if (table["try"] is null)
            keys.CheckValues();
    }

    /// <summary>A fragment may lack required keys.</summary>
    private static void CheckGiven(SettingValues values)
    {
        foreach (var setting in values.Declared.Where(values.Has))
        {
            if (setting is TableSetting tables)
                Assert.All(values.Tables(tables), CheckGiven);
            else
                Assert.NotEmpty(values.Resolved(setting));
        }
    }

    [GeneratedRegex(@"(?:^|[ (])terrane((?: [^|>)&;\n]*)?)(?=$|[|>)&;])", RegexOptions.Multiline)]
    private static partial Regex Invocation();

    [GeneratedRegex("(^| )#.*", RegexOptions.Multiline)]
    private static partial Regex Comment();

    [GeneratedRegex("""("[^"]*"|'[^']*'|[^\s"'])+""")]
    private static partial Regex Word();

    /// <summary>Not a variable of a style sheet, nor the start of a name that code completes.</summary>
    [GeneratedRegex(@"(?<![\w-]|var\()--[a-z](?>[a-z0-9-]*)(?![{]|: ?#)")]
    private static partial Regex Option();
}
