using Terrane.Numerics;
using Terrane.Reflection;
using Terrane.Waveforms;

namespace Terrane.Cli;

/// <summary>A line that can be read again and again, with its stations and the workers.</summary>
internal sealed record WholeLine(IReadOnlyList<Trace> Traces, StationIndex Stations, RunContext Context)
{
    /// <summary>A stage that must see the whole line before it can change any of it.</summary>
    public static Stage Stage(SettingValues keys, FlowContext flow, Func<WholeLine, IEnumerable<Trace>> change) =>
        Waveforms.Stage.Stream((traces, context) => Changed(traces, keys, flow, context.Local, change));

    public IEnumerable<Trace> Through(Stage stage) => Pipeline.Run(Traces, [stage], Context);

    public IEnumerable<Trace> Each(Func<Trace, Trace> change) => Through(Waveforms.Stage.EachTrace(change));

    private static IEnumerable<Trace> Changed(
        IEnumerable<Trace> traces, SettingValues keys, FlowContext flow, RunContext context,
        Func<WholeLine, IEnumerable<Trace>> change)
    {
        var stations = new StationIndex();
        using var spool = flow.Spool(traces.Select(stations.Note));
        if (spool.Count == 0)
            yield break;
        foreach (var trace in LineKeys.AtStep(keys, () => change(new(spool, stations, context))))
            yield return trace;
    }
}
