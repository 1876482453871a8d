using System.Buffers;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Terrane.Waveforms;

/// <summary>Changes of amplitude.</summary>
internal static class Gain
{
    /// <summary>
    /// Keeps a window of zeros at zero, and is far below the square of any single-precision sample that matters.
    /// </summary>
    private const float SmallestPower = 1e-37f;

    public static Trace Scaled(this Trace trace, double factor) =>
        trace.Edited(samples => TensorPrimitives.Multiply(samples, (float)factor, samples));

    /// <summary>The largest absolute sample.</summary>
    public static float Peak(this Trace trace) => trace.Length == 0 ? 0 : Math.Abs(TensorPrimitives.MaxMagnitude(trace.Samples));

    /// <summary>Scaled to a peak of one, unless it is all zeros.</summary>
    public static Trace Normalised(this Trace trace) => float.IsNormal(trace.Peak()) ? trace.Scaled(1 / trace.Peak()) : trace;

    /// <summary>Scaled to an RMS of one between two times, unless it is silent there.</summary>
    public static Trace Balanced(this Trace trace, double from = double.NegativeInfinity, double to = double.PositiveInfinity)
    {
        var window = double.IsInfinity(from) && double.IsInfinity(to) ? trace : trace.Trim(from, to);
        double level = window.Peak() * TensorPrimitives.Norm(window.Normalised().Samples) / Math.Sqrt(window.Length);
        return double.IsNormal(level) ? trace.Scaled(1 / level) : trace;
    }

    /// <summary>
    /// The gain tⁿ at each sample of a trace, t in seconds, which makes up for spreading and absorption. It is 0 before the shot.
    /// </summary>
    public static float[] TimePower(Trace trace, double power) =>
        [.. Enumerable.Range(0, trace.Length)
            .Select(i => trace.TimeOf(i) > 0 || power == 0 ? (float)Math.Pow(trace.TimeOf(i), power) : 0)];

    /// <summary>
    /// Automatic gain control: sample i over the RMS of samples i − h to i + h − 1, where 2h samples span
    /// <paramref name="window"/> seconds. The window is cut short at the ends of the trace.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Trace Agc(this Trace trace, double window)
    {
        float peak = trace.Peak();
        if (!float.IsNormal(peak))
            return trace;

        int count = trace.Length, half = (int)Math.Clamp(Math.Round(window / trace.RequireInterval() / 2), 1, count);
        var samples = GC.AllocateUninitializedArray<float>(count);
        TensorPrimitives.Multiply(trace.Samples, 1 / peak, samples);

        float[] rented = ArrayPool<float>.Shared.Rent(2 * count + 4 * half);
        Span<float> power = rented.AsSpan(0, count), squares = rented.AsSpan(count, count + 4 * half);
        squares.Clear();
        TensorPrimitives.Multiply(samples, samples, squares[half..]);
        WindowSums(squares, 2 * half, power);
        int whole = Math.Max(half, count - half);
        TensorPrimitives.Multiply(power[half..whole], 0.5f / half, power[half..whole]);
        for (int i = 0; i < half; i++)
            power[i] /= Math.Min(i + half, count);
        for (int i = whole; i < count; i++)
            power[i] /= count - i + half;

        TensorPrimitives.Add(power, SmallestPower, power);
        TensorPrimitives.Sqrt(power, power);
        TensorPrimitives.Divide(samples, power, samples);
        ArrayPool<float>.Shared.Return(rented);
        return trace with { Samples = samples };
    }

    /// <summary>
    /// The sum of <paramref name="width"/> values from each index on, as the tail of one block plus the head of the next.
    /// A running sum would subtract, and lose the quiet after a strong arrival to rounding.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void WindowSums(ReadOnlySpan<float> values, int width, Span<float> sums)
    {
        for (int start = 0; start < sums.Length; start += width)
        {
            var target = sums.Slice(start, Math.Min(width, sums.Length - start));
            ReadOnlySpan<float> block = values.Slice(start, target.Length), next = values.Slice(start + width, target.Length);
            float tail = TensorPrimitives.Sum(values[(start + target.Length)..(start + width)]), head = 0;
            for (int i = target.Length - 1; i >= 0; i--)
                target[i] = tail += block[i];
            for (int i = 0; i < target.Length; i++)
            {
                target[i] += head;
                head += next[i];
            }
        }
    }
}
