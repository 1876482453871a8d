namespace Terrane.Cli;

/// <summary>The results folder or output file of a job, and the rules for replacing what is there.</summary>
internal sealed class Destination(string path, Output output, SettingValues settings) : IDisposable
{
    private StagedFolder? staging;

    /// <summary>The full path of the folder or file.</summary>
    public string Path { get; } = System.IO.Path.TrimEndingDirectorySeparator(System.IO.Path.GetFullPath(path));

    public bool IsFolder => output.IsFolder;

    /// <summary>Whether what is there may be replaced.</summary>
    public bool Replace { get; set; } = settings.Get(SharedOptions.Force);

    public StagedFolder Staging => staging ?? throw new InvalidOperationException("The destination has not been claimed.");

    /// <summary>The destination of a job, or null if its command has none.</summary>
    public static Destination? Of(Job job)
    {
        var (output, settings) = (job.Command.Output, job.Settings);
        if (output.Setting is not { } setting)
            return null;
        string path = settings.Find(setting) ?? output.Fallback?.Invoke(settings) ?? throw settings.Missing(setting);
        return path.Length > 0
            ? new(path, output, settings)
            : throw settings.Error(setting, "The name is empty.", "Say where the output should go.");
    }

    /// <summary>Refuses a destination that could not take the results.</summary>
    public void Check()
    {
        if (IsFolder)
            CheckFolder();
        else
            CheckFile();
    }

    /// <summary>Checks the destination and makes room for the new files, before any work is done.</summary>
    public void Claim()
    {
        Check();
        staging = new(IsFolder ? Path : System.IO.Path.GetDirectoryName(Path)!, Replace);
    }

    /// <summary>Makes room for files that will never be put in place.</summary>
    public void ClaimScratch() => staging = new(System.IO.Path.GetTempPath(), replace: false);

    /// <summary>Puts the new files in place. Of the rest, only those that the earlier run lists as its own are removed.</summary>
    public void Commit()
    {
        var inputs = settings.Inputs().Select(input => FileNames.Inside(Path, input)).OfType<string>();
        Staging.Commit(IsFolder && Replace ? Provenance.FilesIn(Path).Except(inputs) : []);
    }

    public void Dispose() => staging?.Dispose();

    private void CheckFolder()
    {
        if (Replace)
            return;
        if (File.Exists(System.IO.Path.Combine(Path, FileNames.Summary)))
        {
            throw new InputException(
                "This folder holds results already.",
                "Add --force to replace them, or choose another with -o.", FileNames.Shown(Path));
        }

        string[] names = [FileNames.Report, FileNames.Study, .. output.Products];
        if (names.Select(name => System.IO.Path.Combine(Path, name)).FirstOrDefault(File.Exists) is { } taken)
            throw StagedFolder.AlreadyThere(taken);
    }

    private void CheckFile()
    {
        string shown = FileNames.Shown(Path);
        if (Directory.Exists(Path))
            throw new InputException("This is a folder, but the output is a file.", "Give a file name.", shown);
        if (output.Extensions.Count > 0
            && !output.Extensions.Any(ending => Path.EndsWith(ending, StringComparison.OrdinalIgnoreCase)))
            throw new InputException(
                "This kind of file is not written here.", $"End the name with {string.Join(" or ", output.Extensions)}.", shown);
        if (settings.Inputs().Any(input => FileNames.AreSame(input, Path)))
            throw new InputException("The output would replace an input.", "Choose another name.", shown);
        if (!Replace && File.Exists(Path))
            throw StagedFolder.AlreadyThere(Path);
    }
}
