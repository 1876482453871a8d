namespace Terrane.Waveforms;

/// <summary>Chooses what to show of a stream that may be far too long to show whole.</summary>
internal static class GatherSample
{
    /// <summary>A figure has no more columns of pixels than this.</summary>
    public const int MostTraces = 2000;

    private const int MostSamples = 1 << 24;

    /// <summary>Fewer neighbours than this are no gather.</summary>
    private const int FewestTraces = 3;

    /// <summary>Passes a stream on unchanged, keeping as much of its start as a figure could use.</summary>
    /// <param name="traces">The stream.</param>
    /// <param name="kept">Receives the traces.</param>
    /// <param name="begins">True of the first trace to keep.</param>
    public static IEnumerable<Trace> Tap(IEnumerable<Trace> traces, List<Trace> kept, Func<Trace, bool> begins)
    {
        long samples = 0;
        foreach (var trace in traces)
        {
            if (kept.Count < MostTraces && samples < MostSamples && (kept.Count > 0 || begins(trace)))
            {
                kept.Add(trace);
                samples += trace.Length;
            }

            yield return trace;
        }
    }

    /// <summary>
    /// What holds neighbours together in these traces: shot or midpoint. Null for a section, or for seismograms.
    /// </summary>
    public static Func<Trace, Trace, bool>? Grouping(IReadOnlyList<Trace> traces)
    {
        int Joins(Func<Trace, Trace, bool> together) =>
            traces.Zip(traces.Skip(1)).Count(pair => together(pair.First, pair.Second));
        bool IsGrouped(int joins) => joins * FewestTraces >= traces.Count * (FewestTraces - 1) - 2;
        int shots = Joins(Stage.ByShot), midpoints = traces.Any(trace => trace.Cdp != 0) ? Joins(Stage.ByCdp) : 0;

        // A stacked section may carry one record number throughout, but has no offsets.
        bool stacked = midpoints == 0 && traces.Any(trace => trace.Cdp != 0)
            && traces.All(trace => trace.Offset == traces[0].Offset);
        return stacked || traces.Any(trace => trace.Id is not null) ? null
            : IsGrouped(shots) && (shots < traces.Count - 1 || !IsGrouped(midpoints)) ? Stage.ByShot
            : IsGrouped(midpoints) ? Stage.ByCdp
            : null;
    }

    /// <summary>
    /// The first gather of these traces; the fullest, if they are midpoint gathers, whose fold tapers; or else all.
    /// </summary>
    public static IReadOnlyList<Trace> Representative(IReadOnlyList<Trace> traces, bool first = false)
    {
        if (traces.Count == 0 || Grouping(traces) is not { } together)
            return traces;
        return together == Stage.ByCdp && !first
            ? Gather.Runs(traces, trace => trace.Cdp).MaxBy(run => run.Count)!
            : [.. traces.TakeWhile(trace => together(traces[0], trace))];
    }
}
