using Terrane.Earth;

namespace Terrane.Reports;

/// <summary>The trace of a vertical section: a straight line, or a great circle on the sphere.</summary>
/// <param name="From">Where its horizontal axis begins, m.</param>
/// <param name="To">Where it ends, m.</param>
/// <param name="Foot">The point of the model's frame at a place on that axis.</param>
/// <param name="Project">A point's place on that axis, and its distance from the section, m.</param>
/// <param name="Axis">What the axis measures.</param>
/// <param name="Title">Where the section is; null for a profile, which has only one.</param>
internal sealed record SectionLine(
    double From, double To, Func<double, Point3> Foot, Func<Point3, (double Along, double Aside)> Project, string Axis,
    string? Title)
{
    /// <summary>The whole of a profile.</summary>
    public static SectionLine Profile(ModelView view) =>
        new(view.Low.X, view.High.X, x => new(x, 0, 0), point => (point.X, 0), "Distance", null);

    /// <summary>The section of a volume at one y.</summary>
    public static SectionLine AtY(ModelView view, double y) => new(
        view.Low.X, view.High.X, x => new(x, y, 0), point => (point.X, point.Y - y), "x", $"y = {view.Scene.Text(y)}");

    /// <summary>The section of a volume at one x.</summary>
    public static SectionLine AtX(ModelView view, double x) => new(
        view.Low.Y, view.High.Y, y => new(x, y, 0), point => (point.Y, point.X - x), "y", $"x = {view.Scene.Text(x)}");

    /// <summary>The section along a parallel, from west to east.</summary>
    public static SectionLine AtLatitude(ModelView view, double latitude)
    {
        var (scene, box) = (view.Scene, PlanPanel.BoxOf(view.Scene, view.Low, view.High));
        double perDegree = GeoPoint.MetresPerDegree * Math.Max(double.CosPi(latitude / 180), 1e-3);
        (double, double) Project(Point3 point) => scene.OnGlobe(point) is var at
            ? ((GeoPoint.WrapLongitude(at.Longitude, (box.West + box.East) / 2) - box.West) * perDegree,
                (at.Latitude - latitude) * GeoPoint.MetresPerDegree)
            : default;
        return new(
            0, (box.East - box.West) * perDegree, along => scene.FromGlobe(new(latitude, box.West + along / perDegree)), Project,
            $"Distance east of {scene.Longitude(box.West)}", scene.Latitude(latitude));
    }

    /// <summary>The section along a meridian, from south to north.</summary>
    public static SectionLine AtLongitude(ModelView view, double longitude)
    {
        var (scene, box) = (view.Scene, PlanPanel.BoxOf(view.Scene, view.Low, view.High));
        return Between(scene, scene.FromGlobe(new(box.South, longitude)), scene.FromGlobe(new(box.North, longitude))) with
        {
            Axis = $"Distance north of {scene.Latitude(box.South)}",
            Title = scene.Longitude(longitude),
        };
    }

    /// <summary>The shortest way from one point to another.</summary>
    public static SectionLine Between(Scene scene, Point3 start, Point3 end)
    {
        string title = $"From {scene.Place(start)} to {scene.Place(end)}";
        if (!scene.IsSpherical)
        {
            double length = (end - start).Range;
            var heading = 1 / length * (end - start) with { Z = 0 };
            return new(
                0, length, along => start + along * heading,
                point => ((point - start).Dot(heading), (point - start).Dot(new(-heading.Y, heading.X, 0))), "Distance", title);
        }

        GeoPoint first = scene.OnGlobe(start), last = scene.OnGlobe(end);
        double azimuth = first.AzimuthTo(last);
        GeoVector origin = first.Vector, ahead = first.Travel(azimuth, 90).Vector, aside = first.Travel(azimuth + 90, 90).Vector;
        (double, double) Project(Point3 point) => scene.OnGlobe(point).Vector is var at
            ? (GeoPoint.EarthRadius * Math.Atan2(at.Dot(ahead), at.Dot(origin)), GeoPoint.EarthRadius * at.Dot(aside))
            : default;
        return new(
            0, first.DistanceTo(last) * GeoPoint.MetresPerDegree,
            along => scene.FromGlobe(first.Travel(azimuth, along / GeoPoint.MetresPerDegree)), Project, "Distance", title);
    }

    /// <summary>Evenly spaced places on the axis, ends included.</summary>
    public double[] Stations(int count) => [.. Enumerable.Range(0, count).Select(i => double.Lerp(From, To, i / (count - 1.0)))];
}
