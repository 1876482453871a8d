namespace Terrane.Waveforms;

/// <summary>Traces that belong together: one shot, one midpoint, or the channels of a file.</summary>
/// <param name="Name">What to call it in tables and figures, such as its file's name.</param>
/// <param name="Traces">At least one.</param>
internal sealed record Gather(string Name, IReadOnlyList<Trace> Traces)
{
    public int Count => Traces.Count;

    /// <summary>The source of the first trace, which in a shot gather all share.</summary>
    public SurveyPoint? Source => Traces[0].Source;

    /// <summary>The sample interval of the first trace.</summary>
    public double Interval => Traces[0].Interval;

    /// <summary>Whether the traces have positions, and these are not all one point.</summary>
    public bool HasGeometry =>
        Traces.Any(trace => trace is { Source: { } source, Receiver: { } receiver } && source.SlantDistanceTo(receiver) > 0);

    public Gather Map(Func<Trace, Trace> change) => this with { Traces = [.. Traces.Select(change)] };

    /// <summary>What the traces of one shot record have in common.</summary>
    public static (int Record, double? X, double? Y) ShotOf(Trace trace) => (trace.Record, trace.Source?.X, trace.Source?.Y);

    /// <summary>Cuts a stream into runs of neighbours that have the same key, holding one run at a time.</summary>
    public static IEnumerable<List<Trace>> Runs<TKey>(IEnumerable<Trace> traces, Func<Trace, TKey> key)
    {
        List<Trace> run = [];
        foreach (var trace in traces)
        {
            if (run.Count > 0 && !EqualityComparer<TKey>.Default.Equals(key(run[0]), key(trace)))
            {
                yield return run;
                run = [];
            }

            run.Add(trace);
        }

        if (run.Count > 0)
            yield return run;
    }

    /// <summary>The gather, for work that needs positions and a sample interval.</summary>
    /// <exception cref="InputException">It lacks one of them.</exception>
    public Gather RequireGeometry()
    {
        Traces[0].RequireInterval();
        return HasGeometry
            ? this
            : throw new InputException(
                "The headers give no source and receiver positions.",
                "Give --receiver-spacing and --source-offset, or --shots and --receivers.",
                Name);
    }
}
