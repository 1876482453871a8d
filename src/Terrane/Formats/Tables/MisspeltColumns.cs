using System.Text.RegularExpressions;

namespace Terrane.Formats;

/// <summary>A misspelt optional column would be carried along unread, and its meaning quietly lost.</summary>
internal static partial class MisspeltColumns
{
    private static readonly string[] Words =
        ["phase", "elevation", "depth", "error", "uncertainty", "residual", "source", "receiver", "station", "latitude",
            "longitude"];

    /// <summary>Warns of each unread column whose name is a letter away from one that matters. Call it after reading.</summary>
    public static void WarnOfMisspelt(this Table table, Action<string>? warn)
    {
        foreach (string header in table.Others().Select(column => column.Header).Where(header => header.Length < 100))
        {
            var meant = from typed in Letters().Matches(header).Select(match => match.Value.ToLowerInvariant())
                        from word in Words
                        where Spelling.Distance(typed, word) == 1
                        select (Typed: typed, Word: word);
            if (meant.FirstOrDefault() is ({ } wrong, { } right))
                warn?.Invoke(
                    $"{table.Path}: column {NumberText.Quote(header)} is not used. Did you mean '{right}' for '{wrong}'?");
        }
    }

    [GeneratedRegex("[A-Za-z]+")]
    private static partial Regex Letters();
}
