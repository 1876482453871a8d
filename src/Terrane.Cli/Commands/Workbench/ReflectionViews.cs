using Terrane.Formats;
using Terrane.Reflection;
using Terrane.Waveforms;
using Terrane.Workbench;

namespace Terrane.Cli;

/// <summary>The views of <c>process</c> and <c>interpret</c>.</summary>
internal static class ReflectionViews
{
    private const int Glance = 100, Velocities = 240;

    /// <summary>Whether a file begins like a stacked line: one trace to each midpoint, all at one offset.</summary>
    public static bool IsSection(string path) => Head(path) is [_, _, ..] head
        && head.DistinctBy(trace => trace.Cdp).Count() == head.Count && head.TrueForAll(trace => trace.Offset == head[0].Offset);

    /// <summary>Whether a file begins like midpoint gathers: neighbours share their bin, but not their shot.</summary>
    public static bool IsSortedByMidpoint(string path) => Head(path) is var head
        && head.Zip(head.Skip(1)).Count(pair => pair.First.Cdp != 0 && pair.First.Cdp == pair.Second.Cdp
            && Gather.ShotOf(pair.First) != Gather.ShotOf(pair.Second)) > head.Count / 2;

    public static View OfInterpretation(Invocation run, string folder) => new SectionView(
        run.Settings.Get(InterpretCommand.Input), () => InterpretCommand.ReadSection(run),
        new(folder,
            run.Settings.Find(InterpretCommand.Seeds) ?? Path.Combine(folder, "seeds.csv"),
            run.Settings.Find(InterpretCommand.Faults) ?? Path.Combine(folder, "faults.csv"),
            run.Settings.Find(InterpretCommand.Marks) ?? Path.Combine(folder, "marks.csv")));

    /// <summary>
    /// The velocities of the last step that picks them on midpoint gathers, or of a table, and the final section.
    /// </summary>
    public static List<View> OfFlow(Invocation run, ProcessCommand command, string output)
    {
        string stem = Path.Combine(Path.GetDirectoryName(output)!, Path.GetFileNameWithoutExtension(output));
        string file = run.Settings.Find(command.FlowFile) ?? $"{stem}-flow.toml";
        var flow = File.Exists(file) ? TomlTable.Read(file) : throw new InputException(
            "There is no flow for this output.", "Give --flow, or run terrane process first, which writes one.", output);
        List<View> views = [];
        var steps = flow.Tables("step").Index().ToList();
        string? Named(string op, string key) => steps.Where(step => step.Item.Text("op") == op)
            .Select(step => step.Item.Text(key)).OfType<string>()
            .Select(name => Path.GetFullPath(name, Path.GetDirectoryName(Path.GetFullPath(file))!)).LastOrDefault();
        int picking = steps.FindLastIndex(step => step.Item.Text("op") == "velan" && step.Item["migrated"] is null);
        string? table = picking >= 0 ? Named("velan", "picks") : Named("nmo", "velocity") ?? Named("pstm", "velocity");
        if (picking >= 0 || (File.Exists(table) && !SegyVelocities.Recognises(table)))
        {
            int index = picking >= 0 ? picking : steps.FindIndex(step => step.Item.Text("op") is "nmo" or "pstm");
            string product = picking >= 0 ? $"{stem}-velocities.csv" : table!;
            views.Add(new VelocityView(
                () => LineBefore(run, flow, index, table), table ?? product, product,
                Named("mute", "table") ?? ProcessCommand.MutePath(output)));
        }

        if (File.Exists(output) ? IsSection(output) : flow.Tables("step").Any(step => step.Text("op") is "stack" or "pstm"))
            views.Add(new SectionView(output, () => new([.. WaveformFile.Open(output).Traces()], spacing: 1), null));
        return views;
    }

    private static List<Trace> Head(string path) =>
        Attempt.To(() => File.Exists(path) ? WaveformFile.TryOpen(path)?.Traces().Take(Glance).ToList() : null) ?? [];

    /// <summary>Runs the steps before one, in a scratch folder, and chooses supergathers as a velan step there would.</summary>
    private static VelocityLine LineBefore(Invocation run, TomlTable flow, int step, string? table)
    {
        // Without figures, a flow has one stage for each step.
        run.Settings.Set(SharedOptions.NoReport, new(["true"]));
        using var scratch = new Destination(
            Path.Combine(Path.GetTempPath(), $"{Guid.NewGuid():N}.sgy"), run.Command.Output, run.Settings);
        scratch.Claim();
        var trial = new Invocation(new(run.Command, run.Settings), run.Session, null, scratch);
        var files = GatherOptions.Open(trial, ProcessCommand.Inputs);
        var traces = LinePositions.For(flow, files, trial).Apply(WaveformFile.Traces(files)).Where(trace => trace.Length > 0);
        var stages = new Flow(flow, run.Session.Catalogue.All<IFlowStep>(), FlowContext.Of(trial, traces, files[0].Path))
            .Stages[..step];
        var spool = new TraceSpool(
            TraceSpool.Sort(Pipeline.Run(traces, stages, run.Context), [trace => trace.Cdp], Path.GetTempPath()),
            Path.GetTempPath());
        if (spool.Count == 0)
            throw new InputException("No trace reaches the velocity analysis.", "Check the steps before it.", flow.File);

        var velan = new VelanStep();
        var own = flow.Tables("step")[step];
        var keys =
            own.Bind([.. velan.Keys], [.. own.Entries.Select(entry => entry.Name).Except(velan.Keys.Select(key => key.Name))]);
        var picked = table is not null && EditableTable.HasRows(table) ? VelocityPickFile.Read(table) : [];
        var plan = velan.Plan(spool, keys, picked.Select(pick => pick.Cdp).ToHashSet());
        var scan = ScanningStep.ScanOf(plan, keys);
        double[] evenly = SemblanceScan.Trials(plan.Velocities[0], plan.Velocities[^1], Velocities);
        return new(spool, plan.Gathers, scan with { Velocities = evenly });
    }
}
