using System.Runtime.CompilerServices;
using Terrane.Earth;

namespace Terrane.SurfaceWaves;

/// <summary>
/// Nodes on parallels and meridians, with values bilinear between them. Where the grid goes right round the globe, a parallel
/// keeps only every second, third or further meridian as they converge, down to one node at a pole. So cells are of about one
/// size, and a field is still exactly bilinear on the full grid in which it is stored.
/// </summary>
internal sealed class GeoGrid
{
    public const int MostNodes = 1_000_000;

    private readonly double south, west, latitudeStep, longitudeStep;
    private readonly int[] strides, offsets;

    /// <summary>A grid of these parallels and meridians, each evenly spaced and two or more.</summary>
    public GeoGrid(Axis latitudes, Axis longitudes)
    {
        (Latitudes, Longitudes) = (latitudes, longitudes);
        (south, west, latitudeStep, longitudeStep) =
            (latitudes.First, longitudes.First, latitudes.MeanSpacing, longitudes.MeanSpacing);
        Wraps = GeoRaster.GoesRound(longitudes);
        strides = [.. latitudes.Nodes.Select(Stride)];
        offsets = new int[latitudes.Count + 1];
        List<GeoPoint> nodes = [];
        List<double> areas = [];
        for (int row = 0; row < latitudes.Count; row++)
        {
            // The integral of cos(latitude) under the row's tent of weights.
            double h = double.DegreesToRadians(latitudeStep),
                height = double.RadiansToDegrees(Math.Abs(latitudes[row]) > 90 - 1e-6
                ? 1 - Math.Sin(h) / h : double.CosPi(latitudes[row] / 180) * 4 * Math.Pow(Math.Sin(h / 2), 2) / h);
            for (int column = 0; column < longitudes.Count; column += strides[row])
            {
                nodes.Add(new(latitudes[row], longitudes[column]));
                areas.Add(height * strides[row] * longitudeStep / (latitudeStep * latitudeStep));
            }

            offsets[row + 1] = nodes.Count;
        }

        (Nodes, Areas, Vectors) = ([.. nodes], [.. areas], [.. nodes.Select(node => node.Vector)]);
    }

    public Axis Latitudes { get; }

    public Axis Longitudes { get; }

    public bool Wraps { get; }

    /// <summary>Between parallels, in degrees.</summary>
    public double Spacing => latitudeStep;

    public GeoPoint[] Nodes { get; }

    public GeoVector[] Vectors { get; }

    /// <summary>The area that each node stands for, in squares of one spacing.</summary>
    public double[] Areas { get; }

    public int Count => Nodes.Length;

    /// <summary>A grid on multiples of the spacing that holds these limits, all in degrees.</summary>
    public static GeoGrid Covering(double south, double north, double west, double east, double spacing)
    {
        bool wraps = east - west > 300 || Math.Max(-south, north) + spacing > 90;
        if ((north - south) / spacing * (wraps ? 360 : east - west) / spacing > MostNodes)
            throw new InputException("The grid would have more than a million nodes.", "Give a wider --spacing.");

        Axis Multiples(double from, double to, double step, double limit = double.MaxValue)
        {
            double first = Math.Floor(from / step + 1e-6), last = Math.Max(first + 1, Math.Ceiling(to / step - 1e-6));
            (first, last) = (Math.Max(first, Math.Round(-limit / step)), Math.Min(last, Math.Round(limit / step)));
            return new(Enumerable.Range(0, (int)(last - first) + 1).Select(i => Math.Round((first + i) * step, 9)));
        }

        // A spacing that divides a right angle meets the poles, and closes round the globe.
        double step = wraps ? 90 / Math.Max(1, Math.Round(90 / spacing)) : spacing;
        double widening = south * north < 0 ? 1 : 1 / double.CosPi(Math.Min(Math.Abs(south), Math.Abs(north)) / 180);
        return new(
            Multiples(south, north, step, wraps ? 90 : double.MaxValue),
            wraps ? Multiples(-180, 180 - step, step) : Multiples(west, east, step * Math.Max(1, Math.Floor(2 * widening) / 2)));
    }

    /// <summary>The angle in radians from one place's north to another's, clockwise as seen at the first.</summary>
    public static double Twist(GeoPoint at, GeoPoint other) => Math.Atan2(other.North.Dot(at.East), other.North.Dot(at.North));

