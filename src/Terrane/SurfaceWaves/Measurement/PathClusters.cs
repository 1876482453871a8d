using Terrane.Earth;
using Terrane.Numerics;

namespace Terrane.SurfaceWaves;

/// <summary>How well measurements along similar paths agree at one period.</summary>
/// <param name="Key">The wave and period.</param>
/// <param name="Paths">All measurements.</param>
/// <param name="Clusters">Groups of two or more, without the outliers.</param>
/// <param name="Outliers">Measurements that were rejected.</param>
/// <param name="Rms">The pooled standard deviation within clusters in m/s; NaN if there are none.</param>
internal sealed record ClusterScatter(WavePeriod Key, int Paths, int Clusters, int Outliers, double Rms);

/// <summary>Measurements after their comparison with those along similar paths.</summary>
internal sealed record ClusteredPaths(List<PathVelocity> Kept, List<PathVelocity> Outliers, List<ClusterScatter> Scatter);

/// <summary>Errors and outliers from repeated measurements along similar paths (Ritzwoller and Levshin, 1998).</summary>
internal static class PathClusters
{
    /// <summary>Paths are similar if both ends agree within this part of their length.</summary>
    public const double DefaultRadius = 0.02;

    /// <summary>Measurements that differ by more than this part of their velocity disagree.</summary>
    public const double DefaultTolerance = 0.03;

    private const double OutlierDeviations = 3;

    /// <summary>Agreement within this part of the velocity is never held against a measurement.</summary>
    private const double LeastDeviation = 0.002;

    /// <summary>With fewer degrees of freedom the scatter is too uncertain to serve as an error.</summary>
    private const int LeastFreedom = 3;

    /// <summary>Rejects outliers, and gives the scatter at each period as the error of measurements that have none.</summary>
    /// <param name="paths">The measurements.</param>
    /// <param name="radius">As <see cref="DefaultRadius"/>.</param>
    /// <param name="merge">Whether each cluster becomes one datum.</param>
    /// <param name="context">Threads, for the periods.</param>
    public static ClusteredPaths Analyse(IReadOnlyList<PathVelocity> paths, double radius, bool merge, RunContext? context = null)
    {
        int[] labels = SimilarPaths.Labels(paths, radius);
        var periods = Enumerable.Range(0, paths.Count).GroupBy(i => paths[i].Key).OrderBy(period => period.Key).ToList();
        var parts = (context ?? RunContext.Default).Map(periods.Count, k =>
            OfPeriod([.. periods[k].GroupBy(i => labels[i], i => paths[i]).Select(cluster => cluster.ToList())], merge));
        return new([.. parts.SelectMany(part => part.Kept)], [.. parts.SelectMany(part => part.Outliers)],
            [.. parts.SelectMany(part => part.Scatter)]);
    }

    /// <summary>Joins two data sets. Where both have a path, the two are averaged if they agree, and otherwise dropped.</summary>
    /// <param name="first">One set.</param>
    /// <param name="second">The other.</param>
    /// <param name="radius">How near the ends of one path are in the two sets, as a part of its length.</param>
    /// <param name="tolerance">The difference allowed at a velocity, both in m/s.</param>
    public static (List<PathVelocity> Merged, List<PathVelocity> Dropped, int Averaged) Merge(
        IReadOnlyList<PathVelocity> first, IReadOnlyList<PathVelocity> second, double radius, Func<double, double> tolerance)
    {
        List<PathVelocity> all = [.. first, .. second], merged = [], dropped = [];
        int[] labels = SimilarPaths.Labels(all, radius);
        int averaged = 0;
        var inBoth = labels[..first.Count].Intersect(labels[first.Count..]).ToHashSet();
        merged.AddRange(all.Where((_, i) => !inBoth.Contains(labels[i])));
        var shared = Enumerable.Range(0, all.Count).Where(i => inBoth.Contains(labels[i]));
        foreach (var cluster in shared.GroupBy(i => (labels[i], all[i].Key)))
        {
            List<PathVelocity> ours = [.. cluster.Where(i => i < first.Count).Select(i => all[i])];
            List<PathVelocity> theirs = [.. cluster.Where(i => i >= first.Count).Select(i => all[i])];
            foreach (var path in ours)
            {
                if (theirs.MinBy(other => Gap(path, other)) is not { } twin)
                {
                    merged.Add(path);
                    continue;
                }

                theirs.RemoveAt(theirs.IndexOf(twin));
                bool agree = Math.Abs(path.Velocity - twin.Velocity) <= tolerance((path.Velocity + twin.Velocity) / 2);
                (agree ? merged : dropped).AddRange(agree ? [Mean([path, twin])] : [path, twin]);
                averaged += agree ? 1 : 0;
            }

            merged.AddRange(theirs);
        }

        return (merged, dropped, averaged);
    }

