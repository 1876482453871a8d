namespace Terrane.Teleseismic;

/// <summary>Lists of names for warnings.</summary>
internal static class Listing
{
    private const int Most = 8;

    /// <summary>The first few, and how many more there are.</summary>
    public static string Few(IEnumerable<string> names)
    {
        string[] all = [.. names];
        return string.Join(", ", all.Take(Most)) + (
            all.Length > Most ? FormattableString.Invariant($" and {all.Length - Most} more") : "");
    }
}
