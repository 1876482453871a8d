using System.Numerics;
using Terrane.Numerics;

namespace Terrane.Synthetics;

/// <summary>
/// The clock of a simulation, and the transforms that take out its error. Leapfrog steps make a wave of frequency ω′ behave
/// exactly as one of ω = (2/Δt) sin(ω′Δt/2) should, so warping the source's spectrum one way and the records' the other leaves
/// no dispersion in time (Koene and others, 2018).
/// </summary>
internal sealed class TimeSteps
{
    /// <summary>Periods that are run past the end of the record, and faded out, so that the end does not ring.</summary>
    private const double Overrun = 2.5, Fade = 1.5;

    /// <summary>Padding of the recorded series, which lets a cubic interpolate its spectrum.</summary>
    private const int Oversampling = 6;

    private readonly Survey survey;
    private readonly (int Bin, Complex[] Weights)[] warp;

    /// <param name="survey">Gives the wavelet and the samples wanted.</param>
    /// <param name="stable">The longest stable step, s.</param>
    public TimeSteps(Survey survey, double stable)
    {
        this.survey = survey;
        var wavelet = survey.Wavelet;
        Step = Math.Min(stable, 0.2 / wavelet.Highest);
        Start = -wavelet.Lead;
        Stride = Math.Max(1, (int)(0.4 / (Numerical(wavelet.Highest) * Step)));
        double steps = (survey.Duration + Overrun / wavelet.Frequency - Start) / Step;
        Count = steps < 1e7
            ? (int)Math.Ceiling(steps / Stride) * Stride
            : throw new InputException(
                "The record would take over ten million time steps.", "Check its duration and the velocities.");

        double spacing = 1 / (OutputLength * survey.Interval), highest = Math.Min(wavelet.Highest, 0.5 / survey.Interval);
        warp = [.. Enumerable.Range(0, (int)(highest / spacing)).Select(k => WarpOf(k * spacing))];
    }

    /// <summary>In seconds.</summary>
    public double Step { get; }

    /// <summary>The time before the first step, which is negative.</summary>
    public double Start { get; }

    public int Count { get; }

    /// <summary>The steps from one recorded value to the next. Value r is taken after step r × Stride − 1.</summary>
    public int Stride { get; }

    public int Recorded => Count / Stride + 1;

    private int InputLength => RealFft.LengthFor(Oversampling * Recorded);

    private int OutputLength => RealFft.LengthFor((int)(1.25 * Count * Step / survey.Interval));

    /// <summary>
    /// The rate at which volume is injected during each step, for a source in this material. It is shaped by √(8πiω/v)/(iωρ), so
    /// that far from the source the pressure is w(t − r/v)/√r, with no turn of phase from the model being two-dimensional.
    /// </summary>
    public float[] Source(Material material)
    {
        var fft = new RealFft(2 * Count);
        var spectrum = new Complex[fft.Bins];
        for (int k = 1; k < spectrum.Length; k++)
        {
            double numerical = k * fft.Spacing(Step), frequency = double.SinPi(numerical * Step) / (Math.PI * Step);
            if (frequency > survey.Wavelet.Highest)
                break;
            spectrum[k] = survey.Wavelet.SpectrumAt(frequency) * Complex.FromPolarCoordinates(
                Math.Sqrt(4 / (frequency * material.Velocity)) / (material.Density * Step),
                2 * Math.PI * numerical * (Start + Step / 2) - Math.PI / 4);
        }

        var rates = new float[Count];
        fft.Inverse(spectrum, rates);
        return rates;
    }

    /// <summary>The survey's traces from the values that were recorded, which are faded in place.</summary>
    public float[][] Traces(IEnumerable<float[]> records)
    {
        RealFft input = new(InputLength), output = new(OutputLength);
        var spectrum = new Complex[output.Bins];
        int fade = (int)Math.Min(Recorded, Fade / (survey.Wavelet.Frequency * Stride * Step));
        return [.. records.Select(record =>
        {
            for (int i = 0; i < fade; i++)
                record[^(i + 1)] *= (float)(0.5 - 0.5 * double.CosPi((double)i / fade));
            var bins = input.Forward(record);
            for (int k = 1; k < warp.Length; k++)
            {
                var (bin, weights) = warp[k];
                spectrum[k] = bins[bin] * weights[0] + bins[bin + 1] * weights[1] + bins[bin + 2] * weights[2]
                    + bins[bin + 3] * weights[3];
            }

            var samples = new float[survey.Samples];
            output.Inverse(spectrum, samples);
            return samples;
        })];
    }

    private double Numerical(double frequency) => double.AsinPi(Math.PI * frequency * Step) / Step;

    /// <summary>
    /// Lagrange weights of four bins, each turned so that what is interpolated is centred in time and so smooth.
    /// </summary>
    private (int, Complex[]) WarpOf(double frequency)
    {
        double numerical = Numerical(frequency), place = numerical * InputLength * Stride * Step, nyquist = 0.5 / survey.Interval;
        double kept = 0.5 - 0.5 * double.CosPi(Math.Min(1, (nyquist - frequency) / (0.1 * nyquist)));
        int first = Math.Max(0, (int)place - 1);
        return (first, [.. Enumerable.Range(first, 4).Select(bin => Complex.FromPolarCoordinates(
            Enumerable.Range(first, 4).Where(other => other != bin)
                .Aggregate(kept * Stride * Step / survey.Interval, (product, other) => product * (place - other) / (bin - other)),
            Math.PI * Recorded * (bin - place) / InputLength - 2 * Math.PI * numerical * Start))]);
    }
}
