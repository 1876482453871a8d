using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>The door to station metadata: StationXML, FDSN station text, RESP and SAC pole-zero files.</summary>
internal static class StationFile
{
    /// <summary>The name of the file's format, or null if it is none of these.</summary>
    public static string? FormatOf(string path) =>
        XmlFile.RootName(path) == StationXml.Root ? "StationXML"
        : TextFile.Head(path) is var head && StationText.Recognises(head) ? "FDSN station text"
        : RespFile.Recognises(head) ? "RESP"
        : SacPoleZero.Recognises(head) ? "SAC pole-zero"
        : null;

    public static bool Recognises(string path) => FormatOf(path) is not null;

    public static List<ChannelEpoch> Read(string path, Action<string>? warn = null) => Read(path, new Oddities(path, warn));

    public static List<ChannelEpoch> Read(string path, Oddities oddities) => (FormatOf(path) switch
    {
        "StationXML" => StationXml.Read(path, oddities),
        "FDSN station text" => StationText.Read(TextFile.Read(path)),
        "RESP" => RespFile.Read(TextFile.Read(path), oddities),
        "SAC pole-zero" => SacPoleZero.Read(TextFile.Read(path)),
        _ => throw new InputException(
            "This is not station metadata.", "Give StationXML, FDSN station text, RESP or a SAC pole-zero file.", path),
    }).ConvertAll(epoch => epoch with { File = path });

    /// <summary>A time in a line of text; null if the text is empty or says that there is none.</summary>
    public static Instant? Time(TextLine line, string? text) =>
        text?.ToUpperInvariant() is null or "" or "NONE" or "NULL" or "N/A"
        ? null
        : Instant.Parse(text) ?? Ordinal(text)
            ?? throw line.Error($"{NumberText.Quote(text)} is not a time.", "Write it as 2012-03-12T20:28:00.");

    /// <summary>SEED's own spelling: 2012,072,20:28:00.</summary>
    public static Instant? Ordinal(string text)
    {
        int[] parts = [.. text.Split(',', ':', '.')
            .Select(part => NumberText.TryParse(part, out double value) ? (int)value : -1), 0, 0, 0, 0];
        return Instant.FromDayOfYear(Math.Min(parts[0], 2261), parts[1], parts[2], parts[3], parts[4]);
    }
}
