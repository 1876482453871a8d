using Terrane.Earth;
using Terrane.Numerics;

namespace Terrane.Tomography;

/// <summary>Finds the ground from where the instruments stand, for a survey that comes with no topography.</summary>
internal static class InstrumentGround
{
    /// <summary>
    /// The ground runs through the receivers, and through such sources as lie above or beyond them; the other sources are
    /// buried. If it is the sources that are on top, as over a tunnel, the two change places. Boreholes do not count.
    /// </summary>
    public static Surface Through(List<Point3> sources, List<Point3> receivers, Geometry geometry)
    {
        Point3 Projected(Point3 point) => geometry == Geometry.Profile ? point with { Y = 0 } : point;
        List<Point3> all = [.. sources.Concat(receivers).Select(Projected)];
        var inHoles = Boreholes.Among(all);
        var first = all[sources.Count..].FindAll(point => !inHoles.Contains(point));
        var second = all[..sources.Count].FindAll(point => !inHoles.Contains(point));
        if (first.Count < 2 || (second.Count > 1 && Burial(second, Gridding.Through(first, geometry)) < -0.02 * Span(all)))
            (first, second) = (second, first);
        if (first.Count == 0)
            return Surface.Level(all.Min(point => point.Z));

        var ground = Gridding.Through(first, geometry);
        double burial = Math.Max(0, Burial(second, ground));
        var beyond = second.Where(point => !ground.Spans(point.X, point.Y));
        var raised = beyond.Select(point => point with { Z = point.Z - burial }).ToList();
        ground = Gridding.Through([.. first, .. raised], geometry);
        var above = all.FindAll(point => point.Z < ground.DepthAt(point.X, point.Y) - 1e-6);
        return geometry == Geometry.Profile ? Gridding.Through([.. first, .. raised, .. above], geometry) : Raised(ground, above);
    }

    private static double Span(List<Point3> points) =>
        Math.Max(points.Max(p => p.X) - points.Min(p => p.X), points.Max(p => p.Y) - points.Min(p => p.Y));

    /// <summary>The median depth below the ground of the points that it covers, m.</summary>
    private static double Burial(List<Point3> points, Surface ground)
    {
        var covered = points.Where(point => ground.Spans(point.X, point.Y));
        return Statistics.Median(covered.Select(point => point.Z - ground.DepthAt(point.X, point.Y)).DefaultIfEmpty());
    }

    /// <summary>Lifts the nodes round each point until the point is no longer in the air.</summary>
    private static Surface Raised(Surface ground, List<Point3> points)
    {
        var raised = ground with { Depths = [.. ground.Depths] };
        foreach (var point in points)
        {
            double lift = Math.Max(0, raised.DepthAt(point.X, point.Y) - point.Z);
            int ix = raised.X.Locate(point.X).Index, iy = raised.Y.Locate(point.Y).Index;
            for (int i = ix; i <= Math.Min(ix + 1, raised.X.Count - 1); i++)
            {
                for (int j = iy; j <= Math.Min(iy + 1, raised.Y.Count - 1); j++)
                    raised.Depths[i * raised.Y.Count + j] -= lift;
            }
        }

        return raised;
    }
}
