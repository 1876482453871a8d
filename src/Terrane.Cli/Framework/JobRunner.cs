using System.Diagnostics;
using Terrane.Reports;

namespace Terrane.Cli;

/// <summary>Takes a job from its settings to its finished results.</summary>
internal static class JobRunner
{
    public static Outcome Run(Job job, Session session)
    {
        long start = Stopwatch.GetTimestamp();
        var (command, settings) = job;
        settings.Check();
        using var destination = Destination.Of(job);
        if (destination is not null && settings.Get(SharedOptions.Resume)
            && Resumption.Finished(job, destination, session) is { } done)
            return done;

        destination?.Claim();
        if (command.Output.IsFolder && !settings.Get(SharedOptions.NoReport))
            HouseStyle.WarmUp();

        // Hashing reads the inputs while the command does, so that it adds no wait.
        var hashes = command.Output.IsFolder ? Task.Run(() => InputHashes.Of(settings, destination!.Path)) : null;
        return session.Terminal.WithProgress(destination is not null && !settings.Get(SharedOptions.Quiet), progress =>
        {
            var run = new Invocation(job, session, progress, destination);
            try
            {
                command.Run(run);
                job.Afterwards?.Invoke(run);
                return ResultWriter.Finish(run, destination, hashes?.GetAwaiter().GetResult(), start);
            }
            catch (InputException error) when (error.File is { } file && destination?.Staging.FinalPathOf(file) is { } final)
            {
                throw new InputException(error.Cause, error.Remedy, final, error.Line, error);
            }
        });
    }
}
