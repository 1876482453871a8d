using System.Buffers;
using System.Numerics;
using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>Reads record headers: chapter 8 of the SEED manual for version 2, and the FDSN specification for version 3.</summary>
internal static class SeedHeaders
{
    public const int FixedSize = 48;

    /// <summary>Records of version 2 begin at multiples of this.</summary>
    public const int ShortestRecord = 64;

    /// <summary>The activity flag that says the time correction is already in the start time.</summary>
    public const byte CorrectionApplied = 0x02;

    /// <summary>What sequence numbers and blank records are made of.</summary>
    public static readonly SearchValues<byte> Padding = SearchValues.Create("0123456789 \0\r\n"u8);

    private const int FixedSize3 = 40;
    private const int ChecksumAt = 28;
    private const int LongestExponent = 20;

    /// <summary>The record that begins at an offset, or null if none does.</summary>
    public static SeedRecord? Read(ByteReader reader, long offset, Oddities? oddities) =>
        reader.At(offset, 3) is [(byte)'M', (byte)'S', 3]
            ? ReadThird(reader.At(offset, FixedSize3 + byte.MaxValue))
            : ReadSecond(reader, offset, oddities);

    /// <summary>Whether a record of version 3 has the CRC-32C that it claims.</summary>
    public static bool ChecksumHolds(ReadOnlySpan<byte> record)
    {
        uint sum = uint.MaxValue;
        for (int i = 0; i < record.Length; i++)
            sum = BitOperations.Crc32C(sum, i is >= ChecksumAt and < ChecksumAt + 4 ? (byte)0 : record[i]);
        return ~sum == Endian.Little.Read<uint>(record, ChecksumAt);
    }

    private static SeedRecord? ReadThird(ReadOnlySpan<byte> bytes)
    {
        var order = Endian.Little;
        if (bytes.Length < FixedSize3 || bytes.Length < FixedSize3 + bytes[33])
            return null;
        var start = Instant.FromDayOfYear(
            order.Read<ushort>(bytes, 8), order.Read<ushort>(bytes, 10), bytes[12], bytes[13], bytes[14],
            order.Read<uint>(bytes, 4));
        double rate = order.Read<double>(bytes, 16);
        if (start is null || !double.IsFinite(rate))
            return null;

        string name = HeaderText.Read(bytes.Slice(FixedSize3, bytes[33]));
        var id = name.StartsWith("FDSN:", StringComparison.Ordinal) && name[5..]
            .Split('_') is [var network, var station, var location, _, _, _] parts
            ? new ChannelId(
                network, station, location, string.Join(parts[3..].All(part => part.Length <= 1) ? "" : "_", parts[3..]))
            : new("", name, "", "");
        var encoding = (SeedEncoding)bytes[15];
        int dataOffset = FixedSize3 + bytes[33] + order.Read<ushort>(bytes, 34);
        return new(
            id, start.Value, rate > 0 ? 1 / rate : Math.Abs(rate), order.Read<uint>(bytes, 24), encoding,
            new(encoding is SeedEncoding.Steim1 or SeedEncoding.Steim2), dataOffset, dataOffset + order.Read<uint>(bytes, 36))
        {
            Version = 3,
            Quality = bytes[32] switch { 1 => 'R', 3 => 'Q', 4 => 'M', _ => 'D' },
        };
    }

    private static SeedRecord? ReadSecond(ByteReader reader, long offset, Oddities? oddities)
    {
        var bytes = reader.At(offset, 4096);
        if (Clock(bytes) is not var (start, order))
            return null;

        if ((bytes[36] & CorrectionApplied) == 0)
            start += order.Read<int>(bytes, 40) * 1e-4;
        ChannelId id = new(
            HeaderText.Read(bytes[18..20]),
            HeaderText.Read(bytes[8..13]),
            HeaderText.Read(bytes[13..15]),
            HeaderText.Read(bytes[15..18]));

        // A multiplier of zero is taken as one, as libmseed takes it.
        short multiplier = order.Read<short>(bytes, 34);
        double interval = Period(order.Read<short>(bytes, 32)) * (multiplier == 0 ? 1 : Period(multiplier));
        var record = new SeedRecord(
            id, start, interval, order.Read<ushort>(bytes, 30), SeedEncoding.Steim1, order, order.Read<ushort>(bytes, 44), 0)
        {
            Quality = (char)bytes[6],
            Flags = (bytes[36], bytes[37], bytes[38]),
        };

        for (int at = order.Read<ushort>(bytes, 46), previous = FixedSize - 1; at > previous && at + 8 <= bytes.Length;
            (previous, at) = (at, order.Read<ushort>(bytes, at + 2)))
        {
            record = WithBlockette(record, bytes[at..], order);
        }

        if (record.Length > 0)
            return record;
        oddities?.Warn($"Records have no blockette 1000, so Steim 1 compression is assumed.");
        return record with { Length = DistanceToNext(reader, offset) };
    }

    private static SeedRecord WithBlockette(SeedRecord record, ReadOnlySpan<byte> bytes, Endian order) =>
        order.Read<ushort>(bytes, 0) switch
        {
            100 when order.Read<float>(bytes, 4) is > 0 and < 1e9f and var rate && rate != (float)(1 / record.Interval) =>
                record with { Interval = 1.0 / rate },
            1000 when bytes[6] is >= 6 and <= LongestExponent =>
                record with { Encoding = (SeedEncoding)bytes[4], Order = new(bytes[5] != 0), Length = 1L << bytes[6] },
            1001 => record with { TimingQuality = bytes[4], Start = record.Start + (sbyte)bytes[5] * 1e-6 },
            _ => record,
        };

    /// <summary>The start time, in the byte order that makes a date of it. Null unless this is a data header.</summary>
    private static (Instant Start, Endian Order)? Clock(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length < FixedSize || bytes[..6]
            .ContainsAnyExcept(Padding) || !"DRQM"u8.Contains(bytes[6]) || bytes[7] is not (0 or 32))
            return null;
        foreach (var order in (ReadOnlySpan<Endian>)[Endian.Big, Endian.Little])
        {
            int year = HeaderDates.FullYear(order.Read<ushort>(bytes, 20));
            var start = Instant.FromDayOfYear(
                year, order.Read<ushort>(bytes, 22), bytes[24], bytes[25], bytes[26], order.Read<ushort>(bytes, 28) * 100_000L);
            if (start is not null && year is >= 1900 and <= 2100)
                return (start.Value, order);
        }

        return null;
    }

    /// <summary>A positive factor is samples a second, and a negative one seconds a sample.</summary>
    private static double Period(short factor) => factor > 0 ? 1.0 / factor : -factor;

    private static long DistanceToNext(ByteReader reader, long offset)
    {
        long length = 2 * ShortestRecord;
        while (offset + length < reader.Length && length < 1 << LongestExponent
            && Clock(reader.At(offset + length, FixedSize)) is null)
            length *= 2;
        return length;
    }
}
