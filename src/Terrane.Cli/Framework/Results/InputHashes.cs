using System.Security.Cryptography;
using Terrane.Formats;

namespace Terrane.Cli;

/// <summary>Fingerprints of a run's input files.</summary>
internal static class InputHashes
{
    /// <summary>
    /// The hash of each input file, by full path. A folder stands for its files, less the run's own results. An edited table
    /// among those has none either, since the run reads it and then replaces it.
    /// </summary>
    public static IReadOnlyDictionary<string, string> Of(SettingValues settings, string resultsFolder)
    {
        var results = Provenance.FilesIn(resultsFolder).Select(name => Path.GetFullPath(name, resultsFolder)).ToHashSet();
        return settings.Inputs()
            .Select(Path.GetFullPath)
            .SelectMany(path => Directory.Exists(path) ? InputPaths.Within(path, file => !results.Contains(file)) : [path])
            .Where(file => !results.Contains(file) || !EditableTable.HasEdits(file))
            .Distinct()
            .ToDictionary(file => file, Of);
    }

    public static string Of(string file)
    {
        // A pipe has no length, and reading it would take the data from the command.
        if (new FileInfo(file) is { Exists: false } or { Length: 0 } || file.StartsWith("/dev/", StringComparison.Ordinal))
            return "none";
        try
        {
            using var stream =
                new FileStream(file, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, 1 << 20);
            return "sha256:" + Convert.ToHexStringLower(SHA256.HashData(stream));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return "none";
        }
    }
}
