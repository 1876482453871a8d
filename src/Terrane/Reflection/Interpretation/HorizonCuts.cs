namespace Terrane.Reflection;

/// <summary>A break in a horizon, in traces and samples.</summary>
/// <param name="Left">The last trace before it.</param>
/// <param name="Right">The first trace after it.</param>
/// <param name="Before">The horizon on the near side, carried to the middle of the break.</param>
/// <param name="After">The same from the far side.</param>
/// <param name="Scatter">Of the picks about those two lines, and of their dips across any gap.</param>
/// <param name="Fault">The drawn fault that passes through it, if any.</param>
internal sealed record HorizonCut(int Left, int Right, double Before, double After, double Scatter, FaultLine? Fault)
{
    public double Index => (Left + Right) / 2.0;

    public double Step => After - Before;
}

/// <summary>Finds the steps in a horizon, by fitting a line to each side of every place and comparing the two.</summary>
/// <param name="picks">The sample on every trace, or NaN.</param>
/// <param name="period">Of the wavelet, in samples.</param>
/// <param name="reach">The traces over which an edge is blurred, which the lines leave out.</param>
/// <param name="faults">Drawn faults, which cut the horizon however small its step.</param>
internal sealed class HorizonCuts(double[] picks, double period, int reach, IReadOnlyList<FaultLine> faults)
{
    /// <summary>The smallest step taken for a fault, in periods: an eighth of a wavelength in depth.</summary>
    private const double SmallestStep = 0.25;

    /// <summary>How many times the scatter of its picks a step must be.</summary>
    private const double Clearness = 5;

    private readonly int[] picked = [.. Enumerable.Range(0, picks.Length).Where(k => !double.IsNaN(picks[k]))];

    private int Span => 6 * reach;

    public List<HorizonCut> Find()
    {
        // Places are counted among the picked traces. Breaks closer than the lines are long are one fault zone.
        List<(int From, int To, FaultLine? Fault)> zones = [];
        for (int place = 0; place + 1 < picked.Length; place++)
        {
            var fault = faults.FirstOrDefault(
                line => line.Separates(picked[place], picked[place + 1], picks[picked[place]], period));
            if (fault is null && !IsAbrupt(place))
                continue;
            if (zones is [.., var last] && place - last.To <= 4 * reach && (fault is null || (last.Fault ?? fault) == fault))
                zones[^1] = (last.From, place + 1, last.Fault ?? fault);
            else
                zones.Add((place, place + 1, fault));
        }

        return
        [
            .. zones.Select((zone, k) => Measure(
                    zone.From, zone.To, k == 0 ? 0 : zones[k - 1].To, k
                        + 1 == zones.Count ? picked.Length - 1 : zones[k + 1].From, zone.Fault))
                .OfType<HorizonCut>(),
        ];
    }

    /// <summary>Whether the horizon has a gap here, or moves much more over a blurred edge than it does on either side.</summary>
    private bool IsAbrupt(int place)
    {
        double Rise(int from, int to) =>
            picks[picked[Math.Clamp(to, 0, picked.Length - 1)]] - picks[picked[Math.Clamp(from, 0, picked.Length - 1)]];
        int near = Math.Max(1, reach / 2), width = 2 * near - 1;
        double rise = Rise(place + 1 - near, place + near);
        double before = Rise(place - near - Span, place - near) * width / Span,
            after = Rise(place + near + 1, place + near + 1 + Span) * width / Span;
        return picked[place + 1] - picked[place] > 3
            || Math.Min(Math.Abs(rise - before), Math.Abs(rise - after)) > 0.5 * SmallestStep * period;
    }

    private HorizonCut? Measure(int from, int to, int first, int last, FaultLine? fault)
    {
        int end = from + 1 - Math.Min(reach, (from - first) / 3), start = to + Math.Min(reach, (last - to) / 3);
        int[] near = picked[Math.Max(first, end - Span)..end], far = picked[start..Math.Min(last + 1, start + Span)];
        var (before, after) = (Trend.Through(near, picks), Trend.Through(far, picks));

        // Across a wide gap each side's own dip is trusted only a short way, and from there on their mean.
        double middle = (picked[from] + picked[to]) / 2.0, dip = (before.Slope + after.Slope) / 2,
            scatter = double.Hypot(before.Scatter, after.Scatter);
        double left = Math.Min(middle, picked[from] + reach), right = Math.Max(middle, picked[to] - reach);
        var cut = new HorizonCut(
            picked[from], picked[to], before.At(left) + dip * (middle - left), after.At(right) - dip * (right - middle),
            double.Hypot(scatter, (before.Slope - after.Slope) * (right - left) / 2), fault);
        bool clear = Math.Abs(cut.Step) >= Math.Max(SmallestStep * period, Clearness * scatter)
            && Math.Min(near.Length, far.Length) >= 2 * reach;
        return fault is not null || clear ? cut : null;
    }
}
