using System.Diagnostics;
using Terrane.Formats;
using Terrane.Reports;

namespace Terrane.Cli;

/// <summary>Takes a job from its settings to its finished results.</summary>
internal static class JobRunner
{
    public static Outcome Run(Job job, Session session) => session.Ranks.IsLeader ? Lead(job, session) : Follow(job, session);

    private static Outcome Lead(Job job, Session session)
    {
        long start = Stopwatch.GetTimestamp();
        job.Settings.Check();
        using var destination = Destination.Of(job);
        var hashes = new Lazy<IReadOnlyDictionary<string, string>>(() => InputHashes.Of(job.Settings, destination!.Path));
        using var saved = destination is null ? null : new SavedRun(job, destination, hashes);
        var done = saved is null ? null : Resumption.Prepare(job, destination!, saved, session);
        if (done is null)
            destination?.Claim();
        session.Ranks.Broadcast(done is null && job.Command.Spreads ? [1] : []);
        if (done is not null)
            return done;

        if (job.Command.Output.IsFolder)
        {
            // Inputs are hashed and fonts are loaded while the command works, so that they add no wait.
            _ = Task.Run(() => hashes.Value);
            if (!job.Settings.Get(SharedOptions.NoReport))
                HouseStyle.WarmUp();
        }

        return session.Terminal.WithProgress(destination is not null && !job.Settings.Get(SharedOptions.Quiet), progress =>
        {
            var run = new Invocation(job, session, progress, destination, saved);
            try
            {
                Compute(job, run);
                job.Afterwards?.Invoke(run);
                var inputs = job.Command.Output.IsFolder ? hashes.Value : null;
                var outcome = ResultWriter.Finish(run, destination, saved, inputs, start);
                saved?.Finish(job.IsStep ? outcome : null);
                return outcome;
            }
            catch (Exception error) when (saved is not null)
            {
                if (error is InputException && error.GetBaseException() is not (IOException or UnauthorizedAccessException))
                    saved.Abandon();
                session.CanResume |= saved.HasWork;
                if (error is InputException { File: { } file } fault && destination!.Staging.FinalPathOf(file) is { } final)
                    throw new InputException(fault.Cause, fault.Remedy, final, fault.Line, error);
                throw;
            }
        });
    }

    /// <summary>The part of every other rank: to share the work, if there is any. What it writes is thrown away.</summary>
    private static Outcome Follow(Job job, Session session)
    {
        if (session.Ranks.Broadcast([]) is [])
            return Outcome.None;

        job.Settings.Check();
        using var destination = Destination.Of(job);
        destination?.ClaimScratch();
        Compute(job, new(job, session, null, destination));
        return Outcome.None;
    }

    private static void Compute(Job job, Invocation run)
    {
        if (run.Session.Placement is { } placement && job.Command.Output != Output.None)
        {
            string workers = job.Command.Spreads ? placement.Describe(run.Context.Work.Workers) : "rank 0 alone";
            run.Report.Chose("Workers", workers, "as the launcher placed them");
            if (!job.Settings.Get(SharedOptions.Quiet))
                run.Session.Terminal.Note($"Using {workers}.");
        }

        try
        {
            job.Command.Run(run);
        }
        catch (InputException error) when (ForeignInput(error, job.Settings) is { } refusal)
        {
            throw refusal;
        }

        run.LeaveRanks();
    }

    /// <summary>Whichever reader stumbled on an input of a foreign format, the user is told what that format is.</summary>
    private static InputException? ForeignInput(InputException error, SettingValues settings) =>
        error.File is { } file && settings.Inputs().Any(input => FileNames.Inside(input, file) is not null)
        && ForeignFormat.Of(file) is { } format
            ? format.Refusal(file)
            : null;
}
