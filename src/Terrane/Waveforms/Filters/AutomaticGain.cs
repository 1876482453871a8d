using System.Runtime.CompilerServices;
using Terrane.Numerics;

namespace Terrane.Waveforms;

/// <summary>Automatic gain control.</summary>
internal static unsafe class AutomaticGain
{
    /// <summary>
    /// Keeps a window of zeros at zero, and is far below the square of any single-precision sample that matters.
    /// </summary>
    private const float SmallestPower = 1e-37f;

    /// <summary>
    /// Sample i over the RMS of samples i − h to i + h − 1, where 2h samples span <paramref name="window"/> seconds. The window
    /// is cut short at the ends of the trace.
    /// </summary>
    public static Trace Agc(this Trace trace, double window, int bits = 0)
    {
        float peak = trace.Peak();
        if (!float.IsNormal(peak))
            return trace;

        int half = (int)Math.Clamp(Math.Round(window / trace.RequireInterval() / 2), 1, trace.Length);
        return trace with
        {
            Samples = (bits == 0 ? Simd.WidestBits : bits) switch
            {
                512 => Apply<Lanes512<float>>(trace.Samples, 1 / peak, half),
                256 => Apply<Lanes256<float>>(trace.Samples, 1 / peak, half),
                _ => Apply<Lanes128<float>>(trace.Samples, 1 / peak, half),
            },
            Scale = 1,
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static float[] Apply<TV>(float[] samples, float scale, int half)
        where TV : unmanaged, ILanes<TV, float>
    {
        int count = samples.Length, room = (count + 15) / 16 * 16, padded = checked(room + 2 * half + 32);
        float* scaled = LaneScratch.Take(checked(2 * room + padded)), power = scaled + room, squares = power + room;
        new Span<float>(scaled + count, 2 * room - count + padded).Clear();
        Series.Scale(samples, scale, new(scaled, count));
        for (int i = 0; i < count; i += TV.Count)
            TV.Store(TV.Load(in scaled[i]) * TV.Load(in scaled[i]), ref squares[half + i]);
        AddWindows<TV>(squares, 2 * half, power, room);

        TV reach = TV.Broadcast(half), one = TV.Broadcast(1), floor = TV.Broadcast(SmallestPower);
        for (int i = 0; i < count; i += TV.Count)
        {
            TV before = LaneSampler.Ramp<TV>() + TV.Broadcast(i), after = TV.Broadcast(count - i) - LaneSampler.Ramp<TV>();
            var length = TV.Max(TV.Min(before, reach) + TV.Min(after, reach), one);
            TV.Store(TV.Load(in scaled[i]) / TV.Sqrt(TV.Load(in power[i]) / length + floor), ref scaled[i]);
        }

        return Shaping.CopyOf(new(scaled, count));
    }

    /// <summary>
    /// Adds the sum of <paramref name="width"/> values from each index on, built from sums of 1, 2, 4 and so on, which replace
    /// the values. A running sum would subtract, and lose the quiet after a strong arrival to rounding.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddWindows<TV>(float* values, int width, float* sums, int count)
        where TV : unmanaged, ILanes<TV, float>
    {
        for (nint run = 1, covered = 0; run <= width; run *= 2)
        {
            if ((width & run) != 0)
            {
                for (nint i = 0; i < count; i += TV.Count)
                    TV.Store(TV.Load(in sums[i]) + TV.Load(in values[covered + i]), ref sums[i]);
                covered += run;
            }

            for (nint i = 0; 2 * run <= width && i <= count + width - 2 * run; i += TV.Count)
                TV.Store(TV.Load(in values[i]) + TV.Load(in values[i + run]), ref values[i]);
        }
    }
}
