using Terrane.Earth;

namespace Terrane.Tomography;

/// <summary>Decides whether a survey is a profile, a volume or part of a sphere, and how the model lies in it.</summary>
internal static class FrameChoice
{
    /// <summary>A line whose points stray less than this part of its length from straight is projected onto a profile.</summary>
    private const double Crookedness = 0.07;

    /// <summary>Beyond this latitude, in degrees, meridians converge too fast for a grid, and the frame is turned.</summary>
    private const double PolarLatitude = 70;

    /// <summary>
    /// A line in latitude and longitude is a profile by default up to this length, m, over which the Earth is flat.
    /// </summary>
    private const double LongestFlatLine = 30e3;

    /// <summary>The distinct places of the receivers, and of the sources that are not distant.</summary>
    public static HashSet<Position> Places(PickSet picks)
    {
        HashSet<Position> places = [];
        foreach (var pick in picks.Picks)
        {
            if (!pick.IsRelative)
                places.Add(pick.Source);
            places.Add(pick.Receiver);
        }

        return places;
    }

    public static ModelFrame Choose(PickSet picks, TomographySettings settings)
    {
        if (settings.StartingModel is { IsLaterallyUniform: false } model)
        {
            return model.Frame.Coordinates == picks.Coordinates ? model.Frame : throw new InputException(
                $"The picks have {Describe(picks.Coordinates)} but the model has {Describe(model.Frame.Coordinates)}.",
                "Give both in the same coordinates, or use a 1-D model.");
        }

        var points = Places(picks).Select(position => position with { Depth = 0 }).Distinct().ToList();
        bool isForced = settings.Geometry == Geometry.Profile;
        if (picks.Coordinates == Coordinates.Cartesian)
            return (settings.Geometry == Geometry.Volume ? null : Line(points, isForced)) ?? (ModelFrame)new VolumeFrame();

        bool hasTeleseisms = picks.Picks.Any(pick => pick.IsRelative);
        if (isForced && hasTeleseisms)
            throw new InputException("Teleseisms are inverted on the sphere, not along a profile.", "Leave out --geometry.");
        bool mayBeLine = isForced || (settings.Geometry is null && !hasTeleseisms
            && points.TrueForAll(point => point.DistanceTo(points[0], Coordinates.Geographic) < LongestFlatLine));
        return (mayBeLine ? LineOnGlobe(points, isForced) : null) ?? (ModelFrame)Sphere(points);
    }

    private static string Describe(Coordinates coordinates) =>
        coordinates == Coordinates.Cartesian ? "x and y" : "latitude and longitude";

    private static SphereFrame Sphere(List<Position> points)
    {
        var centre = GeoPoint.Centre(points.ConvertAll(point => new GeoPoint(point.Y, point.X).ToGeocentric()));
        bool polar = points.Any(point => Math.Abs(point.Y) > PolarLatitude);

        // Keep to the user's own range of longitudes, be it 0 to 360 or ±180.
        double longitude = points[0].X + Math.IEEERemainder(centre.Longitude - points[0].X, 360);
        return new(Math.Round(longitude, 2), polar ? Math.Round(centre.Latitude, 2) : 0);
    }

    private static ProfileFrame? LineOnGlobe(List<Position> points, bool isForced)
    {
        // Meridians converge, so the azimuth is found again on a map about the line's own first point.
        var frame = new ProfileFrame(points[0].X, points[0].Y) { IsOnGlobe = true };
        for (int pass = 0; pass < 2; pass++)
        {
            var map = frame with { Azimuth = 90 };
            if (Line([.. points.Select(map.ToLocal).Select(at => new Position(at.X, at.Y, 0))], isForced) is not { } line)
                return null;
            var origin = map.ToWorld(new(line.OriginX, line.OriginY, 0));
            frame = frame with { OriginX = origin.X, OriginY = origin.Y, Azimuth = line.Azimuth };
        }

        return frame;
    }

    /// <summary>
    /// The points' principal axis, running east or else north, with x = 0 at the first of them; null if they are not in line.
    /// </summary>
    private static ProfileFrame? Line(List<Position> points, bool isForced)
    {
        var profile = ProfileFrame.Through(points);
        var local = points.ConvertAll(profile.ToLocal);
        double length = local.Max(point => point.X) - local.Min(point => point.X);
        return isForced || local.Max(point => Math.Abs(point.Y)) <= Crookedness * length ? profile : null;
    }
}
