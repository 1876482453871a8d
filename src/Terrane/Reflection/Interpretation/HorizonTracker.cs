using System.Numerics.Tensors;

namespace Terrane.Reflection;

/// <summary>
/// Follows a peak or trough from trace to trace for as long as it looks like its own recent wavelet. Where it breaks off, a
/// longer
/// piece of the section is matched beyond the break, as an interpreter correlates across a fault. Times are in samples.
/// </summary>
/// <param name="section">A stacked line.</param>
/// <param name="period">Of its wavelet.</param>
/// <param name="reach">The traces in half a wavelength, over which an edge is blurred.</param>
/// <param name="faults">Those that a person has drawn.</param>
internal sealed class HorizonTracker(Section section, double period, int reach, IReadOnlyList<FaultLine> faults)
{
    /// <summary>A pick that is weaker than this part of those before it is not on the horizon.</summary>
    private const double Fading = 0.45;

    /// <summary>What a match loses for each period of throw, so that of two equal ones the nearer wins.</summary>
    private const double ThrowPenalty = 0.04;

    /// <summary>The periods on each side of a pick that make up its wavelet.</summary>
    private const double Short = 1.25;

    public double LeastCorrelation { get; init; } = 0.6;

    public double LargestThrow { get; init; }

    /// <summary>The nearest peak (sign 1) or trough (−1) within a distance; NaN if there is none.</summary>
    public double Snap(int index, double sample, int sign, double within)
    {
        float[] x = section.Traces[index].Samples;
        double best = double.NaN;
        for (int i = (int)Math.Max(1, sample - within); i <= Math.Min(x.Length - 2, sample + within + 1); i++)
        {
            if (!(sign * x[i] > 0 && sign * x[i] >= sign * x[i - 1] && sign * x[i] > sign * x[i + 1]))
                continue;
            double found = i + Peak.Offset(x[i - 1], x[i], x[i + 1]);
            if (Math.Abs(found - sample) <= within && !(Math.Abs(best - sample) < Math.Abs(found - sample)))
                best = found;
        }

        return best;
    }

    public float ValueAt(int index, double sample) => section.Traces[index].Samples.Between(sample);

    /// <summary>The horizon on every trace from a seed to another trace; NaN elsewhere, and where it was lost.</summary>
    public double[] Track(int seed, double sample, int sign, int limit)
    {
        var picks = new double[section.Count];
        Array.Fill(picks, double.NaN);
        picks[seed] = sample;
        int step = limit >= seed ? 1 : -1;
        for (int start = seed, last; (last = Follow(picks, start, sign, limit)) != limit;)
        {
            if (Match(picks, last, step, sign, limit) is not var (index, found))
                break;
            (picks[index], start) = (found, index);
            Follow(picks, index, sign, last + step);
        }

        return picks;
    }

    /// <summary>
    /// Whether the reflectors about a horizon step as it does. If they run straight on, the horizon has only changed its shape or
    /// slipped a cycle, and there is no fault.
    /// </summary>
    public bool Confirms(HorizonCut cut, double[] picks)
    {
        const double Periods = 5, Margin = 0.15;
        float[] Side(int edge, int step, double shift)
        {
            var sum = new float[Window(edge, 0, Periods).Length];
            foreach (int k in Enumerable.Range(reach, 3 * reach).Select(k => edge + step * k)
                .Where(k => k >= 0 && k < picks.Length))
                TensorPrimitives.Add(sum, Window(k, picks[k] + shift, Periods), sum);
            return sum;
        }

        float[] near = Side(cut.Left, -1, 0);
        return Correlation(near, Side(cut.Right, 1, 0)) > Math.Max(
            LeastCorrelation, Correlation(near, Side(cut.Right, 1, -cut.Step)) + Margin);
    }

    private static float Correlation(float[] a, float[] b) =>
        TensorPrimitives.CosineSimilarity(a, b) is var c && float.IsFinite(c) ? c : 0;

