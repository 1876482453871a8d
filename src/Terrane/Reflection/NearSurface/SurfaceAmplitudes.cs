using System.Numerics.Tensors;
using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.Reflection;

/// <summary>
/// Surface-consistent amplitudes (Taner and Koehler, 1981): ln RMS = source + receiver + a curve in offset. The first two, which
/// are the strength of the shot and the coupling of the geophone, are taken out, and the change with offset stays.
/// </summary>
/// <param name="Stations">The line.</param>
/// <param name="Sources">The natural logarithm of each shot's strength.</param>
/// <param name="Receivers">That of each receiver's coupling.</param>
internal sealed record SurfaceAmplitudes(StationIndex Stations, double[] Sources, double[] Receivers)
{
    /// <param name="line">The traces, in any order.</param>
    /// <param name="stations">Of that line.</param>
    /// <param name="gate">The times in which each trace is measured, s.</param>
    /// <param name="context">Workers.</param>
    public static SurfaceAmplitudes Find(
        IReadOnlyList<Trace> line, StationIndex stations, Func<Trace, (double From, double To)> gate, RunContext context)
    {
        double[] levels = context.Map(line.Count, k => line[k] is { IsLive: true } trace && gate(trace) is var (from, to)
            && trace.Trim(from, to) is { IsLive: true } window
                ? Math.Log(window.Peak() * (double)TensorPrimitives.Norm(window.Normalised().Samples) / Math.Sqrt(window.Length))
                : double.NaN);
        var fit = new TermFit();
        int sources = stations.Sources.Count, count = sources + stations.Receivers.Count;
        fit.Reserve(count);

        // Amplitudes fall fastest beside the source, so the knots are even in the root of the offset.
        var curve = new Knots(fit, 0, Math.Sqrt(stations.Traces.Max(trace => trace.Offset)), 16);
        double usual = Statistics.Median(levels.Where(double.IsFinite));
        foreach (var (trace, level) in stations.Traces.Zip(levels).Where(pair => double.IsFinite(pair.Second)))
        {
            var (near, far) = curve.At(Math.Sqrt(trace.Offset));
            fit.Measure(level - usual, 1, (trace.Source, 1), (sources + trace.Receiver, 1), near, far);
        }

        for (int k = 0; k < count; k++)
            fit.Expect(0, 1, (k, 1));
        double[] terms = fit.Solve(scatter: 1, least: 0.02);
        return new(stations, terms[..sources], terms[sources..count]);
    }

    public Trace Apply(Trace trace) =>
        trace.Scaled(Math.Exp(-Sources[Stations.SourceOf(trace)] - Receivers[Stations.ReceiverOf(trace)]));
}
