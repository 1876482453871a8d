using System.Collections.Concurrent;
using System.Numerics;
using Terrane.Numerics;

namespace Terrane.Waveforms;

/// <summary>A filter given by its response in frequency, applied to many traces at once. Threads may share one.</summary>
/// <param name="response">The gain at a frequency in Hz.</param>
/// <param name="ringing">How long its impulse response lasts, in seconds. Traces are padded by this, up to their own
/// length.</param>
internal sealed class SpectralFilter(Func<double, Complex> response, double ringing)
{
    /// <summary>Beyond this many samples, a batch of lanes takes more memory than its speed is worth.</summary>
    private const int LongestBatched = 1 << 15;

    private readonly ConcurrentDictionary<(int Length, double Interval), BatchConvolver> convolvers = new();

    /// <summary>Filters traces of any lengths and intervals; many at a time is several times as fast as one by one.</summary>
    public Trace[] Apply(IEnumerable<Trace> traces)
    {
        List<Trace> results = [];
        foreach (var run in Gather.Runs(traces, trace => (PaddedLength(trace), trace.Interval)))
        {
            int length = PaddedLength(run[0]);
            if (length > LongestBatched)
            {
                results.AddRange(run.Select(Apply));
                continue;
            }

            var convolver = convolvers.GetOrAdd(
                (length, run[0].Interval), key => new(key.Length, cycles => response(cycles / key.Interval)));
            results.AddRange(run.Zip(
                convolver.Apply([.. run.Select(trace => trace.Samples)]), (trace, samples) => trace with { Samples = samples }));
        }

        return [.. results];
    }

    /// <summary>Filters one trace, in double precision.</summary>
    public Trace Apply(Trace trace)
    {
        var fft = new RealFft(PaddedLength(trace));
        var spectrum = fft.Forward(trace.Samples);
        for (int k = 0; k < spectrum.Length; k++)
            spectrum[k] *= response(k * fft.Spacing(trace.Interval));
        var samples = new float[trace.Length];
        fft.Inverse(spectrum, samples);
        return trace with { Samples = samples };
    }

    private int PaddedLength(Trace trace) =>
        RealFft.LengthFor(trace.Length + (int)Math.Min(trace.Length, ringing / trace.RequireInterval()));
}
