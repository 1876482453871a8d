using System.Collections.Concurrent;
using System.Numerics;
using Terrane.Numerics;

namespace Terrane.Reflection;

/// <summary>Stacking velocities along a line: linear between the analysed midpoints, and constant beyond them.</summary>
internal sealed class VelocityField
{
    private readonly int[] cdps;
    private readonly ConcurrentDictionary<(int Function, Sampling Times), float[]> sampled = new();

    /// <param name="picks">At least one.</param>
    public VelocityField(IEnumerable<VelocityPick> picks)
    {
        Functions = [.. picks.GroupBy(pick => pick.Cdp).OrderBy(at => at.Key).Select(at => new VelocityFunction(at))];
        cdps = [.. Functions.Select(function => function.Picks[0].Cdp)];
    }

    public IReadOnlyList<VelocityFunction> Functions { get; }

    public IEnumerable<VelocityPick> Picks => Functions.SelectMany(function => function.Picks);

    public static VelocityField Constant(double velocity) => new([new(0, 0, velocity)]);

    public double RmsAt(double cdp, double time) => Blend(cdp, function => function.RmsAt(time));

    public double IntervalAt(double cdp, double time) => Blend(cdp, function => function.IntervalAt(time));

    /// <summary>Metres below the datum, by the interval velocities.</summary>
    public double DepthAt(double cdp, double time) => Blend(cdp, function => function.DepthAt(time));

    /// <summary>The range that holds the depth nine times in ten, m.</summary>
    /// <param name="cdp">Where.</param>
    /// <param name="time">Two-way, s.</param>
    /// <param name="foldShare">
    /// The fold there, as a part of the full fold. Toward the end of a line the span of offsets shrinks in step with it, and the
    /// error of an automatic velocity, which is a slope over that span, grows inversely. Neighbouring analyses share that error,
    /// so their scatter does not show it. Under a quarter of the fold, velocities mostly come from farther in.
    /// </param>
    public (double Low, double High) DepthRange(double cdp, double time, double foldShare = 1)
    {
        double depth = DepthAt(cdp, time), widening = 1 / Math.Clamp(foldShare, 0.25, 1);
        double spread = Blend(cdp, function => Math.Pow(function.Layers.DepthSpread(time), function.IsAutomatic ? widening : 1));
        return (depth / spread, depth * spread);
    }

    /// <summary>The same for the interval velocity, m/s.</summary>
    public (double Low, double High) IntervalRange(double cdp, double time) =>
        (IntervalAt(cdp, time), Blend(cdp, function => function.Layers.VelocitySpread(time))) is var (velocity, spread)
            ? (velocity / spread, velocity * spread)
            : default;

    /// <summary>Names the picks that no layer could explain; null if there are none.</summary>
    public string? Impossibility() => Functions.SelectMany(function => function.Impossible).ToList() is [_, ..] picks
        ? "No layer could give "
            + Listing.Few(picks.Select(pick => FormattableString.Invariant($"{pick.Velocity:0} m/s at {pick.Time:0.###} s")
                + (pick.Cdp == 0 ? "" : FormattableString.Invariant($" (CDP {pick.Cdp})"))), 4)
            + ": the velocity falls too fast for Dix's formula. Depths are worked out without such picks; correct or delete them."
        : null;

    /// <summary>
    /// The field with the error of each automatic pick taken from the scatter of the seven analyses about it. The last few of a
    /// line can stray together, with none beyond to outvote them, so there a pick's own departure from the seven counts too.
    /// </summary>
    public VelocityField WithErrors()
    {
        const int Near = 7;
        const double Least = 0.01;
        return Functions.Count < 4 ? this : new(Functions.SelectMany((function, k) =>
        {
            var near = Functions.Skip(Math.Min(k - Near / 2, Functions.Count - Near)).Take(Near).ToList();
            bool isAtEnd = Math.Min(k, Functions.Count - 1 - k) < Near / 2;
            return function.Picks.Select(pick => pick.IsAutomatic ? pick with { Error = Error(pick) } : pick);

            double Error(VelocityPick pick)
            {
                var logs = near.ConvertAll(other => Math.Log(other.RmsAt(pick.Time)));
                double departure = isAtEnd ? Math.Abs(Math.Log(pick.Velocity) - Statistics.Median(logs)) : 0;
                return double.Hypot(Least, Math.Max(Statistics.RobustDeviation(logs), departure));
            }
        }));
    }

