using System.Runtime.CompilerServices;

namespace Terrane.Numerics;

/// <summary>Working room for a kernel that calls no other: each thread's own, pinned, and starting on a cache line.</summary>
internal static unsafe class LaneScratch
{
    [ThreadStatic]
    private static float[]? room;

    /// <summary>At least so many values, holding anything. They are good until this thread asks again.</summary>
    public static float* Take(int count)
    {
        if (room is null || room.Length < count + 16)
            room = GC.AllocateUninitializedArray<float>(count + count / 4 + 16, pinned: true);
        return (float*)(((nint)Unsafe.AsPointer(ref room[0]) + 63) & -64);
    }
}
