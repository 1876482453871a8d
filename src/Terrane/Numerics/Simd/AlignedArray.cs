using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Terrane.Numerics;

/// <summary>Zeros that start on a cache line and never move, so that no register straddles two lines.</summary>
internal readonly unsafe struct AlignedArray<T>
    where T : unmanaged
{
    private const int CacheLine = 64;

    private readonly byte[] bytes;
    private readonly int first;

    public AlignedArray(int length)
    {
        bytes = GC.AllocateArray<byte>(checked(length * sizeof(T) + CacheLine), pinned: true);
        (first, Length) = ((int)(-(nint)Unsafe.AsPointer(ref bytes[0]) & (CacheLine - 1)), length);
    }

    public int Length { get; }

    public Span<T> Span
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.CreateSpan(
            ref Unsafe.As<byte, T>(ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(bytes), first)), Length);
    }

    public ref T this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref Span[index];
    }
}