    /// <summary>The two-way time to a depth. Depth is piecewise linear in time, so bisection and one chord find it.</summary>
    public double TimeAt(double cdp, double depth)
    {
        double early = -1, late = 1;
        while (DepthAt(cdp, late) < depth)
            late *= 2;
        while (DepthAt(cdp, early) > depth)
            early *= 2;
        for (int step = 0; step < 30; step++)
        {
            double middle = (early + late) / 2;
            (early, late) = DepthAt(cdp, middle) < depth ? (middle, late) : (early, middle);
        }

        return double.Lerp(early, late, (depth - DepthAt(cdp, early)) / (DepthAt(cdp, late) - DepthAt(cdp, early)));
    }

    /// <summary>The field averaged by a triangle this many seconds wide, and with the analyses on either side.</summary>
    public VelocityField Smoothed(double window)
    {
        const int Half = 4, MostNodes = 500;
        double end = Picks.Max(pick => pick.Time) + window, step = Math.Max(window / (2 * Half), end / MostNodes);
        double InTime(int function, double time) => Enumerable.Range(1 - Half, 2 * Half - 1).Sum(k =>
            (Half - Math.Abs(k)) * Functions[Math.Clamp(function, 0, cdps.Length - 1)].RmsAt(
                time + k * window / (2 * Half))) / (Half * Half);
        return new(
            from function in Enumerable.Range(0, cdps.Length)
            from node in Enumerable.Range(0, (int)(end / step) + 1)
            let time = node * step
            select new VelocityPick(cdps[function], time,
                (InTime(function - 1, time) + 2 * InTime(function, time) + InTime(function + 1, time)) / 4));
    }

    /// <summary>
    /// The field with each analysis replaced, at every time, by a robust line through those within so many midpoints of it
    /// (Cleveland, 1979). Nothing is averaged in time, so a sharp rise stays sharp.
    /// </summary>
    public VelocityField AlongLine(double reach)
    {
        const int Nodes = 100;
        if (Functions.Count < 3 || !(reach > 0))
            return this;
        double end = Picks.Max(pick => pick.Time);
        return new(cdps.SelectMany(cdp =>
        {
            int[] near = [.. Enumerable.Range(0, cdps.Length).Where(k => Math.Abs(cdps[k] - cdp) < reach)];
            double[] x = Array.ConvertAll(near, k => (cdps[k] - cdp) / reach);
            return Enumerable.Range(1, Nodes).Select(node => end * node / Nodes).Select(time => new VelocityPick(
                cdp, time, Math.Exp(LocalLevel(x, Array.ConvertAll(near, k => Math.Log(Functions[k].RmsAt(time)))))));
        }));
    }

    /// <summary>
    /// The field for converting to depth, where the scatter of automatic picks would fold level beds. Each automatic analysis
    /// gives way to the one among its neighbours whose depths are most typical of them. A steady trend and a person's picks stay.
    /// </summary>
    /// <param name="end">The latest time that matters, s.</param>
    public VelocityField Steadied(double end)
    {
        const int Reach = 3, Times = 16;
        if (Functions.Count < 3 || !(end > 0))
            return this;
        double[][] logs = [.. Functions.Select(function =>
            Enumerable.Range(1, Times).Select(k => Math.Log(function.DepthAt(end * k / Times))).ToArray())];
        var weighed = WithErrors().Functions;
        return new(Functions.SelectMany((function, k) =>
        {
            int middle = Math.Clamp(k, 1, cdps.Length - 2), half = Math.Min(Reach, Math.Min(middle, cdps.Length - 1 - middle));
            var near = Enumerable.Range(middle - half, 2 * half + 1).OrderBy(other => Math.Abs(other - k)).ToList();
            int typical = near.MinBy(one => near.Sum(other => logs[one].Zip(logs[other], (a, b) => Math.Abs(a - b)).Sum()));
            return function.IsAutomatic ? weighed[typical].Picks.Select(pick => pick with { Cdp = cdps[k] }) : function.Picks;
        }));
    }

