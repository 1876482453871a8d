namespace Terrane.Cli;

/// <summary>Names and comparisons of output paths.</summary>
internal static class FileNames
{
    public const string Report = "report.html", Summary = "summary.json", Study = "study.toml", Figures = "figures";

    /// <summary>A file name made from any text, such as a station's name, that cannot lead out of its folder.</summary>
    public static string Safe(string text)
    {
        string name =
            string.Concat(text.Take(100).Select(letter => char.IsLetterOrDigit(letter) || letter is '-' or '.' ? letter : '_'));
        return name.Trim('.') is { Length: > 0 } trimmed ? trimmed : "_";
    }

    /// <summary>The path from a folder to something in it, with forward slashes; null if it lies outside.</summary>
    public static string? Inside(string folder, string path)
    {
        string relative = Path.GetRelativePath(folder, path).Replace(Path.DirectorySeparatorChar, '/');
        return relative == ".." || relative.StartsWith("../", StringComparison.Ordinal) || Path.IsPathRooted(relative)
            ? null
            : relative;
    }

    public static bool AreSame(string a, string b) => Inside(a, b) == ".";

    /// <summary>A path as short as it can be made for someone in the current folder.</summary>
    public static string Shown(string path) => Inside(".", path) ?? Path.GetFullPath(path);
}
