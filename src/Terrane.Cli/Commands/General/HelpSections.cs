namespace Terrane.Cli;

/// <summary>The headings under which <c>--help</c> and the reference page list commands and options.</summary>
internal static class HelpSections
{
    public const string OwnOptions = "Options";

    /// <summary>Commands by their first word. One that is not named here comes last.</summary>
    private static readonly (string Heading, string[] Words)[] Workflows =
    [
        ("Travel times", ["pick", "tomo", "tele"]),
        ("Surface waves", ["masw", "dispersion"]),
        ("Reflection", ["process", "interpret", "synth"]),
        ("Studies and files", ["example", "run", "open", "info", "plot", "convert", "fetch"]),
    ];

    /// <summary>Options that several commands have in common.</summary>
    public static IReadOnlyList<(string Heading, IReadOnlyList<Setting> Options)> Common { get; } =
    [
        ("Reading picks", PickOptions.All),
        ("Reading paths", PathOptions.All),
        ("Reading waveforms", GatherOptions.All),
        ("Picking shot records", [.. AutomaticPicks.RecordOptions.Except(GatherOptions.All)]),
        ("Drawing waveforms", WaveformPlot.Options),
        ("Writing waveforms", WaveformWriting.Options),
        ("Shared options", SharedOptions.All),
    ];

    public static IEnumerable<IGrouping<string, ICommand>> Of(IEnumerable<ICommand> commands) =>
        from command in commands
        let word = command.Path.Split(' ')[0]
        let place = (uint)Array.FindIndex(Workflows, workflow => workflow.Words.Contains(word))
        let workflow = place < Workflows.Length ? Workflows[place] : (Heading: "Other commands", Words: [])
        orderby place, Array.IndexOf(workflow.Words, word)
        group command by workflow.Heading;

    /// <summary>A command's named options: its own first, and then each common set that it has whole.</summary>
    public static IEnumerable<(string Heading, IReadOnlyList<Setting> Options)> Of(ICommand command)
    {
        var all = SharedOptions.With(command);
        var common = Common.Where(set => set.Options.All(all.Contains)).ToList();
        var own = all.Where(setting => setting is { IsArgument: false } and not TableSetting)
            .ExceptBy(common.SelectMany(set => set.Options).Select(setting => setting.Name), setting => setting.Name);
        return [(OwnOptions, [.. own]), .. common];
    }
}
