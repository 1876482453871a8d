using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Terrane.Formats;

namespace Terrane.Cli;

/// <summary>The text of <c>summary.json</c>.</summary>
internal static class SummaryJson
{
    public const int FormatVersion = 1;

    private const int MaxBytes = 64_000_000;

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
            string text = TextFile.Read(path, MaxBytes).Text;
            var summary = JsonNode.Parse(text, null, new() { AllowDuplicateProperties = false }) as JsonObject;
            double? version =
                summary?["format_version"] is JsonValue value && value.TryGetValue(out double number) ? number : null;
            Formats.FormatVersion.Require(version, FormatVersion, path);
            return summary ?? throw new JsonException();
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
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
