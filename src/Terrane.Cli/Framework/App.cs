using System.Globalization;
using System.Reflection;

namespace Terrane.Cli;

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
        var culture = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        try
        {
            var session = new Session(catalogue ?? new Catalogue(), terminal, cancellation);
            if (new CommandLine(session).Parse(arguments) is { } job)
                JobRunner.Run(job, session).Print(terminal, job.Settings);
            return ExitStatus.Done;
        }
        catch (Exception error)
        {
            var (status, message) = Explain(error, cancellation);
            terminal.Fail(message);
            return status;
        }
        finally
        {
            CultureInfo.CurrentCulture = culture;
        }
    }

    private static (int Status, string Message) Explain(Exception error, CancellationToken cancellation) => error switch
    {
        AggregateException { InnerException: { } inner } => Explain(inner, cancellation),
        OperationCanceledException when cancellation.IsCancellationRequested =>
            (ExitStatus.Interrupted, "Interrupted. Earlier results are as they were."),
        InputException => (ExitStatus.BadInput, error.Message),
        IOException or UnauthorizedAccessException =>
            (ExitStatus.BadInput, $"{error.Message} Check the path, its permissions and the free space on the disk."),
        OutOfMemoryException =>
            (ExitStatus.BadInput, "The job needs more memory than there is. Use a coarser grid or fewer data."),
        _ => (ExitStatus.Fault, $"This is a fault in Terrane {Version}. Please report it with this text:\n{error}"),
    };
}
