using Terrane.Earth;
using Terrane.Reports;

namespace Terrane.Workbench;

/// <summary>
/// How a grid lies on the page's map: by its own x and y or longitude and latitude, or, near a pole, by kilometres from that.
/// </summary>
internal sealed class Plan(GriddedField model)
{
    private const double PolarLatitude = 75, Equatorward = 30, KilometresPerDegree = GeoPoint.MetresPerDegree / 1000;

    private readonly Axis x = model.Grid.X, y = model.Grid.Y;

    /// <summary>1 for a map about the north pole, −1 for the south, and otherwise 0.</summary>
    private int Pole => !model.IsGeographic ? 0
        : y.First > Equatorward && y.Last > PolarLatitude ? 1
        : y.Last < -Equatorward && y.First < -PolarLatitude ? -1 : 0;

    public string[] Labels => Pole != 0 ? ["From the pole (km)", "From the pole (km)"]
        : model.IsGeographic ? ["Longitude (°)", "Latitude (°)"]
        : [$"x ({model.LengthUnit})", $"y ({model.LengthUnit})"];

    /// <summary>The length on the ground of a step in x, over that of the same step in y.</summary>
    public double Aspect => model.IsGeographic && Pole == 0 ? double.CosPi((y.First + y.Last) / 360) : 1;

    /// <summary>An empty raster that covers the grid.</summary>
    public Raster Sheet(int size)
    {
        var rim = x.Nodes.SelectMany(east => new[] { ToMap(east, y.First), ToMap(east, y.Last) }).ToList();
        return new(size, size, rim.Min(at => at.X), rim.Max(at => at.X), rim.Min(at => at.Y), rim.Max(at => at.Y));
    }

    public (double X, double Y) ToMap(double east, double north)
    {
        double radius = (90 - Pole * north) * KilometresPerDegree;
        return Pole == 0 ? (east, north) : (radius * double.SinPi(east / 180), -Pole * radius * double.CosPi(east / 180));
    }

    public Point3 ToGrid(double across, double up) => Pole == 0 ? new(across, up, 0) : OnGrid(new(
        Pole * (90 - double.Hypot(across, up) / KilometresPerDegree), double.RadiansToDegrees(Math.Atan2(across, -Pole * up))));

    /// <summary>Even steps from one place to another, by a great circle on the globe, and the length of the way.</summary>
    public (Point3[] Steps, double Length) Line(Point3 from, Point3 to, int count)
    {
        var parts = Enumerable.Range(0, count).Select(step => step / (count - 1.0));
        if (!model.IsGeographic)
            return ([.. parts.Select(part => from + part * (to - from))], double.Hypot(to.X - from.X, to.Y - from.Y));
        GeoPoint start = new(from.Y, from.X), end = new(to.Y, to.X);
        double arc = start.DistanceTo(end), azimuth = start.AzimuthTo(end);
        return ([.. parts.Select(part => OnGrid(start.Travel(azimuth, part * arc)))], arc * KilometresPerDegree);
    }

    /// <summary>The shores on a sheet, each as x, y, x, y and so on.</summary>
    public List<List<float>> Shores(Raster sheet)
    {
        double width = sheet.Right - sheet.Left, height = sheet.Last - sheet.First;
        List<List<float>> shores = [];
        foreach (var ring in model.IsGeographic ? Coastlines.Within(new(y.First, y.Last, x.First, x.Last)) : [])
        {
            List<float> shore = [];
            foreach (var (across, up) in ring.Select(point => ToMap(point.Longitude, point.Latitude)))
            {
                bool isOn = across >= sheet.Left && across <= sheet.Right && up >= sheet.First && up <= sheet.Last;
                double step = shore.Count == 0 ? 0.1 : double.Hypot((across - shore[^2]) / width, (up - shore[^1]) / height);
                if (shore.Count > 0 && (!isOn || step > 0.5))
                    shore = [];
                if (!isOn || step < 0.001)
                    continue;
                if (shore.Count == 0)
                    shores.Add(shore);
                shore.AddRange((float)across, (float)up);
            }
        }

        return shores.FindAll(shore => shore.Count > 4);
    }

    private Point3 OnGrid(GeoPoint point)
    {
        // A grid that goes right around has a gap of one cell at its seam.
        double longitude = GeoPoint.WrapLongitude(point.Longitude, (x.First + x.Last) / 2);
        return new(x.Span + 1.5 * x.MeanSpacing > 360 ? Math.Clamp(longitude, x.First, x.Last) : longitude, point.Latitude, 0);
    }
}
