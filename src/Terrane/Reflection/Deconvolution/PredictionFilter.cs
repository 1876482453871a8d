using System.Runtime.CompilerServices;
using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.Reflection;

/// <summary>
/// Wiener prediction-error filtering (Peacock and Treitel, 1969): y(t) = x(t) − Σ f(j) x(t − lag − j), where f solves the
/// normal equations of each trace's own autocorrelation. A lag of one sample is spiking deconvolution. Times are in seconds.
/// </summary>
/// <param name="Length">The longest lag of the operator.</param>
internal sealed unsafe record PredictionFilter(double Length)
{
    /// <summary>The shortest lag: what comes sooner after an arrival is kept. Zero means one sample.</summary>
    public double Lag { get; init; }

    /// <summary>The fraction by which the zero lag is raised, which keeps the filter from boosting empty frequencies.</summary>
    public double Prewhitening { get; init; } = 0.001;

    /// <summary>The start of the design gate at zero offset.</summary>
    public double GateStart { get; init; } = double.NegativeInfinity;

    public double GateEnd { get; init; } = double.PositiveInfinity;

    /// <summary>The gate starts later by offset over this, in m/s, so as to follow the first breaks.</summary>
    public double GateVelocity { get; init; } = double.PositiveInfinity;

    /// <summary>The length of a sine-squared ramp inside each end of the gate.</summary>
    public double Taper { get; init; }

    /// <summary>Gives the autocorrelation from which a trace's filter is designed, in place of the trace's own.</summary>
    public Func<Trace, double[]>? Wavelet { get; init; }

    /// <summary>Deconvolves traces. One whose gate is empty, or that is not finite, comes back as it is.</summary>
    public Trace[] Apply(IEnumerable<Trace> traces, int bits = 0) =>
    [
        .. Gather.Runs(traces, trace => trace.Interval).SelectMany(run => (bits == 0 ? Simd.WidestBits : bits) switch
        {
            512 => Apply<Lanes512<float>, Lanes512<double>>(run),
            256 => Apply<Lanes256<float>, Lanes256<double>>(run),
            _ => Apply<Lanes128<float>, Lanes128<double>>(run),
        }),
    ];

    /// <summary>The autocorrelation of the gate from lag zero to <see cref="Length"/>, scaled to one at lag zero.</summary>
    public Trace Autocorrelation(Trace trace)
    {
        var lags = new double[LastLag(trace) + 1];
        Autocorrelate<Lanes256<float>>(trace, lags);
        return trace with { Samples = Array.ConvertAll(lags, lag => lags[0] > 0 ? (float)(lag / lags[0]) : 0), Delay = 0 };
    }

    private int LastLag(Trace trace) => Length <= trace.Length * trace.RequireInterval()
        ? Math.Max(1, (int)Math.Round(Length / trace.Interval))
        : throw new InputException("The operator is longer than the traces.", "Shorten it, and check its unit, as in 80ms.");

    private Trace[] Apply<TV, TD>(List<Trace> traces)
        where TV : unmanaged, ILanes<TV, float>
        where TD : unmanaged, ILanes<TD, double>
    {
        int last = LastLag(traces.MaxBy(trace => trace.Length)!);
        int first = (int)Math.Clamp(Math.Round(Lag / traces[0].Interval), 1, last), count = last - first + 1;
        TD[] correlations = new TD[last + 1], solutions = new TD[count], work = new TD[count];
        var (lags, filter, results) = (new double[last + 1], new float[count], new Trace[traces.Count]);
        for (int batch = 0; batch < traces.Count; batch += TD.Count)
        {
            int lanes = Math.Min(TD.Count, traces.Count - batch);
            for (int lane = 0; lane < lanes; lane++)
            {
                if (Wavelet is null)
                    Autocorrelate<TV>(traces[batch + lane], lags);
                else
                    Wavelet(traces[batch + lane]).AsSpan(0, lags.Length).CopyTo(lags);
                lags[0] = lags[0] > 0 ? lags[0] * (1 + Prewhitening) : 1;
                for (int k = 0; k <= last; k++)
                    LaneMath.Lane(ref correlations[k], lane) = lags[k];
            }

            Levinson<TD>(correlations, correlations.AsSpan(first), solutions, work);
            for (int lane = 0; lane < lanes; lane++)
            {
                for (int k = 0; k < count; k++)
                    filter[k] = -(float)LaneMath.Lane(ref solutions[k], lane);
                var trace = traces[batch + lane];
                results[batch + lane] = float.IsFinite(Series.Peak(filter))
                    ? trace with { Samples = Subtract<TV>(trace.Samples, filter, first) }
                    : trace;
            }
        }

        return results;
    }