    /// <summary>The four nodes round a point, and their weights. Beyond the grid its edge holds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Locate(GeoPoint point, Span<int> nodes, Span<double> weights)
    {
        double y = Math.Clamp((point.Latitude - south) / latitudeStep, 0, strides.Length - 1);
        double x = point.Longitude - west;
        x = (x - 360 * Math.Floor((x + (Wraps ? 0 : 180 - Longitudes.Span / 2)) / 360)) / longitudeStep;
        int below = Math.Min((int)y, strides.Length - 2);
        for (int side = 0; side < 2; side++)
        {
            int row = below + side, count = offsets[row + 1] - offsets[row];
            double along = Math.Clamp(x / strides[row], 0, Wraps ? count : count - 1), share = side == 0
                ? 1 - y + below : y - below;
            int left = Math.Min((int)along, Wraps ? count - 1 : count - 2);
            (nodes[2 * side], weights[2 * side]) = (offsets[row] + left, share * (1 - along + left));
            (nodes[2 * side + 1], weights[2 * side + 1]) = (offsets[row] + (left + 1) % count, share * (along - left));
        }
    }

    /// <summary>The nodes within some degrees of a node, itself included, with their distances.</summary>
    public List<(int Node, double Distance)> Near(int node, double radius)
    {
        List<int> near = [];
        FindNear(node, radius, near);
        return near.ConvertAll(other =>
            (other, double.RadiansToDegrees(2 * Math.Asin(Math.Min(1, (Vectors[other] - Vectors[node]).Length / 2)))));
    }

    /// <summary>Fills a list with the same nodes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FindNear(int node, double radius, List<int> near)
    {
        near.Clear();
        var (centre, vector, least) = (Nodes[node], Vectors[node], double.CosPi(Math.Min(radius, 180) / 180));
        double reach = Math.Abs(centre.Latitude) + radius >= 90
            ? 180 : 180 * double.AsinPi(double.SinPi(radius / 180) / double.CosPi(centre.Latitude / 180));
        int lastRow = (int)Math.Min(strides.Length - 1, (centre.Latitude + radius - south) / latitudeStep);
        for (int row = (int)Math.Max(0, (centre.Latitude - radius - south) / latitudeStep); row <= lastRow; row++)
        {
            int count = offsets[row + 1] - offsets[row];
            double step = strides[row] * longitudeStep;
            int first = (int)Math.Floor((centre.Longitude - reach - west) / step), last = first + (int)(2 * reach / step) + 1;
            (first, last) = Wraps ? (first, Math.Min(last, first + count - 1)) : (Math.Max(first, 0), Math.Min(last, count - 1));
            for (int left = last - first, column = (first % count + count) % count; left >= 0; left--)
            {
                int other = offsets[row] + column;
                column = column + 1 == count ? 0 : column + 1;
                if (Vectors[other].Dot(vector) >= least || other == node)
                    near.Add(other);
            }
        }
    }

    /// <summary>A field on the full grid, from its values at the nodes.</summary>
    public GeoRaster Raster(Func<int, double> value) => Raster((node, _) => value(node));

    /// <summary>
    /// The same for a value that depends on where it is seen from. A node that is NaN gives way to a nearer one.
    /// </summary>
    public GeoRaster Raster(Func<int, GeoPoint, double> value)
    {
        var values = new float[Latitudes.Count * Longitudes.Count];
        for (int row = 0, cell = 0; row < Latitudes.Count; row++)
        {
            for (int column = 0; column < Longitudes.Count; column++)
            {
                var point = new GeoPoint(Latitudes[row], Longitudes[column]);
                var (left, beyond) = Math.DivRem(column, strides[row]);
                int right = (left + 1) % (offsets[row + 1] - offsets[row]);
                double a = value(offsets[row] + left, point), b = beyond == 0 ? a : value(offsets[row] + right, point);
                double fraction = (double)beyond / strides[row];
                values[cell++] = (float)(double.IsNaN(a + b) ? (fraction <= 0.5 ? a : b) : double.Lerp(a, b, fraction));
            }
        }

        return new(Latitudes, Longitudes, values);
    }

    private int Stride(double latitude)
    {
        double widest = 1.25 * latitudeStep / longitudeStep / Math.Max(double.CosPi(latitude / 180), 1e-9);
        return Wraps ? Enumerable.Range(1, Longitudes.Count).Last(k => k == 1 || (k <= widest && Longitudes.Count % k == 0)) : 1;
    }
}
