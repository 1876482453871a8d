using Terrane.Earth;
using Terrane.Numerics;
using static Terrane.Tomography.Plausible;

namespace Terrane.Tomography;

/// <summary>Checks the depths and elevations of the instruments and of the ground.</summary>
internal static class HeightCheck
{
    /// <summary>Mine grids add as much as 10 km to every elevation, so that none is negative.</summary>
    private const double HighestOnLocalGrid = 30e3;

    /// <summary>The deepest trench, and the deepest borehole, m.</summary>
    private const double DeepestStation = 12.5e3;

    /// <summary>The picks, with heights that were plainly never measured made unknown. Impossible heights are refused.</summary>
    public static PickSet Mended(PickSet picks, TomographySettings settings, Action<string> warn)
    {
        bool onGlobe = picks.Coordinates == Coordinates.Geographic;
        var (highest, lowest) = onGlobe ? (Highest, DeepestStation) : (HighestOnLocalGrid, Deepest);
        foreach (var pick in picks.Picks)
        {
            Require("source", pick.SourceName, pick.Source.Depth, highest, Deepest, pick.Origin?.File);
            Require("receiver", pick.ReceiverName, pick.Receiver.Depth, highest, lowest, pick.Origin?.File);
        }

        foreach (var point in settings.Topography ?? [])
            Require("point of the topography", null, point.Depth, highest, 4 * DeepestStation, null);
        foreach (var point in settings.Reflectors.SelectMany(points => points))
            Require("point of a reflector", null, point.Depth, highest, Deepest, null);

        // Recorders write 0 for heights that nobody measured. Given a topography, such instruments stand on it.
        if (settings.Topography is not null && picks.Picks.All(pick => pick.Source.Depth == 0 && pick.Receiver.Depth == 0))
            return WithoutZeros(picks);
        return HasUnmeasuredHeights(picks, warn) ? WithoutZeros(picks) : picks;
    }

    /// <summary>Checks that the ground and the instruments belong together.</summary>
    public static void RequireGround(Survey survey, TomographySettings settings, Action<string> warn)
    {
        var (site, ends) = (survey.Site, survey.Ends);
        if (settings.Topography is not null)
            RequireUnder(site.Ground, ends, survey.Size(), warn);
        if (site.WaterVelocity is not null)
            return;

        double Burial(Point3 end) => end.Z - site.Ground.DepthAt(end.X, end.Y);
        bool isSunken = site.Ground.Depths.Min() > 0;
        if (settings.Topography is null)
        {
            if (isSunken && site.IsInstruments && !survey.Picks.UsesElevation && Boreholes.Among(ends).Count == 0)
            {
                warn($"The instruments are on dry ground that is {Length(site.Ground.Depths.Average())} below the datum. "
                    + "If their depths are really elevations the relief is upside down: name the columns elevation.");
            }
        }
        else if (isSunken && survey.Picks.Picks.All(pick => double.IsNaN(pick.Source.Depth) && double.IsNaN(pick.Receiver.Depth)))
        {
            warn("The topography is all below the datum, and is taken as dry land. At sea, give --sources-on or --receivers-on.");
        }
        else if (ends.Min(Burial) is var least && least > 0.02 * survey.Size() && Boreholes.Among(ends).Count < 0.5 * ends.Length)
        {
            warn($"Every source and receiver is at least {Length(least)} beneath the topography. Unless they are underground, "
                + "check that depths and elevations are not mixed up, and that both files use the same unit and datum.");
        }
    }

    private static void Require(string what, string? name, double depth, double highest, double deepest, string? file)
    {
        if (depth < -highest || depth > deepest)
        {
            throw new InputException(
                $"A {what}{(name is null ? "" : $", {name},")} is {Length(Math.Abs(depth))} "
                + $"{(depth < 0 ? "up in the air" : "deep")}.",
                "Check whether metres were read as km, and whether depth and elevation are mixed up. A column's name gives both, "
                + "as in depth_km or elevation_m.",
                file);
        }
    }

    /// <summary>A topography is held level beyond its ends, which is no use if the survey is elsewhere.</summary>
    private static void RequireUnder(Surface ground, Point3[] ends, double size, Action<string> warn)
    {
        int beyond = ends.Count(end => (ground.Nearest(end) - end).Range > 0.1 * size);
        if (beyond > 0.5 * ends.Length)
        {
            throw new InputException(
                $"{beyond} of {ends.Length} sources and receivers lie beyond the topography.",
                "Check that both files use the same coordinates and unit, and that latitude and longitude are not swapped.");
        }

        if (beyond > 0)
            warn($"{beyond} sources or receivers lie well beyond the topography, which is continued level to reach them.");
    }

    /// <summary>Whether some heights are exactly 0 on a small survey whose other instruments all stand far higher.</summary>
    private static bool HasUnmeasuredHeights(PickSet picks, Action<string> warn)
    {
        if (!picks.UsesElevation || !picks.Picks.Any(pick => pick.Source.Depth == 0 || pick.Receiver.Depth == 0))
            return false;

        var ends = FrameChoice.Places(picks).ToLookup(end => end.Depth == 0);
        if (!ends[false].Any(end => end.Depth < 0))
            return false;

        // Between the lowest measured instrument and the zeros there would be a cliff, taller than all the other relief.
        double lowest = -ends[false].Max(end => end.Depth), relief = -ends[false].Min(end => end.Depth) - lowest;
        double Range(Pick pick) => pick.Source.DistanceTo(pick.Receiver, picks.Coordinates);
        if (!(lowest > 3 * relief && lowest > Statistics.Median(picks.Picks.Select(Range))))
            return false;

        // In a real borehole or tunnel at the datum, the waves would have had time to climb the cliff.
        var across = picks.Picks.Where(pick => pick.Time > 0 && pick.Source.Depth == 0 != (pick.Receiver.Depth == 0)).ToList();
        if (across.Count == 0 || lowest / across.Min(pick => pick.Time) < Fastest / 2)
            return false;

        warn($"{ends[true].Count()} sources or receivers have an elevation of 0 where the rest are over {Length(lowest)}. "
            + "They were put on the ground; give their elevations if you have them.");
        return true;
    }

    private static PickSet WithoutZeros(PickSet picks)
    {
        static Position Unknown(Position at) => at.Depth == 0 ? at with { Depth = double.NaN } : at;
        return picks with
        {
            Picks = [.. picks.Picks.Select(
                pick => pick with { Source = Unknown(pick.Source), Receiver = Unknown(pick.Receiver) })],
            Topography = [.. picks.Topography.Where(point => point.Depth != 0)],
        };
    }
}
