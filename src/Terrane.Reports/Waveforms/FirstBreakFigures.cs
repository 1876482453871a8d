using Terrane.Waveforms;

namespace Terrane.Reports;

/// <summary>Automatic picks, on their gathers and as travel-time curves.</summary>
internal static class FirstBreakFigures
{
    /// <summary>
    /// The picks on each record, cut to the time about them and scaled so that the first lobes fill their lanes.
    /// </summary>
    public static Figure OnGathers(IReadOnlyList<PickedShot> shots)
    {
        var figure = new Figure(shots.Count > 1 && shots.All(shot => shot.Gather.Count <= 100) ? 2 : 1);
        foreach (var shot in shots)
        {
            // Time zero is the shot, as in the table.
            var moved = shot.Gather.Traces.Where(trace => trace.Length > 0).OrderBy(GatherPicker.SignedDistance)
                .ToDictionary(
                    trace => trace,
                    trace => trace with { Delay = trace.Delay - shot.Shift },
                    (IEqualityComparer<Trace>)ReferenceEqualityComparer.Instance);
            var picks = shot.Breaks.Select(pick => (Trace: moved[pick.Trace], Time: pick.Time - shot.Shift, pick.Error)).ToList();
            string title = shot.Shift == 0 ? shot.Gather.Name : $"{shot.Gather.Name}, shifted by {Numbers.Time(shot.Shift)}";
            var display = picks.Count == 0
                ? new TraceDisplay()
                : About([.. picks.Select(pick => (pick.Trace, pick.Time))], shot.Period);
            figure.AddGather([.. moved.Values], title, display with { Axis = TraceAxis.Offset }).Picks(picks);
        }

        return figure;
    }

    /// <summary>A window and a scale that show these times, and a few periods after them.</summary>
    public static TraceDisplay About(IReadOnlyList<(Trace Trace, double Time)> picks, double period)
    {
        double first = picks.Min(pick => pick.Time), last = picks.Max(pick => pick.Time);
        return new()
        {
            From = Math.Max(picks.Min(pick => pick.Trace.Delay), first - period - 0.1 * (last - first)),
            To = last + 1.5 * period + 0.1 * (last - first),
            FullScale = trace =>
            {
                double time = picks.MinBy(pick => Math.Abs(pick.Trace.Offset - trace.Offset ?? 0)).Time;
                return trace.Trim(time - period, time + 0.6 * period).Peak();
            },
        };
    }

    /// <summary>Time against place along the line, a curve for each shot; against offset where there is no one line.</summary>
    public static Figure Curves(IReadOnlyList<PickedShot> shots)
    {
        var picked = shots.Where(shot => shot.Breaks.Count > 0).ToList();
        bool onLine = picked.All(shot => shot.Breaks.All(pick => pick.Trace.Receiver?.Y == 0));
        double perSecond = picked.Max(shot => shot.Breaks.Max(pick => pick.Time - shot.Shift)) < 1 ? 1000 : 1;
        var figure = new Figure();
        var panel = figure.Add(
            onLine ? "Distance along the line (m)" : "Offset (m)", $"Travel time ({(perSecond == 1 ? "s" : "ms")})");
        panel.Y.Min = 0;
        foreach (var (index, shot) in picked.Index())
        {
            double[] x = [.. shot.Breaks.Select(pick =>
                onLine ? pick.Trace.Receiver!.Value.X : GatherPicker.SignedDistance(pick.Trace))];
            double[] y = [.. shot.Breaks.Select(pick => (pick.Time - shot.Shift) * perSecond)];
            panel.Line(x, y, Ink.Series(index), 0.8).Points(x, y, Ink.Series(index), 2.5)
                .Symbols([onLine ? shot.Gather.Source!.Value.X : 0], [0], Symbol.Star, Ink.Series(index));
        }

        return figure;
    }
}
