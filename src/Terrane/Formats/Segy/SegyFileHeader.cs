using System.Globalization;
using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>The fields of the binary header that have a meaning here, each equal to its offset in that header.</summary>
internal static class SegyBinary
{
    public const int Size = 400;
    public const int Interval = 16;
    public const int Samples = 20;
    public const int Format = 24;
    public const int EnsembleFold = 26;
    public const int Sorting = 28;
    public const int MeasurementSystem = 54;
    public const int LongSamples = 68;
    public const int ExactInterval = 72;
    public const int OrderMark = 96;
    public const int Revision = 300;
    public const int FixedLength = 302;
    public const int TextBlocks = 304;
    public const int ExtraHeaders = 306;
    public const int FirstTrace = 320;
    public const int TrailerBlocks = 328;

    /// <summary>What <see cref="OrderMark"/> holds in revision 2.</summary>
    public const int InOrder = 0x01020304;

    /// <summary>What <see cref="Sorting"/> holds for midpoint gathers and for a stack.</summary>
    public const short ByMidpoint = 2, Stacked = 4;

    /// <summary>The offset and width of every word that the byte order affects.</summary>
    public static IEnumerable<(int Offset, int Width)> Words =>
    [
        (0, 4), (4, 4), (8, 4), .. Enumerable.Range(6, 24).Select(i => (2 * i, 2)),
        (60, 4), (64, 4), (68, 4), (72, 8), (80, 8), (88, 4), (92, 4), (96, 4),
        (302, 2), (304, 2), (306, 2), (308, 2), (310, 2), (312, 8), (320, 8), (328, 4),
    ];
}

/// <summary>Everything in a SEG-Y file that is not a trace, as it was stored.</summary>
/// <param name="Text">The first block of text.</param>
/// <param name="Binary">The 400 bytes after it.</param>
/// <param name="Order">The byte order of the file.</param>
/// <param name="Format">The format that the samples were read in.</param>
internal sealed record SegyFileHeader(byte[] Text, byte[] Binary, Endian Order, SampleFormat Format) : INativeHeader
{
    public const int Size = SegyText.BlockSize + SegyBinary.Size;

    public IReadOnlyList<byte[]> ExtendedText { get; init; } = [];

    public IReadOnlyList<byte[]> Trailers { get; init; } = [];

    /// <summary>0, 1 or 2. Writers put it in either byte of the field.</summary>
    public int Revision { get; } = (Binary[SegyBinary.Revision], Binary[SegyBinary.Revision + 1]) switch
    {
        (1 or 2, _) and var (major, _) => major,
        (0, 1 or 2) and var (_, swapped) => swapped,
        _ => 0,
    };

    public bool StatesUnit => Order.Read<short>(Binary, SegyBinary.MeasurementSystem) is 1 or 2;

    public bool InFeet { get; } = Order.Read<short>(Binary, SegyBinary.MeasurementSystem) == 2;

    public IEnumerable<KeyValuePair<string, string>> Entries =>
        SegyText.Lines(Text).Concat(ExtendedText.SelectMany(block => SegyText.Lines(block)))
        .Select((line, i) => KeyValuePair.Create(string.Create(CultureInfo.InvariantCulture, $"text {i + 1}"), line))
        .Where(entry => entry.Value.Length > "C 1 ".Length);

    /// <summary>The sample interval in seconds, from the exact field of revision 2 where that can be believed.</summary>
    public double Interval
    {
        get
        {
            double whole = Order.Read<ushort>(Binary, SegyBinary.Interval);
            double exact = Order.Read<double>(Binary, SegyBinary.ExactInterval);
            return (exact is > 1e-6 and < 1e12 && (Revision == 2 || Math.Abs(exact - whole) < 1) ? exact : whole) / 1e6;
        }
    }
}
