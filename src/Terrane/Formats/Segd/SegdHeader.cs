using System.Globalization;
using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>Channels of a SEG-D record that were recorded alike.</summary>
/// <param name="Channels">How many.</param>
/// <param name="IsSeismic">False for time breaks, sweeps and the like.</param>
/// <param name="Start">The time of the first sample, s.</param>
/// <param name="Interval">Between samples, s.</param>
/// <param name="Samples">In a trace, by the set's times. Recorders differ on whether the last time has a sample too.</param>
/// <param name="Descale">What turns the samples into millivolts.</param>
internal sealed record SegdChannelSet(int Channels, bool IsSeismic, double Start, double Interval, long Samples, double Descale);

/// <summary>
/// What comes before the traces of one SEG-D record, in revisions 0 to 3. Bytes count from 1, as in the standard.
/// </summary>
internal sealed class SegdHeader : INativeHeader
{
    public const int Block = 32;

    private SegdHeader(ByteReader reader, long at, byte[] first)
    {
        int additional = first[11] >> 4;
        byte[] second = additional > 0 ? reader.At(at + Block, Block).ToArray() : [];
        Array.Resize(ref second, Block);
        (Format, Revision) = (Decimal(first, 3, 4)!.Value, second[10]);
        bool third = Revision >= 3;
        additional = third && additional == 15 ? (int)Binary(second, 23, 2) : additional;
        Record = Decimal(first, 1, 4) ?? (int)Binary(second, 1, 3);
        if ((Decimal(first, 11, 2), Decimal(first, 13, 2), Decimal(first, 14, 6)) is ({ } year, { } day, { } time))
            Clock = Instant.FromDayOfYear(HeaderDates.FullYear(year), (first[11] & 15) * 100 + day, time / 10_000,
                time / 100 % 100, time % 100);

        long sets = Decimal(first, 29, 2) ?? Binary(second, 4, 2), skews = Decimal(first, 30, 2) ?? Binary(second, 9, 2);
        int size = third ? 3 * Block : Block;
        at += Block * (1 + additional);
        for (int scan = 0; scan < Decimal(first, 28, 2); scan++, at += Block * skews)
        {
            for (int set = 0; set < sets && reader.At(at, size).ToArray() is var bytes && bytes.Length == size; set++, at += size)
                Sets.Add(third ? ThirdSet(bytes) : EarlySet(bytes, first[22] / 16_000.0));
        }

        long extended = Decimal(first, 31, 2) ?? Binary(second, 6, third ? 3 : 2);
        long external = Decimal(first, 32, 2) ?? (third ? Binary(second, 28, 3) : Binary(second, 8, 2));
        (FirstTrace, TrailerBytes) = (at + Block * (extended + external), Block * Binary(second, 13, third ? 4 : 2));
    }

    public int Record { get; }

    /// <summary>Such as 8058, for demultiplexed IEEE floats.</summary>
    public int Format { get; }

    public int Revision { get; }

    public Instant? Clock { get; }

    public List<SegdChannelSet> Sets { get; } = [];

    public long FirstTrace { get; }

    public long TrailerBytes { get; }

    public IEnumerable<KeyValuePair<string, string>> Entries =>
        new[] { ("file_number", Record), ("format_code", Format), ("revision", Revision), ("channel_sets", Sets.Count) }
            .Select(entry => KeyValuePair.Create(entry.Item1, entry.Item2.ToString(CultureInfo.InvariantCulture)));

    /// <summary>
    /// The header at a place, or null. There is no signature, so its decimal fields must be such and make sense.
    /// </summary>
    public static SegdHeader? At(ByteReader reader, long at) =>
        reader.At(at, Block).ToArray() is { Length: Block } first
        && Decimal(first, 3, 4) is { } format && format / 100 is 0 or 80 or 90 && SegdSamples.Bits(8000 + format % 100) > 0
        && Decimal(first, 11, 2) is not null && Decimal(first, 14, 2) <= 24 && Decimal(first, 28, 2) > 0
        && new SegdHeader(reader, at, first) is { Revision: <= 3, Sets.Count: > 0 } header
        && header.Sets.Exists(set => set.Channels > 0)
        && header.Sets.TrueForAll(set => set.Channels == 0 || set is { Channels: > 0, Interval: > 0, Samples: >= 0 })
            ? header
            : null;

    /// <summary>
    /// Packed decimal digits; null if any is not one, as where all ones say that the value is in the second block.
    /// </summary>
    public static int? Decimal(ReadOnlySpan<byte> bytes, int position, int digits)
    {
        int? value = 0;
        for (int k = 0; k < digits; k++)
            value = (bytes[position - 1 + k / 2] >> (k % 2 == 0 ? 4 : 0) & 15) is < 10 and var digit ? 10 * value + digit : null;
        return value;
    }

    public static long Binary(ReadOnlySpan<byte> bytes, int position, int count)
    {
        long value = 0;
        foreach (byte part in bytes.Slice(position - 1, count))
            value = value << 8 | part;
        return value;
    }

    private static SegdChannelSet EarlySet(byte[] bytes, double baseInterval)
    {
        double interval = baseInterval / (1 << (bytes[11] >> 4)), start = 0.002 * Binary(bytes, 3, 2);
        double exponent = ((bytes[7] & 127) / 4.0 + bytes[6] / 1024.0) * (bytes[7] > 127 ? -1 : 1);
        return new(
            Decimal(bytes, 9, 4) ?? -1, bytes[10] >> 4 == 1, start, interval,
            (long)Math.Round((0.002 * Binary(bytes, 5, 2) - start) / interval), Math.Pow(2, exponent));
    }

    private static SegdChannelSet ThirdSet(byte[] bytes) => new(
        (int)Binary(bytes, 21, 3), bytes[3] == 0x10, Endian.Big.Read<int>(bytes, 4) / 1e6, Binary(bytes, 24, 3) / 1e6,
        Binary(bytes, 13, 4), Endian.Big.Read<float>(bytes, 16) is var descale && float.IsNormal(descale) ? descale : 1);
}
