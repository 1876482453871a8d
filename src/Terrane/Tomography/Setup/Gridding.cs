using Terrane.Earth;

namespace Terrane.Tomography;

/// <summary>Makes surfaces from points, and from each other.</summary>
internal static class Gridding
{
    private const int MostNodesAcross = 120;
    private const int Neighbours = 8;

    /// <summary>A surface through a user's points. Of one that covers an area, a profile takes what lies beneath it.</summary>
    public static Surface Through(IEnumerable<Position> positions, ModelFrame frame)
    {
        const int MostAlongProfile = 4000;
        Position[] known = [.. positions.Where(position => !double.IsNaN(position.Depth))];
        var local = Array.ConvertAll(known, frame.ToLocal);
        var (low, high) = Point3.Bounds(local);
        int columns = known.DistinctBy(at => at.X).Count(), rows = known.DistinctBy(at => at.Y).Count();
        bool isGrid = columns > 1 && rows > 1 && (long)columns * rows == known.Length;
        if (frame is not ProfileFrame || !(isGrid || (high.Y - low.Y > 0.3 * (high.X - low.X) && high.X > low.X)))
            return Through(local, frame.Geometry);

        // A grid stays one only in its own coordinates, where degrees are scaled to be about as long as metres.
        double scale = frame.Coordinates == Coordinates.Geographic ? GeoPoint.MetresPerDegree : 1;
        var area = Through([.. known.Select(at => new Point3(scale * at.X, scale * at.Y, at.Depth))], Geometry.Volume);
        var along = Axis.Even(low.X, high.X, Math.Min(2 * (area.X.Count + area.Y.Count), MostAlongProfile));
        return Surface.From(
            along, Axis.Constant, (x, _) => frame.ToWorld(new(x, 0, 0)) is var at ? area.DepthAt(scale * at.X, scale * at.Y) : 0);
    }

    /// <summary>A surface through points: straight between them on a profile; otherwise as gridded, or gridded here.</summary>
    public static Surface Through(IReadOnlyCollection<Point3> points, Geometry geometry)
    {
        if (points.All(point => point.Z == points.First().Z) && geometry != Geometry.Profile)
            return Surface.Level(points.First().Z);
        if (geometry == Geometry.Profile)
        {
            var columns = points.GroupBy(point => Math.Round(point.X, 3)).OrderBy(column => column.Key).ToList();
            var along = new Axis(columns.Select(column => column.Key));
            return new(along, Axis.Constant, [.. columns.Select(column => column.Min(point => point.Z))]);
        }

        var byPlace = points.GroupBy(point => (X: Math.Round(point.X, 3), Y: Math.Round(point.Y, 3)))
            .ToDictionary(place => place.Key, place => place.Min(point => point.Z));
        var x = new Axis(byPlace.Keys.Select(place => place.X).Distinct().Order());
        var y = new Axis(byPlace.Keys.Select(place => place.Y).Distinct().Order());
        bool isGridded = (long)x.Count * y.Count == byPlace.Count;
        return isGridded ? Surface.From(x, y, (atX, atY) => byPlace[(atX, atY)]) : Scattered([.. points], x, y);
    }

    /// <summary>A function of two surfaces' depths, on every node of both.</summary>
    public static Surface Combine(Surface a, Surface b, Func<double, double, double> depth)
    {
        static Axis Union(Axis first, Axis second) =>
            first.Count == 1 ? second
            : second.Count == 1 ? first
            : new(first.Nodes.Concat(second.Nodes).DistinctBy(node => Math.Round(node, 3)).Order());

        return Surface.From(Union(a.X, b.X), Union(a.Y, b.Y), (x, y) => depth(a.DepthAt(x, y), b.DepthAt(x, y)));
    }

    /// <summary>A surface pushed down wherever it would rise above another.</summary>
    public static Surface NoHigherThan(this Surface surface, Surface above) =>
        surface.Depths.Min() >= above.Depths.Max() || Combine(surface, above, (own, other) => own - other).Depths.Min() >= 0
            ? surface
            : Combine(surface, above, Math.Max);

    /// <summary>
    /// Inverse-square weighting of the nearest points (Shepard, 1968), on a grid about twice as dense as they are.
    /// </summary>
    private static Surface Scattered(Point3[] points, Axis spanX, Axis spanY)
    {
        double longest = Math.Max(spanX.Span, spanY.Span);
        double spacing = Math.Max(Math.Sqrt(spanX.Span * spanY.Span / points.Length) / 2, longest / MostNodesAcross);
        double bin = 2 * spacing;
        var bins = points.ToLookup(point => ((int)((point.X - spanX.First) / bin), (int)((point.Y - spanY.First) / bin)));
        Axis Over(Axis span) => Axis.Covering(span.First, span.Last, spacing);
        return Surface.From(Over(spanX), Over(spanY), (x, y) =>
        {
            double Square(Point3 point) => Math.Pow(point.X - x, 2) + Math.Pow(point.Y - y, 2);
            var near = new List<(double Square, double Depth)>();
            int binX = (int)((x - spanX.First) / bin), binY = (int)((y - spanY.First) / bin);
            for (int ring = 0; ring < 2 || near.Count < Math.Min(Neighbours, points.Length); ring++)
            {
                for (int i = -ring; i <= ring; i++)
                {
                    for (int j = -ring; j <= ring; j += Math.Abs(i) == ring ? 1 : 2 * ring)
                        near.AddRange(bins[(binX + i, binY + j)].Select(point => (Square(point), point.Z)));
                }
            }

            var nearest = near.OrderBy(point => point.Square).Take(Neighbours);
            var weighted = nearest.Select(point => (Weight: 1 / (point.Square + 1e-12), point.Depth)).ToList();
            return weighted.Sum(point => point.Weight * point.Depth) / weighted.Sum(point => point.Weight);
        });
    }
}
