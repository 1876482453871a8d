using System.Globalization;
using System.Reflection;
using Terrane.Mpi;

namespace Terrane.Cli;

/// <summary>Why a process stopped. A rank that was stopped by another's failure has no message of its own.</summary>
internal sealed record Failure(int Status, string? Message);

/// <summary>
/// The whole program as a function from arguments to an exit status, with every failure turned into one message.
/// </summary>
internal static class App
{
    public static string Version { get; } =
        typeof(App).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion.Split('+')[0];

    /// <summary>Runs a command line with the given commands, by default all that there are.</summary>
    public static int Run(string[] arguments, Terminal terminal, CancellationToken cancellation, Catalogue? catalogue = null)
    {
        var session = new Session(catalogue ?? new Catalogue(), terminal, cancellation);
        return Attempt(session, () => Execute(arguments, session)) is { } failure ? Conclude(failure, session) : ExitStatus.Done;
    }

    public static void Execute(string[] arguments, Session session)
    {
        if (new CommandLine(session).Parse(arguments) is { } job)
            JobRunner.Run(job, session).Print(session.Terminal, job.Settings);
    }

    /// <summary>Does some work, and returns how it failed; null if it did not.</summary>
    public static Failure? Attempt(Session session, Action work)
    {
        var culture = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        try
        {
            work();
            return null;
        }
        catch (Exception error)
        {
            return Explain(error, session.Cancellation);
        }
        finally
        {
            CultureInfo.CurrentCulture = culture;
        }
    }

    /// <summary>Tells the user of a failure, and returns the exit status.</summary>
    public static int Conclude(Failure failure, Session session)
    {
        string advice = session.CanResume ? " The work so far is saved: to go on, repeat the command with --resume." : "";
        session.Terminal.Fail(failure.Message + advice);
        return failure.Status;
    }

    private static Failure Explain(Exception error, CancellationToken cancellation) => error switch
    {
        AggregateException { InnerException: { } inner } => Explain(inner, cancellation),
        OtherRankFailedException => new(ExitStatus.Fault, null),
        OperationCanceledException when cancellation.IsCancellationRequested =>
            new(ExitStatus.Interrupted, "Interrupted. Earlier results are as they were."),
        InputException => new(ExitStatus.BadInput, error.Message),
        IOException or UnauthorizedAccessException =>
            new(ExitStatus.BadInput, $"{error.Message} Check the path, its permissions and the free space on the disk."),
        OutOfMemoryException =>
            new(ExitStatus.BadInput, "The job needs more memory than there is. Use a coarser grid or fewer data."),
        _ => new(ExitStatus.Fault, $"This is a fault in Terrane {Version}. Please report it with this text:\n{error}"),
    };
}
