using System.Runtime.CompilerServices;

namespace Terrane.Masw;

/// <summary>
/// Links peaks into ridges by dynamic programming. A path earns each peak's evidence over that of noise, and pays for gaps
/// and for bending. Along a mode dk/df is the group slowness, which is positive and changes slowly, whereas a jump to a higher
/// mode is a fall in k. Such steps are forbidden, so no strength of the other mode can buy one.
/// </summary>
internal static class RidgeTracker
{
    /// <summary>The evidence that the best path through pure noise collects, on average, from each peak.</summary>
    public const double NoiseEvidence = 2.2;

    /// <summary>Evidence counts up to this, so that one strong stretch cannot pay for a long walk through noise.</summary>
    private const double FullEvidence = 10;

    private const double GapCost = 0.6;

    /// <summary>A gap may span this many cells of wavenumber, and this fraction of the frequency.</summary>
    private const double LongestGapCells = 3, LongestGapFraction = 0.35;

    /// <summary>
    /// The least group slowness over phase slowness. Even under a stiff crust, energy is not twice as fast as phase.
    /// </summary>
    private const double LeastSlownessRatio = 0.55;

    /// <summary>
    /// A path may be only this much faster than it was where it last stood out plainly. So a plain ridge can rise with
    /// frequency, but a faint one cannot drift up through the noise to another mode.
    /// </summary>
    private const double FastestDrift = 1.06;

    /// <summary>Within this ratio of its last frequency, a path may leave a clear run of peaks.</summary>
    private const double FreeEnd = 1.2;

    /// <summary>The score below which a path is as likely to be noise.</summary>
    private const double LeastScore = 12;

    /// <summary>The ridges that stand out from noise, the best first.</summary>
    /// <param name="columns">The peaks at each frequency.</param>
    /// <param name="cell">The width of a peak, in cycles per m.</param>
    /// <param name="independence">How much of an independent measurement one frequency is.</param>
    public static List<Ridge> Track(List<Peak>[] columns, double cell, double independence)
    {
        var followers = Followers(columns, cell);
        var followed = followers.Values.ToHashSet();
        List<Node> nodes = [], open = [];
        foreach (var column in columns.Where(column => column.Count > 0))
        {
            // A path is closed once the gap behind it is too long, or has cost all that it had earned.
            var (index, frequency, earlier) = (column[0].Column, column[0].Frequency, nodes.Count);
            open.RemoveAll(node => index - node.Peak.Column - 1 is var skipped && (node.Score <= GapCost * independence * skipped
                || (skipped > 1 && frequency - node.Peak.Frequency > LongestGapFraction * frequency)));
            foreach (var peak in column.Where(peak => peak.Evidence > NoiseEvidence / 2))
            {
                nodes.Add(BestPathTo(peak, open, followed.Contains(peak), cell, independence));
                nodes[^1].Follower = followers.TryGetValue(peak, out var follower) ? follower : null;
            }

            open.AddRange(nodes[earlier..]);
        }

        var ridges = new List<Ridge>();
        foreach (var end in nodes.Where(node => node.Score > LeastScore).OrderByDescending(node => node.Score))
        {
            var path = new List<Peak>();
            var node = end;
            for (; node is { IsTaken: false }; node = node.Previous)
            {
                path.Insert(0, node.Peak);
                node.IsTaken = true;
            }

            if (path.Count >= 4 && end.Score - (node?.Score ?? 0) > LeastScore)
                ridges.Add(new(path, cell));
        }

        return ridges;
    }

