using Terrane.Waveforms;

namespace Terrane.Reflection;

/// <summary>The times of a trace's samples, in seconds.</summary>
internal readonly record struct Sampling(double Delay, double Interval, int Length)
{
    public static Sampling Of(Trace trace) => new(trace.Delay, trace.RequireInterval(), trace.Length);

    public double End => TimeOf(Length - 1);

    public double TimeOf(double index) => Delay + index * Interval;

    public double IndexOf(double time) => (time - Delay) / Interval;

    /// <summary>The traces on the times of the first, for work that adds them sample by sample.</summary>
    public static IReadOnlyList<Trace> Shared(IReadOnlyList<Trace> traces)
    {
        var times = Of(traces[0]);
        return traces.All(trace => Of(trace) == times)
            ? traces
            : [.. traces.Select(trace => Of(trace) == times ? trace : trace.Resample(times.Interval, times.Delay, times.Length))];
    }
}
