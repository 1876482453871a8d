using Terrane.Earth;
using Terrane.Numerics;

namespace Terrane.Teleseismic;

/// <summary>Decides which alignments are not to be believed.</summary>
internal static class TraceJudge
{
    // The correlation asked of a trace is that of an outlier among its fellows, but always within these bounds.
    private const double LowestBar = 0.6, HighestBar = 0.8, OutlierDeviations = 5;

    private const int Neighbours = 6;

    /// <summary>A rival alignment that agrees with the neighbours casts doubt unless it correlates this much worse.</summary>
    private const double CorrelationMargin = 0.15;

    /// <summary>Any rival casts doubt unless the best is this many times as probable.</summary>
    private const double LeastOdds = 1.5;

    public static TraceFault[] Judge(Aligner aligner, IReadOnlyList<Recording> recordings, double? minCorrelation)
    {
        double[] correlations = [.. aligner.Matches.Select(matches => matches[0].Correlation)];
        double bar = minCorrelation ?? Math.Clamp(
            Statistics.Median(correlations) - OutlierDeviations * Statistics.RobustDeviation(correlations), LowestBar,
            HighestBar);
        int[] alike = [.. Enumerable.Range(0, recordings.Count).Where(index => correlations[index] >= bar)];
        GeoVector?[] places = [.. recordings.Select(recording => recording.Path?.Point.Vector)];
        return
        [
            .. correlations.Select((correlation, index) =>
                correlation < bar ? TraceFault.Dissimilar
                : MayHaveSkipped(aligner, index, Expected(aligner, places, alike, index)) ? TraceFault.CycleSkip
                : TraceFault.None),
        ];
    }

    /// <summary>
    /// A trace has skipped if it ran to the end of the search, if another alignment ties with it, or if one nearly as good would
    /// agree far better with its neighbours. A large residual with no such rival stands: that is what a slow station or a bad
    /// clock looks like.
    /// </summary>
    private static bool MayHaveSkipped(Aligner aligner, int index, double expected)
    {
        var best = aligner.Matches[index][0];
        double off = aligner.Shifts[index] - expected;
        return best.AtLimit || aligner.Matches[index].Skip(1).Any(rival =>
        {
            double rivalOff = off + (rival.Lag - best.Lag) * aligner.Interval, loss = best.Correlation - rival.Correlation;
            return rival.Cost - best.Cost < Math.Log(LeastOdds)
                || (rival.Polarity == best.Polarity && loss < CorrelationMargin && Math.Abs(rivalOff) < Math.Abs(off) / 2);
        });
    }

    /// <summary>The median shift of the nearest stations, or of all where positions are not known.</summary>
    private static double Expected(Aligner aligner, GeoVector?[] places, int[] alike, int index)
    {
        var others = alike.Where(other => other != index);
        if (places[index] is { } here && others.Count(other => places[other] is not null) >= Neighbours)
            others = others.OrderByDescending(other => places[other]?.Dot(here) ?? -2).Take(Neighbours);
        return Statistics.Median(others.Select(other => aligner.Shifts[other]).DefaultIfEmpty(0));
    }
}
