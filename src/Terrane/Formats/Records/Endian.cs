using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Terrane.Formats;

/// <summary>The byte order of a file, with which its numbers are read and written.</summary>
internal readonly record struct Endian(bool IsBig)
{
    public static Endian Big => new(true);

    public static Endian Little => new(false);

    /// <summary>Whether this is not the processor's own order.</summary>
    public bool Swaps => IsBig == BitConverter.IsLittleEndian;

    /// <summary>The number at an offset counted from 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Read<T>(ReadOnlySpan<byte> bytes, int offset)
        where T : unmanaged => Ordered(MemoryMarshal.Read<T>(bytes[offset..]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write<T>(Span<byte> bytes, int offset, T value)
        where T : unmanaged => MemoryMarshal.Write(bytes[offset..], Ordered(value));

    public override string ToString() => IsBig ? "big-endian" : "little-endian";

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T Ordered<T>(T value)
        where T : unmanaged => !Swaps ? value : Unsafe.SizeOf<T>() switch
        {
            2 => Unsafe.BitCast<ushort, T>(BinaryPrimitives.ReverseEndianness(Unsafe.BitCast<T, ushort>(value))),
            4 => Unsafe.BitCast<uint, T>(BinaryPrimitives.ReverseEndianness(Unsafe.BitCast<T, uint>(value))),
            8 => Unsafe.BitCast<ulong, T>(BinaryPrimitives.ReverseEndianness(Unsafe.BitCast<T, ulong>(value))),
            _ => value,
        };
}
