using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Terrane.Cli;

/// <summary>The text of <c>summary.json</c>.</summary>
internal static class SummaryJson
{
    public const int FormatVersion = 1;

    /// <summary>A JSON array of numbers, for a summary.</summary>
    public static JsonArray ToJson(this IEnumerable<double> numbers) => [.. numbers.Select(number => (JsonNode)number)];

    /// <summary>A JSON array of texts, for a summary.</summary>
    public static JsonArray ToJson(this IEnumerable<string> texts) => [.. texts.Select(text => (JsonNode)text)];

    public static string Text(JsonObject summary)
    {
        using var stream = new MemoryStream();
        using (var writer = new Utf8JsonWriter(
            stream, new() { Indented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
            Write(summary, writer);
        return Encoding.UTF8.GetString(stream.ToArray()) + "\n";
    }

    /// <summary>The summary of a finished results folder.</summary>
    public static JsonObject Read(string folder)
    {
        string path = Path.Combine(folder, FileNames.Summary);
        try
        {
            return JsonNode.Parse(File.ReadAllText(path)) as JsonObject ?? throw new JsonException();
        }
        catch (JsonException error)
        {
            throw new InputException("The summary is damaged.", "Repeat the run with --force.", path, inner: error);
        }
    }

    // JSON has no NaN or infinity, and one of them must not cost the user a finished run.
    private static void Write(JsonNode? node, Utf8JsonWriter writer)
    {
        switch (node)
        {
            case JsonObject members:
                writer.WriteStartObject();
                foreach (var (name, member) in members)
                {
                    writer.WritePropertyName(name);
                    Write(member, writer);
                }

                writer.WriteEndObject();
                break;
            case JsonArray items:
                writer.WriteStartArray();
                foreach (var item in items)
                    Write(item, writer);
                writer.WriteEndArray();
                break;
            case JsonValue value when !IsNonFinite(value):
                value.WriteTo(writer);
                break;
            default:
                writer.WriteNullValue();
                break;
        }
    }

    private static bool IsNonFinite(JsonValue value) =>
        value.TryGetValue(out double wide)
            ? !double.IsFinite(wide)
            : value.TryGetValue(out float narrow) && !float.IsFinite(narrow);
}
