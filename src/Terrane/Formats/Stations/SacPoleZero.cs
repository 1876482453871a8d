using System.Numerics;
using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>
/// Reads SAC pole-zero files: H(s) = CONSTANT × Π(s − zero) / Π(s − pole), in radians a second, from displacement to counts.
/// Roots that are counted but not listed are zero. One file may hold many channels, each under its own comments.
/// </summary>
internal static class SacPoleZero
{
    private const int MostRoots = 1000;

    public static bool Recognises(TextFile head) =>
        head.Lines().Remaining().FirstOrDefault(line => !IsComment(line)) is { Count: 2 } first && Keyword(first) is not null;

    public static List<ChannelEpoch> Read(TextFile file)
    {
        List<ChannelEpoch> epochs = [];
        var lines = file.Lines();
        while (!lines.AtEnd)
        {
            Dictionary<string, (TextLine Line, string Value)> notes = [];
            while (lines.Peek() is { } comment && IsComment(comment))
            {
                if (lines.Next("a comment").Text.Split(':', 2) is [var name, var value])
                    notes[NoteKey(name)] = (comment, value.Trim());
            }

            if (!lines.AtEnd)
                epochs.Add(Epoch(notes, Stage(lines), Path.GetFileName(file.Path)));
        }

        return epochs;
    }

    /// <summary>Reads until a keyword comes a second time, or comments follow a complete response.</summary>
    private static PoleZeroStage Stage(LineReader lines)
    {
        Dictionary<string, Complex[]> parts = [];
        while (lines.Peek() is { } line
            && !(IsComment(line) ? parts.ContainsKey("CONSTANT") : parts.ContainsKey(Keyword(line) ?? "")))
        {
            if (IsComment(lines.Next("a keyword")))
                continue;
            string keyword = Keyword(line) ?? throw line.Error(
                $"{NumberText.Quote(line.Text.Trim())} stands where ZEROS, POLES or CONSTANT should.",
                "Check the count above it.");
            parts[keyword] = keyword == "CONSTANT" ? [line.Number(1, "the constant")] : Roots(lines, line);
        }

        return parts.TryGetValue("CONSTANT", out var constant)
            ? new(
                parts.GetValueOrDefault("ZEROS", []),
                parts.GetValueOrDefault("POLES", []),
                constant[0].Real,
                PoleZeroStage.Radians)
            : throw lines.Error("The response has no CONSTANT.", "Add it, or check that the file is whole.");
    }

    private static Complex[] Roots(LineReader lines, TextLine heading)
    {
        int count = heading.Integer(1, "the number of roots");
        var roots = new Complex[count is >= 0 and <= MostRoots
            ? count
            : throw heading.Error($"No instrument has {count} roots.", "Correct the count.")];
        for (int i = 0; i < count && lines.Peek() is { } line && !IsComment(line) && Keyword(line) is null; i++)
            roots[i] = new(lines.Next("a root").Number(0, "a real part"), line.Number(1, "an imaginary part"));
        return roots;
    }

    private static ChannelEpoch Epoch(
        Dictionary<string, (TextLine Line, string Value)> notes, PoleZeroStage stage, string fileName)
    {
        var named = PoleZeroName.Parse(fileName);
        var id = notes.ContainsKey("STATION")
            ? new(Text("NETWORK"), Text("STATION"), Text("LOCATION"), Text("CHANNEL"))
            : named.Id;
        return new(id)
        {
            Start = Time("START") ?? named.Start,
            End = Time("END") ?? named.End,
            Site = Number("LATITUDE") is { } latitude && Number("LONGITUDE") is { } longitude
                ? SensorSite.OfSensor(latitude, longitude, Number("ELEVATION") ?? 0, Number("DEPTH") ?? 0)
                : null,
            Azimuth = Number("AZIMUTH"),

            // Unless it is marked as SEED's, the dip is SAC's angle from the upward vertical.
            Dip = Number("DIP SEED")
                ?? (Number("DIP") is < 0 and var dip ? dip : Number("DIP") is 0 && id.Component != 'Z' ? 0 : Number("DIP") - 90),
            SampleRate = Number("SAMPLE RATE"),
            Response = new(Text("INPUT UNIT") is { Length: > 0 } unit ? unit : "M", [stage]),
        };

        string Text(string name) => notes.TryGetValue(name, out var note) ? note.Value : "";

        double? Number(string name) =>
            NumberText.TryParseEitherMark(Text(name).Split(' ')[0], out double value) ? value : null;

        Instant? Time(string name) => notes.TryGetValue(name, out var note) ? StationFile.Time(note.Line, note.Value) : null;
    }

    /// <summary>The name without its stars or its remark in brackets, except the remark that says which dip is meant.</summary>
    private static string NoteKey(string name) => name.Split('(')[0].Trim('*', '#', ' ', '\t').ToUpperInvariant()
        + (name.Contains("(SEED)", StringComparison.OrdinalIgnoreCase) ? " SEED" : "");

    private static bool IsComment(TextLine line) => line.Text.TrimStart() is ['*' or '#', ..];

    private static string? Keyword(TextLine line) =>
        line.Tokens[0].ToUpperInvariant() is ("ZEROS" or "POLES" or "CONSTANT") and var word ? word : null;
}
