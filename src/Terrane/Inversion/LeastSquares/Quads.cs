using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Terrane.Inversion;

/// <summary>Four vectors kept side by side, one in each lane of an array of registers.</summary>
internal static class Quads
{
    public const int Lanes = 4;

    /// <summary>The same vector in every lane.</summary>
    public static Vector128<float>[] Repeat(double[] values)
    {
        var quads = GC.AllocateUninitializedArray<Vector128<float>>(values.Length);
        for (int i = 0; i < quads.Length; i++)
            quads[i] = Vector128.Create((float)values[i]);
        return quads;
    }

    /// <summary>Vectors given by a function of lane and index.</summary>
    public static Vector128<float>[] Of(int length, Func<int, int, double> value)
    {
        var quads = new Vector128<float>[length];
        for (int i = 0; i < length; i++)
            quads[i] = Vector128.Create((float)value(0, i), (float)value(1, i), (float)value(2, i), (float)value(3, i));
        return quads;
    }

    public static double[] Lane(this Vector128<float>[] quads, int lane)
    {
        var floats = MemoryMarshal.Cast<Vector128<float>, float>(quads.AsSpan());
        double[] values = GC.AllocateUninitializedArray<double>(quads.Length);
        for (int i = 0; i < values.Length; i++)
            values[i] = floats[Lanes * i + lane];
        return values;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Widen(Vector128<float> quad) => Vector256.WidenLower(quad.ToVector256Unsafe());

    public static Vector128<float> Narrow(Vector256<double> quad) => Vector256.Narrow(quad, quad).GetLower();

    /// <summary>Each lane's inner product, summed in double precision.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Vector256<double> Dot(ReadOnlySpan<Vector128<float>> a, ReadOnlySpan<Vector128<float>> b)
    {
        Vector256<double> sum = default;
        for (int i = 0; i < a.Length; i++)
            sum += Widen(a[i] * b[i]);
        return sum;
    }
}
