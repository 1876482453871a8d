using System.Text.RegularExpressions;
using Terrane.Cli;

namespace Terrane.Tests.Clusters;

/// <summary>
/// A small study of a kind that users run for hours. Each subclass is run over several ranks, and killed and resumed, and must
/// give the files of an unbroken run in one process. A second or two of work, with several states saved, is enough.
/// </summary>
internal abstract partial class LongRun
{
    public static TheoryData<string> Names => [.. All.Select(run => run.GetType().Name)];

    private static IReadOnlyList<LongRun> All { get; } = [.. typeof(LongRun).Assembly.GetTypes()
        .Where(type => type.IsSubclassOf(typeof(LongRun))).Select(type => (LongRun)Activator.CreateInstance(type)!)];

    /// <summary>Writes a study, and returns the arguments that run it into a folder of the same place.</summary>
    public static Func<string, string[]> Prepare(string name, Scratch scratch)
    {
        string study = scratch.Write("study.toml", All.Single(run => run.GetType().Name == name).Write(scratch));
        return folder => ["run", study, "-o", scratch.PathOf(folder), "--no-report"];
    }

    /// <summary>Whether a run has saved anything in its folder.</summary>
    public static bool HasCheckpoint(string folder)
    {
        try
        {
            return Directory.EnumerateFiles(folder, "*" + SavedRun.Suffix, SearchOption.AllDirectories).Any();
        }
        catch (IOException)
        {
            return false;
        }
    }

    /// <summary>Requires two results folders to hold the same bytes, but for their own names and the time taken.</summary>
    public static void AssertSame(string expected, string actual)
    {
        // A killed run leaves its half-written files for the next one to clear away, which waits until they are a second old.
        static IEnumerable<string> Files(string folder) => Directory.EnumerateFiles(folder, "*", SearchOption.AllDirectories)
            .Select(file => Path.GetRelativePath(folder, file)).Where(file => !file.Contains(".terrane-partial-")).Order();
        static string Text(string folder, string file) =>
            Varying().Replace(File.ReadAllText(Path.Combine(folder, file)).Replace(folder, "", StringComparison.Ordinal), "");

        Assert.Equal(Files(expected), Files(actual));
        Assert.All(Files(expected), file =>
        {
            if (Path.GetExtension(file) is ".json" or ".toml")
                Assert.Equal(Text(expected, file), Text(actual, file));
            else
                Assert.Equal(InputHashes.Of(Path.Combine(expected, file)), InputHashes.Of(Path.Combine(actual, file)));
        });
    }

    /// <summary>Writes the input files, and returns the text of a chain that reads them.</summary>
    protected abstract string Write(Scratch scratch);

    [GeneratedRegex("""("elapsed_s": .*|(summary\.json|study\.toml)" = "sha256:.*)""")]
    private static partial Regex Varying();
}
