using Terrane.Earth;

namespace Terrane.Tomography;

/// <summary>Tells the instruments that hang in boreholes from those that stand on the ground.</summary>
internal static class Boreholes
{
    /// <summary>A point under a slope steeper than this, from another point, is in a borehole: tan 72°.</summary>
    private const double Steepest = 3;

    /// <summary>Points that lie steeply under another, and the top one of a string of three or more.</summary>
    public static HashSet<Point3> Among(IEnumerable<Point3> points)
    {
        Point3[] all = [.. points.Distinct()];
        if (all.Length == 0)
            return [];

        var tree = new Box([.. all]);
        return [.. all.Where(point => tree.InCone(point, way: -1, enough: 1) > 0 || tree.InCone(point, way: 1, enough: 2) > 1)];
    }

    /// <summary>A k-d tree, so that a survey of many stations in hilly country does not compare every pair.</summary>
    private sealed class Box
    {
        private const int MostInLeaf = 16;

        private readonly Point3 low, high;
        private readonly Point3[] points = [];
        private readonly Box[] halves = [];

        public Box(Point3[] all)
        {
            (low, high) = Point3.Bounds(all);
            if (all.Length <= MostInLeaf)
            {
                points = all;
                return;
            }

            bool alongX = high.X - low.X >= high.Y - low.Y;
            Array.Sort(Array.ConvertAll(all, point => alongX ? point.X : point.Y), all);
            halves = [new(all[..(all.Length / 2)]), new(all[(all.Length / 2)..])];
        }

        /// <summary>Counts the points steeply beneath one (way 1) or above it (way −1), until there are enough.</summary>
        public int InCone(Point3 apex, int way, int enough)
        {
            bool Holds(Point3 point) => way * (point.Z - apex.Z) > Steepest * (point - apex).Range;
            if (!Holds(new(Math.Clamp(apex.X, low.X, high.X), Math.Clamp(apex.Y, low.Y, high.Y), way > 0 ? high.Z : low.Z)))
                return 0;

            int count = 0;
            foreach (var point in points)
                count += Holds(point) ? 1 : 0;
            foreach (var half in halves)
                count += count < enough ? half.InCone(apex, way, enough - count) : 0;
            return count;
        }
    }
}
