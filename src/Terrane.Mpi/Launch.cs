using System.Globalization;

namespace Terrane.Mpi;

/// <summary>What a launcher such as <c>mpirun</c> or <c>srun</c> has told this process through its environment.</summary>
/// <param name="Rank">This process's number.</param>
/// <param name="Count">How many were started; null if the launcher does not say.</param>
/// <param name="Libraries">The MPI libraries that can talk to this launcher, likeliest first.</param>
internal sealed record Launch(int Rank, int? Count, IReadOnlyList<string> Libraries)
{
    /// <summary>The variable that names the MPI library to load, or is <c>off</c>.</summary>
    public const string Variable = "TERRANE_MPI";

    private static readonly string[] OpenMpi = ["libmpi.so.40", "libmpi.40.dylib"];

    private static readonly string[] Mpich =
        ["libmpi.so.12", "libmpich.so.12", "libmpi_gnu.so", "libmpi_cray.so", "libmpi.12.dylib", "msmpi.dll", "impi.dll"];

    /// <summary>The launch that started this process with others; null if it runs alone.</summary>
    /// <param name="environment">Gives the value of a variable.</param>
    public static Launch? Find(Func<string, string?> environment)
    {
        int? Number(string name) => int.TryParse(environment(name), CultureInfo.InvariantCulture, out int number) ? number : null;
        Launch? Of(string rank, int? count, string[] libraries) => Number(rank) is { } own ? new(own, count, libraries) : null;

        // A batch script has a rank too, but only a step that srun starts has a number of tasks.
        int? tasks = Number("SLURM_STEP_NUM_TASKS");

        // What is typed in the shell of srun --pty inherits the shell's rank, unless another launcher starts it.
        bool isTyped = environment("SLURM_PTY_PORT") is not null && Number("SLURM_TASK_PID") != Environment.ProcessId
            && environment("MPI_LOCALNRANKS") is null;
        var launch = Of("OMPI_COMM_WORLD_RANK", Number("OMPI_COMM_WORLD_SIZE"), OpenMpi) ?? (isTyped ? null
            : Of("PMI_RANK", Number("PMI_SIZE") ?? tasks, [.. Mpich, .. OpenMpi])
            ?? (environment("PMI_PORT") is null ? null : Of("PMI_ID", null, Mpich))
            ?? Of("PMIX_RANK", tasks, [.. OpenMpi, .. Mpich])
            ?? (tasks is null ? null : Of("SLURM_PROCID", tasks, [.. Mpich, .. OpenMpi])));
        return (launch, environment(Variable)) switch
        {
            (null or { Count: 1 }, _) or (_, "off") => null,
            (_, { Length: > 0 } library) => launch with { Libraries = [library] },
            _ => launch,
        };
    }
}
