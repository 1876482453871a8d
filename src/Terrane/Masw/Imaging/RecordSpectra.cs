using System.Numerics;
using System.Numerics.Tensors;
using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.Masw;

/// <summary>
/// A record's spectra, weighted so that steering them along a plane wave gives its coherence, from 0 to 1. The three image
/// methods differ in those weights alone.
/// </summary>
/// <remarks>
/// Phase shift keeps only each spectrum's phase (Park, Miller and Xia, 1998). The slant stack sums balanced traces along
/// t = τ + x / c and transforms τ (McMechan and Yedlin, 1981), which by the shift theorem is the same sum with amplitudes kept.
/// The f-k spectrum is that sum again, read at k = f / c, with the usual taper over offset against leakage.
/// </remarks>
internal sealed class RecordSpectra
{
    /// <summary>The frequencies are 40 to 80 to the dominant one, and so reach at least twelve times it.</summary>
    private const int MostFrequencies = 1000, StepsToDominant = 40;

    /// <summary>
    /// No ground carries a surface wave faster than this, in m/s. With the receiver spacing, it bounds the band.
    /// </summary>
    private const double FastestWave = 4000;

    private readonly float[] weights, offsets;

    public RecordSpectra(SpreadRecord record, ImageMethod method, double? minFrequency = null, double? maxFrequency = null)
    {
        Record = record;
        var traces = record.Traces;
        double interval = traces[0].Interval, middle = (record.Offsets[0] + record.Offsets[^1]) / 2;
        int padded = record.DominantFrequency > 0
            ? (int)Math.Min(StepsToDominant / (record.DominantFrequency * interval), 1 << 18) : 0;
        var fft = new RealFft(Math.Max(padded, traces.Max(trace => trace.Length)));
        double spacing = fft.Spacing(interval), top = Math.Min(maxFrequency ?? FastestWave / record.Spacing, 0.45 / interval);
        int first = (int)Math.Clamp(Math.Ceiling((minFrequency ?? 0) / spacing), 2, fft.Bins), last = (int)(top / spacing);
        int stride = record.DominantFrequency > 0
            ? Math.Max(1, (int)(record.DominantFrequency / (StepsToDominant * spacing))) : 1;
        int[] bins = [.. Enumerable.Range(0, MostFrequencies).Select(i => first + i * stride).TakeWhile(bin => bin <= last)];

        Frequencies = [.. bins.Select(bin => bin * spacing)];
        Independence = Math.Min(1, stride * spacing * traces.Average(trace => trace.Length) * interval);
        offsets = [.. record.Offsets.Select(offset => (float)(offset - middle))];
        weights = new float[2 * bins.Length * traces.Count];
        for (int j = 0; j < traces.Count && bins.Length > 0; j++)
            Store(j, Spectrum(fft, traces[j], bins), method);
        for (int i = 0; i < bins.Length; i++)
            Normalise(weights.AsSpan(2 * i * traces.Count, 2 * traces.Count));
    }

    public SpreadRecord Record { get; }

    /// <summary>Evenly spaced, in Hz.</summary>
    public double[] Frequencies { get; }

    /// <summary>How much of an independent measurement one frequency is, given that the traces are padded.</summary>
    public double Independence { get; }

    /// <summary>Of a record as it was cut, once it has been conditioned.</summary>
    public static RecordSpectra Of(SpreadRecord record, MaswSettings settings) =>
        new(Conditioning.Apply(record, settings), settings.Image, settings.MinFrequency, settings.MaxFrequency);

    /// <summary>The coherence at one of the frequencies along plane waves of these wavenumbers, in cycles per m.</summary>
    public void Coherence(int frequency, ReadOnlySpan<float> wavenumbers, Span<float> coherence) =>
        Beamformer.Steer(weights.AsSpan(2 * frequency * offsets.Length, 2 * offsets.Length), offsets, wavenumbers, coherence);

    /// <summary>The same over some of the traces, as a fraction of all that the whole record could give.</summary>
    public void Coherence(int frequency, Range traces, ReadOnlySpan<float> wavenumbers, Span<float> coherence)
    {
        var (first, count) = traces.GetOffsetAndLength(offsets.Length);
        var part = weights.AsSpan(2 * (frequency * offsets.Length + first), 2 * count);
        Beamformer.Steer(part, offsets.AsSpan(traces), wavenumbers, coherence);
    }

    private static void Normalise(Span<float> row)
    {
        float sum = 0;
        for (int j = 0; j < row.Length; j += 2)
            sum += MathF.Sqrt(row[j] * row[j] + row[j + 1] * row[j + 1]);
        TensorPrimitives.Multiply(row, float.IsNormal(sum) ? 1 / sum : 0, row);
    }

    private Complex[] Spectrum(RealFft fft, Trace trace, int[] bins)
    {
        var values = new Complex[bins.Length];
        var spectrum = fft.Forward(trace.Samples);

        // Each trace starts at its own time, which is a phase that grows by the same turn from one frequency to the next.
        double lag = -Math.Tau * trace.Delay, step = bins.Length > 1 ? Frequencies[1] - Frequencies[0] : 0;
        Complex shift = Complex.FromPolarCoordinates(1, lag * Frequencies[0]), turn = Complex.FromPolarCoordinates(1, lag * step);
        for (int i = 0; i < bins.Length; i++, shift *= turn)
            values[i] = spectrum[bins[i]] * shift;
        return values;
    }

    private void Store(int trace, Complex[] values, ImageMethod method)
    {
        static double Power(Complex value) => value.Real * value.Real + value.Imaginary * value.Imaginary;
        double energy = values.Sum(Power), taper = method == ImageMethod.Fk ? Taper(trace) : 1;
        for (int i = 0; i < values.Length; i++)
        {
            double power = method == ImageMethod.PhaseShift ? Power(values[i]) : energy;
            var value = power > 0 ? values[i] * (taper / Math.Sqrt(power)) : 0;
            int at = 2 * (i * offsets.Length + trace);
            (weights[at], weights[at + 1]) = ((float)value.Real, (float)value.Imaginary);
        }
    }

    /// <summary>A sine-squared ramp over the outer quarter of the spread at each end.</summary>
    private double Taper(int index)
    {
        double half = Record.Length / 2 + Record.Spacing, inside = Math.Min(1, 2 * (1 - Math.Abs(offsets[index]) / half));
        return 0.5 - 0.5 * double.CosPi(inside);
    }
}
