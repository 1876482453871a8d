namespace Terrane.Cli;

/// <summary>What <c>--resume</c> does with what it finds.</summary>
internal static class Resumption
{
    /// <summary>The outcome of the same run if it has finished already; null if some or all of it is still to be done.</summary>
    /// <exception cref="InputException">Going on would mix two runs, or lose an unfinished one.</exception>
    public static Outcome? Prepare(Job job, Destination destination, SavedRun saved, Session session)
    {
        bool resume = job.Settings.Get(SharedOptions.Resume);
        string shown = FileNames.Shown(destination.Path);
        if (saved.Earlier is not { } earlier)
            return resume ? Finished(job, destination, session) : null;
        if (!resume)
        {
            return destination.Replace ? null : throw new InputException(
                "An unfinished run is saved here.", "Add --resume to go on with it, or --force to start again.", shown);
        }

        if (saved.Adopt() is { } change)
            return destination.Replace ? null : throw Refusal(change, shown);
        string last = destination.IsFolder ? Path.Combine(destination.Path, FileNames.Summary) : destination.Path;
        if (File.Exists(last) && saved.Restore() is { } outcome)
            return outcome;

        if (earlier.Version != App.Version)
            session.Terminal.Warn($"Terrane {earlier.Version} began this run, so it may end a little unlike a new one.");
        if (!job.Settings.Get(SharedOptions.Quiet))
            session.Terminal.Note($"Resuming {shown} from its saved state.");

        // The run had the right to this place when it began, and may have been killed while it put its files there.
        destination.Replace = true;
        return null;
    }

    public static InputException Refusal(string change, string shown) =>
        new($"The run cannot be resumed: {change}.", "Undo the change, or start again with --force.", shown);

    private static Outcome? Finished(Job job, Destination destination, Session session)
    {
        string folder = destination.Path, shown = FileNames.Shown(folder);
        if (!destination.IsFolder || !File.Exists(Path.Combine(folder, FileNames.Study))
            || Study.Read(Path.Combine(folder, FileNames.Study), session.Catalogue) is not { Provenance: { } provenance } earlier)
        {
            // A single file keeps no record of how it was made, so a resumed chain makes it again.
            destination.Replace |= job.IsStep && !destination.IsFolder;
            if (!job.Settings.Get(SharedOptions.Quiet))
                session.Terminal.Note($"{shown} has no saved state to resume, so the run starts from the beginning.");
            return null;
        }

        if (Difference(job, earlier, provenance, folder) is { } difference)
            return destination.Replace ? null : throw Refusal(difference, shown);

        if (provenance.Files.All(name => File.Exists(Path.Combine(folder, name))))
        {
            // A chain's own study file lists what each step chose.
            foreach (var setting in job.Settings.Declared.IntersectBy(provenance.Chosen, setting => setting.Name))
                job.Settings.Choose(setting, earlier.Jobs[0].Settings.Resolved(setting));
            return Outcome.Stored(folder);
        }

        session.Terminal.Note($"{shown} is incomplete and has no saved state, so the run starts from the beginning.");
        destination.Replace = true;
        return null;
    }

    private static string? Difference(Job job, Study earlier, Provenance provenance, string folder)
    {
        if (earlier.Jobs is not [var before] || before.Command.Path != job.Command.Path)
            return "the folder holds the results of another command";
        if (Changed(job.Settings, before.Settings, provenance.Chosen) is { } setting)
            return $"{setting.Name} has changed";

        var now = InputHashes.Of(job.Settings, folder);
        string? file = now.Keys.Union(provenance.Hashes.Keys)
            .FirstOrDefault(path => now.GetValueOrDefault(path) != provenance.Hashes.GetValueOrDefault(path));
        return file is null ? null : $"{FileNames.Shown(file)} has changed";
    }

    /// <summary>The first setting that differs. One that was chosen from the data and is again left open does not.</summary>
    private static Setting? Changed(SettingValues now, SettingValues before, IReadOnlyList<string> chosen, string prefix = "")
    {
        static IEnumerable<string> Texts(SettingValues values, Setting setting) =>
            values.Resolved(setting)
                .Select(text => setting.Path != PathRole.None && Path.Exists(text) ? Path.GetFullPath(text) : text);

        bool Differs(Setting setting) => setting is TableSetting tables
            ? now.Tables(tables).Count != before.Tables(tables).Count
                || now.Tables(tables).Zip(before.Tables(tables)).Index().Any(pair =>
                    Changed(pair.Item.First, pair.Item.Second, chosen, Provenance.TablePrefix(tables, pair.Index)) is not null)
            : (now.Has(setting) || !chosen.Contains(prefix + setting.Name))
                && !Texts(now, setting).SequenceEqual(Texts(before, setting));

        return now.Declared.Where(SharedOptions.ShapesResult).FirstOrDefault(Differs);
    }
}
