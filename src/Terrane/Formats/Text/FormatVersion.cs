namespace Terrane.Formats;

/// <summary>Each format of Terrane's own carries a version, which rises only if an older reader would misread it.</summary>
internal static class FormatVersion
{
    /// <param name="found">As the file gives it; null if it gives none, and NaN if that is no number.</param>
    /// <param name="known">The latest that can be read.</param>
    /// <param name="path">The file.</param>
    /// <param name="line">Where the version stands, in a text file.</param>
    /// <exception cref="InputException">The file is of a later version.</exception>
    public static void Require(double? found, int known, string path, int? line = null)
    {
        if (found is { } version && !(version <= known))
        {
            throw new InputException(
                $"The file has format version {NumberText.Format(version)}, and this Terrane reads up to version {known}.",
                "Install a newer Terrane.",
                path,
                line);
        }
    }
}
