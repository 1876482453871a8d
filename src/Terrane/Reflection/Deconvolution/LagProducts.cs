using System.Runtime.CompilerServices;
using Terrane.Numerics;

namespace Terrane.Reflection;

/// <summary>
/// Correlation and convolution over short lags. A load at an odd lag straddles two cache lines and costs as much as two
/// products, so each is used for several lags that lie whole registers apart.
/// </summary>
internal static unsafe class LagProducts
{
    /// <summary>Zeros that a series needs on each side, beyond its longest lag.</summary>
    public const int Margin = 160;

    /// <summary>Σ x(i) x(i + lag) for each lag from zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Autocorrelate<TV>(float* x, int count, Span<double> lags)
        where TV : unmanaged, ILanes<TV, float>
    {
        int width = TV.Count;
        for (int lag = 0; lag < lags.Length; lag += (lag + 4) % width == 0 ? 2 * width + 4 : 4)
        {
            TV a0 = default, a1 = default, a2 = default, a3 = default, b0 = default, b1 = default, b2 = default, b3 = default;
            TV c0 = default, c1 = default, c2 = default, c3 = default;
            for (float* at = x, later = x + lag, end = x + count; later < end; at += TV.Count, later += TV.Count)
            {
                TV a = TV.Load(in at[0]), b = TV.Load(in at[-TV.Count]), c = TV.Load(in at[-2 * TV.Count]);
                Accumulate(later, a, b, c, ref a0, ref b0, ref c0);
                Accumulate(later + 1, a, b, c, ref a1, ref b1, ref c1);
                Accumulate(later + 2, a, b, c, ref a2, ref b2, ref c2);
                Accumulate(later + 3, a, b, c, ref a3, ref b3, ref c3);
            }

            ReadOnlySpan<float> sums =
            [
                TV.Sum(a0), TV.Sum(a1), TV.Sum(a2), TV.Sum(a3), TV.Sum(b0), TV.Sum(b1), TV.Sum(b2), TV.Sum(b3),
                TV.Sum(c0), TV.Sum(c1), TV.Sum(c2), TV.Sum(c3),
            ];
            for (int k = 0; k < sums.Length && lag + k / 4 * width + k % 4 < lags.Length; k++)
                lags[lag + k / 4 * width + k % 4] = sums[k];
        }
    }

    /// <summary>x(i) += Σ f(j) x(i − lag − j), from the values as they were.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddConvolution<TV>(float* x, int count, ReadOnlySpan<float> filter, int lag)
        where TV : unmanaged, ILanes<TV, float>
    {
        int width = TV.Count;

        // Working back from the end leaves the earlier samples, which predict, untouched until they have been used.
        for (float* at = x + (count - 1) / (8 * width) * 8 * width; at >= x; at -= 8 * width)
        {
            TV s0 = At<TV>(at, 0), s1 = At<TV>(at, 1), s2 = At<TV>(at, 2), s3 = At<TV>(at, 3);
            TV s4 = At<TV>(at, 4), s5 = At<TV>(at, 5), s6 = At<TV>(at, 6), s7 = At<TV>(at, 7);
            for (int j = 0; j < filter.Length; j += ((j + 1) & (width - 1)) == 0 ? width + 1 : 1)
            {
                float* past = at - lag - j;
                TV near = TV.Broadcast(filter[j]), far = TV.Broadcast(j + width < filter.Length ? filter[j + width] : 0);
                var earlier = At<TV>(past, -1);
                s0 = Next(At<TV>(past, 0), ref earlier, near, far, s0);
                s1 = Next(At<TV>(past, 1), ref earlier, near, far, s1);
                s2 = Next(At<TV>(past, 2), ref earlier, near, far, s2);
                s3 = Next(At<TV>(past, 3), ref earlier, near, far, s3);
                s4 = Next(At<TV>(past, 4), ref earlier, near, far, s4);
                s5 = Next(At<TV>(past, 5), ref earlier, near, far, s5);
                s6 = Next(At<TV>(past, 6), ref earlier, near, far, s6);
                s7 = Next(At<TV>(past, 7), ref earlier, near, far, s7);
            }

            var results = (TV*)at;
            (results[0], results[1], results[2], results[3]) = (s0, s1, s2, s3);
            (results[4], results[5], results[6], results[7]) = (s4, s5, s6, s7);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TV At<TV>(float* x, int register)
        where TV : unmanaged, ILanes<TV, float> => TV.Load(in x[register * TV.Count]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TV Next<TV>(TV value, ref TV earlier, TV near, TV far, TV sum)
        where TV : unmanaged, ILanes<TV, float>
    {
        sum = TV.MultiplyAdd(near, value, TV.MultiplyAdd(far, earlier, sum));
        earlier = value;
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate<TV>(float* later, TV a, TV b, TV c, ref TV sumA, ref TV sumB, ref TV sumC)
        where TV : unmanaged, ILanes<TV, float>
    {
        var value = TV.Load(in *later);
        sumA = TV.MultiplyAdd(a, value, sumA);
        sumB = TV.MultiplyAdd(b, value, sumB);
        sumC = TV.MultiplyAdd(c, value, sumC);
    }
}
