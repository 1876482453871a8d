using Terrane.Reports;
using Terrane.Waveforms;

namespace Terrane.Cli;

/// <summary>A flow file, checked whole and built into stages, with the figures that its steps ask for.</summary>
internal sealed class Flow
{
    private const int MostTrials = 12;

    private static readonly Setting<bool> Plot =
        Setting.Flag("plot", "Draw a gather before and after the step, and their difference.");

    private static readonly Setting<int> PlotRecord =
        Setting.Integer("plot-record", "The shot record to draw; by default the first.");
    private static readonly Setting<int> PlotCdp =
        Setting.Integer("plot-cdp", "The midpoint gather to draw; by default the fullest early one.");

    private static readonly Setting<string> Try =
        Setting.Text("try", "A key of the step, whose values are to be drawn side by side.");
    private static readonly Setting<string> Values =
        Setting.Text("values", "The values to try; a list is one string with commas.").Repeatable();

    private readonly List<Action> figures = [];

    /// <exception cref="InputException">Anything is wrong with any step.</exception>
    public Flow(TomlTable file, IReadOnlyList<IFlowStep> known, FlowContext context)
    {
        if (file.Entries.FirstOrDefault(entry => entry.Name != "step") is { } stray)
            throw new InputException(
                $"There is no key '{stray.Key}' here.", "Begin each step with a line [[step]].", file.File, stray.Line);
        if (file.Tables("step").Count == 0)
            throw new InputException(
                "The flow has no steps.", "Begin each step with a line [[step]], and name its op.", file.File);

        foreach (var table in file.Tables("step"))
        {
            try
            {
                Add(table, Find(table, known), context);
            }
            catch (InputException error)
            {
                throw error.In(table.File, table.Line);
            }
        }
    }

    /// <summary>The keys that every step takes.</summary>
    public static IReadOnlyList<Setting> CommonKeys { get; } = [Plot, PlotRecord, PlotCdp, Try, Values];

    public List<Stage> Stages { get; } = [];

    /// <summary>Each step on a line, with the values that it had.</summary>
    public List<string> History { get; } = [];

    /// <summary>Adds the figures to the report, once the traces have gone through.</summary>
    public void Illustrate() => figures.ForEach(add => add());

    private static IFlowStep Find(TomlTable table, IReadOnlyList<IFlowStep> known)
    {
        static string Plain(string op) => string.Concat(op.Where(char.IsLetterOrDigit)).ToLowerInvariant();
        string[] ops = [.. known.Select(step => step.Op).Order(StringComparer.Ordinal)];
        string list = $"The steps are {string.Join(", ", ops)}.";
        string op = table.Text("op") ?? throw new InputException("The step has no op.", list);
        return known.FirstOrDefault(step => Plain(step.Op) == Plain(op))
            ?? throw new InputException(
                $"There is no step '{op}'.", Spelling.Suggest(op, ops, list), table.File, table["op"]!.Line);
    }

    private static SettingValues Bind(TomlTable table, IFlowStep step, string? trial)
    {
        var keys = table.Bind([.. step.Keys, .. CommonKeys], "op");
        if (keys.Has(Try) != keys.Has(Values) || keys.All(Values).Count > MostTrials)
            throw new InputException(
                "The keys try and values go together.", $"Name a key in try, and list up to {MostTrials} values.");
        if (keys.Find(Try)?.Replace('_', '-') is { } name)
        {
            var varied = step.Keys.FirstOrDefault(key => key.Name.Replace('_', '-') == name)
                ?? throw keys.Error(
                    Try,
                    $"The step has no key '{name}'.",
                    $"Its keys are {string.Join(", ", step.Keys.Select(key => key.Name))}.");
            if (trial is not null || !keys.Has(varied))
                keys.Set(varied, keys.Given(Values)! with { Texts = [trial ?? keys.All(Values)[0]] });
        }

        keys.Check();
        return keys;
    }

    /// <summary>The keys that have values, with files by their names alone.</summary>
    private static string Spelt(IFlowStep step, SettingValues keys) => string.Join(
        ' ',
        from key in step.Keys
        let texts = keys.Resolved(key)
            .Select(text => key.Path != PathRole.None && Path.Exists(text) ? Path.GetFileName(text) : text)
        where texts.Any() && (!key.IsFlag || keys.Has(key))
        select $"{key.Name}={string.Join(',', texts)}");

    /// <summary>A fault that shows only in the traces is still placed at the step that met it.</summary>
    private static Stage Placed(Stage stage, TomlTable table) => stage is not GroupStage group ? stage : group with
    {
        Change = traces =>
        {
            try
            {
                return [.. group.Change(traces)];
            }
            catch (InputException error)
            {
                throw error.In(table.File, table.Line);
            }
        },
    };

    private void Add(TomlTable table, IFlowStep step, FlowContext context)
    {
        var keys = Bind(table, step, null);
        context.Run.Reads(keys.Inputs().SelectMany(path => Directory.Exists(path) ? InputPaths.Within(path, _ => true) : [path]));
        var trials = keys.All(Values)
            .Select(value => (value, step.Build(Bind(table, step, value), context with { IsTrial = true }))).ToList();
        var stage = Placed(step.Build(keys, context), table);
        History.Add($"{History.Count + 1}. {step.Op} {Spelt(step, keys)}".TrimEnd());

        var (record, cdp) = (keys.Find(PlotRecord), keys.Find(PlotCdp));
        bool chosen = record is not null || cdp is not null, compares = keys.Get(Plot) || (chosen && trials.Count == 0);
        if (!context.Run.WantsReport || !(compares || trials.Count > 0))
        {
            Stages.Add(stage);
            return;
        }

        List<Trace> before = [], after = [];
        Stages.AddRange(Tap(before), stage, Tap(after));
        string title = History[^1], name = $"step-{History.Count}-{step.Op}";
        figures.Add(() =>
        {
            var sample = GatherSample.Representative(before, chosen);
            if (sample.Count == 0)
            {
                context.Run.Warn($"No traces reached step {title.Trim()} to be drawn; check its plot-record or plot-cdp.");
                return;
            }

            var section = context.Run.Report.Section(title);
            if (compares)
                section.Figure(name, "Before and after the step.", () =>
                    WaveformFigures.Comparison(sample, GatherSample.Representative(after, chosen)));
            if (trials.Count > 0)
                section.Figure($"{name}-trials", $"The same traces with each value of {keys.Get(Try)}.", () =>
                    Trials(sample, keys.Get(Try), trials, context));
        });

        Stage Tap(List<Trace> kept) => Stage.Stream((traces, _) =>
            GatherSample.Tap(traces, kept, trace => trace.Record == (record ?? trace.Record) && trace.Cdp == (cdp ?? trace.Cdp)));
    }

    private static Figure Trials(
        IReadOnlyList<Trace> sample, string key, List<(string Value, Stage Stage)> trials, FlowContext context) =>
        WaveformFigures.SideBySide(trials.ConvertAll(trial =>
            ($"{key} = {trial.Value}", (IReadOnlyList<Trace>)[.. Pipeline.Run(
                sample, [trial.Stage], context.Run.Context.Inner)])));
}
