using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.Reflection;

/// <summary>From a migrated section and a few seeds to horizons, faults and their throws.</summary>
internal sealed class Interpreter
{
    private readonly Section section;
    private readonly InterpretationSettings settings;
    private readonly HorizonTracker tracker;
    private readonly FaultLine[] drawn;
    private readonly Trace[] discontinuity;
    private readonly List<string> warnings = [];

    /// <summary>Of the wavelet, in samples.</summary>
    private readonly double period;

    /// <summary>The traces in half a wavelength.</summary>
    private readonly int reach;

    /// <summary>The fold about each trace, as a part of the line's full fold.</summary>
    private readonly double[] foldShares;

    private Interpreter(Section section, InterpretationSettings settings, RunContext context)
    {
        (this.section, this.settings) = (section, settings);
        var band = Bandwidth.Of(section.Traces) ?? throw new InputException(
            "All traces are dead.", "Check the file with terrane plot.");
        period = Math.Clamp(1 / (band.Dominant * section.Times.Interval), 3, Math.Max(3, section.Times.Length / 4));
        double velocity =
            settings.Velocities.RmsAt(section.CdpAt(section.Count / 2.0), section.Times.TimeOf(section.Times.Length / 4.0));
        reach = (int)Math.Clamp(Math.Round(velocity / band.Dominant / 2 / section.Spacing), 2, 12);
        drawn = [.. settings.Faults.GroupBy(point => point.Name).Select(fault =>
            new FaultLine(fault.Key, fault.Select(point => (section.IndexOfCdp(point.Cdp), section.Times.IndexOf(point.Time)))))];
        tracker = new(section, period, reach, drawn)
        {
            LeastCorrelation = settings.Correlation,
            LargestThrow = Math.Min(settings.LargestThrow / section.Times.Interval ?? 3 * period, section.Times.Length),
        };
        discontinuity = Discontinuity.Of(section, period, Math.Min(reach, 4), context);
        foldShares = FoldShares(section);
    }

    public static Interpretation Run(Section section, InterpretationSettings settings, RunContext context) =>
        new Interpreter(section, settings with { Velocities = settings.Velocities.Steadied(section.Times.End) }, context)
            .Run(settings.Velocities, context);

    /// <summary>Fold often alternates from bin to bin, so it is averaged. A section that gives none counts as full.</summary>
    private static double[] FoldShares(Section section)
    {
        const int Half = 4;
        double[] folds = [.. Enumerable.Range(0, section.Count).Select(k => Enumerable.Range(k - Half, 2 * Half + 1)
            .Average(other => (double)section.Traces[Math.Clamp(other, 0, section.Count - 1)].Fold))];
        double full = Statistics.Quantile(folds, 0.75);
        return Array.ConvertAll(folds, fold => full > 0 ? Math.Min(1, fold / full) : 1);
    }

    private Interpretation Run(VelocityField picked, RunContext context)
    {
        List<SectionPoint> seeds = [.. settings.Seeds];
        List<TrackedHorizon> tracked = [.. seeds.GroupBy(seed => seed.Name).Select(Track).OfType<TrackedHorizon>()];
        if (settings.AutomaticHorizons > 0)
        {
            var names = Enumerable.Range(1, int.MaxValue - 1).Select(number => $"H{number}")
                .Where(name => !seeds.Exists(seed => seed.Name == name));
            foreach (var (index, sample) in new HorizonSeeder(section, tracker, period)
                .Find(settings.AutomaticHorizons, tracked.Select(one => one.Picks), context))
            {
                seeds.Add(new(names.First(), section.Traces[index].Cdp, section.Times.TimeOf(sample), IsAutomatic: true));
                tracked.Add(Track([seeds[^1]])!);
            }
        }

        if (tracked.Count == 0)
            warnings.Add("No reflector could be followed across half of the section. Give seeds for those that you see.");
        if (picked.Impossibility() is { } impossible)
            warnings.Add(impossible);

        tracked = [.. tracked.OrderBy(horizon => Statistics.Median(horizon.Picks.Where(double.IsFinite)))];
        var horizons = tracked.ConvertAll(Describe);
        const double Unsteady = 0.08;
        if (horizons.Find(horizon => picked.DepthScatter(horizon.Time) > Unsteady) is { } rough)
        {
            warnings.Add(FormattableString.Invariant(
                $"At {rough.Name} depths from the automatic velocities scatter by {100 * picked.DepthScatter(rough.Time):0}%")
                + " from one analysis to the next. Correct the picks before you trust depths from there down.");
        }

        var (faults, throws) = new FaultBuilder(section, settings.Velocities, period, reach).Build(tracked, settings.Faults);
        WellTie[] ties = [.. settings.Wells.Select(top => Tie(top, horizons))];
        warnings.AddRange(ties.Select(Doubt).OfType<string>());
        return new(section, settings.Velocities, discontinuity, seeds, horizons, faults, throws, ties, warnings)
        {
            Marks = settings.Marks,
        };
    }

