using System.Runtime.CompilerServices;

namespace Terrane.Synthetics;

/// <summary>Zeros that start on a cache line and never move, so that no register straddles two lines.</summary>
internal sealed unsafe class AlignedFloats
{
    private readonly float[] values;
    private readonly int first;

    public AlignedFloats(int length)
    {
        values = GC.AllocateArray<float>(length + 16, pinned: true);
        first = (int)(-(nint)Unsafe.AsPointer(ref values[0]) & 63) / sizeof(float);
    }

    /// <summary>Good for as long as this object is kept alive.</summary>
    public float* Start => (float*)Unsafe.AsPointer(ref values[first]);

    public ref float this[int index] => ref values[first + index];

    public Span<float> Slice(int start, int length) => values.AsSpan(first + start, length);

    public void Clear() => Array.Clear(values);
}
