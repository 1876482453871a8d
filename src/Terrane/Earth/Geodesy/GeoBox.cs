namespace Terrane.Earth;

/// <summary>Limits of latitude and longitude in degrees. East exceeds west, and may pass 180°.</summary>
internal readonly record struct GeoBox(double South, double North, double West, double East)
{
    /// <summary>The least box that holds the points: it leaves out the widest gap between their longitudes.</summary>
    public static GeoBox Around(IReadOnlyCollection<GeoPoint> points)
    {
        double[] longitudes = [.. points.Select(point => GeoPoint.WrapLongitude(point.Longitude)).Order()];
        double Gap(int index) => longitudes[index] - (index > 0 ? longitudes[index - 1] : longitudes[^1] - 360);

        int first = Enumerable.Range(0, longitudes.Length).MaxBy(Gap);
        return new(
            points.Min(point => point.Latitude), points.Max(point => point.Latitude),
            longitudes[first], longitudes[first] + 360 - Gap(first));
    }

    public bool Contains(GeoPoint point) => point.Latitude >= South - 1e-9 && point.Latitude <= North + 1e-9
        && Math.Abs(GeoPoint.WrapLongitude(point.Longitude - (West + East) / 2)) <= (East - West) / 2 + 1e-9;
}
