using System.Numerics;
using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.SurfaceWaves;

/// <summary>A maximum of one filter's envelope.</summary>
/// <param name="Filter">The filter's place in its bank.</param>
/// <param name="Time">The group time, in s.</param>
/// <param name="Period">The instantaneous period 2π / (dφ/dt) there, in s.</param>
/// <param name="Strength">Its height over that of the filter's highest maximum.</param>
/// <param name="Rival">The height of the filter's highest other maximum over its own.</param>
/// <param name="Snr">Its height over the RMS of the noise.</param>
internal sealed record GroupArrival(int Filter, double Time, double Period, double Strength, double Rival, double Snr);

/// <summary>
/// The narrow Gaussian filters exp(−α (ω/ω₀ − 1)²) of frequency-time analysis (Dziewonski, Bloch and Landisman, 1969; Levshin
/// and others, 1972), for one record. Each gives an analytic signal, whose envelope peaks at the group time.
/// </summary>
internal sealed class FilterBank
{
    /// <summary>The difference in ln period between neighbouring filters.</summary>
    public const double Step = 0.035;

    /// <summary>The median envelope of Gaussian noise over its RMS: √(2 ln 2).</summary>
    private const double MedianEnvelope = 1.177;

    private const int NoiseSamples = 200;

    private readonly Trace trace;
    private readonly ComplexFft fft;
    private readonly Complex[] signal;
    private readonly int first, last;

    public FilterBank(WaveTrain train, MeasureSettings settings)
    {
        trace = train.Trace;
        Alpha = settings.AlphaAt(train.Distance);
        var (shortest, longest) = settings.PeriodRange(train.Distance, trace.Interval);
        int count = longest > shortest ? (int)(Math.Log(longest / shortest) / Step) + 1 : 0;
        Periods = [.. Enumerable.Range(0, count).Select(i => shortest * Math.Exp(i * Step))];

        (first, last) = train.Window(settings);

        // The padding keeps the longest filter's ringing from wrapping round.
        fft = new(trace.Length + (int)Math.Min(3 * Duration(longest) / trace.Interval, 3.0 * trace.Length));
        signal = new Complex[fft.Length];
        Spectrum = new Complex[fft.Length];
        for (int i = 0; i < trace.Length; i++)
            Spectrum[i] = trace.Samples[i];
        fft.Forward(Spectrum);
    }

    public double Alpha { get; }

    /// <summary>The centre of each filter in s, rising.</summary>
    public double[] Periods { get; }

    /// <summary>Of the record, with time counted from its first sample.</summary>
    public Complex[] Spectrum { get; }

    /// <summary>The standard deviation in time of a filter's impulse response, √(2α) / ω₀.</summary>
    public double Duration(double period) => Math.Sqrt(2 * Alpha) * period / Math.Tau;

    /// <summary>The maxima of one filter's envelope within the window of velocities.</summary>
    public List<GroupArrival> Arrivals(Complex[] spectrum, int filter)
    {
        Apply(spectrum, filter);
        List<(double Time, double Period, double Height)> peaks = [];
        for (int i = first; i <= last; i++)
        {
            double before = Power(i - 1), here = Power(i), after = Power(i + 1);
            if (!(here > before && here >= after && before > 0 && after > 0))
                continue;

            // A Gaussian envelope is a parabola in its logarithm.
            double rise = Math.Log(here / before), fall = Math.Log(here / after), shift = (rise - fall) / (2 * (rise + fall));
            double turn = double.Lerp(Turn(i - 1), Turn(i), 0.5 + shift);
            if (turn > 0)
                peaks.Add((trace.TimeOf(i + shift), Math.Tau * trace.Interval / turn, Math.Sqrt(here)));
        }

        if (peaks.Count == 0)
            return [];
        peaks.Sort((a, b) => b.Height.CompareTo(a.Height));
        double noise = Noise(peaks[0].Time, Periods[filter]), second = peaks.Count > 1 ? peaks[1].Height : 0;
        return [.. peaks.Take(8).Select((peak, rank) => new GroupArrival(
            filter, peak.Time, peak.Period, peak.Height / peaks[0].Height, (rank == 0 ? second : peaks[0].Height) / peak.Height,
            peak.Height / noise))];
    }

    /// <summary>One filter's envelope at these times over its greatest value among them; NaN outside the record.</summary>
    public double[] Envelope(Complex[] spectrum, int filter, IEnumerable<double> times)
    {
        Apply(spectrum, filter);
        double[] envelope = [.. times.Select(trace.IndexOf).Select(at => at >= 0 && at < trace.Length - 1
            ? Math.Sqrt(double.Lerp(Power((int)at), Power((int)at + 1), at % 1)) : double.NaN)];
        double peak = envelope.Where(double.IsFinite).DefaultIfEmpty(1).Max();
        return Array.ConvertAll(envelope, value => value / peak);
    }

    private double Power(int i) => signal[i].Real * signal[i].Real + signal[i].Imaginary * signal[i].Imaginary;

    private double Turn(int i) => (signal[i + 1] * Complex.Conjugate(signal[i])).Phase;

    private void Apply(Complex[] spectrum, int filter)
    {
        double centre = fft.Length * trace.Interval / Periods[filter], reach = centre * Math.Sqrt(16 / Alpha);
        Array.Clear(signal);
        for (int k = (int)Math.Max(1, centre - reach); k <= Math.Min(fft.Length / 2, centre + reach); k++)
            signal[k] = spectrum[k] * Math.Exp(-Alpha * (k / centre - 1) * (k / centre - 1));
        fft.Inverse(signal);
    }

    /// <summary>From the median envelope away from the arrival, which other arrivals hardly raise.</summary>
    private double Noise(double arrival, double period)
    {
        int stride = Math.Max(1, trace.Length / NoiseSamples);
        var samples = Enumerable.Range(0, trace.Length / stride).Select(i => i * stride).ToList();
        var away = samples.FindAll(i => Math.Abs(trace.TimeOf(i) - arrival) > 2.5 * Duration(period));
        return Math.Sqrt(Statistics.Median((away.Count > samples.Count / 5 ? away : samples).Select(Power))) / MedianEnvelope;
    }
}
