using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Terrane.Numerics;

namespace Terrane.Waveforms;

/// <summary>The first swing of an arrival. Times are in samples.</summary>
/// <param name="Onset">Where it leaves the noise.</param>
/// <param name="Shoulder">Halfway from its steepest part to its crest, which noise moves far less than the onset.</param>
/// <param name="Height">From the onset to the crest.</param>
/// <param name="Rise">The height over the steepest slope.</param>
internal readonly record struct Lobe(double Onset, double Shoulder, double Height, double Rise);

/// <summary>
/// One trace seen at the scale of its first arrival. Everything is measured in periods T of that arrival, so the same
/// rules serve a hammer on soil and an air gun over the crust. Positions are in samples.
/// </summary>
internal sealed class OnsetSeries
{
    /// <summary>
    /// A wiggle under this fraction of what follows within a period is noise to the eye, however quiet the trace.
    /// </summary>
    private const double Visible = 0.03;

    /// <summary>So is one under this fraction of the loudest part of the trace.</summary>
    private const double Audible = 0.002;

    /// <summary>The standard deviation of the smoothing, in periods.</summary>
    private const double Smoothing = 1.0 / 24;

    /// <summary>How many periods before a time are its noise.</summary>
    private const double NoisePeriods = 5;

    private readonly double period;
    private readonly int quarter, noiseSamples;

    /// <summary>The sum of squared swings before each sample.</summary>
    private readonly double[] energy;

    /// <summary>
    /// The mean squared swing where the trace is quiet, or at its start if more, which stands in while there is little record
    /// behind.
    /// </summary>
    private readonly double quiet;
    private readonly double loudest;

    /// <param name="samples">The trace.</param>
    /// <param name="period">T, in samples.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public OnsetSeries(float[] samples, double period)
    {
        (this.period, noiseSamples) = (period, (int)(NoisePeriods * period));
        quarter = Math.Max(1, (int)Math.Round(period / 4));
        Smooth = Smoothed(samples, period * Smoothing);
        energy = new double[samples.Length + 1];
        for (int i = 0; i < samples.Length; i++)
            energy[i + 1] = energy[i] + Swing(i) * Swing(i);

        loudest = Enumerable.Range(0, samples.Length / quarter + 1).Max(k => Level(k * quarter, 1));
        int window = Math.Min(8 * quarter, samples.Length);
        quiet = Statistics.Quantile(
            Enumerable.Range(0, samples.Length / window).Select(k => (energy[(k + 1) * window] - energy[k * window]) / window),
            0.2);
        quiet = Math.Max(quiet, Swing(0) * Swing(0) / 2);
    }

    /// <summary>Without frequencies far above the arrival's own, which hold wind, the air wave and electrical noise.</summary>
    public float[] Smooth { get; }

    /// <summary>The change over the quarter period after a sample. Unlike amplitude, it is blind to drift and offset.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Swing(int index) => At(index + quarter) - At(index);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double At(int index) => Smooth[(uint)index < (uint)Smooth.Length ? index : index < 0 ? 0 : Smooth.Length - 1];

    /// <summary>The RMS swing over the periods that end at a sample.</summary>
    public double Noise(int index) => Math.Sqrt(NoisePower(index)) + float.Epsilon;

    /// <summary>The RMS swing over so many periods from a sample on.</summary>
    public double Level(int index, double periods) => Math.Sqrt(Power(index, 1 + (int)(periods * period)));

    /// <summary>The swing after each time over the swings before it, with its sign: large only where something begins.</summary>
    /// <param name="length">The samples to cover.</param>
    /// <param name="stride">Samples from one ratio to the next.</param>
    /// <param name="following">The samples that follow, beside which a swing must be visible.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float[] Ratios(int length, int stride, double following)
    {
        var ratios = new float[(length + stride - 1) / stride];
        int half = 1 + (int)(0.5 * period), ahead = 1 + (int)(following);
        double audible = Math.Max(Audible * Audible * loudest * loudest, float.Epsilon);
        for (int k = 0, i = 0; k < ratios.Length; k++, i += stride)
        {
            double last = Swing(i - quarter);
            double before = double.MaxNative(NoisePower(i), double.MaxNative(last * last, Power(i - 3 * quarter, half)));
            ratios[k] = (float)(Swing(i) / Math.Sqrt(before + double.MaxNative(Visible * Visible * Power(i, ahead), audible)));
        }

        return ratios;
    }

