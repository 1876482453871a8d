using System.Buffers.Binary;
using System.Runtime.InteropServices;
using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>Turns stored samples into traces and back, for every format that stores them one by one.</summary>
internal static class SampleCodec
{
    /// <summary>The bytes in one sample.</summary>
    public static int Size(this SampleFormat format) => format switch
    {
        SampleFormat.Int8 or SampleFormat.UInt8 => 1,
        SampleFormat.Int16 or SampleFormat.UInt16 => 2,
        SampleFormat.Int24 or SampleFormat.UInt24 => 3,
        SampleFormat.Double or SampleFormat.Int64 or SampleFormat.UInt64 => 8,
        _ => 4,
    };

    public static string Describe(this SampleFormat format) => format switch
    {
        SampleFormat.Ibm => "IBM float",
        SampleFormat.Ieee => "IEEE float",
        SampleFormat.Double => "IEEE double",
        SampleFormat.FixedPoint => "fixed point with gain",
        _ => format.ToString().ToLowerInvariant(),
    };

    /// <summary>The smallest usual format that holds every sample of the trace exactly, given that floats do not.</summary>
    public static SampleFormat Lossless(Trace trace) =>
        trace.Exact is null ? SampleFormat.Ieee : IsInt32(trace) ? SampleFormat.Int32 : SampleFormat.Double;

    public static bool IsInt32(Trace trace) => Enumerable.Range(0, trace.Length).Select(trace.Value)
        .All(value => double.IsInteger(value) && value is >= int.MinValue and <= int.MaxValue);

    /// <summary>A trace of the samples at an offset: as many as stated, or as the file holds.</summary>
    public static Trace Read(this SampleFormat format, ByteReader reader, long offset, long stated, Endian order, double interval)
    {
        long held = Trace.CheckedLength(Math.Min(stated, Math.Max(0, reader.Length - offset) / format.Size()));
        var bytes = reader.At(offset, held * format.Size());
        int count = bytes.Length / format.Size();
        if (format is not (SampleFormat.Ibm or SampleFormat.Ieee))
        {
            var values = new double[count];
            format.Decode(bytes, order, values);
            return Trace.FromExact(values, interval);
        }

        var samples = GC.AllocateUninitializedArray<float>(count);
        var words = MemoryMarshal.Cast<float, uint>(samples.AsSpan());
        if (order.Swaps)
            BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, uint>(bytes), words);
        else
            MemoryMarshal.Cast<byte, uint>(bytes).CopyTo(words);
        if (format == SampleFormat.Ibm)
            IbmFloat.ToSingles(words);
        return new(samples, interval);
    }

    /// <summary>Fills <paramref name="values"/> from the start of <paramref name="bytes"/>.</summary>
    public static void Decode(this SampleFormat format, ReadOnlySpan<byte> bytes, Endian order, Span<double> values)
    {
        for (int i = 0, at = 0, size = format.Size(); i < values.Length; i++, at += size)
        {
            values[i] = format switch
            {
                SampleFormat.Int32 => order.Read<int>(bytes, at),
                SampleFormat.Int16 => order.Read<short>(bytes, at),
                SampleFormat.Ieee => order.Read<float>(bytes, at),
                SampleFormat.Double => order.Read<double>(bytes, at),
                SampleFormat.Ibm => IbmFloat.ToDouble(order.Read<uint>(bytes, at)),
                SampleFormat.FixedPoint => FromFixedPoint(order.Read<int>(bytes, at)),
                SampleFormat.Int24 => ThreeBytes(bytes[at..], order) << 8 >> 8,
                SampleFormat.UInt24 => ThreeBytes(bytes[at..], order),
                SampleFormat.Int8 => (sbyte)bytes[at],
                SampleFormat.UInt8 => bytes[at],
                SampleFormat.Int64 => order.Read<long>(bytes, at),
                SampleFormat.UInt64 => order.Read<ulong>(bytes, at),
                SampleFormat.UInt32 => order.Read<uint>(bytes, at),
                _ => order.Read<ushort>(bytes, at),
            };
        }
    }

    /// <summary>Stores the trace's samples, and says whether an integer format had to round any.</summary>
    /// <exception cref="InputException">A sample is outside the range of an integer format.</exception>
    public static bool Encode(this SampleFormat format, Trace trace, Endian order, Span<byte> bytes)
    {
        if (format == SampleFormat.Ieee)
        {
            var words = MemoryMarshal.Cast<float, uint>(trace.Samples.AsSpan());
            if (order.Swaps)
                BinaryPrimitives.ReverseEndianness(words, MemoryMarshal.Cast<byte, uint>(bytes));
            else
                words.CopyTo(MemoryMarshal.Cast<byte, uint>(bytes));
            return false;
        }

        bool rounded = false;
        for (int i = 0, size = format.Size(); i < trace.Length; i++)
        {
            double value = trace.Value(i);
            if (format == SampleFormat.Ibm)
                order.Write(bytes, i * size, IbmFloat.FromDouble(value));
            else if (format == SampleFormat.Double)
                order.Write(bytes, i * size, value);
            else
                rounded |= EncodeWhole(format, value, order, bytes.Slice(i * size, size));
        }

        return rounded;
    }

    private static bool EncodeWhole(SampleFormat format, double value, Endian order, Span<byte> bytes)
    {
        bool fixedPoint = format == SampleFormat.FixedPoint;
        int gain = fixedPoint && value != 0 && double.IsFinite(value) ? Math.Clamp(14 - Math.ILogB(value), 0, 255) : 0;
        double whole = Math.Round(Math.ScaleB(value, gain)), range = Math.ScaleB(1, fixedPoint ? 16 : 8 * bytes.Length);
        if (fixedPoint && gain > 0)
            whole = Math.Clamp(whole, -short.MaxValue, short.MaxValue);
        double least = format >= SampleFormat.UInt32 ? 0 : fixedPoint ? -short.MaxValue : -range / 2;
        if (!(whole >= least && whole < (least == 0 ? range : range / 2)))
        {
            throw new InputException(
                FormattableString.Invariant($"The sample {value:G7} does not fit in {format.Describe()}."),
                "Choose a wider --write-format, such as ieee.");
        }

        var bits = fixedPoint ? gain << 16 | (whole < 0 ? 0x8000 : 0) | (int)Math.Abs(whole) : (Int128)whole;
        for (int b = 0; b < bytes.Length; b++)
            bytes[order.IsBig ? bytes.Length - 1 - b : b] = (byte)(bits >> (8 * b) & 0xFF);
        return Math.ScaleB(whole, -gain) != value;
    }

    /// <summary>A sign and a 15-bit magnitude, times 2 to the minus gain in the byte above them.</summary>
    private static double FromFixedPoint(int word) =>
        Math.ScaleB((word & 0x8000) == 0 ? word & 0x7FFF : -(word & 0x7FFF), -(word >> 16 & 0xFF));

    private static int ThreeBytes(ReadOnlySpan<byte> bytes, Endian order) =>
        order.IsBig ? bytes[0] << 16 | bytes[1] << 8 | bytes[2] : bytes[2] << 16 | bytes[1] << 8 | bytes[0];
}
