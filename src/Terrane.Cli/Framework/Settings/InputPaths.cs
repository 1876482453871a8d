using System.IO.Enumeration;
using System.Text.RegularExpressions;

namespace Terrane.Cli;

/// <summary>Turns patterns and folders into files, in the order a person would list them: 2 before 10.</summary>
internal static partial class InputPaths
{
    private static readonly EnumerationOptions Visible =
        new() { AttributesToSkip = FileAttributes.Hidden | FileAttributes.System };

    /// <summary>The path itself if it exists, and otherwise what its <c>*</c>, <c>?</c> and <c>**</c> match.</summary>
    /// <exception cref="InputException">There is nothing there.</exception>
    public static IReadOnlyList<string> Matching(string pattern)
    {
        if (Path.Exists(pattern))
            return [pattern];
        if (pattern.Length == 0)
            throw new InputException("A file name is empty.", "Give the path of a file.");
        if (!HasWildcard(pattern))
            throw new InputException("There is no such file or folder.", Nearest(pattern), pattern);

        string[] matches = [.. InOrder(Expand(pattern).Distinct())];
        return matches.Length > 0
            ? matches
            : throw new InputException("No file matches this pattern.", "Check the path.", pattern);
    }

    /// <summary>A file itself, or the readable files in a folder; failing those, the ones in its subfolders.</summary>
    /// <exception cref="InputException">The folder has none.</exception>
    public static IReadOnlyList<string> FilesOf(string path, Func<string, bool> readable) =>
        !Directory.Exists(path) ? [path]
        : Within(path, readable) is { Count: > 0 } files ? files
        : throw new InputException("The folder holds no file that this command reads.", "Name the files, to learn why.", path);

    /// <summary>As <see cref="FilesOf"/> for a folder, but possibly empty.</summary>
    public static IReadOnlyList<string> Within(string folder, Func<string, bool> readable)
    {
        string[] files = [.. InOrder(Entries(folder).Where(File.Exists)).Where(readable)];
        return files.Length > 0 ? files : [.. InOrder(Subfolders(folder)).SelectMany(inner => Within(inner, readable))];
    }

    private static bool HasWildcard(string path) => path.AsSpan().ContainsAny('*', '?');

    // A name that begins with a dot, as our unfinished files and those of a Mac do, is not hidden on Windows.
    private static IEnumerable<string> Entries(string folder) =>
        Directory.EnumerateFileSystemEntries(folder, "*", Visible).Where(entry => !Path.GetFileName(entry).StartsWith('.'));

    // Links are not followed, since they can form a loop.
    private static IEnumerable<string> Subfolders(string folder) =>
        Entries(folder).Where(inner => Directory.Exists(inner) && new DirectoryInfo(inner).LinkTarget is null);

    private static IEnumerable<string> Expand(string pattern)
    {
        if (!HasWildcard(pattern))
            return pattern.Length == 0 || Path.Exists(pattern) ? [pattern] : [];

        pattern = Path.TrimEndingDirectorySeparator(pattern);
        string name = Path.GetFileName(pattern);
        return Expand(Path.GetDirectoryName(pattern) ?? "")
            .Where(folder => Directory.Exists(Openable(folder)))
            .SelectMany(folder => name == "**" ? Tree(folder) : Named(folder, name));
    }

    private static IEnumerable<string> Named(string folder, string pattern) =>
        Entries(Openable(folder))
            .Select(entry => Path.GetFileName(entry))
            .Where(entry => FileSystemName.MatchesSimpleExpression(pattern, entry))
            .Select(entry => Path.Combine(folder, entry));

    private static IEnumerable<string> Tree(string folder) =>
        Subfolders(Openable(folder)).SelectMany(inner => Tree(Path.Combine(folder, Path.GetFileName(inner)))).Prepend(folder);

    private static string Openable(string folder) => folder.Length == 0 ? "." : folder;

    private static string Nearest(string path)
    {
        string folder = Openable(Path.GetDirectoryName(path) ?? "");
        var names = Directory.Exists(folder) ? Entries(folder).Take(5000) : [];
        return Spelling.Suggest(Path.GetFileName(path), names.Select(name => Path.GetFileName(name)), "Check the path.");
    }

    private static IEnumerable<string> InOrder(IEnumerable<string> paths) => paths
        .OrderBy(path => Digits().Replace(path, digits => digits.Value.PadLeft(20, '0')), StringComparer.OrdinalIgnoreCase)
        .ThenBy(path => path, StringComparer.Ordinal);

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();
}
