using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.Reflection;

/// <summary>Takes records of a physical model to field units. With equal factors, velocities stay as they are.</summary>
/// <param name="Length">Field metres to a laboratory metre.</param>
/// <param name="Time">Field seconds to a laboratory second.</param>
internal sealed record LaboratoryScale(double Length, double Time)
{
    /// <summary>The new interval is rounded, so that 0.1 µs becomes 1 ms and not a hair less.</summary>
    public double IntervalOf(double laboratory) => Nice.Digits(laboratory * Time, 12);

    public Trace Apply(Trace trace) => trace with
    {
        Interval = IntervalOf(trace.Interval),
        Delay = trace.Delay * Time,
        Source = Enlarged(trace.Source),
        Receiver = Enlarged(trace.Receiver),
        CdpPoint = Enlarged(trace.CdpPoint),
        Offset = trace.Offset * Length,
    };

    private SurveyPoint? Enlarged(SurveyPoint? point) =>
        point is var (x, y, elevation, depth) ? new(x * Length, y * Length, elevation * Length, depth * Length) : null;
}