    /// <summary>The first seed decides between peak and trough. Each seed is followed as far as the next.</summary>
    private TrackedHorizon? Track(IEnumerable<SectionPoint> given)
    {
        SectionPoint[] points = [.. given];
        int sign = 0;
        List<(int Index, double Sample)> seeds = [];
        foreach (var point in points)
        {
            int index = (int)Math.Clamp(Math.Round(section.IndexOfCdp(point.Cdp)), 0, section.Count - 1);
            double near = section.Times.IndexOf(point.Time);
            if (sign == 0 && tracker.ValueAt(index, near) is var value && float.IsFinite(value))
                sign = Math.Sign(value);
            if (tracker.Snap(index, near, sign, period) is var sample and > 0)
                seeds.Add((index, sample));
            else
                warnings.Add(FormattableString.Invariant(
                    $"The seed of {point.Name} at CDP {point.Cdp:0.#} is on no event, and is left out."));
        }

        if (seeds.Count == 0)
            return null;
        seeds = [.. seeds.DistinctBy(seed => seed.Index).OrderBy(seed => seed.Index)];
        double[] picks = tracker.Track(seeds[0].Index, seeds[0].Sample, sign, 0);
        foreach (var (k, (index, sample)) in seeds.Index())
        {
            int end = k + 1 < seeds.Count ? seeds[k + 1].Index : section.Count - 1;
            double[] onward = tracker.Track(index, sample, sign, end);
            if (k + 1 < seeds.Count)
                Join(onward, tracker.Track(end, seeds[k + 1].Sample, sign, index), index, end);
            Array.Copy(onward, index, picks, index, end - index + 1);
        }

        // A step between two of a person's seeds is taken on trust.
        var cuts = new HorizonCuts(picks, period, reach, drawn).Find()
            .FindAll(cut => cut.Fault is not null || tracker.Confirms(cut, picks)
            || (seeds[0].Index < cut.Index && cut.Index < seeds[^1].Index && Math.Abs(cut.Step) > period / 2));
        bool crosses = settings.CrossFaults || points.All(point => point.IsAutomatic);
        return new(points[0].Name, picks, cuts, [.. seeds.Select(seed => seed.Index)], crosses);
    }

    /// <summary>
    /// Passes from one seed's picks to the next one's where they agree, or else where the section is most broken.
    /// </summary>
    private void Join(double[] onward, double[] back, int from, int to)
    {
        double Broken(double[] picks, int k) => double.IsNaN(picks[k]) ? 1 : discontinuity[k].Samples[(int)picks[k]];
        var between = Enumerable.Range(from + 1, to - from).ToList();
        int agreed = between.Find(k => Math.Abs(onward[k] - back[k]) < period / 8);
        int split = agreed > 0 ? agreed : between.MaxBy(k =>
            Broken(onward, k) + Broken(back, k - 1)
                + (drawn.Any(fault => fault.Separates(k - 1, k, onward[k - 1], period)) ? 2 : 0));
        Array.Copy(back, split, onward, split, to - split + 1);
    }

    private Horizon Describe(TrackedHorizon horizon)
    {
        HorizonPoint[] points =
        [
            .. from k in Enumerable.Range(0, section.Count)
               where horizon.Shows(k)
               let time = section.Times.TimeOf(horizon.Picks[k])
               select new HorizonPoint(
                   k, time, settings.Velocities.DepthAt(section.Traces[k].Cdp, time), tracker.ValueAt(k, horizon.Picks[k]),
                   horizon.BlockOf(k) + 1, settings.Velocities.DepthRange(section.Traces[k].Cdp, time, foldShares[k])),
        ];
        double window = period * section.Times.Interval;
        double Median(Func<double, double, double> value) =>
            Statistics.Median(points.Select(point => value(section.Traces[point.Index].Cdp, point.Time)));
        var band = Bandwidth.Of([.. points.Select(
            point => section.Traces[point.Index].Trim(point.Time - 3 * window, point.Time + 3 * window).Taper(0.3))]);
        return new(
            horizon.Name, points, Median((_, time) => time), band?.Dominant ?? 1 / window, Median(settings.Velocities.RmsAt),
            Median((cdp, time) => settings.Velocities.IntervalAt(cdp, time - window)));
    }

    private string? Doubt(WellTie tie)
    {
        var (well, top, depth) = (tie.Top.Well, tie.Top.Top, tie.Top.Depth);
        return tie.Time > section.Times.End ? $"{top} in {well} lies below the section. Check the unit of its depth."
            : Math.Abs(tie.Mistie) > 0.3 * Math.Abs(depth) ? FormattableString.Invariant(
                $"{top} is at {depth:0} m in {well} and {depth + tie.Mistie:0} m on the section. Check the units and the datum.")
            : null;
    }

    private WellTie Tie(WellTop top, List<Horizon> horizons)
    {
        double along = top.Place.X, away = 0;
        if (top.IsOnMap)
        {
            if (section.Points is not { } line)
                throw new InputException(
                    "The section has no coordinates to place the wells by.", "Give each well a cdp or a distance_m.");
            (along, away) = new LineGeometry(line).Project(top.Place);
            along = section.Distances[0] + along * (section.Distances[^1] - section.Distances[0]) / line.Zip(
                line.Skip(1), (a, b) => a.DistanceTo(b)).Sum();
        }

        double onLine = Math.Clamp(along, section.Distances[0], section.Distances[^1]), index = section.IndexOfDistance(onLine);
        if (Math.Abs(onLine - along) > section.Spacing)
            warnings.Add($"The well {top.Well} lies beyond the end of the line, and is drawn at the end.");
        var tied = horizons.Find(horizon => horizon.Name.Equals(top.Top, StringComparison.OrdinalIgnoreCase))?.Points
            .Where(point => Math.Abs(point.Index - index) <= reach).OrderBy(point => Math.Abs(point.Index - index))
            .Select(point => point.Depth) ?? [];
        return new(
            top, index, double.Hypot(away, onLine - along), settings.Velocities.TimeAt(section.CdpAt(index), top.Depth),
            tied.FirstOrDefault(double.NaN) - top.Depth);
    }
}
