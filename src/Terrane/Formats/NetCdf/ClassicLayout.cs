using System.Buffers.Binary;
using System.Runtime.InteropServices;

namespace Terrane.Formats;

/// <summary>What the reader and the writer of classic NetCDF share: tags, types, padding and byte order.</summary>
internal static class ClassicLayout
{
    public const int DimensionList = 10, VariableList = 11, AttributeList = 12;

    /// <summary>The element types, at their type code minus 1.</summary>
    public static readonly (Type Element, int Size)[] Types =
    [
        (typeof(sbyte), 1), (typeof(char), 1), (typeof(short), 2), (typeof(int), 4), (typeof(float), 4), (typeof(double), 8),
        (typeof(byte), 1), (typeof(ushort), 2), (typeof(uint), 4), (typeof(long), 8), (typeof(ulong), 8),
    ];

    public static long Padded(long bytes) => (bytes + 3) & ~3L;

    /// <summary>Turns big-endian values into this machine's, or back.</summary>
    public static void SwapOrder(Span<byte> bytes, int size)
    {
        if (!BitConverter.IsLittleEndian)
            return;
        if (size == 2)
            BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, short>(bytes), MemoryMarshal.Cast<byte, short>(bytes));
        else if (size == 4)
            BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, int>(bytes), MemoryMarshal.Cast<byte, int>(bytes));
        else if (size == 8)
            BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, long>(bytes), MemoryMarshal.Cast<byte, long>(bytes));
    }
}
