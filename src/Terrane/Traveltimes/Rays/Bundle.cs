using Terrane.Earth;

namespace Terrane.Traveltimes;

/// <summary>A ray of a bundle: its request, the lane of the end that is solved from, and the other end.</summary>
internal readonly record struct BundledRay(int Request, int Lane, Point3 Target, bool TargetIsSource);

/// <summary>Rays of one route that share one solution: as many neighbouring origins as a solver has lanes.</summary>
internal sealed record Bundle(Route Route, Point3[] Origins, BundledRay[] Rays)
{
    /// <summary>Sorts requests into bundles. Requests whose route is null are left out.</summary>
    public static List<Bundle> Plan(IReadOnlyList<RayRequest> requests, Route?[] routes, int lanes)
    {
        bool[] fromReceiver = ChooseEnds(requests);
        var bundles = new List<Bundle>();
        foreach (var ofRoute in Enumerable.Range(0, requests.Count).Where(i => routes[i] is not null).GroupBy(i => routes[i]!))
        {
            var byOrigin = ofRoute.ToLookup(i => fromReceiver[i] ? requests[i].Receiver : requests[i].Source);
            foreach (var origins in Neighbourhoods([.. byOrigin.Select(group => group.Key)], lanes))
            {
                var rays = origins.SelectMany((origin, lane) => byOrigin[origin].Select(i =>
                    new BundledRay(i, lane, fromReceiver[i] ? requests[i].Source : requests[i].Receiver, fromReceiver[i])));
                bundles.Add(new(ofRoute.Key, origins, SideBySide([.. rays])));
            }
        }

        return bundles;
    }

    /// <summary>
    /// Orders rays along a Z-shaped curve through their far ends (Morton, 1966). Each then meets much the same nodes as the one
    /// before it, which are still in the cache, both when it is traced and whenever its row of the matrix is read.
    /// </summary>
    private static BundledRay[] SideBySide(BundledRay[] rays)
    {
        const int Bits = 10;
        var first = rays[0].Target;
        double reach = rays.Max(ray => (ray.Target - first).Length) + 1e-9;
        long KeyOf(BundledRay ray)
        {
            var at = ((1 << Bits) - 1) / 2.0 * (1 / reach * (ray.Target - first) + new Point3(1, 1, 1));
            long key = 0, x = (long)at.X, y = (long)at.Y, z = (long)at.Z;
            for (int bit = Bits - 1; bit >= 0; bit--)
                key = (key << 3) | ((x >> bit & 1) << 2) | ((y >> bit & 1) << 1) | (z >> bit & 1);
            return (key << 32) | (uint)ray.Request;
        }

        Array.Sort(Array.ConvertAll(rays, KeyOf), rays);
        return rays;
    }

    /// <summary>
    /// By reciprocity a ray can be solved from either end. Takes all the sources, all the receivers, or the busier end of
    /// each ray, whichever makes the fewest solutions. The last suits a line with both air guns and land shots.
    /// </summary>
    private static bool[] ChooseEnds(IReadOnlyList<RayRequest> requests)
    {
        var uses = requests.Where(request => request.Outside is null).Select(request => request.Source)
            .Concat(requests.Select(request => request.Receiver)).CountBy(point => point).ToDictionary();
        bool[][] choices =
        [
            [.. requests.Select(request => request.Outside is not null)],
            [.. requests.Select(_ => true)],
            [.. requests.Select(request => request.Outside is not null || uses[request.Receiver] > uses[request.Source])],
        ];
        int Origins(bool[] reversed) =>
            requests.Select((request, i) => reversed[i] ? request.Receiver : request.Source).Distinct().Count();

        return choices.MinBy(Origins)!;
    }

    /// <summary>Splits points into compact groups of nearly equal size: lanes that are close need the same sweeps.</summary>
    private static IEnumerable<Point3[]> Neighbourhoods(Point3[] points, int size)
    {
        int groups = (points.Length + size - 1) / size;
        if (groups <= 1)
            return [points];

        bool alongX = points.Max(p => p.X) - points.Min(p => p.X) >= points.Max(p => p.Y) - points.Min(p => p.Y);
        Point3[] sorted = [.. points.OrderBy(point => alongX ? point.X : point.Y).ThenBy(point => point.Z)];
        int cut = (int)Math.Ceiling((double)points.Length * (groups / 2) / groups);
        return Neighbourhoods(sorted[..cut], size).Concat(Neighbourhoods(sorted[cut..], size));
    }
}
