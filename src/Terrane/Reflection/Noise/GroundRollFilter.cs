using System.Numerics;
using Terrane.Waveforms;

namespace Terrane.Reflection;

/// <summary>
/// Suppresses ground roll and the air wave in a shot by their strength, in cells of time and frequency (after Elboth, Presterud
/// and Hermansen, 2010). It asks no coherence of them, so it works where they are aliased or scattered. A reflection shows on all
/// traces, each within its moveout, so what the quieter traces hold then is the level of the signal. A cell inside the cone that
/// is a times too loud is scaled by 1/√(1 + a⁴), which leaves it the quieter the louder it was.
/// </summary>
/// <param name="Velocity">The fast edge of the cone, m/s.</param>
/// <param name="Window">The length of a cell, s.</param>
internal sealed record GroundRollFilter(double Velocity, double Window)
{
    private const int FewestTraces = 6;

    /// <summary>How many times the signal's level a cell may be before it is too loud.</summary>
    public double Threshold { get; init; } = 1.5;

    public IReadOnlyList<Trace> Apply(IReadOnlyList<Trace> shot)
    {
        var traces = Sampling.Shared(shot).ToArray();
        int[] live = [.. Enumerable.Range(0, traces.Length).Where(k => traces[k].IsLive)];
        if (live.Length < FewestTraces)
            return shot;

        var times = Sampling.Of(traces[0]);
        var transform = new ShortTimeSpectra(Window / times.Interval);
        Complex[][][] cells = Array.ConvertAll(live, k => transform.Forward(traces[k].Samples));
        double[][][] powers = Array.ConvertAll(cells, trace => Array.ConvertAll(trace, spectrum =>
            Array.ConvertAll(spectrum, bin => bin.Real * bin.Real + bin.Imaginary * bin.Imaginary)));
        double[] arrivals = Array.ConvertAll(live, k => Math.Abs(traces[k].Offset ?? 0) / Velocity),
            loudest = new double[live.Length];
        int windows = cells[0].Length;
        for (int w = 0; w < windows; w++)
        {
            double time = times.TimeOf(w * transform.Hop);
            int[] last = Array.ConvertAll(arrivals, arrival =>
                (int)Math.Clamp(times.IndexOf(double.Hypot(time, arrival)) / transform.Hop + 1.5, w, windows - 1));
            for (int f = 0; f < transform.Bins; f++)
            {
                Array.Clear(loudest);
                for (int k = 0; k < live.Length; k++)
                {
                    for (int other = Math.Max(0, w - 1); other <= last[k]; other++)
                        loudest[k] = Math.Max(loudest[k], powers[k][other][f]);
                }

                Array.Sort(loudest);
                double allowed = Threshold * Threshold * loudest[live.Length / 4];
                for (int k = 0; k < live.Length && allowed > 0; k++)
                {
                    if (time >= arrivals[k] && powers[k][w][f] / allowed is var excess)
                        cells[k][w][f] /= Math.Sqrt(1 + excess * excess);
                }
            }
        }

        foreach (var (k, spectra) in live.Zip(cells))
            traces[k] = traces[k] with { Samples = transform.Inverse(spectra, traces[k].Samples) };
        return traces;
    }
}
