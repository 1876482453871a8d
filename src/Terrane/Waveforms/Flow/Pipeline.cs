using Terrane.Numerics;

namespace Terrane.Waveforms;

/// <summary>
/// Streams traces through stages. A group of traces goes through all the stages that can follow without regrouping while it
/// is in one core's cache. Groups do not depend on the number of threads, and so neither do results.
/// </summary>
internal static class Pipeline
{
    private const int BatchTraces = 64;

    /// <summary>A batch ends sooner if it has this many samples.</summary>
    private const int BatchSamples = 1 << 19;

    /// <summary>The results, computed as they are asked for.</summary>
    public static IEnumerable<Trace> Run(IEnumerable<Trace> traces, IReadOnlyList<Stage> stages, RunContext context)
    {
        for (int next = 0; next < stages.Count;)
        {
            var stage = stages[next++];
            if (stage is StreamStage whole)
            {
                traces = whole.Change(traces, context);
                continue;
            }

            List<GroupStage> fused = [(GroupStage)stage];
            for (; next < stages.Count && stages[next] is GroupStage { Together: null } follower; next++)
                fused.Add(follower);
            traces = Spread(Groups(traces, fused[0].Together), fused, context);
        }

        return traces;
    }

    private static IEnumerable<Trace> Spread(IEnumerable<List<Trace>> groups, List<GroupStage> stages, RunContext context) =>
        Conveyor.Map(
            groups, first => stages.Aggregate(first, (group, stage) => group.Count == 0 ? group : [.. stage.Change(group)]),
            context.Work.Workers, context.Cancellation).SelectMany(group => group);

    private static IEnumerable<List<Trace>> Groups(IEnumerable<Trace> traces, Func<Trace, Trace, bool>? together)
    {
        List<Trace> group = [];
        long samples = 0;
        foreach (var trace in traces)
        {
            if (group.Count > 0
                && (together is null ? group.Count == BatchTraces || samples >= BatchSamples : !together(group[^1], trace)))
            {
                yield return group;
                (group, samples) = ([], 0);
            }

            group.Add(trace);
            samples += trace.Length;
        }

        if (group.Count > 0)
            yield return group;
    }
}
