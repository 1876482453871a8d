using Terrane.Numerics;

namespace Terrane.Reflection;

/// <summary>What tells a slow change in the triggers from one in the weathering.</summary>
internal enum TriggerEvidence
{
    /// <summary>Head waves reach the stations from both sides.</summary>
    BothDirections,

    /// <summary>The direct waves time the shots all along the line.</summary>
    DirectWaves,

    /// <summary>Nothing does, so the triggers are assumed to be steady between their jumps.</summary>
    None,
}

/// <summary>
/// Keeps trigger errors out of the <see cref="DelayTimes"/> of a line that is shot in one direction. There, adding any smooth
/// f(x) to the delays, −f to the refractor's ∫δs dx and −2f to the triggers changes no head wave. Head waves thus show how a
/// trigger differs from the next, but not how triggers drift. The intercept of a shot's direct wave shows that, since it holds
/// the trigger and no delay. Where too few shots have one, triggers are taken to keep their level until they jump.
/// </summary>
internal sealed class OneSidedLine
{
    /// <summary>The fraction by which the slowness of the soil is expected to vary from shot to shot.</summary>
    private const double SoilChange = 0.15;

    /// <summary>Only so many of a shot's picks are taken for its direct wave. Farther ones may be of a deeper layer.</summary>
    private const int DirectPicks = 4;

    /// <summary>A run of like triggers goes on past this many stray shots.</summary>
    private const int Strays = 2;

    private readonly StationIndex stations;
    private readonly Refraction[] heads, near;
    private readonly FirstBreakCurve usual;
    private readonly double[] sources, receivers;

    /// <param name="stations">The line.</param>
    /// <param name="picks">All its first breaks.</param>
    /// <param name="nearest">The offset from which they are head waves, m.</param>
    /// <param name="usual">The pooled curve.</param>
    public OneSidedLine(StationIndex stations, Refraction[] picks, double nearest, FirstBreakCurve usual)
    {
        (this.stations, this.usual) = (stations, usual);
        heads = Array.FindAll(picks, pick => pick.Offset >= nearest);
        near = Array.FindAll(picks, pick => pick.Offset < nearest);
        (sources, receivers) = stations.Distances();
    }

    /// <summary>Whether head waves reach hardly any station from both sides.</summary>
    public bool IsOneSided => 10 * heads.Select(pick => (pick.Receiver, sources[pick.Source] < receivers[pick.Receiver]))
        .Distinct().CountBy(way => way.Receiver).Count(ways => ways.Value > 1) < receivers.Length;

    /// <param name="delays">A fit of the head waves alone.</param>
    public (DelayTimes Delays, TriggerEvidence Evidence) Refit(DelayTimes delays)
    {
        var intercepts = Array.FindAll(Intercepts(delays), shot => shot.Deviation < usual.Period / 10);

        // The refractor's slowness may change once in a usual offset, so shots must be timed twice as often.
        double[] timed = [sources.Min(), .. intercepts.Select(shot => sources[shot.Source]).Order(), sources.Max()];
        double reach = Math.Min(Statistics.Median(heads.Select(pick => pick.Offset)), (timed[^1] - timed[0]) / 2) / 2;
        if (timed.Zip(timed[1..], (from, to) => to - from).Max() < reach)
        {
            var free = new TriggerPrior([.. sources.Select((_, s) => (s, usual.Period))], intercepts);
            return (new(stations, heads, usual, free), TriggerEvidence.DirectWaves);
        }

        // The first fit smears each jump over its neighbours, which hides small jumps until the second round.
        for (int round = 0; round < 2; round++)
            delays = new(stations, heads, usual, new(Runs(delays), intercepts));
        return (delays, TriggerEvidence.None);
    }

