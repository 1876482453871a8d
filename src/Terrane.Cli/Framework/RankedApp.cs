using System.Text;
using Terrane.Mpi;

namespace Terrane.Cli;

/// <summary>The program as one rank of an MPI job. All ranks end together, with one status and at most one message.</summary>
internal static class RankedApp
{
    /// <summary>Time enough for the leader to report a fault that all ranks have, and for the launcher to end the rest.</summary>
    private static readonly TimeSpan LeadersTurn = TimeSpan.FromSeconds(3);

    public static int Run(string[] arguments, Terminal terminal, Launch launch, CancellationToken cancellation)
    {
        MpiRanks ranks;
        try
        {
            ranks = new(MpiLibrary.Start(launch));
        }
        catch (InputException error)
        {
            if (launch.Rank == 0)
                return WithoutMpi(arguments, new(new(), terminal, cancellation), error);
            Thread.Sleep(LeadersTurn);
            terminal.Fail(error.Message);
            return ExitStatus.BadInput;
        }

        terminal = ranks.Rank == 0 ? terminal : new(TextWriter.Null, TextWriter.Null, interactive: false);
        var session = new Session(new(), terminal, cancellation) { Ranks = ranks };
        var own = App.Attempt(session, () =>
        {
            RequireOneJob(arguments, ranks);
            session.Placement = Placement.Of(ranks);
            if (session.Placement.Advice() is { } advice)
                terminal.Warn(advice);
            App.Execute(arguments, session);
        });

        byte[][] complaints = ranks.End(own?.Message is { } text ? [(byte)own.Status, .. Encoding.UTF8.GetBytes(text)] : []);
        int status = FirstOf(complaints, session.Placement) is { } failure ? App.Conclude(failure, session)
            : own is not null ? App.Conclude(own with { Message = "The ranks ended at different steps." }, session)
            : ExitStatus.Done;
        ranks.Leave();
        return status;
    }

    /// <summary>A command that the leader would run alone has no need of the MPI that failed to start.</summary>
    private static int WithoutMpi(string[] arguments, Session session, InputException fault) => App.Attempt(session, () =>
    {
        if (new CommandLine(session).Parse(arguments) is { } job)
            JobRunner.Run(job.Command.Spreads ? throw fault : job, session).Print(session.Terminal, job.Settings);
    }) is { } failure ? App.Conclude(failure, session) : ExitStatus.Done;

    /// <summary>The failure of the lowest rank that has one. A fault in the input is every rank's, and so the leader's.</summary>
    private static Failure? FirstOf(byte[][] complaints, Placement? placement)
    {
        int rank = Array.FindIndex(complaints, complaint => complaint.Length > 0);
        if (rank < 0)
            return null;

        string host = placement is null ? "" : $" ({placement.Seats[rank].Host})";
        string where = rank == 0 ? "" : $"On rank {rank}{host}: ";
        return new(complaints[rank][0], where + Encoding.UTF8.GetString(complaints[rank].AsSpan(1)));
    }

    private static void RequireOneJob(string[] arguments, MpiRanks ranks)
    {
        byte[] own = Encoding.UTF8.GetBytes(string.Join('\0', arguments.Prepend(App.Version)));
        if (!ranks.Broadcast(own).AsSpan().SequenceEqual(own))
        {
            throw new InputException(
                "This rank has another command line, or another version of Terrane, than rank 0.",
                $"Start them all alike. For ranks that each run a job of their own, set {Launch.Variable}=off.");
        }
    }
}
