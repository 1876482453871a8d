using System.Globalization;
using System.Text;
using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>Writes miniSEED 2 with no loss: whole numbers as Steim 2 where they fit it, and anything else as floats.</summary>
internal static class MiniSeedWriter
{
    private const int RecordExponent = 12;
    private const int RecordLength = 1 << RecordExponent;

    /// <summary>Writes the traces, and returns how many.</summary>
    public static long Write(Stream output, IEnumerable<Trace> traces, WriteOptions options, Oddities oddities)
    {
        var order = options.ByteOrder ?? Endian.Big;
        var record = new byte[RecordLength];
        int count = 0, sequence = 0;
        foreach (var trace in traces)
        {
            // A shot record has no codes, and without any its channels would read back as one.
            count++;
            var id = trace.Id ?? new("XX", (count % 100_000).ToString("D5", CultureInfo.InvariantCulture), "", "GPZ");
            if (trace.Reference is null)
                oddities.Warn($"The traces have no date, so they are dated 1970.");

            var rate = trace.Text is null ? Rate(trace.RequireInterval()) : default;
            int dataOffset = rate.IsRounded ? 2 * Steim.FrameSize : Steim.FrameSize;
            var (encoding, total, pack) = Packer(trace, order);
            for (int first = 0; first < total;)
            {
                Array.Clear(record);
                int packed = pack(first, record.AsMemory(dataOffset));
                var start = (trace.Reference ?? default) + trace.TimeOf(first);
                var header = new SeedRecord(id, start, trace.Interval, packed, encoding, order, dataOffset, RecordLength);
                if (trace.Native is SeedRecord native)
                    header = header with { Quality = native.Quality, Flags = native.Flags, TimingQuality = native.TimingQuality };
                WriteHeader(record, header, rate, sequence++ % 999_999 + 1, oddities);
                output.Write(record);
                first += packed;
            }
        }

        return count;
    }

    /// <summary>The encoding, the number of values, and what packs them from an index on and returns how many fitted.</summary>
    private static (SeedEncoding Encoding, int Total, Func<int, Memory<byte>, int> Pack) Packer(Trace trace, Endian order)
    {
        if (trace.Text is not null)
            return Plain(SeedEncoding.Text, Encoding.UTF8.GetBytes(trace.Text), 1);

        bool whole = SampleCodec.IsInt32(trace);
        int[] samples = whole ? [.. Enumerable.Range(0, trace.Length).Select(i => (int)trace.Value(i))] : [];
        if (whole && Steim.CanPack(samples))
            return (SeedEncoding.Steim2, samples.Length, (first, frames) => Steim.Encode(samples, first, order, frames.Span));

        var (encoding, format) = whole ? (SeedEncoding.Int32, SampleFormat.Int32)
            : trace.Exact is null ? (SeedEncoding.Float32, SampleFormat.Ieee) : (SeedEncoding.Float64, SampleFormat.Double);
        var stored = new byte[trace.Length * format.Size()];
        format.Encode(trace, order, stored);
        return Plain(encoding, stored, format.Size());
    }

    private static (SeedEncoding, int, Func<int, Memory<byte>, int>) Plain(SeedEncoding encoding, byte[] stored, int size)
    {
        return (encoding, stored.Length / size, Pack);

        int Pack(int first, Memory<byte> target)
        {
            int count = Math.Min(stored.Length / size - first, target.Length / size);
            stored.AsMemory(first * size, count * size).CopyTo(target);
            return count;
        }
    }

    private static void WriteHeader(Span<byte> bytes, SeedRecord record, SeedRate rate, int sequence, Oddities oddities)
    {
        var (order, id) = (record.Order, record.Id);
        HeaderText.Write(bytes[..8], string.Create(CultureInfo.InvariantCulture, $"{sequence:D6}{record.Quality}"));
        if (!(HeaderText.Write(bytes[8..13], id.Station) & HeaderText.Write(bytes[13..15], id.Location)
            & HeaderText.Write(bytes[15..18], id.Channel) & HeaderText.Write(bytes[18..20], id.Network)))
        {
            oddities.Warn($"The codes {id} are too long for miniSEED 2, and are cut short.");
        }

        // The header holds tenths of a millisecond, and blockette 1001 the microseconds either side.
        Instant exact = record.Start.Rounded(1000), coarse = exact.Rounded(100_000);
        var time = coarse.ToDateTime();
        order.Write(bytes, 20, (ushort)time.Year);
        order.Write(bytes, 22, (ushort)time.DayOfYear);
        (bytes[24], bytes[25], bytes[26]) = ((byte)time.Hour, (byte)time.Minute, (byte)time.Second);
        order.Write(bytes, 28, (ushort)(coarse.Fraction / 100_000));
        order.Write(bytes, 30, (ushort)record.Count);
        order.Write(bytes, 32, rate.Factor);
        order.Write(bytes, 34, rate.Multiplier);
        (bytes[36], bytes[37], bytes[38]) = record.Flags;
        bytes[39] = (byte)(rate.IsRounded ? 3 : 2);
        order.Write(bytes, 44, (ushort)record.DataOffset);
        order.Write<ushort>(bytes, 46, SeedHeaders.FixedSize);

        Blockette(bytes, order, 48, 1000, next: 56);
        (bytes[52], bytes[53], bytes[54]) = ((byte)record.Encoding, (byte)(order.IsBig ? 1 : 0), RecordExponent);
        Blockette(bytes, order, 56, 1001, next: rate.IsRounded ? 64 : 0);
        (bytes[60], bytes[61]) = (record.TimingQuality, (byte)((exact.Nanoseconds - coarse.Nanoseconds) / 1000));
        if (rate.IsRounded)
        {
            Blockette(bytes, order, 64, 100, next: 0);
            order.Write(bytes, 68, (float)(1 / record.Interval));
        }
    }

    private static void Blockette(Span<byte> bytes, Endian order, int at, ushort type, int next)
    {
        order.Write(bytes, at, type);
        order.Write(bytes, at + 2, (ushort)next);
    }

    /// <summary>The rate as a ratio or product of two 16-bit numbers, as near as they come.</summary>
    private static SeedRate Rate(double interval)
    {
        double large = Math.Max(interval, 1 / interval);
        int sign = interval > 1 ? -1 : 1, least = (int)Math.Min(Math.Ceiling(large / short.MaxValue), short.MaxValue);
        bool product = least > 1;
        (double Error, int Factor, int Multiplier) best = (double.PositiveInfinity, short.MaxValue, least);
        for (int other = least; other <= short.MaxValue && best.Error > 1e-12; other++)
        {
            double exact = product ? large / other : large * other, factor = Math.Round(exact);
            if (factor is >= 1 and <= short.MaxValue && Math.Abs(factor / exact - 1) < best.Error)
                best = (Math.Abs(factor / exact - 1), (int)factor, product || other == 1 ? other : -other);
        }

        return new((short)(sign * best.Factor), (short)(sign * best.Multiplier), best.Error > 1e-9);
    }

    private readonly record struct SeedRate(short Factor, short Multiplier, bool IsRounded);
}
