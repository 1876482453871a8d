using Terrane.Formats;
using Terrane.Masw;
using Terrane.Waveforms;
using Terrane.Workbench;

namespace Terrane.Cli;

/// <summary>The views of one command of a study. Each reads the command's inputs as the command does, when first shown.</summary>
internal static class JobViews
{
    /// <param name="run">The command with its settings, which is not run.</param>
    /// <param name="output">Its results folder or file.</param>
    public static IEnumerable<View> Of(Invocation run, string output)
    {
        string model = Path.Combine(output, TomoInvertCommand.ModelName);
        IEnumerable<string> grids = File.Exists(model) ? [model]
            : Directory.Exists(output) ? InputPaths.Within(output, path => Path.GetExtension(path) == ".nc")
            : [];
        return [.. Editors(run, output), .. Models([.. grids.Where(ModelSliceView.Suits)])];
    }

    public static IEnumerable<View> Models(IReadOnlyList<string> paths) => paths.Count > 0 ? [new ModelSliceView(paths)] : [];

    public static View Gathers(Invocation run, IEnumerable<string> records, string table, string? predicted) => new GatherView(
        () => new(GathersOf(GatherOptions.Open(run, records)), AutomaticPicks.StacksRepeats(run.Settings)),
        table, predicted is null ? null : new(predicted));

    private static IEnumerable<Gather> GathersOf(IReadOnlyList<WaveformFile> files) =>
        ReflectionViews.IsSortedByMidpoint(files[0].Path)
            ? Gather.Runs(WaveformFile.Traces(files), trace => trace.Cdp).Select(run => new Gather($"CDP {run[0].Cdp}", run))
            : WaveformFile.Gathers(files);

    private static List<View> Editors(Invocation run, string output)
    {
        string Inside(string name) => Path.Combine(output, name);
        return run.Command switch
        {
            PickCommand when EditableTable.CanSave(output) => [Gathers(run, run.Settings.All(PickCommand.Gathers), output, null)],
            TomoInvertCommand when run.Settings.All(TomoInvertCommand.Picks) is var inputs && AutomaticPicks.AreGathers(inputs) =>
                [Gathers(run, inputs, Inside(TomoPicks.Picked), Inside(TomoTables.Residuals))],
            MaswCommand => [new MaswView(() => MaswImages(run), Inside(CurveSheet.Name))],
            DispersionMeasureCommand =>
                [new FrequencyTimeView(() => DispersionMeasureCommand.Read(run), Inside(CurveSheet.Name))],
            TeleStackCommand => [new TeleseismView(() => Teleseisms(run), Inside(ResidualSheet.Name))],
            ProcessCommand command => ReflectionViews.OfFlow(run, command, output),
            InterpretCommand => [ReflectionViews.OfInterpretation(run, output)],
            _ => [],
        };
    }

    private static (MaswResult, SurfaceWaves.WaveType) MaswImages(Invocation run)
    {
        var (shots, settings) = MaswCommand.Read(run);
        return (MaswAnalysis.Images(shots.Gathers, settings, run.Context), settings.Wave);
    }

    private static (IReadOnlyList<Teleseismic.Teleseism>, Teleseismic.StackSettings) Teleseisms(Invocation run)
    {
        var (events, _, settings) = TeleStackCommand.Read(run);
        return ([.. events.Where(teleseism => teleseism.Recordings.Count > 0)], settings);
    }
}
