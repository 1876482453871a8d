using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Terrane.Workbench;

/// <summary>The answer to one request.</summary>
internal sealed record Reply(int Status, string Type, byte[] Body)
{
    private static readonly JsonSerializerOptions Style = new(JsonSerializerDefaults.Web) { Converters = { new NaNAsNull() } };

    public static Reply NotFound { get; } = Text(404, "There is no such thing here.");

    public static Reply Text(int status, string text) => new(status, "text/plain; charset=utf-8", Encoding.UTF8.GetBytes(text));

    /// <summary>Arrays of bytes go as base64, and numbers that are not finite as null.</summary>
    public static Reply Json(object value) => new(200, "application/json", JsonSerializer.SerializeToUtf8Bytes(value, Style));

    /// <summary>One of the page's own files, which are resources of this assembly.</summary>
    public static Reply OfPage(string name)
    {
        var assembly = typeof(Reply).Assembly;
        name = name.Length == 0 ? "index.html" : name;
        if (!assembly.GetManifestResourceNames().Contains(name))
            return NotFound;

        using var stream = assembly.GetManifestResourceStream(name)!;
        var body = new byte[stream.Length];
        stream.ReadExactly(body);
        string type = Path.GetExtension(name) switch { ".js" => "javascript", ".css" => "css", _ => "html" };
        return new(200, $"text/{type}; charset=utf-8", body);
    }

    private sealed class NaNAsNull : JsonConverter<double>
    {
        public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.GetDouble();

        public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options)
        {
            if (double.IsFinite(value))
                writer.WriteNumberValue(value);
            else
                writer.WriteNullValue();
        }
    }
}
