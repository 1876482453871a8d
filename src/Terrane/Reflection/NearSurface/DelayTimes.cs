using Terrane.Numerics;

namespace Terrane.Reflection;

/// <summary>One first break.</summary>
/// <param name="Source">Its shot, in a <see cref="StationIndex"/>.</param>
/// <param name="Receiver">Its station there.</param>
/// <param name="Offset">Unsigned, m.</param>
/// <param name="Time">On the record's own clock, s.</param>
internal readonly record struct Refraction(int Source, int Receiver, double Offset, double Time);

/// <summary>
/// The time-term inversion of head waves (Scheidegger and Willmore, 1957): t = τ(source) + τ(receiver) + trigger + T(offset) +
/// ∫δs dx. τ is the delay of the weathering under a station, T bends where the refractor quickens with depth, and δs is how its
/// slowness changes along the line. A shot at the surface has the delay of the stations beside it, which sets its trigger apart.
/// A buried charge is taken as under the weathering. The work grows in step with the picks.
/// </summary>
internal sealed class DelayTimes
{
    /// <summary>A charge this many metres down is a buried one.</summary>
    private const double Buried = 2;

    /// <summary>The fraction by which the refractor's slowness is expected to vary along the line.</summary>
    private const double LateralChange = 0.1;

    private readonly StationIndex stations;
    private readonly TermFit fit;
    private readonly Knots curve, lateral;
    private readonly double[] sourceAlong, receiverAlong;
    private readonly ((int Term, double Factor) Left, (int Term, double Factor) Right)[] beside;
    private readonly int triggers;

    /// <summary>A time that is taken off every pick, so that loosely held terms start near their answers, s.</summary>
    private readonly double common;

    /// <param name="stations">The line.</param>
    /// <param name="picks">Head waves, at two offsets or more.</param>
    /// <param name="usual">The pooled curve, about which the fit is made.</param>
    /// <param name="prior">What else is known of the triggers. Without it, each is expected to be small.</param>
    public DelayTimes(StationIndex stations, IReadOnlyList<Refraction> picks, FirstBreakCurve usual, TriggerPrior? prior = null)
    {
        this.stations = stations;
        fit = prior is null ? new() : new() { Tolerance = 1e-10 };
        common = prior is null ? 0 : Statistics.Median(picks.Select(pick => pick.Time - pick.Offset / usual.Velocity));
        (sourceAlong, receiverAlong) = stations.Distances();
        int[] order = [.. Enumerable.Range(0, receiverAlong.Length).OrderBy(r => receiverAlong[r])];
        double[] sorted = Array.ConvertAll(order, r => receiverAlong[r]);
        beside = [.. sourceAlong.Select((along, s) => IsBuried(s) ? default : Between(along, sorted, order))];

        double nearest = picks.Min(pick => pick.Offset), farthest = picks.Max(pick => pick.Offset);
        double middle = Math.Max(Statistics.Median(picks.Select(pick => pick.Offset)), double.Lerp(nearest, farthest, 0.25));
        double length = Math.Max(sorted[^1], sourceAlong.Max()), period = usual.Period;
        triggers = fit.Reserve(order.Length) + order.Length;
        fit.Reserve(sourceAlong.Length);
        curve = new(fit, nearest, farthest, 6);
        lateral = new(fit, 0, length, (int)Math.Ceiling(length / middle));
        foreach (var pick in picks)
            fit.Measure(pick.Time - common - pick.Offset / usual.Velocity, 1, Sum(pick));

        // Where runs of triggers are free, a station with no head wave must keep close to its neighbours, or it trades with them.
        var heard = picks.Select(pick => pick.Receiver).ToHashSet();
        for (int k = 0; k < order.Length; k++)
        {
            fit.Expect(0, 10 * period, (order[k], 1));
            if (k == 0)
                continue;
            bool isHeld = prior is not null && !(heard.Contains(order[k]) && heard.Contains(order[k - 1]));
            fit.Expect(0, period / (isHeld ? 20 : 2), (order[k], 1), (order[k - 1], -1));
        }

        prior?.AddTo(fit, triggers, period);
        for (int s = 0; s < sourceAlong.Length && prior is null; s++)
            fit.Expect(0, period / 4, (triggers + s, 1));
        for (int k = lateral.First; k < lateral.First + lateral.Pieces; k++)
            fit.Expect(0, LateralChange * lateral.Spacing / usual.Velocity, (k, 1), (k + 1, -1));
        for (int k = curve.First + 1; k < curve.First + curve.Pieces; k++)
            fit.Expect(0, period, (k - 1, 1), (k, -2), (k + 1, 1));
        double[] terms = fit.Solve(period / 2, period / 100, passes: 5);

        Reduction = usual.Velocity;
        double bend = (curve.ValueAt(middle, terms) - curve.ValueAt(nearest, terms)) / (middle - nearest);
        Velocity = 1 / (1 / Reduction + bend + (lateral.ValueAt(length, terms) - lateral.ValueAt(0, terms)) / length);

        // The curve's intercept belongs to the delays: to both ends of a ray, or to its receiver alone if the shot is buried.
        double ends = 2 - Enumerable.Range(0, sourceAlong.Length).Average(s => IsBuried(s) ? 1.0 : 0);

        // A prior lets whole runs of shots be late, and then it is the usual shot that is on time, not the mean of them.
        double late = prior is null ? 0 : Statistics.Median(terms[triggers..(triggers + sourceAlong.Length)]);
        double shared = (curve.ValueAt(nearest, terms) - bend * nearest + common + late) / ends;
        Receivers = [.. terms[..triggers].Select(term => term + shared)];
        Sources = [.. beside.Select((pair, s) =>
            IsBuried(s) ? 0 : pair.Left.Factor * Receivers[pair.Left.Term] + pair.Right.Factor * Receivers[pair.Right.Term])];
        Triggers = [.. terms[triggers..(triggers + sourceAlong.Length)].Select(term => term - late)];
    }

