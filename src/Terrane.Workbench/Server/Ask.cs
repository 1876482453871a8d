using System.Text.Json;

namespace Terrane.Workbench;

/// <summary>The values that the page sent with a request, checked as they are read.</summary>
internal readonly struct Ask(JsonElement json)
{
    private const int LongestText = 200;

    public static Ask Parse(byte[] body)
    {
        try
        {
            return new(JsonSerializer.Deserialize<JsonElement>(body));
        }
        catch (JsonException)
        {
            throw Bad("request");
        }
    }

    /// <summary>A finite number, or null.</summary>
    public double? Find(string name) =>
        Value(name, JsonValueKind.Number) is { } value && value.TryGetDouble(out double number) && double.IsFinite(number)
            ? number
            : null;

    public double Number(string name) => Find(name) ?? throw Bad(name);

    public double Positive(string name) => Find(name) is > 0 and var number ? number : throw Bad(name);

    /// <summary>A place in a list of so many things.</summary>
    public int Index(string name, int count) =>
        Find(name) is { } number && number >= 0 && number < count ? (int)number : throw Bad(name);

    public bool Flag(string name) => Value(name, JsonValueKind.True) is not null;

    /// <summary>One short line; empty if there is none.</summary>
    public string Text(string name) =>
        (Value(name, JsonValueKind.String)?.GetString() ?? "").Trim() is { Length: <= LongestText } text
        && !text.Any(char.IsControl) ? text : throw Bad(name);

    public IEnumerable<Ask> List(string name) =>
        Value(name, JsonValueKind.Array)?.EnumerateArray().Select(item => new Ask(item)) ?? [];

    private static InputException Bad(string name) =>
        new($"The {name} is missing or out of range.", "Correct it, and try again.");

    private JsonElement? Value(string name, JsonValueKind kind) =>
        json.ValueKind == JsonValueKind.Object && json.TryGetProperty(name, out var value) && value.ValueKind == kind
            ? value
            : null;
}
