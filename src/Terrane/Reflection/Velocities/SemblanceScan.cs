using System.Numerics;
using System.Runtime.CompilerServices;
using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.Reflection;

/// <summary>How well one gather stacks at each velocity and time. Each array holds one velocity after another.</summary>
/// <param name="Cdp">The middle of the gather.</param>
/// <param name="Velocities">In m/s, rising.</param>
/// <param name="Times">The zero-offset times.</param>
/// <param name="Semblance">From 0 to 1.</param>
/// <param name="Power">Of the stack, on no particular scale.</param>
/// <param name="Fold">The mean number of traces that are not muted.</param>
internal sealed record VelocitySpectrum(
    int Cdp, double[] Velocities, Sampling Times, float[] Semblance, float[] Power, float[] Fold)
{
    public float this[int velocity, int time] => Semblance[velocity * Times.Length + time];
}

/// <summary>
/// Semblance along hyperbolae, Σₜ(Σₓa)² / Σₜ N Σₓa², where N counts the samples that are not muted (Neidell and Taner, 1971).
/// </summary>
/// <param name="Velocities">Those to try, in m/s, rising.</param>
/// <param name="Window">The seconds summed over. Results are half of this apart.</param>
internal sealed unsafe record SemblanceScan(double[] Velocities, double Window)
{
    /// <summary>Samples that moveout would stretch by more than this factor are left out.</summary>
    public double Stretch { get; init; } = 1.5;

    /// <summary>
    /// Events with less than this part of the greatest power count for less with the picker. Migration leaves faint arcs that
    /// stack at whatever velocity made them, so image gathers need a higher level.
    /// </summary>
    public float Silence { get; init; } = 2e-3f;

    /// <summary>So many velocities at even steps, or else steps of 1.5%, which suit the resolution of a spread better.</summary>
    public static double[] Trials(double slowest, double fastest, int? count)
    {
        int steps = count - 1 ?? Math.Max(2, (int)(Math.Log(fastest / slowest) / 0.015));
        return [.. Enumerable.Range(0, steps + 1).Select(k =>
            count is null
                ? slowest * Math.Pow(fastest / slowest, (double)k / steps)
                : slowest + (fastest - slowest) * k / steps)];
    }

    public VelocitySpectrum Scan(int cdp, IReadOnlyList<Trace> gather, int bits = 0) =>
        (bits == 0 ? Simd.WidestBits : bits) switch
        {
            512 => Scan<Lanes512<float>>(cdp, gather),
            256 => Scan<Lanes256<float>>(cdp, gather),
            _ => Scan<Lanes128<float>>(cdp, gather),
        };

    private VelocitySpectrum Scan<TV>(int cdp, IReadOnlyList<Trace> gather)
        where TV : unmanaged, ILanes<TV, float>
    {
        var times = Sampling.Of(gather[0]);
        Trace[] traces = [.. Sampling.Shared(gather).Where(trace => trace.IsLive).OrderBy(trace => Math.Abs(trace.Offset ?? 0))];
        int room = (times.Length + 15) / 16 * 16, stride = room + 2 * LaneSampler.Margin;
        int size = checked(traces.Length * stride);
        float* data = LaneScratch.Take(checked(size + 3 * room * Velocities.Length + 16)), rows = data + size;
        float scale = 1 / Math.Max(1e-30f, traces.Select(trace => trace.Peak()).DefaultIfEmpty().Max());
        for (int k = 0; k < traces.Length; k++)
            LaneSampler.Pad(traces[k].Samples, new(data + k * stride, stride));
        Series.Scale(new(data, size), scale, new(data, size));

        float[] squares = [.. traces.Select(trace => (float)Math.Pow((trace.Offset ?? 0) / times.Interval, 2))];
        var (wholes, fractions, kept) = (new TV[squares.Length], new TV[squares.Length], new TV[squares.Length]);

        // Time is the outer loop, so that the short piece of each trace that all velocities read stays in the cache.
        for (int i = 0; i < room; i += TV.Count)
        {
            for (int v = 0; v < Velocities.Length; v++)
            {
                float sloth = (float)(1 / (Velocities[v] * Velocities[v]));
                var reached = wholes.AsSpan(0, Hyperbola(squares, sloth, times, i, wholes, fractions, kept));
                Sum(data + LaneSampler.Margin, stride, reached, fractions, kept, rows + 3 * room * v + i, room);
            }
        }

        return Smooth(cdp, times, rows, room);
    }