    /// <summary>Of the top of the refractor, m/s.</summary>
    public double Velocity { get; }

    /// <summary>The delay of the weathering under each shot, s.</summary>
    public double[] Sources { get; }

    /// <summary>The same under each receiver.</summary>
    public double[] Receivers { get; }

    /// <summary>How late each shot was beside the others, s.</summary>
    public double[] Triggers { get; }

    /// <summary>The robust standard deviation of the picks about the fit, s.</summary>
    public double Scatter => fit.Scatter;

    private double Reduction { get; }

    /// <summary>When the head wave of a pick's source reaches its receiver, s.</summary>
    public double Predict(Refraction pick) =>
        common + pick.Offset / Reduction + Sum(pick).Sum(part => part.Factor * fit.Terms[part.Term]);

    /// <summary>Whether a pick comes clearly before the head wave would.</summary>
    public bool IsEarly(Refraction pick) => pick.Time < Predict(pick) - 3 * Scatter;

    public bool IsBuried(int source) => stations.Sources[source].Point.Depth >= Buried;

    private static ((int, double), (int, double)) Between(double along, double[] sorted, int[] order)
    {
        int found = Array.BinarySearch(sorted, along), right = Math.Min(found >= 0 ? found : ~found, sorted.Length - 1);
        int left = Math.Max(right - 1, 0);
        double part = sorted[right] > sorted[left] ? Math.Clamp((along - sorted[left]) / (sorted[right] - sorted[left]), 0, 1)
            : 0;
        return ((order[left], 1 - part), (order[right], part));
    }

    private (int Term, double Factor)[] Sum(Refraction pick)
    {
        var (from, to) = (sourceAlong[pick.Source], receiverAlong[pick.Receiver]);
        var (near, far) = curve.At(pick.Offset);
        var (start, end) = (lateral.At(Math.Min(from, to), -1), lateral.At(Math.Max(from, to)));
        return [(pick.Receiver, 1), (triggers + pick.Source, 1), beside[pick.Source].Left, beside[pick.Source].Right,
            near, far, start.Left, start.Right, end.Left, end.Right];
    }
}
