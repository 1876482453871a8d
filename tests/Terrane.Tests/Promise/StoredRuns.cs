using System.Text;
using Terrane.Cli;

namespace Terrane.Tests.Promise;

/// <summary>
/// The folder <c>1.0</c>: a study of each kind as a user writes it, its inputs, and in <c>NAME-results</c> what that version
/// made of them. <c>NAME-unfinished</c> holds its checkpoint, where the command saves one.
/// </summary>
internal static class StoredRuns
{
    /// <summary>Where the stored results say they were made. No machine has it, so they must find their inputs afresh.</summary>
    private const string Origin = "/survey";

    public static string Folder { get; } = Path.Combine(Checkout.Root, "tests", "Terrane.Tests", "Promise", "1.0");

    /// <summary>In order of name, which puts a study after any whose results it reads.</summary>
    public static IEnumerable<string> Studies =>
        Directory.GetFiles(Folder, "*.toml").Select(path => Path.GetFileNameWithoutExtension(path)).Order(StringComparer.Ordinal);

    /// <summary>A copy that a test may write to.</summary>
    public static Scratch Copy()
    {
        var scratch = new Scratch();
        foreach (string name in FilesIn(Folder))
            scratch.Write(name, File.ReadAllBytes(Path.Combine(Folder, name)));
        return scratch;
    }

    public static IEnumerable<string> FilesIn(string folder) => Directory.GetFiles(folder, "*", SearchOption.AllDirectories)
        .Select(path => Path.GetRelativePath(folder, path).Replace('\\', '/')).Order(StringComparer.Ordinal);

    /// <summary>Runs a study into <c>NAME-results</c>. Where its output is one file, the summary is put beside that.</summary>
    public static void Run(Scratch scratch, string study)
    {
        string summary = TerraneCommand.Run("run", scratch.PathOf($"{study}.toml"), "--no-report", "--json").Succeeded().Output;
        if (!File.Exists(scratch.PathOf($"{study}-results/{FileNames.Summary}")))
            scratch.Write($"{study}-results/{FileNames.Summary}", summary);
    }

    /// <summary>The <c>-o</c> of a study's unfinished run.</summary>
    public static string Unfinished(Scratch scratch, string study) => Path.Combine(
        scratch.PathOf($"{study}-unfinished"),
        Path.GetFileName(TomlTable.Read(scratch.PathOf($"{study}.toml")).Text(Output.Name)) ?? "");

    /// <summary>Makes whatever is missing, and leaves the rest as it is.</summary>
    public static void Record()
    {
        string[] missing = [.. Studies.Where(study => !Directory.Exists(Path.Combine(Folder, $"{study}-results")))];
        if (!Directory.Exists(Path.Combine(Folder, "inputs")))
            Keep(TinyInputs.Write);
        foreach (string study in missing)
            Keep(scratch => Run(scratch, study));
        foreach (string study in missing)
            Keep(scratch => Interrupt(scratch, study));
    }

    /// <summary>Stops a study's first command just before it writes its results, when every state is saved.</summary>
    private static void Interrupt(Scratch scratch, string study)
    {
        var session = new Session(new(), new(TextWriter.Null, TextWriter.Null, interactive: false), default);
        var job = new CommandLine(session).Parse(["run", scratch.PathOf($"{study}.toml"), "--no-report"])!;
        var runner = new StudyRunner(new(job, session, null, null), _ => throw new OperationCanceledException());
        Assert.Throws<OperationCanceledException>(
            () => runner.Run(Study.Read(scratch.PathOf($"{study}.toml"), session.Catalogue), Unfinished(scratch, study)));
    }

    /// <summary>Works in a copy, and stores the new files without the paths of this machine.</summary>
    private static void Keep(Action<Scratch> work)
    {
        using var scratch = Copy();
        work(scratch);
        foreach (string name in FilesIn(scratch.Folder).Except(FilesIn(Folder)))
        {
            string path = Path.Combine(Folder, name), bytes = File.ReadAllText(scratch.PathOf(name), Encoding.Latin1);
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            if (Path.GetExtension(name) is ".toml" or ".json" or ".csv")
                bytes = bytes.Replace(scratch.Folder, Origin);
            Assert.DoesNotContain(scratch.Folder, bytes);
            File.WriteAllText(path, bytes, Encoding.Latin1);
        }
    }
}
