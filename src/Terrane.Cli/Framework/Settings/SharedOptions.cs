namespace Terrane.Cli;

/// <summary>The options that every command takes.</summary>
internal static class SharedOptions
{
    public static readonly Setting<bool> Json = Setting.Flag("json", "Print the summary as JSON on standard output.");

    public static readonly Setting<int> Threads =
        Setting.Integer("threads", "Threads to use; by default one for each core. Results do not depend on it.").Within(1, 4096);

    public static readonly Setting<int> Seed = Setting.Integer("seed", "Seed of all random numbers.").AtLeast(0).WithDefault(1);

    public static readonly Setting<bool> Quiet = Setting.Flag("quiet", "Show no progress and no summary; warnings still appear.");

    public static readonly Setting<bool> NoReport = Setting.Flag("no-report", "Draw no figures and write no report.");

    public static readonly Setting<bool> Force = Setting.Flag("force", "Replace existing results.");

    public static readonly Setting<bool> Resume =
        Setting.Flag("resume", "Go on with an interrupted run, or leave a finished one be; refuse changed inputs or settings.");

    public static IReadOnlyList<Setting> All { get; } = [Json, Threads, Seed, Quiet, NoReport, Force, Resume];

    /// <summary>Everything that a command takes.</summary>
    public static IReadOnlyList<Setting> With(ICommand command) =>
        [.. command.Options, .. command.Output.Setting is { } output ? [output] : Array.Empty<Setting>(), .. All];

    /// <summary>Whether a setting bears on the result, and not just on how and where it is delivered.</summary>
    public static bool ShapesResult(Setting setting) =>
        setting.Name == Seed.Name || (setting.Name != Output.Name && All.All(shared => shared.Name != setting.Name));
}
