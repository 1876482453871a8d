using Terrane.Cli;

namespace Terrane.Tests.Cli;

public sealed class ResultsFolderTests : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly string input, folder;

    public ResultsFolderTests() => (input, folder) = (scratch.Write("a.txt", "#numbers\n1\n4"), scratch.PathOf("out"));

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void AFolderHoldsTheReportSummaryStudyFiguresAndProducts()
    {
        var result = Samples.Run("sample", "scale", input, "-o", folder, "--json").Succeeded();
        Assert.Equal(["figures/values.png", "report.html", "scaled.txt", "study.toml", "summary.json"], Files());
        Assert.Equal(result.Output, File.ReadAllText(Path.Combine(folder, "summary.json")));
        Assert.Equal(1, (int)result.Json["format_version"]!);
        Assert.Contains("one over the largest", File.ReadAllText(Path.Combine(folder, "report.html")));

        string study = File.ReadAllText(Path.Combine(folder, "study.toml"));
        Assert.Contains("scale-factor = 0.25", study);
        Assert.Contains("ending = \"well\"", study);
        Assert.Contains(Convert.ToHexStringLower(System.Security.Cryptography.SHA256.HashData(File.ReadAllBytes(input))), study);
    }

    [Fact]
    public void ResultsAreReplacedOnlyByForceWhichSparesOtherFiles()
    {
        Scale("--label", "old").Succeeded();
        scratch.Write("out/figures/mine.png", "mine");
        var refused = Scale();
        refused.Refused("--force");
        Assert.DoesNotContain("Scaling", refused.Errors);

        Scale("--force", "--label", "../new").Succeeded();
        Assert.Equal(["_new.txt", "figures/mine.png", "scaled.txt", "study.toml", "summary.json"], Files());
    }

    [Theory]
    [InlineData("scaled.txt")]
    [InlineData("extra.txt")]
    public void AUsersFileOfAProductsNameIsKept(string name)
    {
        scratch.Write($"out/{name}", "mine");
        Scale("--label", "extra").Refused(name, "exists already");
        Assert.Equal([name], Files());
    }

    [Fact]
    public void AStoredListOfFilesRemovesNothingOutsideItsFolder()
    {
        string other = scratch.Write("other.txt", "mine");
        scratch.Write("out/study.toml", $"[terrane]\nfiles = ['../other.txt', '{other}']");
        Scale("--force").Succeeded();
        Assert.True(File.Exists(other));
    }

    [Theory]
    [InlineData("bad-input", 2, "error: a.txt, line 3: It went badly. Try again.")]
    [InlineData("our-fault", 1, "fault in Terrane")]
    [InlineData("well", 130, "Interrupted")]
    public void AFailureLeavesEverythingAsItWas(string ending, int status, string message)
    {
        Scale().Succeeded();
        string[] before = Samples.Snapshot(scratch.Folder);
        foreach (string output in new[] { folder, scratch.PathOf("new/deeper") })
        {
            var result = TerraneCommand.Run(
                Samples.Catalogue, new CancellationToken(canceled: status == 130),
                "sample", "scale", input, "-o", output, "--force", "--no-report", "--scale-factor", "3", "--ending", ending);
            Assert.Equal(status, result.Status);
            Assert.Contains(message, result.Errors);
        }

        Assert.Equal(before, Samples.Snapshot(scratch.Folder));
    }

    [Fact]
    public void AMoveThatFailsHalfWayIsUndone()
    {
        scratch.Write("out/a.txt", "old");
        scratch.Write("out/b", "a file where a folder must go");
        string[] before = Samples.Snapshot(folder);
        using (var staging = new StagedFolder(folder, replace: true))
        {
            File.WriteAllText(staging.PathOf("a.txt"), "new");
            File.WriteAllText(staging.PathOf("b/c.txt"), "new");
            Assert.ThrowsAny<IOException>(() => staging.Commit([]));
        }

        Assert.Equal(before, Samples.Snapshot(folder));
    }

    [Fact]
    public void WhatAKilledRunLeftIsClearedButARunningOneIsNot()
    {
        string abandoned = Path.GetDirectoryName(scratch.Write(".terrane-partial-killed/lock", ""))!;
        using var running = new StagedFolder(scratch.PathOf("other"), replace: false);
        File.WriteAllText(running.PathOf("half.txt"), "");
        foreach (string partial in Directory.GetDirectories(scratch.Folder))
            Directory.SetLastWriteTimeUtc(partial, DateTime.UtcNow.AddMinutes(-1));

        Scale().Succeeded();
        Assert.False(Directory.Exists(abandoned));
        Assert.Equal(["half.txt"], running.Files);
    }

    [Fact]
    public void ResumeLeavesTheSameRunAloneAndRefusesAnother()
    {
        Assert.Contains("from the beginning", Scale("--resume", "--modes", "1").Succeeded().Errors);
        string[] before = Samples.Snapshot(folder);
        Assert.Contains("finished already", Scale("--resume", "--modes", "1", "--threads", "1").Succeeded().Output);
        Assert.Contains("finished already", Samples.Run("run", folder, "--resume").Succeeded().Output);
        Scale("--resume").Refused("modes has changed");
        Scale("--resume", "--modes", "1", "--scale-factor", "2").Refused("scale-factor has changed");
        Assert.Equal(before, Samples.Snapshot(folder));

        File.Delete(Path.Combine(folder, "scaled.txt"));
        Assert.Contains("incomplete", Scale("--resume", "--modes", "1").Succeeded().Errors);
        Assert.Contains("scaled.txt", Files());
        File.AppendAllText(input, "\n5");
        Scale("--resume", "--modes", "1").Refused("a.txt has changed");
    }

    [Fact]
    public void ASingleFileFollowsTheSameRules()
    {
        string copy = scratch.PathOf("new/b.txt");
        Samples.Run("sample", "copy", input, "-o", copy).Succeeded();
        Assert.Equal(["#numbers", "1", "4"], File.ReadAllLines(copy));
        Samples.Run("sample", "copy", input, "-o", copy).Refused("--force");
        Samples.Run("sample", "copy", input, "-o", copy, "--force").Succeeded();
        Samples.Run("sample", "copy", input, "-o", input, "--force").Refused("replace an input");
        Samples.Run("sample", "copy", input, "-o", scratch.PathOf("b.doc")).Refused(".txt");
        Samples.Run("sample", "copy", input, "-o", scratch.Folder).Refused("is a folder");
        Samples.Run("sample", "scale", input, "-o", copy).Refused("is a file");
        Assert.Single(Directory.GetFileSystemEntries(scratch.PathOf("new")));
    }

    private CommandResult Scale(params string[] options) =>
        Samples.Run(["sample", "scale", input, "-o", folder, "--no-report", .. options]);

    private string[] Files() =>
        [.. Directory.GetFiles(folder, "*", SearchOption.AllDirectories)
            .Select(file => FileNames.Inside(folder, file)!).Order(StringComparer.Ordinal)];
}
