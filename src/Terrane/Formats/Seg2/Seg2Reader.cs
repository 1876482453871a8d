using Terrane.Earth;
using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>Reads SEG-2, the format of engineering seismographs (Pullan, 1990, Geophysics 55, 1260).</summary>
internal static class Seg2Reader
{
    private const ushort FileMark = 0x3A55;
    private const ushort TraceMark = 0x4422;
    private const int FixedSize = 32;

    /// <summary>The code of 20-bit floats, stored four to ten bytes.</summary>
    private const int Packed = 3;

    public static WaveformContent? TryOpen(ByteReader reader, ReadOptions options, Oddities oddities)
    {
        byte[] start = reader.At(0, FixedSize).ToArray();
        var order = new Endian(start is [0x3A, ..]);
        if (start.Length < FixedSize || order.Read<ushort>(start, 0) != FileMark || order.Read<ushort>(start, 2) > byte.MaxValue)
            return null;

        int count = order.Read<ushort>(start, 6), pointerBytes = Math.Max(order.Read<ushort>(start, 4), 4 * count);
        byte[] table = reader.At(FixedSize, 4 * count).ToArray();
        long[] pointers = [.. Enumerable.Range(0, table.Length / 4).Select(i => (long)order.Read<uint>(table, 4 * i))];
        if (order.Read<ushort>(start, 2) == 0)
            oddities.Note($"The revision field is zero.");

        long strings = FixedSize + pointerBytes;
        byte terminator = start[8] > 0 ? start[9] : (byte)0;
        var header = new Seg2Header(
            reader.At(strings, Math.Min(pointers.FirstOrDefault() - strings, 1 << 20)), order, terminator);
        return new("SEG-2", source => Read(source, order, terminator, pointers, header, oddities))
        {
            Details = order.ToString(),
            Header = header,
            IsSurvey = true,
        };
    }

    private static IEnumerable<Trace> Read(
        ByteReader reader, Endian order, byte terminator, long[] pointers, Seg2Header file, Oddities oddities)
    {
        var clock = HeaderDates.Parse(file["ACQUISITION_DATE"], file["ACQUISITION_TIME"], oddities);
        if (file["ACQUISITION_DATE"] is null)
            oddities.Note($"It has no date.");

        long unclaimed = reader.Length;
        foreach (var (index, pointer) in pointers.Index())
        {
            byte[] start = reader.At(pointer, FixedSize).ToArray();
            if (start.Length == FixedSize && order.Read<ushort>(start, 0) != TraceMark)
            {
                oddities.Warn($"Trace {index + 1} is not where the file says, at byte {pointer:N0}, and is left out.");
                continue;
            }

            var (headerSize, count, code) = start.Length == FixedSize
                ? (order.Read<ushort>(start, 2), (long)order.Read<uint>(start, 8), start[12])
                : (FixedSize, 0, 1);
            long size = code == Packed ? (count + 3) / 4 * 10 : count * FormatOf(code).Size();
            if (pointer + headerSize + size > reader.Length || (unclaimed -= headerSize + size) < 0)
            {
                oddities.Truncated(reader.Length, "trace", index + 1);
                yield break;
            }

            var header = new Seg2Header(reader.At(pointer + FixedSize, headerSize - FixedSize), order, terminator, file);
            double interval = Math.Max(header.Number("SAMPLE_INTERVAL") ?? 0, 0);
            var trace = code == Packed
                ? Trace.FromExact(Unpack(Trace.CheckedLength(count), reader.At(pointer + headerSize, size), order), interval)
                : FormatOf(code).Read(reader, pointer + headerSize, count, order, interval);
            yield return Describe(trace with { Reference = clock }, header, index, oddities);
        }
    }

    private static Trace Describe(Trace trace, Seg2Header header, int index, Oddities oddities)
    {
        double metres = header["UNITS"]?.ToUpperInvariant() switch
        {
            "INCHES" => Unit.Foot.ToSi / 12,
            "CENTIMETERS" => 0.01,
            { } name when Unit.Find(name) is { Dimension: Dimension.Length } unit => unit.ToSi,
            _ => 1,
        };
        SurveyPoint? source = Point(header.Numbers("SOURCE_LOCATION"), metres);
        SurveyPoint? receiver = Point(header.Numbers("RECEIVER_LOCATION"), metres);
        double delay = header.Number("DELAY") ?? 0;
        if (delay < 0)
            oddities.Note($"Recording began {-delay * 1000:G6} ms before the trigger.");
        if (header["STACK"] is null)
            oddities.Note($"It has no STACK entry, so one blow is assumed.");

        return trace with
        {
            Delay = delay,
            Record = (int)(header.Number("SHOT_SEQUENCE_NUMBER") ?? 0),
            Channel = (int)(header.Number("CHANNEL_NUMBER") ?? index + 1),
            Cdp = (int)(header.Number("CDP_NUMBER") ?? 0),
            Source = source,
            Receiver = receiver,
            Offset = receiver is { } point ? source?.OffsetTo(point) : null,
            Blows = (int)Math.Max(header.Number("STACK") ?? 1, 1),
            Scale = header.Number("DESCALING_FACTOR") is { } scale and not 0 ? scale : 1,
            Unused = header["TRACE_TYPE"]?.ToUpperInvariant() is "DEAD" or "TEST_DATA" or "UPHOLE",
            Native = header,
        };
    }

    private static SurveyPoint? Point(double[] values, double metres) => values.Length == 0
        ? null
        : new(values[0] * metres, values.ElementAtOrDefault(1) * metres, values.ElementAtOrDefault(2) * metres);

    private static SampleFormat FormatOf(int code) => code switch
    {
        1 => SampleFormat.Int16,
        2 => SampleFormat.Int32,
        4 => SampleFormat.Ieee,
        5 => SampleFormat.Double,
        _ => throw new InputException(
            $"A trace has the sample format {code}, and SEG-2 knows 1 to 5.", "Export the record again."),
    };

    /// <summary>Each group is one word of four exponents, the first lowest, and four mantissas in ones' complement.</summary>
    private static double[] Unpack(int count, ReadOnlySpan<byte> bytes, Endian order)
    {
        var values = new double[count];
        for (int i = 0; i < count; i++)
        {
            int group = i / 4 * 10, mantissa = order.Read<short>(bytes, group + 2 + i % 4 * 2);
            values[i] = Math.ScaleB(
                mantissa < 0 ? mantissa + 1 : mantissa, order.Read<ushort>(bytes, group) >> (i % 4 * 4) & 0xF);
        }

        return values;
    }
}