    /// <summary>The RMS fraction by which the depth at a time strays from a line through the analyses on either side.</summary>
    public double DepthScatter(double time) => cdps.Length < 5 ? 0 : Statistics.Rms(
        from k in Enumerable.Range(1, cdps.Length - 2)
        where Functions[k].IsAutomatic
        select 2 * Functions[k].DepthAt(time) / (Functions[k - 1].DepthAt(time) + Functions[k + 1].DepthAt(time)) - 1);

    /// <summary>Fills 16 or more samples with 1/(v Δt)², which turns a squared distance into squared samples.</summary>
    public void Moveouts(double cdp, Sampling times, Span<float> moveouts)
    {
        var (left, right, weight) = Bracket(cdp);
        times = times with { Length = moveouts.Length };
        float[] from = Sampled(left, times), to = Sampled(right, times);
        float part = (float)weight, rate = (float)(1 / (times.Interval * times.Interval));
        for (int i = 0; i < moveouts.Length; i += Vector<float>.Count)
        {
            // The last register overlaps the one before.
            int at = Math.Min(i, moveouts.Length - Vector<float>.Count);
            var velocity = new Vector<float>(from, at) + (new Vector<float>(to, at) - new Vector<float>(from, at)) * part;
            (new Vector<float>(rate) / (velocity * velocity)).CopyTo(moveouts[at..]);
        }
    }

    /// <summary>
    /// The value at zero of a line through points between −1 and 1. Its slope is damped, for the ends of a line.
    /// </summary>
    private static double LocalLevel(double[] x, double[] y)
    {
        double level = Statistics.Median(y), slope = 0, scatter = Math.Max(2 * Statistics.RobustDeviation(y), 1e-6);
        for (int pass = 0; pass < 3; pass++)
        {
            double w = 0, wx = 0, wxx = 0, wy = 0, wxy = 0;
            for (int k = 0; k < x.Length; k++)
            {
                double weight = Math.Pow(1 - Math.Abs(x[k] * x[k] * x[k]), 3)
                    / (1 + Math.Pow((y[k] - level - slope * x[k]) / scatter, 2));
                (w, wx, wxx) = (w + weight, wx + weight * x[k], wxx + weight * (x[k] * x[k] + 0.02));
                (wy, wxy) = (wy + weight * y[k], wxy + weight * x[k] * y[k]);
            }

            slope = (w * wxy - wx * wy) / (w * wxx - wx * wx);
            level = (wy - slope * wx) / w;
        }

        return level;
    }

    private float[] Sampled(int function, Sampling times) => sampled.GetOrAdd((function, times), key =>
        [.. Enumerable.Range(0, key.Times.Length).Select(i => (float)Functions[key.Function].RmsAt(key.Times.TimeOf(i)))]);

    private double Blend(double cdp, Func<VelocityFunction, double> value)
    {
        var (left, right, weight) = Bracket(cdp);
        return double.Lerp(value(Functions[left]), value(Functions[right]), weight);
    }

    private (int Left, int Right, double Weight) Bracket(double cdp)
    {
        int found = Array.BinarySearch(cdps, (int)Math.Floor(cdp));
        int left = Math.Max(0, found >= 0 ? found : ~found - 1), right = Math.Min(left + 1, cdps.Length - 1);
        return (left, right, left == right ? 0 : Math.Clamp((cdp - cdps[left]) / ((double)cdps[right] - cdps[left]), 0, 1));
    }
}
