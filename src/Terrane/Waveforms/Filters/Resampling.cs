using System.Collections.Concurrent;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using MathNet.Numerics;

namespace Terrane.Waveforms;

/// <summary>
/// Band-limited interpolation with a Kaiser-windowed sinc. When samples become fewer the sinc is widened, so that it is flat
/// to 84% of the new Nyquist frequency and 80 dB down at it: nothing aliases, and no arrival moves.
/// </summary>
internal static class Resampling
{
    /// <summary>Half the kernel, in samples of the coarser series.</summary>
    private const int HalfWidth = 32;
    private const double KaiserShape = 7.9;
    private const double CutOff = 0.92;

    /// <summary>Kernels tabulated across one coarse sample, with a straight line between them.</summary>
    private const int Phases = 256;
    private const int LargestRatio = 100_000;

    private static readonly ConcurrentDictionary<double, float[][]> Kernels = new();

    /// <summary>The same span of time at another sample interval, in seconds.</summary>
    public static Trace Resample(this Trace trace, double interval)
    {
        if (Math.Abs(interval / trace.RequireInterval() - 1) * trace.Length < 1e-6)
            return trace with { Interval = interval };
        double count = Math.Floor((trace.Length - 1) * trace.Interval / interval + 1e-6) + 1;
        return trace.Resample(interval, trace.Delay, Trace.CheckedLength(Math.Max(count, 0)));
    }

    /// <summary>Samples at start + i × interval, on any grid of times. Those outside the recording are zero.</summary>
    public static Trace Resample(this Trace trace, double interval, double start, int count)
    {
        double step = interval / trace.RequireInterval(), origin = trace.IndexOf(start);
        if (step > LargestRatio)
            throw new InputException($"The new sample interval is over {LargestRatio} times the old one.", "Check its unit.");
        var kernels = Kernels.GetOrAdd(Math.Max(1, Math.Round(step, 3)), Tabulate);
        var samples = new float[count];
        int first = (int)Math.Clamp(Math.Ceiling((-0.5 - origin) / step), 0, count);
        int end = (int)Math.Clamp(Math.Floor((trace.Length - 0.5 - origin) / step) + 1, first, count);
        if (trace.Length > 0 && end > first)
        {
            float[] padded = Extended(trace.Samples, kernels[0].Length / 2);
            if (step == 1)
                Slide(padded, kernels, origin + first, samples.AsSpan(first..end));
            else
                Interpolate(padded, kernels, origin + first * step, step, samples.AsSpan(first..end));
        }

        return trace with { Samples = samples, Interval = interval, Delay = start };
    }

    /// <summary>The waveform moved later by this many seconds, on the same sample times.</summary>
    public static Trace Shifted(this Trace trace, double seconds) =>
        trace.Resample(trace.Interval, trace.Delay - seconds, trace.Length) with { Delay = trace.Delay };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Interpolate(float[] padded, float[][] kernels, double origin, double step, Span<float> samples)
    {
        for (int i = 0; i < samples.Length; i++)
        {
            var (start, row, part) = Place(origin + i * step, kernels);
            var window = padded.AsSpan(start, kernels[0].Length);
            samples[i] = TensorPrimitives.Dot(window, kernels[row]);
            if (part > 0)
                samples[i] = float.Lerp(samples[i], TensorPrimitives.Dot(window, kernels[row + 1]), part);
        }
    }

    /// <summary>At an unchanged interval one kernel serves every sample, so lanes can run across the samples.</summary>
    private static void Slide(float[] padded, float[][] kernels, double origin, Span<float> samples)
    {
        var (start, row, part) = Place(origin, kernels);
        for (int tap = 0; tap < kernels[0].Length; tap++)
        {
            if (float.Lerp(kernels[row][tap], kernels[row + 1][tap], part) is not 0 and var weight)
                TensorPrimitives.MultiplyAdd(padded.AsSpan(start + tap, samples.Length), weight, samples, samples);
        }
    }

    private static (int Start, int Row, float Part) Place(double position, float[][] kernels)
    {
        double below = Math.Floor(position), phase = (position - below) * (kernels.Length - 1);
        int row = Math.Min((int)phase, kernels.Length - 2);
        return ((int)below + 1, row, (float)(phase - row));
    }

    /// <summary>Mirrors the ends, since padding an offset trace with zeros would make a step that rings.</summary>
    private static float[] Extended(float[] samples, int margin)
    {
        var padded = new float[samples.Length + 2 * margin];
        samples.CopyTo(padded, margin);
        for (int i = 1; i <= margin; i++)
        {
            int inside = Math.Min(i, samples.Length - 1);
            padded[margin - i] = samples[inside];
            padded[margin + samples.Length - 1 + i] = samples[^(inside + 1)];
        }

        return padded;
    }

    private static float[][] Tabulate(double ratio)
    {
        int half = (int)Math.Ceiling(HalfWidth * ratio), phases = (int)Math.Ceiling(Phases / ratio);
        double band = ratio > 1 ? CutOff / ratio : 1;
        var kernels = new float[phases + 1][];
        for (int phase = 0; phase <= phases; phase++)
        {
            var weights = new double[2 * half];
            for (int tap = 0; tap < weights.Length; tap++)
            {
                double x = tap - half + 1 - (double)phase / phases;
                double window = SpecialFunctions.BesselI0(KaiserShape * Math.Sqrt(Math.Max(0, 1 - x * x / half / half)));
                weights[tap] = window * (x == 0 ? band : double.SinPi(band * x) / (Math.PI * x));
            }

            double sum = weights.Sum();
            kernels[phase] = Array.ConvertAll(weights, weight => (float)(weight / sum));
        }

        return kernels;
    }
}
