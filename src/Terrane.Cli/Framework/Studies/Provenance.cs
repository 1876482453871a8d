namespace Terrane.Cli;

/// <summary>The <c>[terrane]</c> table of a study file: what a finished run records about itself.</summary>
/// <param name="Folder">Where the results were written.</param>
/// <param name="Hashes">The hash of each input, by full path.</param>
/// <param name="Files">The files that the run wrote, relative to its folder.</param>
internal sealed record Provenance(string Folder, IReadOnlyDictionary<string, string> Hashes, IReadOnlyList<string> Files)
{
    /// <summary>The settings that were chosen from the data.</summary>
    public IReadOnlyList<string> Chosen { get; init; } = [];

    /// <summary>The settings that the user left at their defaults, each after the number of its run in a chain.</summary>
    public IReadOnlyList<string> Defaults { get; init; } = [];

    /// <summary>What the names of one table's chosen settings start with.</summary>
    public static string TablePrefix(Setting tables, int index) => $"{tables.Name}.{index + 1}.";

    public static string DefaultKey(int run, Setting setting) => run == 0 ? setting.Name : $"{run + 1}.{setting.Name}";

    /// <summary>The record in a study file, or null if it has none.</summary>
    public static Provenance? Of(TomlTable study)
    {
        if (study.Tables(TomlTable.Own) is not [var table])
            return null;

        string[] paths = [table.Text("folder") ?? "", .. table["files"]?.Texts ?? [],
            .. table.Tables("inputs").SelectMany(inputs => inputs.Entries).Select(entry => entry.Key)];
        if (paths.Any(path => path.Contains('\0')))
            throw new InputException("The record of the run is damaged.", "Remove this table.", study.File, table.Line);

        string here = Path.GetDirectoryName(Path.GetFullPath(study.File))!;
        var record = new Provenance(table.Text("folder") ?? here, new Dictionary<string, string>(), table["files"]?.Texts ?? []);
        return record with
        {
            Chosen = table["chosen"]?.Texts ?? [],
            Defaults = table["defaults"]?.Texts ?? [],
            Hashes = table.Tables("inputs").SelectMany(inputs => inputs.Entries)
                .Select(entry => (File: record.Follow(Full(entry.Key, here), here), Hash: string.Concat(entry.Texts)))
                .DistinctBy(input => input.File)
                .ToDictionary(),
        };
    }

    /// <summary>The files that an earlier run wrote in a folder; none if there is no readable record.</summary>
    public static IReadOnlyList<string> FilesIn(string folder)
    {
        string path = Path.Combine(folder, FileNames.Study);
        try
        {
            return File.Exists(path) ? Of(TomlTable.Read(path))?.Files ?? [] : [];
        }
        catch (InputException)
        {
            return [];
        }
    }

    /// <summary>
    /// Where an input is now: where it was, or else moved along with the results, which are now in <paramref name="here"/>.
    /// </summary>
    public string Follow(string input, string here) =>
        input.Length > 0 && Folder.Length > 0 && !Path.Exists(input)
        && Path.GetFullPath(Path.GetRelativePath(Full(Folder, here), Full(input, here)), here) is var moved
        && Path.Exists(moved) ? moved : input;

    /// <summary>Elsewhere, a path that was recorded on Windows becomes one below a folder named like its drive.</summary>
    private static string Full(string path, string here) =>
        Path.GetFullPath(Path.IsPathRooted(path) ? path : path.Replace('\\', '/'), here);
}
