using Terrane.Earth;
using Terrane.Tomography;

namespace Terrane.Formats;

/// <summary>
/// FMTOMO's pick files: a list of local or teleseismic sources, which names a file for each, or one teleseism's .ttr file.
/// Positions are latitude, longitude and depth in km. A local pick's phase is the number of its path type.
/// </summary>
internal static class FmtomoPicks
{
    public static bool Recognises(string path) => ReaderOf(path) is not null;

    public static PickSet Read(string path, PickReading reading)
    {
        var lines = TextFile.Read(path).Records();
        List<Pick> picks = [.. ReaderOf(path)!(lines)];
        foreach (var _ in picks.Where(IsMissing))
            reading.LeaveOut("marked as missing");
        return new([.. picks.Where(pick => !IsMissing(pick))], Coordinates.Geographic);
    }

    /// <summary>FMTOMO's marks for a time that was not picked.</summary>
    public static bool IsMissing(Pick pick) => pick.IsRelative ? pick.Time < -50 : pick.Time <= 0;

    private static Func<LineReader, IEnumerable<Pick>>? ReaderOf(string path) => TextFile.FirstRecords(path, 4) switch
    {
        [var count, ..] when !count.StartsWithNumbers(1) || count.StartsWithNumbers(2) => null,
        [_, var entry, ..] when NamesFile(entry) => TeleseismList,
        [_, var source, { Tokens: [[>= 'A' and <= 'z', ..], ..] }, var pick] when source.StartsWithNumbers(3)
            && pick.StartsWithNumbers(5) => Teleseism,
        [_, var source, _, var entry] when source.StartsWithNumbers(3) && NamesFile(entry) => LocalList,
        _ => null,
    };

    private static bool NamesFile(TextLine line) =>
        line is { Count: >= 3, Tokens: [_, _, [not '#', ..], ..] } && line.StartsWithNumbers(2) && !line.StartsWithNumbers(3)
            && line.Tokens[..2].All(token => token.All(char.IsAsciiDigit));

    private static IEnumerable<Pick> LocalList(LineReader list)
    {
        for (int count = list.NextCount("sources"), number = 1; number <= count; number++)
        {
            var source = Place(list.Next("the source's position"));
            for (int files = list.NextCount("pick files"); files > 0; files--)
            {
                var entry = list.Next("the name of a pick file");
                var lines = Open(list.Path, entry);
                foreach (var pick in Rows(lines, lines.NextCount("picks"), source))
                    yield return pick with { Phase = entry.Tokens[0], SourceName = NumberText.Format(number) };
            }
        }
    }

    private static IEnumerable<Pick> TeleseismList(LineReader list) =>
        Enumerable.Range(0, list.NextCount("sources"))
            .SelectMany(_ => Teleseism(Open(list.Path, list.Next("the name of a pick file"))));

    private static IEnumerable<Pick> Teleseism(LineReader lines)
    {
        int count = lines.NextCount("picks");
        var source = Place(lines.Next("the event's position"));
        string phase = lines.Next("the phase").Tokens[0], name = Path.GetFileNameWithoutExtension(lines.Path);
        return Rows(lines, count, source).Select(pick => pick with { Phase = phase, IsRelative = true, SourceName = name });
    }

    private static IEnumerable<Pick> Rows(LineReader lines, int count, Position source)
    {
        for (int row = 0; row < count; row++)
        {
            var line = lines.Next("its last pick");
            yield return new(source, Place(line), line.Number(3, "the time"))
            {
                Error = PickReading.ErrorOrNaN(line.Number(4, "the uncertainty")),
                Origin = lines.Place,
            };
        }
    }

    private static Position Place(TextLine line) =>
        PositionColumns.Geographic(
            line.Number(0, "the latitude"), line.Number(1, "the longitude"), 1000 * line.Number(2, "the depth"), line.Error);

    /// <summary>Pick files lie beside their list, or in a folder beside it.</summary>
    private static LineReader Open(string list, TextLine entry)
    {
        string name = entry.Token(2, "the name of a pick file"), folder = Path.GetDirectoryName(list) is { Length: > 0 } parent
            ? parent
            : ".";
        string path = Directory.GetDirectories(folder).Order(StringComparer.Ordinal).Prepend(folder)
            .Select(place => InputFile.Find(place, name)).FirstOrDefault(found => found is not null)
            ?? throw entry.Error(
                $"The pick file {NumberText.Quote(name)} is missing.", "Put it beside this list, or in a folder beside it.");
        return TextFile.Read(path).Records();
    }
}
