using Terrane.Numerics;

namespace Terrane.Waveforms;

/// <summary>What a first-arrival curve may look like, as costs on a path through a gather's scores.</summary>
/// <param name="offsets">The signed distance of each trace, rising.</param>
/// <param name="axis">A trace with the gather's sample times.</param>
/// <param name="period">Of the first arrival, in samples.</param>
/// <param name="stride">Samples from one score to the next.</param>
internal sealed class MoveoutRules(double[] offsets, Trace axis, double period, int stride)
{
    /// <summary>Of the loosest soil, in s/m. No first arrival is slower.</summary>
    public const double GreatestSlowness = 1.0 / 100;

    /// <summary>In m/s. Whatever comes sooner after the shot is noise, or crosstalk from the trigger.</summary>
    public const double GreatestVelocity = 14_000;

    /// <summary>Of the upper mantle, in m/s. What comes sooner is doubted, but the positions may be rough.</summary>
    public const double FastestRock = 8500;

    /// <summary>The score that a path pays for straying one period from what is expected of it.</summary>
    private const double StrayPenalty = 6;

    /// <summary>The best path, in samples, whose times rise outward no faster than a first arrival's could.</summary>
    public int[] Roughly(float[][] scores)
    {
        double[] ceilings = Ceilings(Follow(scores, _ => (0, GreatestSlowness)));
        return Follow(scores, step => (0, ceilings[step]));
    }

    /// <summary>The best path that also keeps to the slopes of its own neighbourhood.</summary>
    public int[] Closely(float[][] scores)
    {
        int[] path = Roughly(scores);
        for (int pass = 0; pass < 2; pass++)
        {
            double[] slownesses = Slownesses(path), ceilings = Ceilings(path);
            path = Follow(scores, step =>
            {
                var (least, most) = UsualSlowness(slownesses, step);
                return (Math.Clamp(least, 0, ceilings[step]), Math.Clamp(most, 0, ceilings[step]));
            });
        }

        return path;
    }

    /// <summary>
    /// For each step, the least average slowness from the source to the traces inside it. A first arrival seldom slows
    /// beyond that, whereas a path that slips onto the ground roll must.
    /// </summary>
    private double[] Ceilings(int[] path)
    {
        int nearest = Enumerable.Range(0, path.Length).MinBy(i => Math.Abs(offsets[i]));
        double latest = axis.TimeOf(path[nearest]) - period * axis.Interval / 8;
        double earliest = latest - Math.Abs(offsets[nearest]) * GreatestSlowness;
        double shot = latest > 0 && earliest < 0 ? 0 : earliest;
        var ceilings = new double[path.Length];
        foreach (int side in (int[])[-1, 1])
        {
            (double Previous, double Least) run = (GreatestSlowness, GreatestSlowness);
            foreach (int i in Enumerable.Range(0, path.Length).Where(i => offsets[i] * side >= 0).OrderBy(i => i * side))
            {
                // Two neighbours must agree, so that one early pick does not bind all those beyond it.
                double average = offsets[i] == 0 ? GreatestSlowness : (axis.TimeOf(path[i]) - shot) / Math.Abs(offsets[i]);
                run = (average, Math.Min(run.Least, Math.Max(0, Math.Max(average, run.Previous))));
                if (i + Math.Min(side, 0) >= 0)
                    ceilings[i + Math.Min(side, 0)] = run.Least;
            }
        }

        return ceilings;
    }

    /// <summary>The best path, in samples, given the range of slowness that is free between each trace and the next.</summary>
    private int[] Follow(float[][] scores, Func<int, (double Least, double Most)> slowness)
    {
        var steps = new (int, int)[offsets.Length - 1];
        for (int i = 0; i < steps.Length; i++)
        {
            // Across the source, the two sides need only agree roughly.
            double further = Math.Abs(offsets[i + 1]) - Math.Abs(offsets[i]), perMetre = 1 / (axis.Interval * stride);
            double leeway = Straddles(i) ? 0.25 * Math.Min(-offsets[i], offsets[i + 1]) * GreatestSlowness : 0;
            var (least, most) = Straddles(i) ? (0, GreatestSlowness) : slowness(i);
            double a = least * further, b = most * further;
            double earliest = (Math.Min(a, b) - leeway) * perMetre, latest = (Math.Max(a, b) + leeway) * perMetre;
            steps[i] = ((int)Math.Round(earliest), (int)Math.Round(latest));
        }

        return Array.ConvertAll(BestPath.Find(scores, steps, (float)(StrayPenalty * stride / period)), index => index * stride);
    }

    private bool Straddles(int i) => offsets[i] < 0 && offsets[i + 1] > 0;

    /// <summary>From each trace to the next, in s/m of distance from the source; NaN where that is not defined.</summary>
    private double[] Slownesses(int[] path) =>
    [
        .. Enumerable.Range(0, path.Length - 1).Select(i => Straddles(i) || offsets[i + 1] == offsets[i]
            ? double.NaN
            : (path[i + 1] - path[i]) * axis.Interval / (Math.Abs(offsets[i + 1]) - Math.Abs(offsets[i]))),
    ];

    /// <summary>
    /// Travel-time curves flatten with distance, so a step should lie between those typical further out and further in.
    /// A jump to a later, stronger arrival does not.
    /// </summary>
    private (double Least, double Most) UsualSlowness(double[] slownesses, int step)
    {
        int outward = offsets[step] < 0 ? -1 : 1;
        double inner = Typical(-outward), outer = Typical(outward);
        double most = double.IsNaN(inner) ? GreatestSlowness : double.MaxNumber(inner, outer);
        return (double.IsNaN(outer) ? 0 : double.MinNumber(inner, outer), most);

        double Typical(int direction) => Statistics.Median(Enumerable.Range(1, 5).Select(k => step + direction * k)
            .Where(i => i >= 0 && i < slownesses.Length && offsets[i] < 0 == offsets[step] < 0 && !double.IsNaN(slownesses[i]))
            .Select(i => slownesses[i]));
    }
}
