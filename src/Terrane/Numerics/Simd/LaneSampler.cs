using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Terrane.Numerics;

/// <summary>
/// Reads one series at a different fractional index in each lane. Moveout curves keep neighbouring lanes close together, so
/// at 512 bits two loads and a permutation replace a gather, which costs ten times as much.
/// </summary>
/// <remarks>
/// Indices must lie from zero to the length of the series, which needs <see cref="Margin"/> readable values on each side.
/// </remarks>
internal static unsafe class LaneSampler
{
    public const int Margin = 48;

    /// <summary>How far the window of 32 values starts before the first lane, for curves that run backward.</summary>
    private const int Slack = 4;

    /// <summary>Of the Kaiser window. It keeps the error under 1% up to 60% of the Nyquist frequency.</summary>
    private const double SincShape = 5.2;

    /// <summary>For each pair of taps, outward: the constant, linear and square terms of its departure from a line.</summary>
    public static readonly float[] SincTerms = [.. Enumerable.Range(0, 4).SelectMany(DepartureOf)];

    /// <summary>0, 1, 2 and so on, one to a lane.</summary>
    [MethodImpl(AggressiveInlining)]
    public static TV Ramp<TV>()
        where TV : unmanaged, ILanes<TV, float> => TV.Load(in Counting[0]);

    private static ReadOnlySpan<float> Counting => [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];

    /// <summary>Linear interpolation.</summary>
    [MethodImpl(AggressiveInlining)]
    public static TV Linear<TV>(float* series, TV index)
        where TV : unmanaged, ILanes<TV, float>
    {
        var whole = Floor(index);
        TV left, right;
        if (InWindow(ref series, whole, out var lanes))
            (left, right) = Pair<TV>(series, lanes);
        else
            (left, right) = (Gather(series, whole), Gather(series + 1, whole));
        return TV.MultiplyAdd(index - whole, right - left, left);
    }

    /// <summary>The same where indices never fall from lane to lane, and rise by at most one, as along a hyperbola.</summary>
    /// <param name="series">What to read.</param>
    /// <param name="whole">The <see cref="Floor"/> of each index.</param>
    /// <param name="fraction">The rest of it.</param>
    [MethodImpl(AggressiveInlining)]
    public static TV LinearRising<TV>(float* series, TV whole, TV fraction)
        where TV : unmanaged, ILanes<TV, float>
    {
        TV left, right;
        if (typeof(TV) == typeof(Lanes512<float>) && Avx512F.IsSupported)
        {
            var indices = Avx512F.ConvertToVector512Int32(Unsafe.BitCast<TV, Vector512<float>>(whole));
            int first = indices.ToScalar() - 1;
            (left, right) = Pair<TV>(series + first, indices - Vector512.Create(first));
        }
        else
        {
            (left, right) = (Gather(series, whole), Gather(series + 1, whole));
        }

        return TV.MultiplyAdd(fraction, right - left, left);
    }

    /// <summary>Eight-point windowed sinc interpolation, with weights that are quartics in the fraction (Farrow, 1988).</summary>
    /// <remarks>The terms are <see cref="SincTerms"/>, which the caller pins once for its whole loop.</remarks>
    [MethodImpl(AggressiveInlining)]
    public static TV Sinc<TV>(float* series, TV index, float* terms)
        where TV : unmanaged, ILanes<TV, float>
    {
        var whole = Floor(index);
        TV x0, x1, x2, x3, x4, x5, x6, x7;
        if (InWindow(ref series, whole, out var lanes))
        {
            (x0, x1, x2) = (Permute<TV>(series - 3, lanes), Permute<TV>(series - 2, lanes), Permute<TV>(series - 1, lanes));
            (x3, x4, x5) = (Permute<TV>(series, lanes), Permute<TV>(series + 1, lanes), Permute<TV>(series + 2, lanes));
            (x6, x7) = (Permute<TV>(series + 3, lanes), Permute<TV>(series + 4, lanes));
        }
        else
        {
            (x0, x1, x2) = (Gather(series - 3, whole), Gather(series - 2, whole), Gather(series - 1, whole));
            (x3, x4, x5) = (Gather(series, whole), Gather(series + 1, whole), Gather(series + 2, whole));
            (x6, x7) = (Gather(series + 3, whole), Gather(series + 4, whole));
        }

        TV fraction = index - whole, line = TV.MultiplyAdd(fraction, x4 - x3, x3);
        var constant = Weigh(terms, x4 + x3, x5 + x2, x6 + x1, x7 + x0);
        var linear = Weigh(terms + 1, x4 - x3, x5 - x2, x6 - x1, x7 - x0);
        var square = Weigh(terms + 2, x4 + x3, x5 + x2, x6 + x1, x7 + x0);
        var centred = fraction - TV.Broadcast(0.5f);
        var departure = TV.MultiplyAdd(TV.MultiplyAdd(square, centred, linear), centred, constant);
        return TV.MultiplyAdd(fraction * (TV.Broadcast(1) - fraction), departure, line);
    }

    /// <summary>The Kaiser-windowed sinc, this many samples from its centre; zero beyond four.</summary>
    public static double SincWeight(double distance)
    {
        if (Math.Abs(distance) >= 4)
            return 0;
        double window = BesselI0(SincShape * Math.Sqrt(1 - distance * distance / 16)) / BesselI0(SincShape);
        return distance == 0 ? 1 : window * double.SinPi(distance) / (Math.PI * distance);
    }

