using Terrane.Formats;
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

    public void Run(Invocation run)
    {
        var files = GatherOptions.Open(run, Inputs);
        var context = FlowContext.Of(run, files);
        var flow = new Flow(Table(files, run), Steps, context);
        if ((GeometryCheck.Mismatch(context.Opening) ?? GeometryCheck.OutOfScale(context.Opening)) is { } doubt
            && !context.IsRescaled)
            run.Warn(doubt.Message);

        var input = WaveformWriting.Stream(files, run, "Processing").Where(trace => trace.Text is null);
        string[] history = [$"Processed by Terrane {App.Version}:", .. flow.History];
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
    }

    /// <summary>
    /// The user's flow, or else the default one, which is written beside the output to be edited and run again.
    /// </summary>
    private TomlTable Table(IReadOnlyList<WaveformFile> files, Invocation run)
    {
        if (run.Settings.Find(FlowFile) is { } path)
            return TomlTable.Read(path);

        string written = run.Product($"{System.IO.Path.GetFileNameWithoutExtension(run.FinalPath)}-flow.toml");
        File.WriteAllText(written, DefaultFlow.Toml(files, run));
        return TomlTable.Read(written);
    }
}
