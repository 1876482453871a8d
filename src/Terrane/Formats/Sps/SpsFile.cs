using System.Globalization;
using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>
/// Reads the SEG's SPS files of revisions 0 and 2.1: source points (S), receiver points (R), and the relations (X) that join a
/// field record and its channels to them. Their fields lie in fixed columns, which differ between the two revisions.
/// </summary>
internal sealed class SpsFile
{
    private const int MostChannels = 1_000_000;

    private static readonly string[][] Extensions = [[".sps", ".rps", ".xps"], [".s01", ".r01", ".x01"], [".s", ".r", ".x"]];

    private readonly Dictionary<(char Kind, string Line, double Point, string Index), SurveyPoint> points = [];
    private readonly List<Card> relations = [];
    private readonly string? firstFile;

    /// <exception cref="InputException">A record is malformed.</exception>
    public SpsFile(IEnumerable<string> paths)
    {
        foreach (string path in paths)
        {
            firstFile ??= path;
            double metres = 1;
            foreach (var line in TextFile.Read(path).Lines().Remaining())
            {
                string text = line.Text;
                var card = new Card(text.TrimEnd().PadRight(80), path, line.LineNumber);
                if (text.StartsWith("H201", StringComparison.Ordinal) && card.Find(33, 80) is > 0 and var factor)
                    metres = factor;
                else if (text.StartsWith("H20 ", StringComparison.Ordinal) && card.Text(33, 80).ToUpperInvariant() is var unit)
                    metres = unit.Contains("FEET", StringComparison.Ordinal) || unit.Contains("FOOT", StringComparison.Ordinal)
                        ? 0.3048 : metres;
                else if (text is ['S' or 'R', ..])
                    AddPoint(card, metres);
                else if (text is ['X', ..])
                    relations.Add(card);
                else if (text.Trim() is not ("" or "EOF") && text is not ['H' or 'C' or '#', ..])
                    throw card.Error("The line is no SPS record.", "Each begins with H, S, R, X or C.");
            }
        }
    }

    public int Sources => points.Keys.Count(key => key.Kind == 'S');

    public int Receivers => points.Keys.Count(key => key.Kind == 'R');

    public int Relations => relations.Count;

    /// <summary>Whether the file has the header of SPS, or begins with records that have numbers where those have.</summary>
    public static bool Recognises(string path) =>
        File.Exists(path) && Attempt.To(() => TextFile.Head(path).Lines().Peek()?.Text.TrimEnd()) is { } first
        && (first.StartsWith("H00 ", StringComparison.Ordinal) && first.Contains("SPS", StringComparison.OrdinalIgnoreCase)
            || (first.Length is >= 65 and <= 80 && !first.Contains(',', StringComparison.Ordinal)
                && new Card(first.PadRight(80), path, 1) is var card && (first[0] is 'S' or 'R'
                    ? card.Find(47, 55) is not null && card.Find(56, 65) is not null
                    : first[0] == 'X' && card.Find(72, 79) is not null && card.Find(39, 43) is not null)));

    /// <summary>The files, with the others of their set where these lie beside them under the usual extensions.</summary>
    public static IEnumerable<string> WithSiblings(IReadOnlyList<string> paths) => paths.Count >= 3 ? paths : paths.Concat(
        from path in paths
        let ending = Path.GetExtension(path)
        from other in Array.Find(Extensions, set => set.Contains(ending.ToLowerInvariant())) ?? []
        where !paths.Any(given => given.EndsWith(other, StringComparison.OrdinalIgnoreCase))
        let sibling = Path.ChangeExtension(path, ending.Any(char.IsUpper) ? other.ToUpperInvariant() : other)
        where File.Exists(sibling)
        select sibling).Distinct();