    /// <summary>A copy of the samples with zeros on each side. It starts <see cref="Margin"/> values in.</summary>
    public static void Pad(ReadOnlySpan<float> samples, Span<float> padded)
    {
        padded[..Margin].Clear();
        samples.CopyTo(padded[Margin..]);
        padded[(Margin + samples.Length)..].Clear();
    }

    [MethodImpl(AggressiveInlining)]
    private static TV Weigh<TV>(float* terms, TV a, TV b, TV c, TV d)
        where TV : unmanaged, ILanes<TV, float> =>
        TV.MultiplyAdd(a, TV.Broadcast(terms[0]), b * TV.Broadcast(terms[3]))
        + TV.MultiplyAdd(c, TV.Broadcast(terms[6]), d * TV.Broadcast(terms[9]));

    /// <summary>A whole index may come out one lower, with a fraction of one, which gives the same value.</summary>
    [MethodImpl(AggressiveInlining)]
    public static TV Floor<TV>(TV index)
        where TV : unmanaged, ILanes<TV, float> => TV.Round(index - TV.Broadcast(0.5f));

    /// <summary>If 32 values hold every lane's index and the next, moves the series to the first of them.</summary>
    [MethodImpl(AggressiveInlining)]
    private static bool InWindow<TV>(ref float* series, TV whole, out Vector512<int> lanes)
        where TV : unmanaged, ILanes<TV, float>
    {
        lanes = default;
        if (typeof(TV) != typeof(Lanes512<float>) || !Avx512F.IsSupported)
            return false;

        var indices = Avx512F.ConvertToVector512Int32(Unsafe.BitCast<TV, Vector512<float>>(whole));
        int first = indices.ToScalar() - Slack;
        lanes = indices - Vector512.Create(first);
        if (Vector512.GreaterThanAny(lanes.AsUInt32(), Vector512.Create(30u)))
            return false;
        series += first;
        return true;
    }

    [MethodImpl(AggressiveInlining)]
    private static (TV Left, TV Right) Pair<TV>(float* window, Vector512<int> lanes)
        where TV : unmanaged, ILanes<TV, float>
    {
        Vector512<float> low = Vector512.Load(window), high = Vector512.Load(window + 16);
        return (Unsafe.BitCast<Vector512<float>, TV>(Avx512F.PermuteVar16x32x2(low, lanes, high)),
            Unsafe.BitCast<Vector512<float>, TV>(Avx512F.PermuteVar16x32x2(low, lanes + Vector512<int>.One, high)));
    }

    [MethodImpl(AggressiveInlining)]
    private static TV Permute<TV>(float* window, Vector512<int> lanes)
        where TV : unmanaged, ILanes<TV, float> =>
        Unsafe.BitCast<Vector512<float>,
            TV>(Avx512F.PermuteVar16x32x2(Vector512.Load(window), lanes, Vector512.Load(window + 16)));

    [MethodImpl(AggressiveInlining)]
    private static TV Gather<TV>(float* series, TV whole)
        where TV : unmanaged, ILanes<TV, float>
    {
        if (typeof(TV) == typeof(Lanes512<float>))
        {
            var indices = Unsafe.BitCast<TV, Vector512<float>>(whole);
            return Unsafe.BitCast<Vector512<float>, TV>(
                Vector512.Create(Gather8(series, indices.GetLower()), Gather8(series, indices.GetUpper())));
        }

        return typeof(TV) == typeof(Lanes256<float>)
            ? Unsafe.BitCast<Vector256<float>, TV>(Gather8(series, Unsafe.BitCast<TV, Vector256<float>>(whole)))
            : Unsafe.BitCast<Vector128<float>, TV>(Gather4(series, Unsafe.BitCast<TV, Vector128<float>>(whole)));
    }

    [MethodImpl(AggressiveInlining)]
    private static Vector256<float> Gather8(float* series, Vector256<float> whole) => Avx2.IsSupported
        ? Avx2.GatherVector256(series, Avx.ConvertToVector256Int32(whole), sizeof(float))
        : Vector256.Create(Gather4(series, whole.GetLower()), Gather4(series, whole.GetUpper()));

    [MethodImpl(AggressiveInlining)]
    private static Vector128<float> Gather4(float* series, Vector128<float> whole)
    {
        var at = Vector128.ConvertToInt32Native(whole);
        return Vector128.Create(series[at[0]], series[at[1]], series[at[2]], series[at[3]]);
    }

    /// <summary>The quadratic through the right-hand tap's departure at three fractions. The left tap mirrors it.</summary>
    private static float[] DepartureOf(int pair)
    {
        const double Node = 0.3;
        double At(double fraction)
        {
            double total = Enumerable.Range(-3, 8).Sum(tap => SincWeight(tap - fraction));
            return (SincWeight(pair + 1 - fraction) / total - (pair == 0 ? fraction : 0)) / (fraction * (1 - fraction));
        }

        double before = At(0.5 - Node), middle = At(0.5), after = At(0.5 + Node);
        return [(float)middle, (float)((after - before) / (2 * Node)),
            (float)((after + before - 2 * middle) / (2 * Node * Node))];
    }

    private static double BesselI0(double x)
    {
        double sum = 1, term = 1;
        for (int k = 1; k < 20; k++)
            sum += term *= x * x / (4 * k * k);
        return sum;
    }
}
