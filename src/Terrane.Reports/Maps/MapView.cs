using Terrane.Earth;

namespace Terrane.Reports;

/// <summary>A projection, and the rectangle of it that a map shows.</summary>
internal sealed record MapView(MapProjection Projection, double Left, double Right, double Bottom, double Top)
{
    /// <summary>Beyond this latitude Mercator's scale changes too fast.</summary>
    private const double PolarLatitude = 72;

    /// <summary>The least width of a map of points, in Earth radii: about 2 km.</summary>
    private const double Narrowest = 3e-4;

    private const int EdgeSteps = 90;

    public double Width => Right - Left;

    public double Height => Top - Bottom;

    public bool IsGlobal => Projection is EqualEarth;

    /// <summary>Whether a pole lies within the frame of a polar map.</summary>
    public bool HoldsPole => Projection is PolarStereographic && Contains(default);

    /// <summary>The edge of the map, as a closed line.</summary>
    public MapPoint[] Outline => IsGlobal
        ? [.. Edge(new(-90, 90, -180, 180)).Select(point => Projection.ProjectFromCentre(point.Latitude, point.Longitude))]
        : [new(Left, Bottom), new(Right, Bottom), new(Right, Top), new(Left, Top), new(Left, Bottom)];

    public static MapView Global(double centreLongitude = 0)
    {
        var projection = new EqualEarth(centreLongitude);
        double right = projection.ProjectFromCentre(0, 180).X, top = projection.ProjectFromCentre(90, 0).Y;
        return new(projection, -right, right, -top, top);
    }

    /// <summary>Exactly this box, in the projection that suits it.</summary>
    public static MapView Of(GeoBox box) => Fit(ProjectionFor(box), Edge(box));

    /// <summary>
    /// The points, in the projection that suits them, with a margin that is this part of the map's longer side.
    /// </summary>
    public static MapView Around(IReadOnlyCollection<GeoPoint> points, double margin = 0.08)
    {
        var view = Fit(ProjectionFor(GeoBox.Around(points)), points);
        if (view.IsGlobal)
            return view;

        // A line of stations still needs some country on either side of it.
        double side = Math.Max(Narrowest, Math.Max(view.Width, view.Height));
        double x = margin * side + Math.Max(0, side / 2 - view.Width) / 2;
        double y = margin * side + Math.Max(0, side / 2 - view.Height) / 2;
        return new(view.Projection, view.Left - x, view.Right + x, view.Bottom - y, view.Top + y);
    }

    public bool Contains(MapPoint point) => point.X >= Left && point.X <= Right && point.Y >= Bottom && point.Y <= Top;

    /// <summary>A box that holds all that the map shows, with longitudes about the projection's middle.</summary>
    public GeoBox Bounds()
    {
        double centre = Projection.CentreLongitude;
        if (IsGlobal)
            return new(-90, 90, centre - 180, centre + 180);

        var frame = Outline;
        var rim = Enumerable.Range(0, 4 * EdgeSteps).Select(step =>
        {
            var (a, b, fraction) = (frame[step / EdgeSteps], frame[step / EdgeSteps + 1], (double)(step % EdgeSteps) / EdgeSteps);
            return Projection.Unproject(new(double.Lerp(a.X, b.X, fraction), double.Lerp(a.Y, b.Y, fraction)));
        }).OfType<GeoPoint>().ToList();
        var box = new GeoBox(
            rim.Min(point => point.Latitude), rim.Max(point => point.Latitude),
            rim.Min(point => point.Longitude), rim.Max(point => point.Longitude));
        return Projection is PolarStereographic { Hemisphere: var pole } && HoldsPole
            ? new(pole < 0 ? -90 : box.South, pole > 0 ? 90 : box.North, centre - 180, centre + 180)
            : box;
    }

    /// <summary>A line through points that lie close together, in pieces where it crosses the map's seam.</summary>
    public List<List<MapPoint>> Project(IEnumerable<GeoPoint> line)
    {
        List<List<MapPoint>> pieces = [[]];
        (double Latitude, double Longitude) last = (double.NaN, double.NaN);
        foreach (var point in line)
        {
            double longitude = Math.IEEERemainder(point.Longitude - Projection.CentreLongitude, 360);
            if (Projection.HasSeam && Math.Abs(longitude - last.Longitude) > 180)
            {
                double seam = Math.CopySign(180, last.Longitude), step = longitude + 2 * seam - last.Longitude;
                double crossing = double.Lerp(last.Latitude, point.Latitude, step == 0 ? 0 : (seam - last.Longitude) / step);
                pieces[^1].Add(Projection.ProjectFromCentre(crossing, seam));
                pieces.Add([Projection.ProjectFromCentre(crossing, -seam)]);
            }

            pieces[^1].Add(Projection.ProjectFromCentre(point.Latitude, longitude));
            last = (point.Latitude, longitude);
        }

        return pieces;
    }

    private static MapProjection ProjectionFor(GeoBox box)
    {
        double span = box.East - box.West, centre = GeoPoint.WrapLongitude((box.West + box.East) / 2);
        bool wide = span > 150, oneCap = box.South > 20 || box.North < -20;
        if (oneCap && (wide || box.North > PolarLatitude || box.South < -PolarLatitude))
            return new PolarStereographic(wide ? 0 : centre, Math.Sign(box.North));
        return wide || box.North - box.South > 100 || Math.Max(box.North, -box.South) > 80
            ? new EqualEarth(span > 300 && Math.Abs(centre) < 150 ? 0 : centre)
            : new Mercator(centre);
    }

    private static MapView Fit(MapProjection projection, IEnumerable<GeoPoint> points)
    {
        if (projection is EqualEarth)
            return Global(projection.CentreLongitude);

        var page = points.Select(projection.Project).ToList();
        return new(projection, page.Min(p => p.X), page.Max(p => p.X), page.Min(p => p.Y), page.Max(p => p.Y));
    }

    private static IEnumerable<GeoPoint> Edge(GeoBox box)
    {
        GeoPoint[] corners = [new(box.South, box.West), new(box.South, box.East), new(box.North, box.East),
            new(box.North, box.West)];
        for (int step = 0; step <= 4 * EdgeSteps; step++)
        {
            var (a, b, fraction) = (
                corners[step / EdgeSteps % 4], corners[(step / EdgeSteps + 1) % 4], (double)(step % EdgeSteps) / EdgeSteps);
            yield return new(double.Lerp(a.Latitude, b.Latitude, fraction), double.Lerp(a.Longitude, b.Longitude, fraction));
        }
    }
}
