using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Terrane.Numerics;

/// <summary>
/// Sixteen vectors side by side, one in each lane of an aligned array of registers; or a slice of such an array.
/// </summary>
internal readonly struct LaneArray
{
    public const int Lanes = 16;

    private readonly AlignedArray<Vector512<float>> array;
    private readonly int start;

    /// <summary>Zeros.</summary>
    public LaneArray(int length) => (array, Length) = (new(length), length);

    private LaneArray(AlignedArray<Vector512<float>> array, int start, int length) =>
        (this.array, this.start, Length) = (array, start, length);

    public int Length { get; }

    public Span<Vector512<float>> Span
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => array.Span.Slice(start, Length);
    }

    public ref Vector512<float> this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref Span[index];
    }

    public ref float this[int index, int lane]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref Unsafe.Add(ref Unsafe.As<Vector512<float>, float>(ref Span[index]), lane & (Lanes - 1));
    }

    /// <summary>The same vector in every lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static LaneArray Repeat(ReadOnlySpan<double> values)
    {
        var lanes = new LaneArray(values.Length);
        for (int i = 0; i < values.Length; i++)
            lanes[i] = Vector512.Create((float)values[i]);
        return lanes;
    }

    /// <summary>Standard normal numbers that depend only on the seed and on their place.</summary>
    public static LaneArray Normal(int length, long seed, RunContext run)
    {
        var lanes = new LaneArray(length);
        run.ForStripes(length, (from, to) => FillNormal(lanes.Span[from..to], new(seed, from)));
        return lanes;
    }

    /// <summary>A register with a function's value in each lane.</summary>
    public static Vector512<float> ByLane(Func<int, double> value) =>
        Vector512.Create<float>([.. Enumerable.Range(0, Lanes).Select(lane => (float)value(lane))]);

    /// <summary>Each lane's inner product, summed by stripes so that it does not depend on the threads.</summary>
    public static Vector512<float> Dot(LaneArray a, LaneArray b, RunContext run) =>
        run.MapStripes(a.Length, (from, to) => Dot(a.Span[from..to], b.Span[from..to])).Aggregate((x, y) => x + y);

    public LaneArray Slice(int from, int length) => new(array, start + from, length);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Lane(int lane)
    {
        double[] values = new double[Length];
        for (int i = 0; i < values.Length; i++)
            values[i] = this[i, lane];
        return values;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetLane(int lane, ReadOnlySpan<double> values)
    {
        for (int i = 0; i < values.Length; i++)
            this[i, lane] = (float)values[i];
    }

    /// <summary>this ← keep × this + scale × other.</summary>
    public void Combine(Vector512<float> keep, Vector512<float> scale, LaneArray other, RunContext run)
    {
        var own = this;
        run.ForStripes(Length, (from, to) => Combine(own.Span[from..to], keep, scale, other.Span[from..to]));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Combine(
        Span<Vector512<float>> own, Vector512<float> keep, Vector512<float> scale, Span<Vector512<float>> other)
    {
        for (int i = 0; i < own.Length; i++)
            own[i] = keep * own[i] + scale * other[i];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Vector512<float> Dot(Span<Vector512<float>> a, Span<Vector512<float>> b)
    {
        Vector512<float> sum = default;
        for (int i = 0; i < a.Length; i++)
            sum += a[i] * b[i];
        return sum;
    }

    /// <summary>By Box and Muller's (1958) transform, with both of its uniform numbers from one draw.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FillNormal(Span<Vector512<float>> values, RandomStream random)
    {
        const float PerStep = 1f / (1 << 24);
        Span<float> radii = stackalloc float[Lanes], angles = stackalloc float[Lanes];
        for (int i = 0; i < values.Length; i += 2)
        {
            for (int lane = 0; lane < Lanes; lane++)
            {
                ulong bits = random.NextBits();
                (radii[lane], angles[lane]) = (((int)(bits >> 40) + 1) * PerStep, (int)(bits & 0xFFFFFF) * PerStep);
            }

            var radius = Vector512.Sqrt(Vector512.Abs(2 * Vector512.Log(Vector512.Create<float>(radii))));
            var (sin, cos) = Vector512.SinCos(float.Tau * Vector512.Create<float>(angles));
            values[i] = radius * sin;
            if (i + 1 < values.Length)
                values[i + 1] = radius * cos;
        }
    }
}
