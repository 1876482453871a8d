using Terrane.Numerics;

namespace Terrane.Reflection;

/// <summary>Seeds the reflectors that are strongest over the greatest part of a section. Times are in samples.</summary>
internal sealed class HorizonSeeder(Section section, HorizonTracker tracker, double period)
{
    /// <summary>Traces along the line on which events are tried.</summary>
    private const int Columns = 4;

    /// <summary>The periods between two horizons, at least.</summary>
    private const double Apart = 3;

    /// <summary>A horizon must cross this part of the line, and be this strong beside the best.</summary>
    private const double Shortest = 0.5, Faintest = 0.1;

    /// <summary>Up to so many seeds, in order of time.</summary>
    /// <param name="count">The most to give.</param>
    /// <param name="taken">The picks of horizons that are already known.</param>
    /// <param name="context">Workers.</param>
    public IEnumerable<(int Index, double Sample)> Find(int count, IEnumerable<double[]> taken, RunContext context)
    {
        var trials = Enumerable.Range(0, Columns).Select(column => (int)((column + 0.5) * section.Count / Columns))
            .SelectMany(index => Strongest(index).Take(2 * count + 2).Select(sample => (Index: index, Sample: sample))).ToArray();
        var tracked = context.Map(trials.Length, k => Try(trials[k].Index, trials[k].Sample));
        double best = tracked.Select(horizon => horizon.Score).DefaultIfEmpty().Max();
        List<double[]> kept = [.. taken];
        List<(int Index, double Sample, double Middle)> seeds = [];
        foreach (var (trial, (picks, score)) in trials.Zip(tracked).OrderByDescending(pair => pair.Second.Score))
        {
            if (seeds.Count == count || score <= Faintest * best || kept.Exists(other => Meets(picks, other)))
                continue;
            kept.Add(picks);
            seeds.Add((trial.Index, trial.Sample, Statistics.Median(picks.Where(double.IsFinite))));
        }

        return seeds.OrderBy(seed => seed.Middle).Select(seed => (seed.Index, seed.Sample));
    }

    private bool Meets(double[] one, double[] other) =>
        one.Zip(other).Count(pair => Math.Abs(pair.First - pair.Second) < Apart * period) > section.Count / 10;

    /// <summary>The extremes that are the largest within a period, the strongest first.</summary>
    private IEnumerable<double> Strongest(int index)
    {
        float[] heights = Array.ConvertAll(section.Traces[index].Samples, Math.Abs);
        int half = Math.Max(1, (int)period);
        return Enumerable.Range(half, Math.Max(0, heights.Length - 2 * half))
            .Where(i => heights[i] > 0 && heights[i] >= heights[(i - half)..(i + half + 1)].Max())
            .OrderByDescending(i => heights[i])
            .Select(i => tracker.Snap(index, i, Math.Sign(section.Traces[index].Samples[i]), 1))
            .Where(double.IsFinite);
    }

    /// <summary>Its score is its summed amplitude, lowered for every leap, since noise can be followed only by leaping.</summary>
    private (double[] Picks, double Score) Try(int index, double sample)
    {
        int sign = Math.Sign(tracker.ValueAt(index, sample));
        double[] picks = tracker.Track(index, sample, sign, section.Count - 1);
        tracker.Track(index, sample, sign, 0).AsSpan(0, index).CopyTo(picks);
        int[] found = [.. Enumerable.Range(0, picks.Length).Where(k => double.IsFinite(picks[k]))];
        int leaps = found.Zip(found.Skip(1)).Count(pair => Math.Abs(picks[pair.First] - picks[pair.Second]) > period / 2);
        return (picks, found.Length < Shortest * section.Count ? 0
            : found.Sum(k => Math.Abs(tracker.ValueAt(k, picks[k]))) / (1 + 0.25 * leaps));
    }
}
