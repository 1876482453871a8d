using Terrane.Earth;

namespace Terrane.Tomography;

/// <summary>Decides whether a survey is a profile, a volume or part of a sphere, and how the model lies in it.</summary>
internal static class FrameChoice
{
    /// <summary>A line whose points stray less than this part of its length from straight is projected onto a profile.</summary>
    private const double Crookedness = 0.07;

    /// <summary>Beyond this latitude, in degrees, meridians converge too fast for a grid, and the frame is turned.</summary>
    private const double PolarLatitude = 70;

    public static ModelFrame Choose(PickSet picks, TomographySettings settings)
    {
        if (settings.StartingModel is { IsLaterallyUniform: false } model)
        {
            return model.Frame.Coordinates == picks.Coordinates ? model.Frame : throw new InputException(
                $"The picks have {Describe(picks.Coordinates)} but the model has {Describe(model.Frame.Coordinates)}.",
                "Give both in the same coordinates, or use a 1-D model.");
        }

        var points = picks.Picks.SelectMany(pick => pick.IsRelative ? [pick.Receiver] : (Position[])[pick.Source, pick.Receiver])
            .Select(position => position with { Depth = 0 }).Distinct().ToList();
        if (picks.Coordinates == Coordinates.Cartesian)
            return settings.Geometry == Geometry.Volume ? new VolumeFrame() : Flat(points, settings.Geometry == Geometry.Profile);
        return settings.Geometry is null or Geometry.Sphere ? Sphere(points) : throw new InputException(
            "Picks in latitude and longitude are inverted on the sphere.",
            "Leave out --geometry, or project the positions to metres.");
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

    /// <summary>The profile is the points' principal axis, running east or else north, with x = 0 at the first of them.</summary>
    private static ModelFrame Flat(List<Position> points, bool forceProfile)
    {
        if (points.All(point => point.Y == points[0].Y))
            return new ProfileFrame(0, points[0].Y);

        double meanX = points.Average(point => point.X), meanY = points.Average(point => point.Y);
        double angle = 0.5 * Math.Atan2(
            2 * points.Sum(point => (point.X - meanX) * (point.Y - meanY)),
            points.Sum(point => Math.Pow(point.X - meanX, 2) - Math.Pow(point.Y - meanY, 2)));
        if (angle < -Math.PI / 2 + 1e-9)
            angle = Math.PI / 2;
        var centred = new ProfileFrame(meanX, meanY, 90 - double.RadiansToDegrees(angle));
        var local = points.ConvertAll(centred.ToLocal);
        double first = local.Min(point => point.X), length = local.Max(point => point.X) - first;
        if (!forceProfile && local.Max(point => Math.Abs(point.Y)) > Crookedness * length)
            return new VolumeFrame();

        var origin = centred.ToWorld(new(first, 0, 0));
        return centred with { OriginX = origin.X, OriginY = origin.Y };
    }
}
