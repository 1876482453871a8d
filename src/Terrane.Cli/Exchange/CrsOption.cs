using Terrane.Earth;
using Terrane.Formats;

namespace Terrane.Cli;

/// <summary>The option that says where on Earth a survey's x and y lie.</summary>
internal static class CrsOption
{
    public const string SummaryKey = "crs";

    public static readonly Setting<CoordinateSystem> Crs = Setting.Custom(
        "crs", "The coordinate system of the positions, as in EPSG:32633. It goes into the results, for a GIS.", "EPSG:N",
        CoordinateSystem.Parse);

    /// <summary>The system that was given, checked against a survey and noted in the summary; null if there is none.</summary>
    public static CoordinateSystem? Take(
        Invocation run, Coordinates coordinates, IEnumerable<Position> positions, SettingValues? values = null)
    {
        if ((values ??= run.Settings).Find(Crs) is not { } system)
            return null;
        if (coordinates == Coordinates.Geographic ? system.Zone is not null : system.IsGeographic)
        {
            throw values.Error(
                Crs, $"The positions are {(system.IsGeographic ? "x and y" : "in degrees")}, and those of {system} are not.",
                "Give the system that the positions are in; Terrane does not project them.");
        }

        // A zone is at most 670 km wide, and is seldom used far beyond its edges.
        if (system.Zone is not null && positions.Any(at => at.X is < 50e3 or > 950e3 || Math.Abs(at.Y) > 10_100e3))
            run.Warn($"Some positions lie outside {system}, whose eastings are near 500 km. Check the system and the units.");
        run.Summary[SummaryKey] = system.ToString();
        return system;
    }

    /// <summary>The system that <see cref="Take"/> found for this run.</summary>
    public static CoordinateSystem? Taken(Invocation run) => CoordinateSystem.TryParse(run.Summary[SummaryKey]?.ToString());

    /// <summary>
    /// What an export's coordinates mean: the option, or else what the file states, or else the summary of the run that wrote it.
    /// </summary>
    public static MapReference ForExport(
        Invocation run, Coordinates coordinates, Unit length, IEnumerable<Position> positions, CoordinateSystem? stated = null)
    {
        var system = Take(run, coordinates, positions) ?? stated
            ?? run.Settings.Inputs().Select(OfRunBeside).FirstOrDefault(found => found is not null);
        if (coordinates == Coordinates.Geographic)
            return new(coordinates, system is { Zone: null } ? system : CoordinateSystem.Wgs84, length);
        if (system is null)
            run.Warn($"No coordinate system is known, so a GIS cannot place this. Give one with {Crs.Label}.");
        return new(coordinates, system, length);
    }

    private static CoordinateSystem? OfRunBeside(string path) =>
        Path.GetDirectoryName(Path.GetFullPath(path)) is { } folder && Provenance.FilesIn(folder).Contains(Path.GetFileName(path))
            ? CoordinateSystem.TryParse(Attempt.To(() => SummaryJson.Read(folder))?[SummaryKey]?.ToString())
            : null;
}
