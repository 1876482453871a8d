using System.Text.Json.Nodes;
using Terrane.Reports;

namespace Terrane.Cli;

/// <summary>What <c>info</c> says about one file: each fact is a key of its JSON and a line of its text.</summary>
internal sealed class FileFacts(bool withStatistics)
{
    /// <summary>Whether <c>--stats</c> was given.</summary>
    public bool WithStatistics => withStatistics;

    public JsonObject Json { get; } = [];

    /// <summary>The facts for a person: a label and its value.</summary>
    public List<(string Label, string Text)> Lines { get; } = [];

    /// <param name="key">In snake case, ending with its unit: <c>sample_interval_s</c>.</param>
    /// <param name="value">A number, text, array or object. Null is left out of the text.</param>
    /// <param name="text">How a person should see it, if not as it is.</param>
    public FileFacts Add(string key, JsonNode? value, string? text = null)
    {
        Json[key] = value;
        if ((text ?? Shown(value)) is { Length: > 0 } shown)
            Lines.Add((Label(key), shown.ReplaceLineEndings(" ")));
        return this;
    }

    /// <summary>Turns <c>sample_interval_s</c> into "sample interval (s)".</summary>
    private static string Label(string key)
    {
        string[] words = key.Split('_');
        for (int start = 1; start < words.Length; start++)
        {
            string suffix = string.Join('_', words[start..]);
            if (suffix != "min" && Earth.Unit.Find(suffix) is { } unit && unit.Suffix == suffix)
                return $"{string.Join(' ', words[..start])} ({unit.Symbol})";
        }

        return string.Join(' ', words);
    }

    private static string Shown(JsonNode? node) => node switch
    {
        null => "",
        JsonArray items => Listing.Few(items.Select(Shown), 12),
        JsonObject members => string.Join(", ", members.Select(member => $"{Label(member.Key)}: {Shown(member.Value)}")),
        JsonValue value when value.TryGetValue(out double wide) => Numbers.Short(wide, 8),
        JsonValue value when value.TryGetValue(out float narrow) => Numbers.Short(narrow, 7),
        _ => node.ToString(),
    };
}
