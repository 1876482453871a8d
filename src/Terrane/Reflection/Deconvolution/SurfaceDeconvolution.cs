using System.Numerics;
using System.Numerics.Tensors;
using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.Reflection;

/// <summary>
/// Surface-consistent deconvolution (Levin, 1989). The logarithm of each trace's power spectrum is split into a mean and terms
/// for its source, receiver and offset, by Gauss-Seidel sweeps. Its filter is designed from all but the last, so that noise on
/// one trace, or ground roll at some offsets, does not turn the phase of its reflections.
/// </summary>
internal sealed class SurfaceDeconvolution
{
    private const int Sweeps = 4, OffsetClasses = 12;

    /// <summary>The part of a spectrum's peak beneath which it is not believed: a short gate leaks as much.</summary>
    private const double Floor = 1e-5;

    private readonly StationIndex stations;
    private readonly float[][] sources, receivers;
    private readonly float[] mean;
    private readonly double[][] cosines;

    /// <param name="line">The traces, in any order, with one sample interval.</param>
    /// <param name="stations">Of that line.</param>
    /// <param name="filter">Gives the gate and the length.</param>
    /// <param name="context">Workers.</param>
    public SurfaceDeconvolution(IReadOnlyList<Trace> line, StationIndex stations, PredictionFilter filter, RunContext context)
    {
        this.stations = stations;

        // The lag window halves the resolution, so twice the filter's lags are measured.
        int lags = (int)Math.Round(filter.Length / line[0].RequireInterval()) + 1, length = RealFft.LengthFor(4 * lags);
        var measure = filter with { Length = Math.Min(2 * filter.Length, line[0].End - line[0].Delay) };
        float[]?[] spectra = context.Map(line.Count, () => new RealFft(length), (k, fft) => LogSpectrum(measure, line[k], fft));
        int[] live = [.. Enumerable.Range(0, line.Count).Where(k => spectra[k] is not null)];
        int bins = length / 2 + 1;
        double farthest = Math.Max(stations.Traces.Max(trace => trace.Offset), 1e-9);
        float[][] Zeros(int count) => [.. Enumerable.Range(0, count).Select(_ => new float[bins])];
        float[][] whole = Zeros(1), offsets = Zeros(OffsetClasses + 1);
        (sources, receivers, mean) = (Zeros(stations.Sources.Count), Zeros(stations.Receivers.Count), whole[0]);
        Sweep(whole, _ => 0);
        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            Sweep(offsets, k => (int)(OffsetClasses * Math.Sqrt(stations.Traces[k].Offset / farthest)));
            Sweep(sources, k => stations.Traces[k].Source);
            Sweep(receivers, k => stations.Traces[k].Receiver);
        }

        cosines = [.. Enumerable.Range(0, lags).Select(lag => Enumerable.Range(0, bins)
            .Select(f => (f == 0 || f == bins - 1 ? 1 : 2) * double.CosPi(2.0 * f * lag / length)).ToArray())];

        // The spectra hold what is left, and each term takes the mean of its own traces' remainders.
        void Sweep(float[][] terms, Func<int, int> termOf)
        {
            foreach (var members in live.GroupBy(termOf))
            {
                var change = new float[bins];
                foreach (int k in members)
                    TensorPrimitives.Add(change, spectra[k], change);
                TensorPrimitives.Divide(change, members.Count(), change);
                TensorPrimitives.Add(terms[members.Key], change, terms[members.Key]);
                foreach (int k in members)
                    TensorPrimitives.Subtract(spectra[k], change, spectra[k]);
            }
        }
    }

    /// <summary>The autocorrelation of a trace's wavelet, from lag zero.</summary>
    public double[] Autocorrelation(Trace trace)
    {
        var (source, receiver) = (sources[stations.SourceOf(trace)], receivers[stations.ReceiverOf(trace)]);
        double[] power = [.. mean.Select((value, f) => Math.Exp(value + source[f] + receiver[f]))];
        return Array.ConvertAll(cosines, cosine => TensorPrimitives.Dot<double>(power, cosine));
    }

    /// <summary>Through Parzen's lag window, which keeps the spectrum positive.</summary>
    private static float[]? LogSpectrum(PredictionFilter measure, Trace trace, RealFft fft)
    {
        float[] lags = trace.IsLive ? measure.Autocorrelation(trace).Samples : [0];
        if (!(lags[0] > 0))
            return null;
        for (int k = 0; k < lags.Length; k++)
        {
            float u = (float)k / lags.Length;
            lags[k] *= k == 0 ? 0.5f : u < 0.5f ? 1 - 6 * u * u * (1 - u) : 2 * (1 - u) * (1 - u) * (1 - u);
        }

        Complex[] spectrum = fft.Forward(lags.AsSpan(0, Math.Min(lags.Length, fft.Length))).ToArray();
        double floor = Floor * spectrum.Max(bin => bin.Real);
        return Array.ConvertAll(spectrum, bin => (float)Math.Log(Math.Max(bin.Real, 0) + floor));
    }
}
