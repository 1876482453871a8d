using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Terrane.Numerics;

/// <summary>
/// The two passes that every trace takes at almost every step. TensorPrimitives has both, but its care over the sign of NaN
/// makes the first several times as slow, and each costs more to compile than to run on a whole line.
/// </summary>
internal static class Series
{
    /// <summary>The largest magnitude: zero if there are no values, and not finite if any is not.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float Peak(ReadOnlySpan<float> values)
    {
        // Without their signs, floats are in the same order as their bits, with infinity and NaN above all others.
        var bits = MemoryMarshal.Cast<float, int>(values);
        var registers = MemoryMarshal.Cast<int, Vector<int>>(bits);
        Vector<int> unsigned = new(int.MaxValue), even = default, odd = default;
        int pairs = registers.Length / 2, peak = 0;
        for (int k = 0; k < pairs; k++)
            (even, odd) = (Vector.Max(even, registers[2 * k] & unsigned), Vector.Max(odd, registers[2 * k + 1] & unsigned));
        even = Vector.Max(even, odd);
        for (int lane = 0; lane < Vector<int>.Count; lane++)
            peak = Math.Max(peak, even[lane]);
        foreach (int rest in bits[(2 * pairs * Vector<int>.Count)..])
            peak = Math.Max(peak, rest & int.MaxValue);
        return BitConverter.Int32BitsToSingle(peak);
    }

    /// <summary>Writes the values times a factor to the start of <paramref name="target"/>, which may be the same span.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scale(ReadOnlySpan<float> values, float factor, Span<float> target)
    {
        var registers = MemoryMarshal.Cast<float, Vector<float>>(values);
        var results = MemoryMarshal.Cast<float, Vector<float>>(target);
        for (int k = 0; k < registers.Length; k++)
            results[k] = registers[k] * factor;
        for (int i = registers.Length * Vector<float>.Count; i < values.Length; i++)
            target[i] = values[i] * factor;
    }
}
