using Terrane.Formats;
using Terrane.Reflection;
using Terrane.Waveforms;

namespace Terrane.Cli;

internal sealed class ProcessCommand(Catalogue catalogue) : ICommand
{
    public static readonly Setting<string> Inputs = Setting.Inputs("in", "Waveform files, folders or patterns.");

    public string Path => "process";

    public string Description => "Put traces through a flow of processing steps.";

    public string Example => "terrane process shots/ --flow flow.toml -o processed.sgy";

    public IEnumerable<Setting> Options => [Inputs, FlowFile, .. GatherOptions.All, .. WaveformWriting.Options];

    public Output Output { get; } = Output.File(
        "The traces, in the format of its extension.",
        [.. WaveformOutput.Extensions.SelectMany(ending => new[] { ending, ending + ".gz" })]);

    private IReadOnlyList<IFlowStep> Steps => field ??= catalogue.All<IFlowStep>();

    private string Ops => string.Join(", ", Steps.Select(step => step.Op).Order(StringComparer.Ordinal));

    public Setting<string> FlowFile =>
        field ??= Setting.File("flow", $"A TOML file of [[step]] tables, each with an op: {Ops}.");

    /// <summary>Where the workbench keeps the mute of an output whose flow names none.</summary>
    public static string MutePath(string output) => $"{System.IO.Path.ChangeExtension(output, null)}-mute.csv";

    public void Run(Invocation run)
    {
        var files = GatherOptions.Open(run, Inputs);
        var table = Table(files, run);
        if (EditableTable.HasRows(MutePath(run.FinalPath))
            && !table.Tables("step").Any(step => step.Text("op") == "mute" && step["table"] is not null))
        {
            run.Warn($"The flow does not use the mute in {FileNames.Shown(MutePath(run.FinalPath))}. After its bin step, add a "
                + "mute step with that table.");
        }

        var placed = LinePositions.For(table, files, run);
        var context = FlowContext.Of(run, placed.Apply(WaveformFile.Traces(files)), files[0].Path);
        var flow = new Flow(table, Steps, context);
        if ((GeometryCheck.Mismatch(context.Opening) ?? SegyGeometryCheck.Scalar(context.Opening)
            ?? GeometryCheck.OutOfScale(context.Opening)) is { } doubt
            && !context.IsRescaled)
            run.Warn(doubt.Message);

        var input = placed.Apply(WaveformWriting.Stream(files, run, "Processing").Where(trace => trace.Text is null));
        string[] history = [$"Processed by Terrane {App.Version}:", .. flow.History, .. placed.Notes];
        bool silent = true;
        var output = Pipeline.Run(input, flow.Stages, run.Context).Select(trace =>
        {
            silent = silent && !trace.Samples.AsSpan().ContainsAnyExcept(0f);
            return trace;
        });
        WaveformWriting.Write(run, output, new() { History = history });
        if (silent && context.Opening.Any(trace => trace.IsLive))
            run.Warn("The flow leaves nothing but zeros. Check the units of its mutes and velocities, and of the offsets.");

        run.Summary["steps"] = flow.History.ConvertAll(line => line.Trim()).ToJson();
        run.Report.Title = "Trace processing";
        flow.Illustrate();
        SetAside(run, VelanStep.TableName(run));
        SetAside(run, FlowStatics.TableName(run));
    }

    /// <summary>Copies a file to a new name beside it, and returns that name.</summary>
    private static string KeepCopy(Invocation run, string path)
    {
        string name = System.IO.Path.GetFileName(Enumerable.Range(1, int.MaxValue)
            .Select(number => System.IO.Path.ChangeExtension(path, null) + $"-kept-{number}" + System.IO.Path.GetExtension(path))
            .First(free => !File.Exists(free)));
        File.Copy(path, run.Product(name));
        return name;
    }

    /// <summary>
    /// Keeps a copy of a table that is about to be replaced, if it was changed after the last run. Rows that are marked as the
    /// user's are carried over in any case, but a change that is not marked would be lost.
    /// </summary>
    private static void SetAside(Invocation run, string name)
    {
        string folder = System.IO.Path.GetDirectoryName(run.FinalPath)!, old = System.IO.Path.Combine(folder, name),
            fresh = run.Product(name);
        if (!File.Exists(old) || !File.Exists(fresh) || File.GetLastWriteTimeUtc(old) <= File.GetLastWriteTimeUtc(run.FinalPath)
            || File.ReadAllBytes(old).AsSpan().SequenceEqual(File.ReadAllBytes(fresh)))
            return;
        string copy = KeepCopy(run, old);
        if (!EditableTable.HasEdits(old))
            run.Warn($"{name} was changed after the last run, but no row is marked as yours. It is kept as {copy}, and not "
                + "used.");
    }

    /// <summary>
    /// The user's flow, or else the default one, which is written beside the output. Once that has been edited, it is the user's.
    /// </summary>
    private TomlTable Table(IReadOnlyList<WaveformFile> files, Invocation run)
    {
        if (run.Settings.Find(FlowFile) is { } path)
            return TomlTable.Read(path);

        string name = $"{System.IO.Path.GetFileNameWithoutExtension(run.FinalPath)}-flow.toml";
        string earlier = System.IO.Path.Combine(System.IO.Path.GetDirectoryName(run.FinalPath)!, name);
        if (Formats.FlowFile.HasNoFingerprint(earlier))
        {
            run.Warn($"{name} is from an earlier version, and is kept as {KeepCopy(run, earlier)}. If you edited it, give that "
                + "as --flow.");
        }
        else if (Formats.FlowFile.IsEdited(earlier))
        {
            run.Reads([earlier]);
            run.Warn($"{name} has been edited, so it is kept and used. Delete it to have a flow chosen from the data again.");
            return TomlTable.Read(earlier);
        }

        var traces = LinePositions.Projecting(files).Apply(WaveformFile.Traces(files)).Where(trace => trace.Length > 0);
        if (SegyGeometryCheck.Scalar(FlowContext.Of(run, traces, files[0].Path).Opening) is { } scalar)
            throw scalar.In(files[0].Path);

        // The flow is read where it is staged, so the mute must lie there too.
        string? mute = EditableTable.HasRows(MutePath(run.FinalPath)) ? System.IO.Path.GetFileName(MutePath(run.FinalPath))
            : null;
        if (mute is not null)
            File.Copy(MutePath(run.FinalPath), run.Product(mute));
        var flow = DefaultFlow.For(new(traces, run.Context.Local), mute);
        foreach (var omission in flow.Omissions)
        {
            if (omission.IsLoss)
                run.Warn(omission.Why);
            else
                run.Report.KeyFigure(omission.What, "left out", char.ToLowerInvariant(omission.Why[0]) + omission.Why[1..^1]);
        }

        File.WriteAllText(run.Product(name), Formats.FlowFile.ToToml(flow));
        return TomlTable.Read(run.Product(name));
    }
}
