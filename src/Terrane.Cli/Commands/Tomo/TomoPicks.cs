using Terrane.Earth;
using Terrane.Formats;
using Terrane.Tomography;

namespace Terrane.Cli;

/// <summary>The picks of a <c>tomo</c> command: read from files, or picked from gathers.</summary>
internal static class TomoPicks
{
    /// <summary>Where a results folder keeps the first breaks that were picked for it.</summary>
    public const string Picked = "picks.csv";

    /// <summary>Picks gathers, and inverts the table that it writes, so that the table alone repeats the result.</summary>
    public static string FromGathers(IEnumerable<string> gathers, Invocation run)
    {
        string path = run.Product(Picked);
        PickFile.Write(path, AutomaticPicks.Pick(run, gathers, Picked), run.Warn);
        return path;
    }

    /// <summary>
    /// Reads pick files. A land survey whose heights are all zero has none, and stands on any topography given.
    /// </summary>
    public static PickSet Read(IEnumerable<string> paths, SettingValues values, Invocation run)
    {
        var picks = PickOptions.Read(paths, values, run);
        bool isAtSea = values.Has(TomoOptions.SourcesOn) || values.Has(TomoOptions.ReceiversOn)
            || values.Has(TomoOptions.WaterVelocity);
        if (!values.Has(TomoOptions.Topography) || isAtSea || !picks.UsesElevation || picks.Coordinates != Coordinates.Cartesian
            || picks.Picks.Any(pick => pick.Source.Depth != 0 || pick.Receiver.Depth != 0))
            return picks;

        static Position OnTheGround(Position position) => position with { Depth = double.NaN };
        run.Report.Chose("Heights of the instruments", "on the topography", "the picks give every elevation as zero");
        return picks with
        {
            Picks = [.. picks.Picks.Select(pick =>
                pick with { Source = OnTheGround(pick.Source), Receiver = OnTheGround(pick.Receiver) })],
            Topography = [],
        };
    }
}
