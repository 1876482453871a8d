namespace Terrane;

/// <summary>Lists of names for messages.</summary>
internal static class Listing
{
    /// <summary>The first few, and how many more there are.</summary>
    public static string Few(IEnumerable<string> names, int most = 8)
    {
        string[] all = [.. names];
        return string.Join(", ", all.Take(most))
            + (all.Length > most ? FormattableString.Invariant($" and {all.Length - most} more") : "");
    }
}
