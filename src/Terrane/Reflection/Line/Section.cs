using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.Reflection;

/// <summary>A stacked or zero-offset line: one trace to a place, in order, all on the same times.</summary>
internal sealed class Section
{
    /// <param name="traces">In order along the line. Those with no bin numbers are numbered from 1.</param>
    /// <param name="spacing">Metres from one bin to the next; by default from the coordinates.</param>
    /// <exception cref="InputException">They are not such a line, or their spacing is unknown.</exception>
    public Section(IReadOnlyList<Trace> traces, double? spacing = null)
    {
        if (traces.Count < 2 || traces[0].Length < 2)
            throw new InputException("A section needs at least two traces of two samples.", "Give a stacked line.");
        if (IsUnstacked(traces))
            throw new InputException("Several traces share each midpoint, so this is not a stacked section.", "Stack it first.");

        bool numbered = IsMonotonic(traces.Select(trace => (double)trace.Cdp));
        Traces = Sampling.Shared(numbered ? traces : [.. traces.Select((trace, k) => trace with { Cdp = k + 1 })]);
        Times = Sampling.Of(Traces[0]);
        double[] steps = spacing is { } given
            ? BinSteps(given)
            : MapSteps(Traces) ?? throw new InputException(
                "The headers give no positions, so the distance between traces is unknown.",
                "Give the trace spacing, as in 25m.");
        if (spacing is null && TurnsBack(PointsOf(traces)))
        {
            throw new InputException(
                "The positions jump back again and again, so these are several lines, as in a 3-D cube.",
                "Take one, with --inline or --crossline, or with a select step.");
        }

        Spacing = Statistics.Median(steps.Where(step => step > 0));
        StatedSpacing = spacing is not null && MapSteps(Traces) is { } stated ? Statistics.Median(stated) : null;
        Distances = new double[Count];

        // A line laid along x keeps its own coordinate, so that positions in tables mean what the user expects.
        Points = HasPositions(Traces) ? PointsOf(Traces) : null;
        if (spacing is null && Points!.All(point => point.Y == 0) && Points![0].X < Points[^1].X)
            Distances[0] = Points[0].X;
        for (int k = 1; k < Count; k++)
            Distances[k] = Distances[k - 1] + steps[k - 1];
    }

    private Section(Section places, IReadOnlyList<Trace> traces) =>
        (Traces, Times, Distances, Spacing, Points) =
            (traces, Sampling.Of(traces[0]), places.Distances, places.Spacing, places.Points);

    public IReadOnlyList<Trace> Traces { get; }

    public Sampling Times { get; }

    /// <summary>Metres along the line, rising.</summary>
    public double[] Distances { get; }

    /// <summary>Where each trace stands on the map; null if the headers do not say.</summary>
    public SurveyPoint[]? Points { get; }

    /// <summary>The usual distance between traces, m.</summary>
    public double Spacing { get; }

    /// <summary>What the headers say of that, where it was given instead.</summary>
    public double? StatedSpacing { get; }

    public int Count => Traces.Count;

    /// <summary>Whether the headers say how far apart the traces are.</summary>
    public static bool HasPositions(IReadOnlyList<Trace> traces) => MapSteps(traces) is not null;

    /// <summary>Whether most traces share their midpoint with another that has a different offset.</summary>
    public static bool IsUnstacked(IReadOnlyList<Trace> traces) =>
        traces.DistinctBy(trace => trace.Offset ?? 0).Skip(1).Any()
        && traces.DistinctBy(trace => (trace.Cdp, trace.Cdp == 0 ? LineGeometry.PositionOf(trace) : null))
            .Count() * 1.5 < traces.Count;

    /// <summary>Other traces at the same places, such as these after migration.</summary>
    public Section With(IReadOnlyList<Trace> traces) => new(this, traces);

    /// <summary>The length of line that a trace stands for, m. It does not grow to fill a wide gap.</summary>
    public double WidthOf(int index)
    {
        int before = Math.Max(index - 1, 0), after = Math.Min(index + 1, Count - 1);
        return Math.Min(2 * Spacing, (Distances[after] - Distances[before]) / (after - before));
    }

    /// <summary>The bin number at a fractional trace.</summary>
    public double CdpAt(double index) => Between(index, k => Traces[k].Cdp);

    public double DistanceAt(double index) => Between(index, k => Distances[k]);

    /// <summary>The fractional trace of a bin number, which lies outside the section if the number does.</summary>
    public double IndexOfCdp(double cdp) => Locate(cdp, k => Traces[k].Cdp);

    public double IndexOfDistance(double distance) => Locate(distance, k => Distances[k]);

    /// <summary>
    /// Whether, more than once, the traces leap back against the way that they were going, by many steps at once.
    /// </summary>
    private static bool TurnsBack(SurveyPoint[] points) => points.Zip(points.Skip(1), points.Skip(2)).Count(three =>
        three is var (a, b, c) && b.DistanceTo(c) > 5 * a.DistanceTo(b) && a.DistanceTo(b) > 0 && c != default
        && (b.X - a.X) * (c.X - b.X) + (b.Y - a.Y) * (c.Y - b.Y) < -0.7 * a.DistanceTo(b) * b.DistanceTo(c)
        && b.DistanceTo(c) > points[0].DistanceTo(b) / 2) > 1;

    private static bool IsMonotonic(IEnumerable<double> values) =>
        values.Zip(values.Skip(1), (a, b) => Math.Sign(b - a)).Distinct().ToArray() is [not 0];

    private static double[]? MapSteps(IReadOnlyList<Trace> traces)
    {
        var points = PointsOf(traces);
        double[] steps = [.. points.Zip(points.Skip(1), (a, b) => a.DistanceTo(b))];
        return traces.Count(trace => LineGeometry.PositionOf(trace) is null) <= 1 && Statistics.Median(steps) > 0 ? steps : null;
    }

    /// <summary>SEG-Y cannot tell a trace at the origin from one with no position.</summary>
    private static SurveyPoint[] PointsOf(IReadOnlyList<Trace> traces) =>
        [.. traces.Select(trace => LineGeometry.PositionOf(trace) ?? default)];

    /// <summary>Gaps in the numbers are gaps in the line.</summary>
    private double[] BinSteps(double spacing)
    {
        double[] steps = [.. Traces.Zip(Traces.Skip(1), (a, b) => Math.Abs((double)b.Cdp - a.Cdp))];
        double usual = Statistics.Median(steps);
        return [.. steps.Select(step => spacing * step / usual)];
    }

    private double Between(double index, Func<int, double> value)
    {
        int k = (int)Math.Clamp(index, 0, Count - 2);
        return value(k) + (index - k) * (value(k + 1) - value(k));
    }

    private double Locate(double wanted, Func<int, double> value)
    {
        int k = 0, sign = Math.Sign(value(Count - 1) - value(0));
        while (k < Count - 2 && sign * (value(k + 1) - wanted) < 0)
            k++;
        return value(k + 1) == value(k) ? k : k + (wanted - value(k)) / (value(k + 1) - value(k));
    }
}
