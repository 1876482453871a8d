using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>The sample formats of demultiplexed SEG-D. Those from 9000 are little-endian.</summary>
internal static class SegdSamples
{
    /// <summary>Of one sample; zero if there is no such format.</summary>
    public static int Bits(int format) => (format % 1000) switch
    {
        22 or 42 => 8,
        24 or 44 => 16,
        15 => 20,
        36 => 24,
        38 or 48 or 58 => 32,
        80 => 64,
        _ => 0,
    };

    /// <summary>The bytes of a trace. Samples of 20 bits come in fours.</summary>
    public static long Size(int format, long count) => Bits(format) == 20 ? (count + 3) / 4 * 10 : count * Bits(format) / 8;

    public static Trace Read(int format, ByteReader reader, long at, long count, double interval)
    {
        SampleFormat? common = (format % 1000) switch
        {
            36 => SampleFormat.Int24,
            38 => SampleFormat.Int32,
            48 => SampleFormat.Ibm,
            58 => SampleFormat.Ieee,
            80 => SampleFormat.Double,
            _ => null,
        };
        if (common is { } known)
            return known.Read(reader, at, count, format < 9000 ? Endian.Big : Endian.Little, interval);

        var values = new double[Trace.CheckedLength(count)];
        var bytes = reader.At(at, Size(format, count));
        for (int i = 0, bits = Bits(format); i < values.Length; i++)
        {
            if (bits == 20)
            {
                // Four binary exponents, the first highest, and then four fractions in ones' complement.
                int fraction = Endian.Big.Read<short>(bytes, i / 4 * 10 + 2 + i % 4 * 2);
                int power = Endian.Big.Read<ushort>(bytes, i / 4 * 10) >> (12 - i % 4 * 4) & 15;
                values[i] = Math.ScaleB(fraction < 0 ? fraction + 1 : fraction, power - 15);
                continue;
            }

            // A sign, then three bits of a power of 4 and a fraction in ones' complement, or two of a power of 16 and a
            // magnitude.
            bool quaternary = format % 100 < 40;
            int word = (int)SegdHeader.Binary(bytes, 1 + i * bits / 8, bits / 8), digits = bits - (quaternary ? 4 : 3);
            bool negative = word >> (bits - 1) == 1;
            int magnitude = (negative && quaternary ? ~word : word) & ((1 << digits) - 1);
            int exponent = quaternary ? 2 * (word >> digits & 7) : 4 * (word >> digits & 3);
            values[i] = Math.ScaleB(negative ? -magnitude : magnitude, exponent - digits);
        }

        return Trace.FromExact(values, interval);
    }
}
