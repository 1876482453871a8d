using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>
/// Trace header extension 1 of SEG-Y revision 2, whose wide fields replace the standard ones where they are set.
/// </summary>
internal static class SegyExtension
{
    private const int Start = SegyFields.HeaderSize;
    private const int NameAt = Start + 232;
    private const int SamplesAt = Start + 136;
    private const int IntervalAt = Start + 144;

    private static readonly Dictionary<SegyField, int> Reals = new()
    {
        [SegyField.ReceiverElevation] = 32,
        [SegyField.SourceElevation] = 48,
        [SegyField.SourceDepth] = 56,
        [SegyField.ReceiverDatum] = 64,
        [SegyField.SourceDatum] = 72,
        [SegyField.SourceX] = 96,
        [SegyField.SourceY] = 104,
        [SegyField.ReceiverX] = 112,
        [SegyField.ReceiverY] = 120,
        [SegyField.Offset] = 128,
        [SegyField.CdpX] = 160,
        [SegyField.CdpY] = 168,
    };

    /// <summary>The offset, from the start of the standard header, and the width of every word.</summary>
    public static IEnumerable<(int Offset, int Width)> Words =>
    [
        .. Enumerable.Range(0, 17).Select(i => (Start + 8 * i, 8)), (SamplesAt, 4), (Start + 140, 4), (IntervalAt, 8),
        (Start + 152, 4), (Start + 156, 2), (Start + 158, 2), (Start + 160, 8), (Start + 168, 8),
    ];

    /// <summary>Whether the second header is this one: named SEG00001 in ASCII or EBCDIC, or not named at all.</summary>
    public static bool IsIn(ReadOnlySpan<byte> headers) => headers.Length >= 2 * Start && headers.Slice(NameAt, 8) is
        [(byte)'S', (byte)'E', (byte)'G', .., (byte)'1'] or [0xE2, 0xC5, 0xC7, .., 0xF1] or [0, 0, 0, .., 0];

    public static long Samples(ReadOnlySpan<byte> headers, Endian order) =>
        IsIn(headers) ? order.Read<uint>(headers, SamplesAt) : 0;

    /// <summary>In seconds, or zero.</summary>
    public static double Interval(ReadOnlySpan<byte> headers, Endian order) =>
        IsIn(headers) && order.Read<double>(headers, IntervalAt) is > 0 and < 1e12 and var microseconds ? microseconds / 1e6 : 0;

    /// <summary>A length that needs no scalar, if it is set.</summary>
    public static double? Real(ReadOnlySpan<byte> headers, Endian order, SegyField field) =>
        IsIn(headers) && order.Read<double>(headers, Start + Reals[field]) is not 0 and > -1e12 and < 1e12 and var value
            ? value
            : null;

    public static void SetReal(Span<byte> headers, Endian order, SegyField field, double value)
    {
        if (IsIn(headers))
            order.Write(headers, Start + Reals[field], value);
    }

    /// <summary>Keeps the count and the interval true, if they are in use.</summary>
    public static void SetSampling(Span<byte> headers, Endian order, Trace trace)
    {
        if (Samples(headers, order) > 0)
            order.Write(headers, SamplesAt, trace.Length);
        if (Interval(headers, order) > 0)
            order.Write(headers, IntervalAt, trace.Interval * 1e6);
    }
}
