using System.Globalization;

namespace Terrane.Formats;

/// <summary>The trace header fields that have a meaning here, each equal to its standard byte position, counted from 1.</summary>
internal enum SegyField
{
    SequenceInLine = 1,
    SequenceInFile = 5,
    Record = 9,
    Channel = 13,
    Cdp = 21,
    Kind = 29,
    Blows = 31,
    Fold = 33,
    Offset = 37,
    ReceiverElevation = 41,
    SourceElevation = 45,
    SourceDepth = 49,
    ReceiverDatum = 53,
    SourceDatum = 57,
    ElevationScalar = 69,
    CoordinateScalar = 71,
    SourceX = 73,
    SourceY = 77,
    ReceiverX = 81,
    ReceiverY = 85,
    CoordinateUnits = 89,
    SourceStatic = 99,
    ReceiverStatic = 101,
    AppliedStatic = 103,
    Delay = 109,
    Samples = 115,
    Interval = 117,
    Year = 157,
    Day = 159,
    Hour = 161,
    Minute = 163,
    Second = 165,
    CdpX = 181,
    CdpY = 185,
    Inline = 189,
    Crossline = 193,
    TimeScalar = 215,
}

/// <summary>Where each field lies in a trace header.</summary>
internal sealed class SegyFields
{
    public const int HeaderSize = 240;

    /// <summary>Runs of words, as (first byte, last byte, width), up to where SEG-Y and SU part ways.</summary>
    private static readonly (int First, int Last, int Width)[] Common =
        [(1, 28, 4), (29, 36, 2), (37, 68, 4), (69, 72, 2), (73, 88, 4), (89, 180, 2)];

    private static readonly (int Position, int Width)[] SegyWords =
        Expand([.. Common, (181, 200, 4), (201, 204, 2), (205, 208, 4), (209, 224, 2), (225, 228, 4), (229, 232, 2)]);

    private static readonly (int Position, int Width)[] SuWords = Expand([.. Common, (181, 208, 4), (209, 240, 2)]);

    private static readonly Dictionary<string, SegyField> SuNames = new(StringComparer.OrdinalIgnoreCase)
    {
        ["fldr"] = SegyField.Record,
        ["tracf"] = SegyField.Channel,
        ["gelev"] = SegyField.ReceiverElevation,
        ["selev"] = SegyField.SourceElevation,
        ["sdepth"] = SegyField.SourceDepth,
        ["scalel"] = SegyField.ElevationScalar,
        ["scalco"] = SegyField.CoordinateScalar,
        ["sx"] = SegyField.SourceX,
        ["sy"] = SegyField.SourceY,
        ["gx"] = SegyField.ReceiverX,
        ["gy"] = SegyField.ReceiverY,
        ["sstat"] = SegyField.SourceStatic,
        ["gstat"] = SegyField.ReceiverStatic,
        ["tstat"] = SegyField.AppliedStatic,
        ["delrt"] = SegyField.Delay,
    };

    private readonly (int Position, int Width)[] places = new (int, int)[HeaderSize];

    private SegyFields()
    {
        foreach (var word in SegyWords)
            places[word.Position] = word;
    }

    public static SegyFields Standard { get; } = new();

    /// <summary>The byte position, counted from 1, and the width.</summary>
    public (int Position, int Width) this[SegyField field] => places[(int)field];

    /// <summary>Every word of a header, for swapping and listing them.</summary>
    public static (int Position, int Width)[] Words(bool su) => su ? SuWords : SegyWords;

    /// <summary>The name of a field in options and listings: <c>source_x</c>.</summary>
    public static string NameOf(SegyField field) =>
        System.Text.Json.JsonNamingPolicy.SnakeCaseLower.ConvertName(field.ToString());

    /// <summary>Reads moves such as <c>source_x=181</c>, or <c>record=17:2</c> for a field two bytes wide.</summary>
    public static SegyFields Parse(IEnumerable<string> moves)
    {
        SegyFields? fields = null;
        foreach (string move in moves)
        {
            string[] parts = move.Split(['=', ':'], StringSplitOptions.TrimEntries);
            var field = Find(parts[0]);
            int position = parts.Length is 2 or 3 ? Whole(parts[1]) : 0;
            int width = parts.Length == 3 ? Whole(parts[2]) : Standard[field].Width;
            if (width is not (2 or 4) || position < 1 || position > HeaderSize + 1 - width)
            {
                throw new InputException(
                    $"'{move}' is no place in a trace header.",
                    "Give NAME=BYTE with a byte from 1 to 239, or NAME=BYTE:WIDTH with a width of 2 or 4.");
            }

            (fields ??= new()).places[(int)field] = (position, width);
        }

        return fields ?? Standard;
    }

    public bool IsMoved(SegyField field) => this[field] != Standard[field];

    private static SegyField Find(string name)
    {
        var known = Enum.GetValues<SegyField>().Where(field => field is not (SegyField.Samples or SegyField.Interval)).ToList();
        string plain = name.Replace("_", "", StringComparison.Ordinal).Replace("-", "", StringComparison.Ordinal);
        var found = known.Find(field => field.ToString().Equals(plain, StringComparison.OrdinalIgnoreCase));
        return found != 0 || SuNames.TryGetValue(name, out found)
            ? found
            : throw new InputException(
                $"'{name}' is not a trace header field.", $"Use one of {string.Join(", ", known.Select(NameOf))}.");
    }

    private static int Whole(string text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int value) ? value : 0;

    private static (int, int)[] Expand((int First, int Last, int Width)[] runs) =>
    [
        .. runs.SelectMany(run =>
            Enumerable.Range(0, (run.Last - run.First + 1) / run.Width).Select(i => (run.First + i * run.Width, run.Width))),
    ];
}