    /// <summary>Cuts the shots, in the order of their records, wherever the trigger changes by far more than is usual.</summary>
    private (int Run, double Jitter)[] Runs(DelayTimes delays)
    {
        int[] order = [.. Enumerable.Range(0, sources.Length).OrderBy(s => stations.Sources[s].Record)];
        double[] steps = [.. order.Zip(order[1..], (one, next) => delays.Triggers[next] - delays.Triggers[one])];
        double step = double.MaxNumber(1.4826 * Statistics.Median(steps.Select(Math.Abs)), delays.Scatter);

        // A steady slope may be the fit's own error, so it is taken out before jumps are looked for.
        double[] levels = new double[order.Length];
        for (int k = 0; k < steps.Length; k++)
            levels[k + 1] = levels[k] + steps[k] - Statistics.Median(steps.Skip(Math.Min(k - 3, steps.Length - 7)).Take(7));

        var (first, last) = (receivers.Min(), receivers.Max());
        var shots = new (int Run, double Jitter)[order.Length];
        double jump = Math.Max(3 * step, usual.Period / 16);
        for (int k = 0, runs = 0; k < order.Length; k++)
        {
            int like = Enumerable.Range(1, Math.Min(k, Strays + 1)).Select(back => k - back)
                .FirstOrDefault(other => Math.Abs(levels[k] - levels[other]) <= jump, -1);
            int run = like < 0 ? runs++ : shots[order[like]].Run;

            // No station measures the delay under a shot off the end of the line, so its trigger takes up some of that.
            bool isBeyond = sources[order[k]] < first || sources[order[k]] > last;
            shots[order[k]] = (run, Math.Max(step / Math.Sqrt(2), isBeyond ? usual.Period / 4 : 0));
        }

        return shots;
    }

    /// <summary>
    /// Fits a line to the direct wave of each shot at the surface that has one. Its slope is drawn toward that of all the shots,
    /// so a single pick gives an intercept too, if a rough one.
    /// </summary>
    private (int Source, double Time, double Deviation)[] Intercepts(DelayTimes delays)
    {
        // A direct wave is known by coming well before the head wave, whose time is known only where some were recorded.
        var (first, last) = (heads.Min(pick => receivers[pick.Receiver]), heads.Max(pick => receivers[pick.Receiver]));
        bool IsDirect(Refraction pick) => delays.IsEarly(pick with { Time = pick.Time + usual.Period / 10 })
            && Math.Min(sources[pick.Source], receivers[pick.Receiver]) >= first
            && Math.Max(sources[pick.Source], receivers[pick.Receiver]) <= last;
        Refraction[][] shots =
        [
            .. near.Where(pick => !delays.IsBuried(pick.Source)).GroupBy(pick => pick.Source)
                .Select(shot => shot.OrderBy(pick => pick.Offset).Take(DirectPicks).TakeWhile(IsDirect).ToArray())
                .Where(shot => shot.Length > 0).OrderBy(shot => sources[shot[0].Source]),
        ];
        double soil = Statistics.Median(
            shots.SelectMany(shot => shot).Select(pick => (pick.Time - delays.Triggers[pick.Source]) / pick.Offset));
        if (shots.Length < 3 || !(0.8 * soil > 1 / delays.Velocity))
            return [];

        double variance = Math.Pow(Math.Max(delays.Scatter, usual.Period / 50), 2);
        double damping = variance / Math.Pow(SoilChange * soil, 2);
        var lines = Array.ConvertAll(shots, shot =>
        {
            double offset = shot.Average(pick => pick.Offset), time = shot.Average(pick => pick.Time);
            double squares = damping + shot.Sum(pick => Math.Pow(pick.Offset - offset, 2));
            double slope = (damping * soil + shot.Sum(pick => (pick.Offset - offset) * (pick.Time - time))) / squares;
            return (shot[0].Source, Time: time - slope * offset,
                Deviation: Math.Sqrt(variance * (1.0 / shot.Length + offset * offset / squares)));
        });

        // Lines that nearly all miss the origin are head waves of a shallower layer, which hold delays of their own.
        if (Statistics.Quantile(lines.Select(line => Math.Abs(line.Time)), 0.1) > usual.Period / 4)
            return [];

        // Head waves do give the difference between neighbouring triggers, which shows how good the intercepts really are.
        double seen = Statistics.Rms(lines.Zip(lines[1..], (one, next) =>
            next.Time - one.Time - (delays.Triggers[next.Source] - delays.Triggers[one.Source]))) / Math.Sqrt(2);
        return Array.ConvertAll(lines, line => line with { Deviation = Math.Max(line.Deviation, seen) });
    }
}
