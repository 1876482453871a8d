using Terrane.Earth;

namespace Terrane.SurfaceWaves;

/// <summary>Finds the paths whose ends agree, in either direction, in a time that grows only as their number does.</summary>
internal sealed class SimilarPaths
{
    private readonly List<(GeoVector A, GeoVector B, int Orbit)> leaders = [];

    // The leaders by the sum of their ends, in cubes whose side is two to the power of the level.
    private readonly Dictionary<(int Level, long X, long Y, long Z), List<int>> cubes = [];

    /// <summary>Each path joins the first shorter one that it resembles, or else starts a cluster.</summary>
    /// <param name="paths">The measurements.</param>
    /// <param name="radius">How near both ends must be, as a part of the path's length; a quarter at most.</param>
    public static int[] Labels(IReadOnlyList<PathVelocity> paths, double radius)
    {
        var similar = new SimilarPaths();
        var labels = paths.Select(path => path.Route).Distinct().OrderBy(route => route.Source.DistanceTo(route.Receiver))
            .ToDictionary(way => way, way => similar.Label(way.Source.Vector, way.Receiver.Vector, way.Orbit, radius));
        return [.. paths.Select(path => labels[path.Route])];
    }

    private static (int, long, long, long) CubeOf(GeoVector point, int level) => (level,
        (long)Math.Floor(Math.ScaleB(point.X, -level)), (long)Math.Floor(Math.ScaleB(point.Y, -level)),
        (long)Math.Floor(Math.ScaleB(point.Z, -level)));

    private int Label(GeoVector a, GeoVector b, int orbit, double radius)
    {
        double reach = radius * double.DegreesToRadians(a.AngleTo(b)) + 1e-9;
        bool Near(GeoVector p, GeoVector q) => (p - q).Dot(p - q) <= reach * reach;

        // The sums of similar paths are within two reaches, so within the cubes at the corners of a box of four.
        int level = Math.ILogB(4 * reach) + 1, label = leaders.Count;
        for (int corner = 0; corner < 8; corner++)
        {
            var toward = new GeoVector(corner % 2 - 0.5, corner / 2 % 2 - 0.5, (corner >> 2) - 0.5);
            foreach (int index in cubes.GetValueOrDefault(CubeOf(a + b + 4 * reach * toward, level)) ?? [])
            {
                var other = leaders[index];
                if (other.Orbit == orbit && ((Near(a, other.A) && Near(b, other.B)) || (Near(a, other.B) && Near(b, other.A))))
                    label = Math.Min(label, index);
            }
        }

        if (label == leaders.Count)
            Lead(a, b, orbit, level);
        return label;
    }

    /// <summary>A path that joins this one is at most twice as long, and so looks in its level or the next.</summary>
    private void Lead(GeoVector a, GeoVector b, int orbit, int level)
    {
        foreach (var cube in new[] { CubeOf(a + b, level), CubeOf(a + b, level + 1) })
        {
            cubes.TryAdd(cube, []);
            cubes[cube].Add(leaders.Count);
        }

        leaders.Add((a, b, orbit));
    }
}
