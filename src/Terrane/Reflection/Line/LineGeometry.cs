using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.Reflection;

/// <summary>The line along which a survey is processed: straight pieces on the map, whose ends go on for ever.</summary>
internal sealed class LineGeometry
{
    private readonly SurveyPoint[] vertices;
    private readonly double[] distances;

    /// <exception cref="InputException">There are not two different points.</exception>
    public LineGeometry(IEnumerable<SurveyPoint> points)
    {
        SurveyPoint[] all = [.. points];
        vertices = [.. all.Where((point, k) => k == 0 || point.DistanceTo(all[k - 1]) > 0)];
        if (vertices.Length < 2)
            throw new InputException("A line needs two different points.", "Check the coordinates.");
        distances = new double[vertices.Length];
        for (int k = 1; k < vertices.Length; k++)
            distances[k] = distances[k - 1] + vertices[k - 1].DistanceTo(vertices[k]);
    }

    public IReadOnlyList<SurveyPoint> Vertices => vertices;

    public static SurveyPoint Midpoint(SurveyPoint source, SurveyPoint receiver) =>
        new((source.X + receiver.X) / 2, (source.Y + receiver.Y) / 2);

    public static SurveyPoint? MidpointOf(Trace trace) =>
        trace is { Source: { } source, Receiver: { } receiver } ? Midpoint(source, receiver) : null;

    /// <summary>Where a stacked trace stands. Many files give only a source or only a receiver position for it.</summary>
    public static SurveyPoint? PositionOf(Trace trace) => trace.CdpPoint ?? trace switch
    {
        { Offset: null or 0, Source: { X: 0, Y: 0 } } => trace.Receiver,
        { Offset: null or 0, Receiver: { X: 0, Y: 0 } } => trace.Source,
        _ => MidpointOf(trace),
    };

    /// <summary>
    /// A smooth line through a cloud of midpoints: their principal axis, bent to the middle of the cloud by local linear
    /// regression (Hastie and Stuetzle, 1989). A straight survey gives a straight line.
    /// </summary>
    /// <param name="points">The midpoints.</param>
    /// <param name="smoothing">The length in metres over which bends are averaged.</param>
    public static LineGeometry Through(IReadOnlyList<SurveyPoint> points, double smoothing)
    {
        const int MostPoints = 5000, MostVertices = 400;
        var random = new RandomStream(1);
        SurveyPoint[] sample = [.. points.Where(_ => random.Uniform() * points.Count < MostPoints)];
        SurveyPoint centre = new(sample.Average(point => point.X), sample.Average(point => point.Y));
        double xx = sample.Sum(p => Math.Pow(p.X - centre.X, 2)), yy = sample.Sum(p => Math.Pow(p.Y - centre.Y, 2));
        var (north, east) = Math.SinCos(Math.Atan2(2 * sample.Sum(p => (p.X - centre.X) * (p.Y - centre.Y)), xx - yy) / 2);
        var line = new LineGeometry([centre, new(centre.X + smoothing * east, centre.Y + smoothing * north)]);
        if (sample.All(point => line.Project(point).Across <= 1e-3 * smoothing))
            return line;

        for (int pass = 0; pass < 3; pass++)
        {
            double[] along = [.. sample.Select(point => line.Project(point).Along)];
            double first = along.Min(), length = along.Max() - first;
            int pieces = (int)Math.Clamp(4 * length / smoothing, 1, MostVertices);
            double width = Math.Max(smoothing / 2, length / pieces);
            line = new(Enumerable.Range(0, pieces + 1).Select(k => Regress(sample, along, first + length * k / pieces, width)));
        }

        return line;
    }

    /// <summary>The distance along the line of its nearest point, and how far away that is.</summary>
    public (double Along, double Across) Project(SurveyPoint point)
    {
        (double Along, double Square) best = (0, double.PositiveInfinity);
        for (int k = 0; k + 1 < vertices.Length; k++)
        {
            double length = distances[k + 1] - distances[k], x = point.X - vertices[k].X, y = point.Y - vertices[k].Y;
            double east = (vertices[k + 1].X - vertices[k].X) / length, north = (vertices[k + 1].Y - vertices[k].Y) / length;
            double along = Math.Clamp(
                x * east + y * north, k == 0 ? double.MinValue : 0, k + 2 == vertices.Length ? double.MaxValue : length);
            double square = (x - along * east) * (x - along * east) + (y - along * north) * (y - along * north);
            if (square < best.Square)
                best = (distances[k] + along, square);
        }

        return (best.Along, Math.Sqrt(best.Square));
    }

    public SurveyPoint PointAt(double along)
    {
        int found = Array.BinarySearch(distances, along), k = Math.Clamp(found >= 0 ? found : ~found - 1, 0, vertices.Length - 2);
        double part = (along - distances[k]) / (distances[k + 1] - distances[k]);
        var (from, to) = (vertices[k], vertices[k + 1]);
        return new(from.X + part * (to.X - from.X), from.Y + part * (to.Y - from.Y));
    }

    /// <summary>The weights have long tails, so that the line bridges a gap in the midpoints.</summary>
    private static SurveyPoint Regress(SurveyPoint[] points, double[] along, double at, double width)
    {
        double w = 0, ws = 0, wss = 0, wx = 0, wy = 0, wsx = 0, wsy = 0;
        for (int k = 0; k < points.Length; k++)
        {
            double s = (along[k] - at) / width, fall = 1 + s * s / 4, weight = 1 / (fall * fall * fall * fall * fall * fall);
            double x = points[k].X - points[0].X, y = points[k].Y - points[0].Y;
            (w, ws, wss) = (w + weight, ws + weight * s, wss + weight * s * s);
            (wx, wy, wsx, wsy) = (wx + weight * x, wy + weight * y, wsx + weight * s * x, wsy + weight * s * y);
        }

        wss += 1e-9 * w;
        double determinant = w * wss - ws * ws;
        return new(points[0].X + (wx * wss - wsx * ws) / determinant, points[0].Y + (wy * wss - wsy * ws) / determinant);
    }
}
