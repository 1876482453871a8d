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
        else if (UnitWarning(system, inFeet: length == Unit.Foot) is { } warning)
            run.Warn(warning);
        return new(coordinates, system, length);
    }

    private static string? UnitWarning(CoordinateSystem system, bool inFeet) => (system.UnitLength, inFeet) switch
    {
        (null, _) => $"The unit of {system} is not known, and the positions are written in {(inFeet ? "feet" : "metres")}.",
        (1, true) => $"{system} counts in metres, so the positions are converted at 0.3048 m to the foot. "
            + "If they are in US survey feet, that puts them off by 2 m in every 1000 km of x and y.",
        (not 1, false) => $"{system} counts in feet, so the positions are converted from metres. "
            + "If they are in feet already, say so in the input, as with x_ft and y_ft.",
        _ => null,
    };

    private static CoordinateSystem? OfRunBeside(string path) =>
        Path.GetDirectoryName(Path.GetFullPath(path)) is { } folder && Provenance.FilesIn(folder).Contains(Path.GetFileName(path))
            ? CoordinateSystem.TryParse(Attempt.To(() => SummaryJson.Read(folder))?[SummaryKey]?.ToString())
            : null;
}
