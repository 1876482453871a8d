using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>Reads the text output of an FDSN station service, at the level of stations or of channels.</summary>
internal static class StationText
{
    public static bool Recognises(TextFile head) =>
        head.Lines().Remaining().Take(20)
            .Any(line => Names(line) is ["network", "station", ..] names && names.Contains("latitude"));

    /// <summary>Whether the header only begins like a service's, and lacks the elevation or the start of one.</summary>
    public static bool IsPlainTable(TextFile head) => Recognises(head) && !head.Lines().Remaining().Take(20)
        .Any(line => Names(line) is var names && names.Contains("elevation") && names.Contains("starttime"));

    public static List<ChannelEpoch> Read(TextFile file)
    {
        List<ChannelEpoch> epochs = [];
        string[]? names = null;
        foreach (var line in file.Lines().Remaining())
        {
            if (Names(line) is ["network", "station", ..] header)
                names = header;
            else if (names is not null && !line.Text.TrimStart().StartsWith('#'))
                epochs.Add(Epoch(line, names));
        }

        return epochs;
    }

    private static ChannelEpoch Epoch(TextLine line, string[] names)
    {
        string[] cells = line.Text.Split('|', StringSplitOptions.TrimEntries);
        if (cells.Length < names.Length - 1)
            throw line.Error($"The line has {cells.Length} fields, and the header {names.Length}.", "Download the file again.");

        return new(new(Text("network"), Text("station"), Text("location"), Text("channel")))
        {
            Start = StationFile.Time(line, Text("starttime")),
            End = StationFile.Time(line, Text("endtime")),
            Site = Number("latitude") is { } latitude && Number("longitude") is { } longitude
                ? SensorSite.OfSensor(latitude, longitude, Number("elevation") ?? 0, Number("depth") ?? 0)
                : null,
            Azimuth = Number("azimuth"),
            Dip = Number("dip"),
            SampleRate = Number("samplerate"),
            Response = Number("scale") is { } scale and not 0
                ? new(Text("scaleunits"), [new GainStage(scale)]) { IsSensitivityOnly = true }
                : null,
        };

        string Text(string name) => cells.ElementAtOrDefault(Array.IndexOf(names, name)) ?? "";

        double? Number(string name) =>
            Text(name).Length == 0 ? null
            : NumberText.TryParseEitherMark(Text(name), out double value) ? value
            : throw line.Error($"The {name} {NumberText.Quote(Text(name))} is not a number.", "Correct it.");
    }

    private static string[] Names(TextLine line) =>
        line.Text.Trim().TrimStart('#').ToLowerInvariant().Split('|', StringSplitOptions.TrimEntries);
}