    private static ClusteredPaths OfPeriod(List<List<PathVelocity>> clusters, bool merge)
    {
        var (key, count) = (clusters[0][0].Key, clusters.Sum(cluster => cluster.Count));
        var outliers = RemoveOutliers(clusters);
        var repeated = clusters.FindAll(cluster => cluster.Count > 1);
        int freedom = repeated.Sum(cluster => cluster.Count - 1);
        double rms = Math.Sqrt(repeated.Sum(SumOfSquares) / freedom);
        double error = freedom >= LeastFreedom && rms > 0 ? rms : double.NaN;
        var kept = clusters.Where(cluster => cluster.Count > 0)
            .Select(cluster => cluster.ConvertAll(path => double.IsNaN(path.Error) ? path with { Error = error } : path))
            .SelectMany(cluster => merge ? [Mean(cluster)] : cluster);
        return new([.. kept], outliers, [new(key, count, repeated.Count, outliers.Count, rms)]);
    }

    private static double Gap(PathVelocity a, PathVelocity b) => Math.Min(
        a.Source.DistanceTo(b.Source) + a.Receiver.DistanceTo(b.Receiver),
        a.Source.DistanceTo(b.Receiver) + a.Receiver.DistanceTo(b.Source));

    /// <summary>
    /// The scale comes from differences within clusters, whose median no outlier inflates. Of a pair that disagrees both go,
    /// since nothing says which is right.
    /// </summary>
    private static List<PathVelocity> RemoveOutliers(List<List<PathVelocity>> clusters)
    {
        const double MedianDifference = 0.954;
        double[] differences =
            [.. clusters.SelectMany(cluster => cluster.Zip(cluster.Skip(1), (a, b) => Math.Abs(a.Velocity - b.Velocity)))];
        double scale = Statistics.Median(differences) / MedianDifference;
        List<PathVelocity> outliers = [];
        foreach (var cluster in clusters.Where(cluster => cluster.Count > 1))
        {
            double median = Statistics.Median(cluster.Select(path => path.Velocity));
            double limit = differences.Length < 2 * LeastFreedom
                ? DefaultTolerance * median : OutlierDeviations * Math.Max(scale, LeastDeviation * median);
            limit /= cluster.Count == 2 ? Math.Sqrt(2) : 1;
            bool IsOutlier(PathVelocity path) => Math.Abs(path.Velocity - median) > limit;
            outliers.AddRange(cluster.Where(IsOutlier));
            cluster.RemoveAll(IsOutlier);
        }

        return outliers;
    }

    private static double SumOfSquares(List<PathVelocity> cluster)
    {
        double mean = cluster.Average(path => path.Velocity);
        return cluster.Sum(path => (path.Velocity - mean) * (path.Velocity - mean));
    }

    /// <summary>The error stays that of one measurement, because what similar paths get wrong they largely share.</summary>
    private static PathVelocity Mean(List<PathVelocity> cluster)
    {
        var lead = cluster[0];
        if (cluster.Count == 1)
            return lead;

        bool IsReversed(PathVelocity path) => path.Source.DistanceTo(lead.Source) > path.Receiver.DistanceTo(lead.Source);
        var source = GeoPoint.Centre(cluster.ConvertAll(path => IsReversed(path) ? path.Receiver : path.Source));
        var receiver = GeoPoint.Centre(cluster.ConvertAll(path => IsReversed(path) ? path.Source : path.Receiver));
        return lead with
        {
            SourceLatitude = source.Latitude,
            SourceLongitude = source.Longitude,
            ReceiverLatitude = receiver.Latitude,
            ReceiverLongitude = receiver.Longitude,
            Velocity = cluster.Average(path => path.Velocity),
            Error = Statistics.Rms(cluster.Select(path => path.Error).Where(double.IsFinite)),
        };
    }
}
