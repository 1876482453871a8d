namespace Terrane.Cli;

/// <summary>
/// Collects new files out of sight, on the same disk as their folder, and moves them in together. Until then, and if the
/// move fails, the folder is as it was.
/// </summary>
internal sealed class StagedFolder : IDisposable
{
    private const string Prefix = ".terrane-partial-", LockName = "lock";

    private readonly string folder, root, fresh;
    private readonly bool replace;
    private readonly FileStream inUse;

    /// <param name="folder">Where the files belong. It need not exist.</param>
    /// <param name="replace">Whether they may take the place of existing ones.</param>
    public StagedFolder(string folder, bool replace)
    {
        this.folder = Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));
        this.replace = replace;
        string home = this.folder;
        while (!Path.Exists(home))
            home = Path.GetDirectoryName(home) ?? throw new InputException("There is no such drive.", "Check the path.", folder);
        if (!Directory.Exists(home))
            throw new InputException("This is a file, where a folder is needed.", "Choose another place for the output.", home);

        root = Path.Combine(home, Prefix + Path.GetRandomFileName());
        fresh = Path.Combine(root, "new");
        try
        {
            RemoveAbandoned(home);
            Directory.CreateDirectory(fresh);
            inUse = Lock(root, FileMode.CreateNew);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                "Nothing can be written in this folder.", "Check its permissions and free space.", home, inner: error);
        }
    }

    /// <summary>The files so far, relative to the folder.</summary>
    public IReadOnlyList<string> Files =>
    [
        .. Directory.EnumerateFiles(fresh, "*", SearchOption.AllDirectories)
            .Select(file => FileNames.Inside(fresh, file)!).Order(StringComparer.Ordinal),
    ];

    public static InputException AlreadyThere(string path) =>
        new("This exists already.", "Add --force to replace it, or choose another output.", FileNames.Shown(path));

    /// <summary>Where to write the file that will have this relative name.</summary>
    public string PathOf(string name)
    {
        string path = Path.GetFullPath(name, fresh);
        if (FileNames.Inside(fresh, path) is null or ".")
            throw new InputException($"'{name}' leads out of the output folder.", "Use a plain file name.");
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        return path;
    }

    /// <summary>Where a staged file will end up; null for any other path.</summary>
    public string? FinalPathOf(string staged) =>
        staged.Length > 0 && FileNames.Inside(fresh, staged) is { } name ? FileNames.Shown(Path.Combine(folder, name)) : null;

    /// <summary>Moves the files in. The summary goes last, since it marks a run as finished.</summary>
    /// <param name="obsolete">Files of an earlier result, to remove unless they have been replaced.</param>
    public void Commit(IEnumerable<string> obsolete)
    {
        if (!Directory.Exists(folder))
        {
            Directory.CreateDirectory(Path.GetDirectoryName(folder)!);
            Directory.Move(fresh, folder);
            return;
        }

        string[] names = [.. Files.OrderBy(name => name == FileNames.Summary)];
        foreach (string target in names.Select(name => Path.Combine(folder, name)))
        {
            if (Directory.Exists(target))
                throw new InputException("A folder is in the way of this file.", "Move it, or choose another output.", target);
            if (!replace && File.Exists(target))
                throw AlreadyThere(target);
        }

        Swap(names, [.. obsolete.Except(names, StringComparer.OrdinalIgnoreCase).Where(IsOwnFile)]);
    }

    public void Dispose()
    {
        inUse.Dispose();
        TryDelete(root, abandonedOnly: false);
    }

    private static FileStream Lock(string root, FileMode mode) =>
        new(Path.Combine(root, LockName), mode, FileAccess.Write, FileShare.None);

    /// <summary>Clears away what a killed process left, which shows by its lock being free.</summary>
    private static void RemoveAbandoned(string home)
    {
        foreach (string other in Directory.GetDirectories(home, Prefix + "*"))
        {
            // One that was made a moment ago may not be locked yet.
            if (DateTime.UtcNow - Directory.GetLastWriteTimeUtc(other) > TimeSpan.FromSeconds(1))
                TryDelete(other, abandonedOnly: true);
        }
    }

    private static void TryDelete(string root, bool abandonedOnly)
    {
        try
        {
            if (abandonedOnly)
                Lock(root, FileMode.Open).Dispose();
            Directory.Delete(root, recursive: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // It is in use, or not ours to remove; either way it harms no result.
        }
    }

    /// <summary>Whether a name from a stored list is a file inside the folder, and not reached through a link.</summary>
    private bool IsOwnFile(string name)
    {
        string path = Path.GetFullPath(name, folder);
        if (FileNames.Inside(folder, path) is null || !File.Exists(path))
            return false;
        for (var parent = Directory.GetParent(path)!; !FileNames.AreSame(folder, parent.FullName); parent = parent.Parent!)
        {
            if (parent.LinkTarget is not null)
                return false;
        }

        return true;
    }

    private void Swap(string[] added, string[] removed)
    {
        var undo = new Stack<Action>();
        try
        {
            foreach (string name in removed.Concat(added))
            {
                string target = Path.Combine(folder, name), staged = Path.Combine(fresh, name);
                string backup = Path.Combine(root, $"{undo.Count}");
                bool existed = File.Exists(target);
                Directory.CreateDirectory(Path.GetDirectoryName(target)!);
                if (!File.Exists(staged))
                    File.Move(target, backup);
                else if (existed)
                    File.Replace(staged, target, backup);
                else
                    File.Move(staged, target);
                undo.Push(existed ? () => File.Move(backup, target, overwrite: true) : () => File.Delete(target));
            }
        }
        catch
        {
            while (undo.TryPop(out var step))
                step();
            throw;
        }
    }
}
