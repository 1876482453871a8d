using Terrane.Formats;

namespace Terrane.Cli;

/// <summary>Finds the tables in which a person has corrected an earlier run, so that a new one keeps the corrections.</summary>
internal static class Edits
{
    public static readonly Setting<string> Option = Setting.File(
        "edits", "An earlier table, whose rows marked picked_by = user are kept, as are those of the table being replaced.");

    /// <summary>The table that <see cref="Option"/> names and the one being replaced, the newer last.</summary>
    /// <param name="run">A command that has the option.</param>
    /// <param name="name">The table's name in the results folder, or beside the output file.</param>
    public static IReadOnlyList<string> Tables(Invocation run, string name)
    {
        string? given = run.Settings.Find(Option), own = Replaced(run, name);
        if (given is not null && !File.Exists(given))
            throw run.Settings.Error(Option, "This is not a file.", $"Give a table such as {name}.");
        if (given is not null && !EditableTable.HasEdits(given) && !FileNames.AreSame(given, PathOf(run, name)))
            run.Warn($"No row of {FileNames.Shown(given)} says user under picked_by, so none is kept.");

        // The new table holds every edit, so the study can repeat this run from it.
        if (own is not null && run.Command.Output.IsFolder)
            run.Settings.Choose(Option, [own]);
        return [.. new[] { given, own }.OfType<string>().Select(Path.GetFullPath).Distinct().OrderBy(File.GetLastWriteTimeUtc)];
    }

    /// <summary>The table of this name that the run will replace, if it has rows of the user's.</summary>
    public static string? Replaced(Invocation run, string name)
    {
        string path = PathOf(run, name);
        if (!EditableTable.HasEdits(path))
            return null;
        run.Reads([path]);
        run.Report.KeyFigure("Your edits", "kept", $"the rows of {name} marked user");
        return path;
    }

    /// <summary>Says which edits found nothing to apply to, as when a spreadsheet has respelt a name.</summary>
    public static void WarnOfStrays(Invocation run, IEnumerable<string> edited, IEnumerable<string> known)
    {
        if (edited.Except(known).ToList() is [_, ..] strays)
            run.Warn($"Some edits name no record of this run, and are only carried along: {Listing.Few(strays)}.");
    }

    private static string PathOf(Invocation run, string name) =>
        Path.Combine(run.Command.Output.IsFolder ? run.FinalPath : Path.GetDirectoryName(run.FinalPath)!, name);
}