    /// <summary>
    /// Picks onward from a trace that has a pick, stepping over a bad trace or two. Returns the last that it picked.
    /// </summary>
    private int Follow(double[] picks, int start, int sign, int limit)
    {
        int step = Math.Sign(limit - start), last = start;
        float[] wavelet = Window(start, picks[start], Short);
        double dip = 0, strength = Math.Abs(ValueAt(start, picks[start]));
        for (int index = start + step; last != limit && index != limit + step && Math.Abs(index - last) <= 3; index += step)
        {
            if (faults.Any(fault => fault.Separates(last, index, picks[last], period)))
                break;
            int traces = Math.Abs(index - last);
            double found = Pick(index, picks[last] + dip * traces, sign, wavelet, strength),
                height = Math.Abs(ValueAt(index, found));
            if (double.IsNaN(found))
                continue;

            // The memory is some wavelengths long, so that the wavelet cannot drift off along the tail of a diffraction.
            float rate = 1f / Math.Min(4 * reach, Math.Abs(index - start) + 1);
            float[] here = Window(index, found, Short);
            for (int i = 0; i < wavelet.Length; i++)
                wavelet[i] = float.Lerp(wavelet[i], here[i], rate);
            (dip, strength) = (double.Lerp(dip, (found - picks[last]) / traces, rate), double.Lerp(strength, height, rate));
            (picks[index], last) = (found, index);
        }

        return last;
    }

    /// <summary>
    /// The horizon on one trace, or NaN. Where its peak has merged with the next, the wavelet's shape alone places it.
    /// </summary>
    private double Pick(int index, double expected, int sign, float[] wavelet, double strength)
    {
        bool Fits(double sample, double least) =>
            sign * ValueAt(index, sample) > Fading * strength && Correlation(wavelet, Window(index, sample, Short)) >= least;
        double peak = Snap(index, expected, sign, 0.3 * period);
        if (Fits(peak, LeastCorrelation))
            return peak;
        double best = Enumerable.Range(-4, 9).Select(k => expected + k * period / 32)
            .MaxBy(sample => Correlation(wavelet, Window(index, sample, Short)));
        return Fits(best, (1 + LeastCorrelation) / 2) ? best : double.NaN;
    }

    /// <summary>The first trace beyond a break at which the horizon is about as clear as it is anywhere near.</summary>
    private (int Index, double Sample)? Match(double[] picks, int last, int step, int sign, int limit)
    {
        const double Periods = 3;
        int[] behind = [.. Enumerable.Range(0, 6 * reach).Select(k => last - step * k)
            .Where(k => k >= 0 && k < picks.Length && Math.Abs(picks[k] - picks[last]) < 2 * period)];
        behind = behind[Math.Min(reach, behind.Length - 1)..];
        var trend = Trend.Through(behind, picks);
        var pattern = Window(behind[0], picks[behind[0]], Periods);
        foreach (int k in behind[1..])
            TensorPrimitives.Add(pattern, Window(k, picks[k], Periods), pattern);
        double strength = behind.Average(k => Math.Abs(ValueAt(k, picks[k])));

        List<(int Index, double Sample, double Score)> matches = [];
        for (int k = 1; k <= Math.Min(10 * reach, Math.Abs(limit - last)); k++)
        {
            int index = last + step * k;
            double expected = trend.At(last) + trend.Slope * step * Math.Min(k, behind.Length);
            for (double near = expected - LargestThrow; near <= expected + LargestThrow; near += period / 4)
            {
                double found = Snap(index, near, sign, period / 8), ratio = Math.Abs(ValueAt(index, found)) / strength;
                if (ratio > 0)
                {
                    double likeness = Correlation(pattern, Window(index, found, Periods)) * Math.Pow(
                        Math.Min(ratio, 1 / ratio), 0.25);
                    matches.Add((index, found, likeness - ThrowPenalty * Math.Abs(found - expected) / period));
                }
            }
        }

        double best = matches.Select(match => match.Score).DefaultIfEmpty().Max();
        return best >= 0.9 * LeastCorrelation && matches.First(match => match.Score >= 0.92 * best) is var first
            ? (first.Index, first.Sample)
            : null;
    }

    /// <summary>The trace about a sample, tapered to nothing this many periods away.</summary>
    private float[] Window(int index, double sample, double periods)
    {
        int half = Math.Max(2, (int)(periods * period));
        var window = new float[2 * half + 1];
        for (int i = -half; i <= half; i++)
            window[i + half] = ValueAt(index, sample + i) * (1 - (float)(i * i) / ((half + 1) * (half + 1)));
        return window;
    }
}