    /// <summary>Solves a symmetric Toeplitz system in each lane (Levinson, 1947).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Levinson<TD>(ReadOnlySpan<TD> row, ReadOnlySpan<TD> right, Span<TD> solution, Span<TD> spiking)
        where TD : unmanaged, ILanes<TD, double>
    {
        var power = row[0];
        (spiking[0], solution[0]) = (TD.Broadcast(1), right[0] / power);
        for (int order = 1; order < solution.Length; order++)
        {
            TD leak = default, reached = default;
            for (int i = 0; i < order; i++)
            {
                leak = TD.MultiplyAdd(spiking[i], row[order - i], leak);
                reached = TD.MultiplyAdd(solution[i], row[order - i], reached);
            }

            var reflection = -leak / power;
            power = TD.MultiplyAdd(reflection, leak, power);
            spiking[order] = solution[order] = default;
            for (int i = 0, j = order; i <= j; i++, j--)
            {
                TD low = spiking[i], high = spiking[j];
                spiking[i] = TD.MultiplyAdd(reflection, high, low);
                spiking[j] = TD.MultiplyAdd(reflection, low, high);
            }

            var step = (right[order] - reached) / power;
            for (int i = 0; i <= order; i++)
                solution[i] = TD.MultiplyAdd(step, spiking[order - i], solution[i]);
        }
    }

    /// <summary>The gate is scaled to a peak of one, so that no square overflows or vanishes.</summary>
    private void Autocorrelate<TV>(Trace trace, Span<double> lags)
        where TV : unmanaged, ILanes<TV, float>
    {
        double start = GateStart + Math.Abs(trace.Offset ?? 0) / GateVelocity;
        int from = (int)Math.Clamp(Math.Round(trace.IndexOf(start)), 0, trace.Length);
        int count = (int)Math.Clamp(Math.Round(trace.IndexOf(GateEnd)) + 1, from, trace.Length) - from;
        float peak = Series.Peak(trace.Samples.AsSpan(from, count));
        lags.Clear();
        if (!float.IsNormal(peak))
            return;

        float* gate = BetweenZeros(count, 0);
        Series.Scale(trace.Samples.AsSpan(from, count), 1 / peak, new(gate, count));
        Shaping.TaperEnds(new(gate, count), Math.Min(0.5, Taper / trace.Interval / count), power: 2);
        LagProducts.Autocorrelate<TV>(gate, count, lags);
    }

    /// <summary>The samples plus their convolution with a filter that starts at a lag.</summary>
    private static float[] Subtract<TV>(float[] samples, float[] filter, int lag)
        where TV : unmanaged, ILanes<TV, float>
    {
        float* x = BetweenZeros(samples.Length, lag + filter.Length);
        samples.CopyTo(new Span<float>(x, samples.Length));
        LagProducts.AddConvolution<TV>(x, samples.Length, filter, lag);
        return Shaping.CopyOf(new(x, samples.Length));
    }

    /// <summary>Room for a series, with zeros before it as far back as a filter reaches.</summary>
    private static float* BetweenZeros(int count, int longestLag)
    {
        int lead = (longestLag + LagProducts.Margin) / 16 * 16;
        float* x = LaneScratch.Take(lead + count + LagProducts.Margin) + lead;
        new Span<float>(x - lead, lead).Clear();
        new Span<float>(x + count, LagProducts.Margin).Clear();
        return x;
    }
}