    /// <exception cref="InputException">One of the three kinds is missing, or a relation names a point that is.</exception>
    public (PositionTable Shots, PositionTable Receivers) ToTables()
    {
        if (Sources == 0 || Receivers == 0 || Relations == 0)
        {
            throw new InputException(
                $"The SPS files have no "
                    + $"{(Sources == 0 ? "source points (S)" : Receivers == 0 ? "receiver points (R)" : "relations (X)")}.",
                "Give all three, as in --sps line.sps --sps line.rps --sps line.xps.", firstFile);
        }

        List<PositionRow> shots = [], receivers = [];
        foreach (var card in relations)
        {
            // Revision 0 has a source line's name where 2.1 has the end of the record's number and a decimal line number.
            bool old = card.Find(8, 15) is null || card.Find(18, 27) is null || card.Find(50, 59) is null
                || card.Find(44, 48) is null
                || !points.ContainsKey(('S', card.Line(18, 27), card.Find(28, 37) ?? 0, card.Index(38)));
            old &= card.Find(30, 37) is { } point && points.ContainsKey(('S', card.Line(14, 29), point, card.Index(38)));
            int record = (int)card.Number(8, old ? 11 : 15, "field record");
            shots.Add(new(Point(card, 'S', old ? card.Line(14, 29) : card.Line(18, 27),
                card.Number(old ? 30 : 28, 37, "source point"), 38), Record: record));
            double first = card.Number(39, old ? 42 : 43, "first channel"),
                last = card.Number(old ? 43 : 44, old ? 46 : 48, "last channel");
            double step = card.Find(old ? 47 : 49, old ? 47 : 49) is > 0 and var stated ? stated : 1,
                count = Math.Floor((last - first) / step);
            double from = card.Number(old ? 64 : 60, old ? 71 : 69, "first receiver"),
                to = card.Number(old ? 72 : 70, 79, "last receiver");
            if (count is < 0 or > MostChannels)
                throw card.Error("The channels are not in rising order.", "Correct the record.");
            for (int k = 0; k <= count; k++)
            {
                var place = Point(card, 'R', old ? card.Line(48, 63) : card.Line(50, 59),
                    Math.Round(double.Lerp(from, to, k / Math.Max(count, 1)), 2), 80);
                receivers.Add(new(place, Record: record, Channel: (int)(first + k * step)));
            }
        }

        return (new(relations[0].File, shots, ofReceivers: false), new(relations[0].File, receivers, ofReceivers: true));
    }

    private SurveyPoint Point(Card card, char kind, string line, double number, int indexAt) =>
        points.TryGetValue((kind, line, number, card.Index(indexAt)), out var point) ? point : throw card.Error(
            FormattableString.Invariant($"No {kind} record has point {number} of line {line}."),
                "Check that the three files belong together.");

    /// <summary>
    /// Revision 2.1 has its index in column 24, after two blanks, and revision 0 has a point's last digits there.
    /// </summary>
    private void AddPoint(Card card, double metres)
    {
        bool old = card.Text(22, 23) != "" || card.Find(2, 11) is null || card.Find(12, 21) is null;
        var key = old
            ? (card.Record[0], card.Line(2, 17), card.Number(18, 25, "point"), card.Index(26))
            : (card.Record[0], card.Line(2, 11), card.Number(12, 21, "point"), card.Index(24));
        var point = new SurveyPoint(
            card.Number(47, 55, "easting") * metres, card.Number(56, 65, "northing") * metres,
            (card.Text(66, 71) == "" ? 0 : card.Number(66, 71, "elevation")) * metres,
                (card.Find(old ? 33 : 31, old ? 36 : 34) ?? 0) * metres);
        if (!points.TryAdd(key, point) && points[key] != point)
            throw card.Error("An earlier record puts this point somewhere else.",
                "Remove one of the two, or give it another index.");
    }

    /// <summary>One record. Columns count from 1, as in the standard.</summary>
    private sealed record Card(string Record, string File, int LineNumber)
    {
        public string Text(int first, int last) => Record[(first - 1)..last].Trim();

        public double? Find(int first, int last) =>
            double.TryParse(Text(first, last), NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
                && double.IsFinite(value) ? value : null;

        public double Number(int first, int last, string what) => Find(first, last)
            ?? throw Error($"Columns {first}-{last} hold '{Text(first, last)}' for the {what}.",
                "SPS has fixed columns; check that none has moved.");

        /// <summary>A line's name, which is the same however a number is spelt.</summary>
        public string Line(int first, int last) => Find(first, last)?.ToString(CultureInfo.InvariantCulture) ?? Text(first, last);

        public string Index(int column) => Text(column, column) is "" ? "1" : Text(column, column);

        public InputException Error(string cause, string remedy) => new(cause, remedy, File, LineNumber);
    }
}
