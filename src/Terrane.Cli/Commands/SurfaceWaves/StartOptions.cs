using Terrane.Formats;
using Terrane.SurfaceWaves;

namespace Terrane.Cli;

/// <summary>The starting model of the surface-wave commands, which may come from two files.</summary>
internal static class StartOptions
{
    public static readonly Setting<string> Mantle = Setting.File(
        "mantle", "A 1-D or 3-D model of Vs to put beneath the Moho of --model, in place of ak135.");

    /// <summary>Null if no model is given.</summary>
    public static StartingEarth? Read(Setting<string> model, Invocation run)
    {
        var crust = run.Settings.Find(model) is { } path ? StartingEarthFile.Read(path, run.Warn) : null;
        return run.Settings.Find(Mantle) is not { } mantle ? crust : StartingEarthFile.WithMantle(
            crust ?? throw run.Settings.Error(Mantle, "There is no crust to put on it.", "Give one with --model."),
            mantle, run.Warn);
    }
}
