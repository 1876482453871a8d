using Terrane.Earth;
using Terrane.Formats;
using Terrane.Tomography;

namespace Terrane.Cli;

/// <summary>The options of every command that reads picks.</summary>
internal static class PickOptions
{
    public static readonly Setting<string> Stations = Setting.File(
        "stations",
        "StationXML or a table of station, lat, lon, elevation_m; by default stations.csv or station.dat beside the picks.");

    public static readonly Setting<string> Events = Setting.File(
        "events", "QuakeML or a table of event, lat, lon, depth_km; by default events.csv beside the picks.");

    public static readonly Setting<string> LengthUnit = Setting.Choice(
        "length-unit", "The unit of lengths that the file does not label; by default its format's usual one.", "m", "km", "ft");

    public static readonly Setting<string> TimeUnit = Setting.Choice(
        "time-unit", "The unit of times that the file does not label; by default seconds.", "s", "ms");

    public static IReadOnlyList<Setting> All { get; } = [Stations, Events, LengthUnit, TimeUnit];

    /// <summary>Reads files and folders of picks as one survey, and passes its warnings on.</summary>
    public static PickSet Read(IEnumerable<string> paths, Invocation run) => Read(paths, run.Settings, run);

    /// <summary>The same with the options of another run, such as a finished one.</summary>
    public static PickSet Read(IEnumerable<string> paths, SettingValues values, Invocation run, bool allowsUnplaced = false)
    {
        var picks = PickFile.Read(paths, new()
        {
            Stations = values.Find(Stations),
            Events = values.Find(Events),
            LengthUnit = UnitOf(values, LengthUnit),
            TimeUnit = UnitOf(values, TimeUnit),
            AllowsUnplaced = allowsUnplaced,
        });
        run.Warn(picks.Warnings);
        return picks;
    }

    public static Unit? UnitOf(SettingValues settings, Setting<string> option) =>
        settings.Find(option) is { } symbol ? Unit.Find(symbol) : null;
}