    /// <summary>
    /// Where one register of times falls on each trace, and which of them escape the mute. It is a pass of its own because a
    /// square root ahead of each read would leave the processor waiting.
    /// </summary>
    /// <returns>How many traces have any sample left.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Hyperbola<TV>(float[] squares, float sloth, Sampling times, int sample, TV[] wholes, TV[] fractions, TV[] kept)
        where TV : unmanaged, ILanes<TV, float>
    {
        float origin = (float)(times.Delay / times.Interval), allowed = (float)(Stretch * Stretch - 1);
        var vertical = TV.Max(LaneSampler.Ramp<TV>() + TV.Broadcast(origin + sample), default);
        TV square = vertical * vertical, limit = square * TV.Broadcast(allowed), end = TV.Broadcast(times.Length + 1);
        TV shift = TV.Broadcast(origin), whole = default, fraction = default, live = default;
        float top = Math.Max(origin + sample, 0), bottom = top + TV.Count, last = origin + times.Length;
        float farthest = Math.Min(bottom * bottom * allowed, last * last - top * top) / sloth, previous = -1;
        int k = 0;
        for (; k < squares.Length && squares[k] <= farthest; k++)
        {
            // The two sides of a split spread, and the midpoints of a supergather, have the same offsets.
            if (squares[k] > previous)
            {
                var moveout = TV.Broadcast((previous = squares[k]) * sloth);
                var index = TV.Min(TV.Sqrt(square + moveout) - shift, end);
                whole = LaneSampler.Floor(index);
                fraction = index - whole;
                live = moveout <= limit;
            }

            wholes[k] = whole;
            fractions[k] = fraction;
            kept[k] = live;
        }

        return k;
    }

    /// <summary>Stores the numerator, denominator and fold of one register of times, a row apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Sum<TV>(float* trace, int stride, Span<TV> wholes, TV[] fractions, TV[] kept, float* sums, int row)
        where TV : unmanaged, ILanes<TV, float>
    {
        TV one = TV.Broadcast(1), sum = default, energy = default, fold = default;
        for (int k = 0; k < wholes.Length; k++, trace += stride)
        {
            var value = LaneSampler.LinearRising(trace, wholes[k], fractions[k]) & kept[k];
            sum += value;
            energy = TV.MultiplyAdd(value, value, energy);
            fold += one & (TV.Abs(value) > default(TV));
        }

        TV.Store(sum * sum, ref sums[0]);
        TV.Store(fold * energy, ref sums[row]);
        TV.Store(fold, ref sums[2 * row]);
    }

    /// <summary>A window is two halves and the sample after them, and each half serves two windows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private VelocitySpectrum Smooth(int cdp, Sampling times, float* rows, int room)
    {
        int half = (int)Math.Clamp(Math.Round(Window / times.Interval / 2), 1, times.Length),
            count = (times.Length - 1) / half + 1;
        float[] semblance = new float[count * Velocities.Length], power = new float[semblance.Length],
            fold = new float[semblance.Length];
        for (int v = 0; v < Velocities.Length; v++, rows += 3 * room)
        {
            Vector3 above = default;
            for (int j = 0, at = v * count; j < count; j++, at++)
            {
                int middle = j * half, end = Math.Min(times.Length, middle + half), width = end - Math.Max(0, middle - half);
                float coherent = 0, total = 0, live = 0;
                for (float* one = rows + middle; one < rows + end; one++)
                    (coherent, total, live) = (coherent + one[0], total + one[room], live + one[2 * room]);
                Vector3 below = new(coherent, total, live), sums = above + below;
                if (end < times.Length)
                    (sums, width) = (sums + new Vector3(rows[end], rows[end + room], rows[end + 2 * room]), width + 1);
                (above, fold[at]) = (below, sums.Z / width);
                if (sums.Y > 1e-30f)
                    (semblance[at], power[at]) = (sums.X / sums.Y, sums.X / (sums.Z * fold[at]));
            }
        }

        return new(cdp, Velocities, new(times.Delay, half * times.Interval, count), semblance, power, fold);
    }
}
