using System.Numerics;
using System.Runtime.CompilerServices;

namespace Terrane.Numerics;

/// <summary>
/// Applies one real filter to many series through the Fourier transform, with one series in each SIMD lane of the real
/// part and another in each lane of the imaginary part. Decimation in frequency on the way in and in time on the way back
/// needs no reordering. It is immutable, and threads may share it.
/// </summary>
internal sealed unsafe class BatchConvolver
{
    /// <summary>Samples moved between series and lanes at a time, so that the rows they touch stay in the first cache.</summary>
    private const int Tile = 64;

    /// <summary>Cosine and sine of −2πk/n at index n/2 + k, for every power of two n.</summary>
    private readonly float[] twiddles;

    /// <summary>The response over the length, real and imaginary, in bit-reversed order.</summary>
    private readonly float[] gains;

    /// <param name="minimumLength">The series and their padding; the transform is the next power of two.</param>
    /// <param name="response">The filter at a frequency from 0 to 0.5 cycles a sample.</param>
    public BatchConvolver(int minimumLength, Func<double, Complex> response)
    {
        Length = RealFft.LengthFor(minimumLength);
        twiddles = new float[2 * Length];
        gains = new float[2 * Length];
        for (int half = 1; half < Length; half *= 2)
        {
            for (int k = 0; k < half; k++)
            {
                var (sin, cos) = double.SinCosPi(-(double)k / half);
                (twiddles[2 * (half + k)], twiddles[2 * (half + k) + 1]) = ((float)cos, (float)sin);
            }
        }

        for (int k = 0; k <= Length / 2; k++)
        {
            var gain = response((double)k / Length) / Length;
            float imaginary = k == 0 || k == Length / 2 ? 0 : (float)gain.Imaginary;
            int at = 2 * Reversed(k), mirror = 2 * Reversed((Length - k) % Length);
            (gains[at], gains[at + 1], gains[mirror], gains[mirror + 1]) =
                ((float)gain.Real, imaginary, (float)gain.Real, -imaginary);
        }
    }

    public int Length { get; }

    /// <summary>The filtered series, each as long as it was. One that is not finite throughout comes back as zeros.</summary>
    public float[][] Apply(ReadOnlySpan<float[]> series, int bits = 0) => (bits == 0 ? Simd.WidestBits : bits) switch
    {
        512 => Apply<Lanes512<float>>(series),
        256 => Apply<Lanes256<float>>(series),
        _ => Apply<Lanes128<float>>(series),
    };

    private float[][] Apply<TLanes>(ReadOnlySpan<float[]> series)
        where TLanes : unmanaged, ILanes<TLanes, float>
    {
        int width = 2 * TLanes.Count, size = Length * width;
        float* rows = LaneScratch.Take(size);
        var results = new float[series.Length][];
        Span<float> peaks = stackalloc float[width];
        fixed (float* twiddle = twiddles, gain = gains)
        {
            for (int first = 0; first < series.Length; first += width)
            {
                var batch = series.Slice(first, Math.Min(width, series.Length - first));
                new Span<float>(rows, size).Clear();
                Interleave(batch, peaks, rows);
                Convolve((TLanes*)rows, Length, twiddle, gain);
                for (int lane = 0; lane < batch.Length; lane++)
                    results[first + lane] = GC.AllocateUninitializedArray<float>(batch[lane].Length);
                Separate(rows, peaks, results.AsSpan(first, batch.Length));
            }
        }

        return results;
    }

    /// <summary>
    /// Each series is scaled to a peak of one, so that the rounding of a strong one cannot swamp its weak partner.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Interleave(ReadOnlySpan<float[]> batch, Span<float> peaks, float* rows)
    {
        for (int lane = 0; lane < batch.Length; lane++)
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThan(batch[lane].Length, Length);
            float peak = Series.Peak(batch[lane]);
            peaks[lane] = float.IsNormal(peak) ? peak : 0;
        }

        for (int from = 0; from < Length; from += Tile)
        {
            for (int lane = 0; lane < batch.Length; lane++)
            {
                if (peaks[lane] == 0 || from >= batch[lane].Length)
                    continue;
                float scale = 1 / peaks[lane];
                float* target = rows + from * peaks.Length + lane;
                foreach (float sample in batch[lane].AsSpan(from, Math.Min(Tile, batch[lane].Length - from)))
                {
                    *target = sample * scale;
                    target += peaks.Length;
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Separate(float* rows, ReadOnlySpan<float> peaks, Span<float[]> batch)
    {
        for (int from = 0; from < Length; from += Tile)
        {
            for (int lane = 0; lane < batch.Length; lane++)
            {
                if (from >= batch[lane].Length)
                    continue;
                float scale = peaks[lane];
                float* source = rows + from * peaks.Length + lane;
                foreach (ref float sample in batch[lane].AsSpan(from, Math.Min(Tile, batch[lane].Length - from)))
                {
                    sample = *source * scale;
                    source += peaks.Length;
                }
            }
        }
    }

    /// <summary>Splits into even and odd frequencies, filters each half while it is in the cache, and joins them again.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Convolve<TLanes>(TLanes* low, int count, float* twiddles, float* gains)
        where TLanes : unmanaged, ILanes<TLanes, float>
    {
        TLanes* high = low + count;
        float* twiddle = twiddles + count;
        for (int k = 0; k < count; k += 2)
        {
            TLanes re = low[k] - high[k], im = low[k + 1] - high[k + 1];
            low[k] += high[k];
            low[k + 1] += high[k + 1];
            Multiply(re, im, twiddle[k], twiddle[k + 1], out high[k], out high[k + 1]);
        }

        if (count == 2)
        {
            Multiply(low[0], low[1], gains[0], gains[1], out low[0], out low[1]);
            Multiply(high[0], high[1], gains[2], gains[3], out high[0], out high[1]);
        }
        else
        {
            Convolve(low, count / 2, twiddles, gains);
            Convolve(high, count / 2, twiddles, gains + count);
        }

        for (int k = 0; k < count; k += 2)
        {
            Multiply(high[k], high[k + 1], twiddle[k], -twiddle[k + 1], out var re, out var im);
            high[k] = low[k] - re;
            high[k + 1] = low[k + 1] - im;
            low[k] += re;
            low[k + 1] += im;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Multiply<TLanes>(TLanes re, TLanes im, float byRe, float byIm, out TLanes outRe, out TLanes outIm)
        where TLanes : unmanaged, ILanes<TLanes, float>
    {
        TLanes c = TLanes.Broadcast(byRe), s = TLanes.Broadcast(byIm);
        outRe = TLanes.MultiplyAdd(re, c, -(im * s));
        outIm = TLanes.MultiplyAdd(re, s, im * c);
    }

    private int Reversed(int index)
    {
        int reversed = 0;
        for (int bit = 1; bit < Length; bit *= 2, index >>= 1)
            reversed = reversed << 1 | index & 1;
        return reversed;
    }
}
