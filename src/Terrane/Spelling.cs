namespace Terrane;

/// <summary>Guesses what a misspelt word was meant to be.</summary>
internal static class Spelling
{
    /// <summary>"Did you mean …?" if one of the known words is close, and otherwise the given remedy.</summary>
    public static string Suggest(string typed, IEnumerable<string> known, string otherwise)
    {
        string word = typed.TrimStart('-').ToLowerInvariant();
        int allowed = Math.Clamp(word.Length / 3, 1, 3);
        int Cost(string candidate)
        {
            candidate = candidate.TrimStart('-');
            if (Math.Abs(candidate.Length - word.Length) <= allowed && Distance(word, candidate) is var edits && edits <= allowed)
                return edits;
            return word.Length >= 3 && candidate.Contains(word, StringComparison.Ordinal) ? allowed + 1 : int.MaxValue;
        }

        return known.MinBy(Cost) is { } best && Cost(best) < int.MaxValue ? $"Did you mean '{best}'?" : otherwise;
    }

    /// <summary>The fewest insertions, deletions, changes and swaps of neighbours that turn one word into the other.</summary>
    public static int Distance(string a, string b)
    {
        var cost = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                cost[i, j] = i == 0 || j == 0 ? i + j
                    : Math.Min(Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1, cost[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
            }
        }

        return cost[a.Length, b.Length];
    }
}
