using Terrane.Cli;

namespace Terrane.Tests.Cli;

public sealed class CompletionTests : IDisposable
{
    /// <summary>A line with the cursor at its end, and the only way to finish its last word.</summary>
    private static readonly (string Typed, string Word)[] Tabs =
    [
        ("terrane tomo inv", "invert"),
        ("terrane tomo invert picks.sgt --sources-on ", "seafloor"),
        ("terrane masw --water-t", "--water-table"),
        ("terrane info pic", "picks.sgt"),
    ];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("", "tomo")]
    [InlineData("help dispersion m", "map measure")]
    [InlineData("tomo test --seed 3 s", "spike squeeze starts")]
    [InlineData("tomo test spike ", null)]
    [InlineData("tomo invert a --method=su", "--method=subspace")]
    [InlineData("tomo invert a --method = su", "subspace")]
    [InlineData("tomo invert a -o ", null)]
    [InlineData("dispersion forward --wave rayleigh,l", "rayleigh,love")]
    [InlineData("example --force pen", "peninsula")]
    [InlineData("nonsense ", null)]
    public void CommandsOptionsAndChoicesAreOffered(string line, string? expected)
    {
        string[] words = line.Split(' ');
        string answer = TerraneCommand.Run([Completion.Request, ":" + words[^1], .. words[..^1]]).Succeeded().Output;
        string offered = string.Join(' ', answer.Split('\n').Select(candidate => candidate.Split('\t')[0])).Trim();
        if (line.Length == 0)
            Assert.Contains(expected!, offered.Split(' '));
        else
            Assert.Equal(expected ?? "", offered);
    }

    [Theory]
    [InlineData("bash", "bash --norc -i")]
    [InlineData("zsh", "zsh -f -i")]
    public void TabCompletesOnATerminal(string shell, string start)
    {
        Array.ForEach([shell, "zsh", "timeout"], OutsideTool.Require);

        // zsh's zpty gives the shell a terminal. After the Tab, Ctrl-A goes back to put echo before the completed line.
        string lines = string.Concat(
            Tabs.Select(tab => $"zpty -w -n sh $'{tab.Typed}\\t\\Cadone_ \\n'; zpty -r sh seen '*DONE*'\n"));
        OutsideTool.Run("timeout", ["60", "zsh", "-fc", $$"""
            export PATH={{Install()}}:$PATH HOME=$PWD ZDOTDIR=$PWD TERM=vt100 EDITOR= VISUAL=
            zmodload zsh/zpty
            zpty sh {{start}}
            zpty -w sh 'eval "$(terrane completion {{shell}})"; done_() { echo "$@" >> lines; echo DO""NE; }; echo RE""ADY'
            zpty -r sh seen '*READY*'
            {{lines}}
            zpty -d sh
            """], scratch.Folder);
        Assert.Equal(
            Tabs.Select(tab => tab.Typed[..(tab.Typed.LastIndexOf(' ') + 1)] + tab.Word),
            File.ReadAllLines(scratch.PathOf("lines")));
    }

    [Fact]
    public void FishCompletes() => Offers(OutsideTool.Run("fish", ["--no-config", "-c",
        $"set -p PATH {Install()}; terrane completion fish | source; "
        + string.Concat(Tabs.Select(tab => $"complete -C '{tab.Typed}' | cut -f1 | head -1; "))], scratch.Folder));

    [Fact]
    public void PowerShellCompletes() => Offers(OutsideTool.Run("pwsh", ["-NoProfile", "-Command",
        $"$env:PATH = '{Install()}:' + $env:PATH; terrane completion powershell | Out-String | Invoke-Expression; "
        + string.Concat(Tabs.Select(tab => $"(TabExpansion2 '{tab.Typed}').CompletionMatches.CompletionText; "))],
        scratch.Folder).Replace("./", ""));

    private static void Offers(string printed) =>
        Assert.Equal(Tabs.Select(tab => tab.Word), printed.Split('\n', StringSplitOptions.RemoveEmptyEntries));

    /// <summary>Makes a folder that holds a <c>terrane</c> command, and a file to complete.</summary>
    private string Install()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Needs a POSIX shell.");
        scratch.Write("picks.sgt", "");
        string command = scratch.Write("bin/terrane", $"#!/bin/sh\nexec dotnet '{typeof(App).Assembly.Location}' \"$@\"\n");
        OutsideTool.Run("chmod", ["+x", command]);
        return scratch.PathOf("bin");
    }
}
