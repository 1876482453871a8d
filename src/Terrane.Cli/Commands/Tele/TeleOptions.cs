using Terrane.Formats;
using Terrane.Traveltimes;

namespace Terrane.Cli;

/// <summary>The options that both teleseismic commands have.</summary>
internal static class TeleOptions
{
    public static Setting<string> Model { get; } = Setting
        .FileOrText("model", "The 1-D Earth: ak135, prem, a table of depths or layers, or a TauP .tvel or .nd file.", "NAME|FILE")
        .WithDefault("ak135");

    public static Setting<string> Phase(string description) =>
        Setting.Custom("phase", description, "PHASE", text => GlobalPhase.Parse(text).Name).WithDefault("P");

    public static GlobalTimes ReadEarth(Invocation run) =>
        GlobalTimes.Of(RadialModelFile.Resolve(run.Settings.Get(Model), run.Warn));
}