    /// <summary>
    /// For each peak in an unbroken run of clear ones, the next. A ridge bends as it fades into another wave, so the last
    /// stretch of each run is left free.
    /// </summary>
    private static Dictionary<Peak, Peak> Followers(List<Peak>[] columns, double cell)
    {
        var followers = new Dictionary<Peak, Peak>();
        var ends = new Dictionary<Peak, double>();
        for (int i = columns.Length - 2; i >= 0; i--)
        {
            foreach (var peak in columns[i].Where(peak => peak.IsClear))
            {
                int next = columns[i + 1].FindIndex(
                    other => other.IsClear && Math.Abs(other.Wavenumber - peak.Wavenumber) < cell / 2);
                if (next < 0)
                    continue;
                var follower = columns[i + 1][next];
                ends[peak] = ends.GetValueOrDefault(follower, follower.Frequency);
                if (ends[peak] > FreeEnd * peak.Frequency)
                    followers[peak] = follower;
            }
        }

        return followers;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Node BestPathTo(Peak peak, List<Node> open, bool isMidRidge, double cell, double independence)
    {
        Node? best = null;
        double bestScore = 0, longestSpan = LongestGapCells * cell * peak.Velocity, perCell = 1 / cell;
        for (int i = open.Count - 1; i >= 0; i--)
        {
            var node = open[i];
            int skipped = peak.Column - node.Peak.Column - 1;
            double span = peak.Frequency - node.Peak.Frequency;
            if (skipped > 1 && span > longestSpan)
                break;

            double score = node.Score - GapCost * independence * skipped;
            if (score <= bestScore || (peak.Wavenumber + 0.1 * cell) * FastestDrift * node.PlainVelocity < peak.Frequency)
                continue;

            // A path neither leaves a clear run part way along it, nor joins one there.
            if (node.Follower is { } follower ? follower != peak : isMidRidge)
                continue;

            double advance = node.Slowness * span * perCell, miss = (peak.Wavenumber - node.Peak.Wavenumber) * perCell - advance;
            if (Math.Abs(miss) > double.MinNative(0.5 + 0.3 * advance, 1) || advance > LongestGapCells)
                continue;

            double least = node.TrailWavenumber + LeastSlownessRatio * (peak.Frequency - node.TrailFrequency) / peak.Velocity;
            if (peak.Wavenumber < least - 0.3 * cell)
                continue;

            double tolerance = 0.15 + 0.3 * advance;
            score -= 0.5 * miss * miss / (tolerance * tolerance);
            if (score > bestScore)
                (best, bestScore) = (node, score);
        }

        return new(peak, best, bestScore + independence * (Math.Min(peak.Evidence, FullEvidence) - NoiseEvidence), cell);
    }

    /// <summary>A peak with the best path that ends at it.</summary>
    private sealed class Node
    {
        public readonly Peak Peak;

        public Node(Peak peak, Node? previous, double score, double cell)
        {
            (Peak, Previous, Score) = (peak, previous, score);
            PlainVelocity = peak.IsPlain || previous is null ? peak.Velocity : previous.PlainVelocity;

            // The trail is a running mean of the path over its last cell or so. The line from it gives the group slowness.
            double moved = previous is null ? 0 : previous.Slowness * (peak.Frequency - previous.Peak.Frequency) / cell;
            double memory = Math.Exp(-moved / 1.2);
            TrailFrequency = previous is null
                ? peak.Frequency : double.Lerp(previous.Peak.Frequency, previous.TrailFrequency, memory);
            TrailWavenumber = previous is null
                ? peak.Wavenumber : double.Lerp(previous.Peak.Wavenumber, previous.TrailWavenumber, memory);

            // A short path leans on the phase slowness, as if it had come a little way without dispersion.
            double lean = 0.15 * cell, phaseSlowness = 1 / peak.Velocity;
            double slope = (peak.Wavenumber - TrailWavenumber + lean) / (peak.Frequency - TrailFrequency + lean / phaseSlowness);
            Slowness = Math.Max(slope, 0.8 * phaseSlowness);
        }

        public Node? Previous { get; }

        public double Score { get; }

        public double PlainVelocity { get; }

        public double TrailFrequency { get; }

        public double TrailWavenumber { get; }

        /// <summary>dk/df, in s/m.</summary>
        public double Slowness { get; }

        /// <summary>The peak that a path through this one must take next, if there is one.</summary>
        public Peak? Follower { get; set; }

        public bool IsTaken { get; set; }
    }
}
