using Terrane.Mpi;
using static Terrane.Tests.Support.TerraneProcess;

namespace Terrane.Tests.Clusters;

/// <summary>Real jobs under Debian's Open MPI and MPICH, on this machine alone.</summary>
[Trait("Category", "Cluster")]
public sealed class MpiTests : IDisposable
{
    private readonly Scratch scratch = new();

    public static TheoryData<string> Runs => LongRun.Names;

    public static TheoryData<string> Families => ["openmpi", "mpich"];

    public void Dispose() => scratch.Dispose();

    [Theory(Explicit = true)]
    [MemberData(nameof(Runs))]
    public void RanksGiveTheFilesOfOneProcess(string name)
    {
        var into = LongRun.Prepare(name, scratch);
        TerraneCommand.Run(into("alone")).Succeeded();
        foreach (var (family, ranks) in Layouts(name))
        {
            var result = Run([.. Launcher(family, ranks), .. Command, .. into($"{family}-{ranks}"), "--json"]);
            Assert.Equal("run", (string?)result.Json["command"]);
            Assert.Contains($"Using {ranks} ranks of ", result.Errors);
            LongRun.AssertSame(scratch.PathOf("alone"), scratch.PathOf($"{family}-{ranks}"));
        }
    }

    [Theory(Explicit = true)]
    [MemberData(nameof(Families))]
    public void AFaultThatAllRanksFindIsToldOnce(string family)
    {
        string picks = scratch.Write("picks.csv", "source_x_m,receiver_x_m,time_s\n0,1,soon\n");
        Run([.. Launcher(family, 3), .. Command, "tomo", "invert", picks, "-o", scratch.PathOf("out")]).Refused("line 2");
        Assert.False(Path.Exists(scratch.PathOf("out")));
    }

    [Theory(Explicit = true)]
    [MemberData(nameof(Families))]
    public void AFaultOnOneRankEndsAllAndNamesIt(string family)
    {
        // The last rank starts in a folder without the picks, as on a node that has not mounted the disk.
        scratch.Write("here/picks.csv", Tomography.GradientSurveys.Line());
        string[] In(string folder) =>
            ["-wdir", scratch.PathOf(folder), .. Command, "tomo", "invert", "picks.csv", "-o", "out"];
        Run([.. Launcher(family, 2), .. In("here"), ":", "-n", "1", .. In(".")])
            .Refused("On rank 2", "picks.csv", "no such file");
    }

    [Fact(Explicit = true)]
    public void RanksWithDifferentJobsAreRefusedUnlessMpiIsOff()
    {
        string[] Both(params string[] before) =>
            [.. Launcher("mpich", 1), .. before, .. Command, "--version", ":", "-n", "1", .. before, .. Command, "example"];
        Run(Both()).Refused("another command line", "TERRANE_MPI=off");
        Assert.Contains("refraction", Run(Both("env", "TERRANE_MPI=off")).Succeeded().Output);
    }

    [Fact(Explicit = true)]
    public void AMissingLibraryIsExplained() =>
        Run(["env", "PMI_RANK=0", "PMI_SIZE=2", "TERRANE_MPI=libnone.so", .. Command, "example"]).Refused("finds no MPI library");

    [Fact(Explicit = true)]
    public void ACommandForOneProcessNeedsNoMpi() => Run([
        "env", "SLURM_PROCID=0", "SLURM_STEP_NUM_TASKS=4", .. Command, "info",
        scratch.Write("picks.csv", Tomography.GradientSurveys.Line())]).Succeeded();

    [Fact(Explicit = true)]
    public void RanksThatJoinThroughAPortAreOneJob() => Assert.Contains("Using 2 ranks", Run([
        .. Launcher("mpich", 2), "-pmi-port", .. Command, "tomo", "invert", "--iterations", "1", "--no-report",
        scratch.Write("picks.csv", Tomography.GradientSurveys.Line()), "-o", scratch.PathOf("out")]).Succeeded().Errors);

    [Theory]
    [InlineData("", null, null)]
    [InlineData("SLURM_PROCID=0 SLURM_NTASKS=64", null, null)]
    [InlineData("OMPI_COMM_WORLD_RANK=0 OMPI_COMM_WORLD_SIZE=1", null, null)]
    [InlineData("PMI_RANK=1 PMI_SIZE=4 TERRANE_MPI=off", null, null)]
    [InlineData("OMPI_COMM_WORLD_RANK=3 OMPI_COMM_WORLD_SIZE=4 SLURM_PROCID=0 SLURM_STEP_NUM_TASKS=1", 3, "libmpi.so.40")]
    [InlineData("PMI_RANK=2 PMI_SIZE=4", 2, "libmpi.so.12")]
    [InlineData("PMI_ID=1 PMI_PORT=node:4000", 1, "libmpi.so.12")]
    [InlineData("SLURM_PROCID=0 SLURM_STEP_NUM_TASKS=4 PMIX_RANK=0 SLURM_PTY_PORT=4000 SLURM_TASK_PID=0", null, null)]
    [InlineData("PMI_RANK=1 PMI_SIZE=2 MPI_LOCALNRANKS=2 SLURM_PTY_PORT=4000 SLURM_TASK_PID=0", 1, "libmpi.so.12")]
    [InlineData("PMIX_RANK=5 SLURM_PROCID=5 SLURM_STEP_NUM_TASKS=8", 5, "libmpi.so.40")]
    [InlineData("SLURM_PROCID=5 SLURM_STEP_NUM_TASKS=8 TERRANE_MPI=/opt/libmpi.so", 5, "/opt/libmpi.so")]
    public void LaunchersAreKnownByTheirVariables(string variables, int? rank, string? library)
    {
        var environment = variables.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(pair => pair.Split('='))
            .ToDictionary(pair => pair[0], pair => pair[1]);
        var launch = Launch.Find(environment.GetValueOrDefault);
        Assert.Equal((rank, library), (launch?.Rank, launch?.Libraries[0]));
    }

    [Theory]
    [InlineData(2, 2, 1, 1, true)]
    [InlineData(64, 2, 32, 1, false)]
    [InlineData(4, 2, 32, 16, false)]
    [InlineData(3, 1, 64, 21, false)]
    public void RanksDivideTheCoresThatTheyShare(int ranks, int bindings, int cores, int threads, bool leavesCoresIdle)
    {
        var seats = Enumerable.Range(0, ranks).Select(rank => new Seat("node", $"{rank % bindings}", cores, 64, ""));
        var placement = new Placement([.. seats]);
        Assert.Equal((threads, leavesCoresIdle), (placement.Threads, placement.Advice() is not null));
    }

    /// <summary>Every study runs under both families and with both counts, and tomography in all four ways.</summary>
    private static (string Family, int Ranks)[] Layouts(string name) => name == nameof(TomographyRun)
        ? [("openmpi", 2), ("openmpi", 3), ("mpich", 2), ("mpich", 3)]
        : [("openmpi", 3), ("mpich", 2)];
}