    /// <summary>
    /// The lobe that begins near a sample. Its onset is the τ of the curve a + bt + c(t − τ)^1.5 that best fits the trace up
    /// to the lobe's steepest part, the last term counting only after τ. A threshold would come later as noise rises, and so
    /// bend the far end of every travel-time curve; this does not, and drift does not move it.
    /// </summary>
    public Lobe LobeAt(int near, int sign)
    {
        int steepest = Greatest(Math.Max(near - quarter / 4, 0), near + quarter, Slope), top = steepest + 1;
        while (top < steepest + 2 * quarter && Slope(top) > 0)
            top++;

        int first = steepest - 5 * quarter / 2 - 2;
        double step = Math.Max(0.25, period / 200), onset = near, best = 0;
        for (double trial = steepest - 2 * quarter; trial <= steepest; trial += step)
        {
            if (sign * HingeFit(first, steepest + 1, trial) is var fit && fit > best)
                (onset, best) = (trial, fit);
        }

        int crest = Greatest(steepest, steepest + 3 * quarter / 2, Bend);
        double height = Math.Max(0, sign * (At(top) - At((int)onset)));

        // Smoothing has brought the onset forward, by about a third of its width.
        return new(
            Math.Max(onset + period * Smoothing / 3, 0), (Summit(steepest, Slope) + 0.5 + Summit(crest, Bend)) / 2, height,
            Slope(steepest) > 0 ? height / Slope(steepest) : quarter);

        double Slope(int i) => sign * (At(i + 1) - At(i));

        double Bend(int i) => sign * (2 * At(i) - At(i - quarter) - At(i + quarter));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double NoisePower(int index)
    {
        int end = Math.Min(Math.Max(index - quarter, 0), Smooth.Length), start = Math.Max(0, end - noiseSamples);
        double prior = double.MaxNative(0, period - (end - start));
        return (energy[end] - energy[start] + prior * quiet) / (end - start + prior);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Power(int index, int count) => (EnergyBefore(index + count) - EnergyBefore(index)) / count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double EnergyBefore(int index) => (uint)index < (uint)energy.Length ? energy[index] : index < 0 ? 0 : energy[^1];

    private static int Greatest(int from, int to, Func<int, double> value) => Enumerable.Range(from, to - from + 1).MaxBy(value);

    /// <summary>The top of the parabola through three values.</summary>
    private static double Summit(int at, Func<int, double> value) =>
        2 * value(at) - value(at - 1) - value(at + 1) is > 0 and var bend
        ? at + Math.Clamp((value(at + 1) - value(at - 1)) / (2 * bend), -0.5, 0.5)
        : at;

    /// <summary>
    /// The part of the trace, beyond its best straight line, that a curve starting at <paramref name="hinge"/> explains.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double HingeFit(int first, int last, double hinge)
    {
        double count = last - first + 1, middle = (first + last) / 2.0, spread = count * (count * count - 1) / 12;
        double x = 0, xt = 0, h = 0, ht = 0, hh = 0, hx = 0;
        for (int i = first; i <= last; i++)
        {
            double curve = i > hinge ? (i - hinge) * Math.Sqrt(i - hinge) : 0, t = i - middle, value = At(i);
            (x, xt) = (x + value, xt + value * t);
            (h, ht, hh, hx) = (h + curve, ht + curve * t, hh + curve * curve, hx + curve * value);
        }

        return (hx - h * x / count - ht * xt / spread) / Math.Sqrt(hh - h * h / count - ht * ht / spread);
    }

    /// <summary>A Gaussian average, which has no side lobes to run ahead of an onset.</summary>
    private static float[] Smoothed(float[] samples, double width)
    {
        int half = (int)(3 * width);
        float[] weights = [.. Enumerable.Range(-half, 2 * half + 1).Select(i => (float)Math.Exp(-0.5 * i * i / (width * width)))];
        TensorPrimitives.Divide(weights, weights.Sum(), weights);
        var padded = new float[samples.Length + 2 * half];
        Array.Fill(padded, samples[0], 0, half);
        Array.Fill(padded, samples[^1], half + samples.Length, half);
        samples.CopyTo(padded, half);

        var smooth = new float[samples.Length];
        for (int k = 0; k < weights.Length; k++)
            TensorPrimitives.MultiplyAdd(padded.AsSpan(k, smooth.Length), weights[k], smooth, smooth);
        return smooth;
    }
}
