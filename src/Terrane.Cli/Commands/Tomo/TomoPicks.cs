using Terrane.Earth;
using Terrane.Formats;
using Terrane.Tomography;

namespace Terrane.Cli;

/// <summary>The picks of a <c>tomo</c> command: read from files, or picked from gathers.</summary>
internal static class TomoPicks
{
    /// <summary>Where a results folder keeps the first breaks that were picked for it.</summary>
    public const string Picked = "picks.csv";

    private const double WidestInMetres = 2e3;

    /// <summary>Picks gathers, and inverts the table that it writes, so that the table alone repeats the result.</summary>
    public static string FromGathers(IEnumerable<string> gathers, Invocation run)
    {
        string path = run.Product(Picked);
        PickFile.Write(path, AutomaticPicks.Pick(run, gathers, Picked), run.Warn);
        return path;
    }

    /// <summary>Reads pick files. A small site in latitude and longitude is measured in metres, not km.</summary>
    public static PickSet Read(IEnumerable<string> paths, SettingValues values, Invocation run)
    {
        var picks = PickOptions.Read(paths, values, run);
        bool isSmall = picks.Coordinates == Coordinates.Geographic && picks.Picks.All(pick =>
            !pick.IsRelative && pick.Source.DistanceTo(pick.Receiver, Coordinates.Geographic) < WidestInMetres);
        return isSmall ? picks with { LengthUnit = Unit.Metre } : picks;
    }
}
