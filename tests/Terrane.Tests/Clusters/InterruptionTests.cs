using Terrane.Cli;
using Terrane.Numerics;
using static Terrane.Tests.Support.TerraneProcess;

namespace Terrane.Tests.Clusters;

/// <summary>Real processes, stopped at random moments and resumed.</summary>
[Trait("Category", "Cluster")]
public sealed class InterruptionTests : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly RandomStream random = new(1);

    public InterruptionTests() => Assert.SkipUnless(OperatingSystem.IsLinux(), "Needs signals and /proc.");

    public static TheoryData<string> Runs => LongRun.Names;

    private string Broken => scratch.PathOf("broken");

    public void Dispose() => scratch.Dispose();

    [Theory(Explicit = true)]
    [MemberData(nameof(Runs))]
    public void AKilledRunResumesToTheFilesOfAnUnbrokenOne(string name)
    {
        var into = LongRun.Prepare(name, scratch);
        TerraneCommand.Run(into("whole")).Succeeded();
        Assert.Equal(137, Stop("KILL", [.. Command, .. into("broken")], 0).Status);
        foreach (string signal in (string[])["TERM", "KILL", "INT"])
        {
            // The runtime leaves Ctrl-C alone in a process that was started deaf to it, as a test's children may be.
            var stopped = Stop(signal, ["env", "--default-signal", .. Command, .. into("broken"), "--resume"], 0.4);
            if (stopped.Status != 0)
                Assert.Equal(signal == "KILL" ? 137 : 130, stopped.Status);
        }

        TerraneCommand.Run([.. into("broken"), "--resume", "--threads", "1"]).Succeeded();
        LongRun.AssertSame(scratch.PathOf("whole"), Broken);
    }

    [Fact(Explicit = true)]
    public void AJobResumesWithAnyNumberOfRanks()
    {
        var into = LongRun.Prepare(nameof(TomographyRun), scratch);
        TerraneCommand.Run(into("whole")).Succeeded();
        string[] resumed = [.. Command, .. into("broken"), "--resume"];

        var told = Stop("TERM", [.. Launcher("mpich", 3), .. resumed], 0, rank: 1);
        Assert.Equal(130, told.Status);
        Assert.Contains("--resume", Assert.Single(told.Errors.Split("error: ")[1..]));
        Assert.NotEqual(0, Stop("KILL", [.. Launcher("openmpi", 2), .. resumed], 0.3, rank: 1).Status);
        Run([.. Launcher("openmpi", 3), .. resumed]).Succeeded();
        LongRun.AssertSame(scratch.PathOf("whole"), Broken);
    }

    [Fact(Explicit = true)]
    public void ARunThatFillsTheDiskResumesOnceThereIsRoom()
    {
        // The disk is a small one in memory, which only this command sees, and its files are copied out when it ends.
        string disk = Directory.CreateDirectory(scratch.PathOf("disk")).FullName;
        string[] OnDisk(string script) =>
            ["unshare", "-rm", "sh", "-c", $"mount -t tmpfs -o size=120k none \"$0\" && {script}", disk];
        Assert.SkipUnless(Run(OnDisk("true")).Status == 0, "Needs leave to mount a file system in a namespace of its own.");

        var into = LongRun.Prepare(nameof(TomographyRun), scratch);
        TerraneCommand.Run(into("whole")).Succeeded();
        Run([.. OnDisk("\"$@\"; status=$?; cp -a \"$0\" \"$0-kept\"; exit $status"), .. Command, .. into("disk")])
            .Refused("No space left", "--resume");
        Directory.Delete(disk);
        Directory.Move(disk + "-kept", disk);
        Assert.Contains("Resuming", TerraneCommand.Run([.. into("disk"), "--resume"]).Succeeded().Errors);
        LongRun.AssertSame(scratch.PathOf("whole"), disk);
    }

    [Fact(Explicit = true)]
    public void SavedWorkIsNeitherMixedWithAnotherRunNorLostUnasked()
    {
        LongRun.Prepare(nameof(TomographyRun), scratch);
        string picks = scratch.PathOf("picks.csv"), original = File.ReadAllText(picks);
        string[] invert = ["tomo", "invert", picks, "-o", Broken, "--no-report"];
        Stop("KILL", [.. Command, .. invert], 0);

        TerraneCommand.Run(invert).Refused("unfinished run", "--resume", "--force");
        TerraneCommand.Run([.. invert, "--resume", "--seed", "2"]).Refused("seed has changed");
        TerraneCommand.Run([.. invert, "--resume", "--error", "1ms"]).Refused("error has changed");
        File.AppendAllText(picks, "\n");
        TerraneCommand.Run([.. invert, "--resume"]).Refused("picks.csv has changed");
        File.WriteAllText(picks, original);
        Assert.Contains("Resuming", TerraneCommand.Run([.. invert, "--resume"]).Succeeded().Errors);
        Assert.False(LongRun.HasCheckpoint(Broken));
    }

    [Fact]
    public void AFinishedStudyWithStagesIsLeftAloneUnlessAStageHasChanged()
    {
        scratch.Write("picks.csv", Tomography.GradientSurveys.Line());
        CommandResult Stages(string last) => TerraneCommand.Run("run", "--resume", "--no-report", scratch.Write(
            "stages.toml", $"command = 'tomo invert'\npicks = 'picks.csv'\n[[stage]]\niterations = 1\n[[stage]]\n{last}"));
        Stages("iterations = 1").Succeeded();
        Assert.Contains("finished already", Stages("iterations = 1").Succeeded().Output);
        Stages("").Refused("stage has changed");
    }

    [Fact]
    public void AFileThatAnotherNamesIsAnInputToo()
    {
        string early = scratch.Write("early.txt", "1"), late = scratch.Write("late.txt", "1"), output = scratch.PathOf("out");
        var job = new Job(new InfoCommand(new()), new([]));
        SavedRun Open() => new(job, new(output, Output.Folder(), new(SharedOptions.All)), new(new Dictionary<string, string>()));
        using (var first = Open())
        {
            first.Save("state", [1]);
            first.DependOn(early);
        }

        File.SetLastWriteTimeUtc(late, DateTime.UtcNow.AddMinutes(1));
        using (var second = Open())
        {
            Assert.Null(second.Adopt());
            Assert.Contains("late.txt has changed", Assert.Throws<InputException>(() => second.DependOn(late)).Cause);
        }

        File.WriteAllText(early, "2");
        using var third = Open();
        Assert.Contains("early.txt has changed", third.Adopt());
    }

    /// <summary>Starts a command, and signals it at a random moment within some seconds of its saving something new.</summary>
    private CommandResult Stop(string signal, string[] line, double within, int? rank = null)
    {
        const int PastItsHeading = 600;
        long before = SavedBytes();
        using var process = new TerraneProcess(line);
        while (!process.HasEnded && SavedBytes() < before + PastItsHeading)
            Thread.Sleep(2);
        Thread.Sleep(TimeSpan.FromSeconds(within * random.Uniform()));
        if (rank is null)
            process.Signal(signal);
        else if (process.Leaves.Order().Skip(rank.Value).ToList() is [var id, ..])
            process.Signal(signal, id);
        return process.End();
    }

    private long SavedBytes()
    {
        try
        {
            return new DirectoryInfo(Broken).EnumerateFiles("*" + SavedRun.Suffix, SearchOption.AllDirectories)
                .Sum(file => file.Length);
        }
        catch (IOException)
        {
            return 0;
        }
    }
}
