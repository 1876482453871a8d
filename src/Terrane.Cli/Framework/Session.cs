using Terrane.Mpi;
using Terrane.Numerics;

namespace Terrane.Cli;

/// <summary>What every job of one process shares.</summary>
internal sealed record Session(Catalogue Catalogue, Terminal Terminal, CancellationToken Cancellation)
{
    public IRanks Ranks { get; init; } = SingleRank.Instance;

    /// <summary>Where the ranks are; null if no launcher started this process.</summary>
    public Placement? Placement { get; set; }

    /// <summary>Whether a job has stopped with work saved.</summary>
    public bool CanResume { get; set; }
}
