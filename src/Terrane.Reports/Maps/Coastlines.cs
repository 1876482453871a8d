using Terrane.Earth;

namespace Terrane.Reports;

/// <summary>
/// The outlines of land, from Natural Earth (public domain) by way of npm's world-atlas: at 1:10 million for a region and at
/// 1:50 million for more. <c>compact_coastlines.py</c> makes the files and describes their layout.
/// </summary>
internal static class Coastlines
{
    /// <summary>Degrees in one unit of the files.</summary>
    private const double Unit = 0.002;

    /// <summary>Maps that span more degrees of latitude than this show nothing of the finer outlines.</summary>
    private const double WidestFine = 25;

    /// <summary>Points closer together than this part of the map's width fall on the same pixel.</summary>
    private const double Grain = 1 / 3000.0;

    private static readonly Lazy<byte[]> Fine = new(() => Load("coast-fine.bin")), Coarse = new(() => Load("coast-coarse.bin"));

    /// <summary>The land that a map may show: rings to fill by the even-odd rule, and the parts of them that are shore.</summary>
    public static (List<List<MapPoint>> Land, List<List<MapPoint>> Shores) In(MapView view)
    {
        var box = view.Bounds();
        List<List<MapPoint>> land = [], shores = [];
        foreach (var (ring, west, east) in Rings((box.North - box.South <= WidestFine ? Fine : Coarse).Value, box))
        {
            foreach (double turn in Turns(west, east, box).Take(view.Projection.HasSeam ? int.MaxValue : 1))
                Trace(view, ring, turn - view.Projection.CentreLongitude, land, shores);
        }

        return (land, shores);
    }

    /// <summary>The shores that reach into a box, unprojected and with the box's own range of longitudes.</summary>
    public static IEnumerable<GeoPoint[]> Within(GeoBox box) =>
        from found in Rings((box.North - box.South <= WidestFine ? Fine : Coarse).Value, box)
        from turn in Turns(found.West, found.East, box)
        select Array.ConvertAll(found.Ring, point => point with { Longitude = point.Longitude + turn });

    /// <summary>The multiples of 360° that bring a span of longitude onto the box.</summary>
    private static IEnumerable<double> Turns(double west, double east, GeoBox box)
    {
        for (double turn = 360 * Math.Ceiling((box.West - east) / 360); west + turn <= box.East; turn += 360)
            yield return turn;
    }

    /// <summary>
    /// What lies off the map is pressed onto a frame just outside it, which keeps the fill right and the points few.
    /// </summary>
    private static void Trace(MapView view, GeoPoint[] ring, double shift, List<List<MapPoint>> land, List<List<MapPoint>> shores)
    {
        double slack = view.Width / 10, grain = view.Width * Grain;
        List<MapPoint> outline = [];
        shores.Add([]);
        for (int i = 0; i < ring.Length; i++)
        {
            var point = Place(ring[i].Latitude, ring[i].Longitude);

            // The data cut some land along the 180° meridian, and that cut is no shore.
            bool cut = i > 0 && IsOnCut(ring[i]) && IsOnCut(ring[i - 1]);
            if (cut)
                shores.Add([]);
            if (i == 0 || IsOnCut(ring[i]) || Math.Abs(point.X - outline[^1].X) + Math.Abs(point.Y - outline[^1].Y) > grain
                || i == ring.Length - 1)
            {
                outline.Add(point);
                shores[^1].Add(point);
            }
        }

        // Antarctica's shore goes right around, so its land is closed by way of the pole.
        if (view.Projection.HasSeam && Math.Abs(ring[^1].Longitude - ring[0].Longitude) > 180)
            outline.AddRange(Place(-90, ring[^1].Longitude), Place(-90, ring[0].Longitude));
        land.Add(outline);

        MapPoint Place(double latitude, double longitude)
        {
            var (x, y) = view.Projection.ProjectFromCentre(
                latitude, view.Projection.HasSeam ? Math.Clamp(longitude + shift, -180, 180) : longitude + shift);
            return new(
                Math.Clamp(x, view.Left - slack, view.Right + slack), Math.Clamp(y, view.Bottom - slack, view.Top + slack));
        }
    }

    private static bool IsOnCut(GeoPoint point) => Math.Abs(Math.IEEERemainder(point.Longitude - 180, 360)) < Unit;

    private static IEnumerable<(GeoPoint[] Ring, double West, double East)> Rings(byte[] data, GeoBox box)
    {
        for (int at = 0; at < data.Length;)
        {
            double west = Unit * Next(), east = Unit * Next(), south = Unit * Next(), north = Unit * Next();
            int count = Next(), bytes = Next();
            south = east - west > 359 ? -90 : south;
            if (north < box.South || south > box.North || !Turns(west, east, box).Any())
            {
                at += bytes;
                continue;
            }

            var ring = new GeoPoint[count];
            for (int i = 0, longitude = 0, latitude = 0; i < count; i++)
            {
                longitude += Next();
                latitude += Next();
                ring[i] = new(Unit * latitude, Unit * longitude);
            }

            yield return (ring, west, east);

            int Next()
            {
                int bits = 0;
                for (int shift = 0; ; shift += 7)
                {
                    bits |= (data[at] & 0x7F) << shift;
                    if (data[at++] < 0x80)
                        return (bits >> 1) ^ -(bits & 1);
                }
            }
        }
    }

    private static byte[] Load(string name)
    {
        using var stream = typeof(Coastlines).Assembly.GetManifestResourceStream(name)!;
        var data = new byte[stream.Length];
        stream.ReadExactly(data);
        return data;
    }
}
