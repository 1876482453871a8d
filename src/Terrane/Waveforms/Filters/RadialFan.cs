using System.Numerics.Tensors;

namespace Terrane.Waveforms;

/// <summary>
/// A radial-trace fan filter (Henley, 2003). A radial trace is a shot gather read along a line x = v t through the source.
/// Waves that leave the source at about that speed, such as ground roll, are slow wiggles on it, while reflections and
/// back-scatter cross it and stay fast. So a low-pass of the radial traces inside a fan of speeds is the ground roll.
/// </summary>
internal sealed record RadialFan
{
    /// <summary>σ × the frequency at which a Gaussian of deviation σ is down by 3 dB.</summary>
    private const double GaussianWidth = 0.1325;

    /// <param name="slowest">The fan's slow edge, in m/s; zero for none.</param>
    /// <param name="fastest">Its fast edge, in m/s.</param>
    /// <exception cref="InputException">They are out of order.</exception>
    public RadialFan(double slowest, double fastest)
    {
        (Slowest, Fastest) = (slowest, fastest);
        if (!(slowest >= 0 && fastest > slowest))
            throw new InputException("The fan's velocities are not in rising order.", "Give them as in 80m/s,400m/s.");
    }

    public double Slowest { get; }

    public double Fastest { get; }

    /// <summary>
    /// The low-pass corner on the radial traces, in Hz. Unless set, it is half the gather's dominant frequency.
    /// </summary>
    public double? CutOff { get; init; }

    /// <summary>
    /// What lies in the fan and follows it. Traces need offsets; the two sides of a split spread are filtered apart.
    /// </summary>
    public Trace[] Keep(IReadOnlyList<Trace> traces)
    {
        List<Trace> live = [.. traces.Where(trace => trace.IsLive && trace.Offset is not null)];
        if (live.Count == 0)
            return [.. traces.Select(trace => trace.Edited(samples => Array.Clear(samples)))];

        double dominant = Spectra.Average(live.ConvertAll(trace => trace.Normalised())).PeakFrequency;
        double width = GaussianWidth / (CutOff ?? dominant / 2);
        var sides = live.Select(trace => (Trace: trace, Level: Level(trace)))
            .ToLookup(entry => Math.Sign(entry.Trace.Offset!.Value));
        return [.. traces.Select(trace => trace.IsLive && trace.Offset is { } offset
            ? Window(Smooth(trace, sides[Math.Sign(offset)], width), Math.Abs(offset), 1 / dominant)
            : trace.Edited(samples => Array.Clear(samples)))];
    }

    /// <summary>The traces less what <see cref="Keep"/> gives.</summary>
    public Trace[] Remove(IReadOnlyList<Trace> traces) =>
        [.. traces.Zip(
            Keep(traces), (trace, kept) => trace.Edited(samples => TensorPrimitives.Subtract(samples, kept.Samples, samples)))];

    private static double Level(Trace trace) => trace.Peak() * (double)TensorPrimitives.Norm(trace.Normalised().Samples);

    /// <summary>
    /// The radial trace through (x, t) meets the trace at xᵢ at the time t xᵢ / x. Averaging those samples with Gaussian
    /// weights in time is the low-pass, done with no resampling to a radial grid and back, so nothing aliases between traces.
    /// </summary>
    private static Trace Smooth(Trace trace, IEnumerable<(Trace Trace, double Level)> side, double width)
    {
        const double Reach = 3.5;
        double[] sum = new double[trace.Length], weights = new double[trace.Length];
        double level = Level(trace);
        foreach (var (other, otherLevel) in side)
        {
            double stretch = trace.Offset == 0 ? 1 : other.Offset!.Value / trace.Offset!.Value, gain = level / otherLevel;
            for (int i = Math.Max(0, (int)Math.Ceiling(trace.IndexOf(0))); i < sum.Length; i++)
            {
                double time = trace.TimeOf(i), apart = Math.Abs(time * (stretch - 1)) / width, at = other.IndexOf(time * stretch);
                if (apart > Reach || at > other.Length - 1 + 1e-6)
                    break;
                if (at < -1e-6)
                    continue;

                int before = Math.Min((int)at, other.Length - 2);
                double weight = Math.Exp(-0.5 * apart * apart);
                sum[i] += weight * gain * double.Lerp(other.Samples[before], other.Samples[before + 1], at - before);
                weights[i] += weight;
            }
        }

        return trace with { Samples = [.. sum.Select((value, i) => weights[i] > 0 ? (float)(value / weights[i]) : 0)] };
    }

    /// <summary>
    /// A wavelet that starts on the slow edge lasts a period or two beyond it, so that edge is eased by as much.
    /// </summary>
    private Trace Window(Trace trace, double distance, double period)
    {
        trace = trace.MuteTop(distance / Fastest - period / 2, period / 2);
        return Slowest > 0 ? trace.MuteBottom(distance / Slowest + 2 * period, period) : trace;
    }
}
