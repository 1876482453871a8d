using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.Reflection;

/// <summary>What the first breaks of a line say of its near surface.</summary>
/// <param name="Statics">The corrections.</param>
/// <param name="Heights">The elevations that were used.</param>
/// <param name="Replacement">The velocity that stands in for the weathering and reaches to the datum, m/s.</param>
internal sealed record NearSurface(StationStatics Statics, Heights Heights, double Replacement)
{
    /// <summary>Null where the first breaks could not be inverted, so that the corrections are for elevation alone.</summary>
    public DelayTimes? Delays { get; init; }

    /// <summary>The velocity of the weathering, m/s; null where no direct wave shows it.</summary>
    public double? Weathering { get; init; }

    /// <summary>The thickness of the weathering under each receiver, m; empty where its velocity is not known.</summary>
    public double[] Thicknesses { get; init; } = [];

    /// <summary>The same under each shot.</summary>
    public double[] UnderSources { get; init; } = [];

    public int Picks { get; init; }

    public TriggerEvidence TriggerEvidence { get; init; }

    /// <summary>Whether even the first breaks are delayed by the whole vertical time through the hills.</summary>
    public bool RaysAreVertical { get; init; }

    /// <summary>The vertical time from the base of the weathering to the datum, under a trace's source and receiver, s.</summary>
    public double Lift(Trace trace)
    {
        var (s, r) = (Statics.Stations.SourceOf(trace), Statics.Stations.ReceiverOf(trace));
        double bases = Heights.Sources[s] - Math.Max(Heights.Depths[s], UnderSources.ElementAtOrDefault(s))
            + Heights.Receivers[r] - Thicknesses.ElementAtOrDefault(r);
        return RaysAreVertical ? 0 : (2 * Statics.Datum!.Value - bases) / Replacement;
    }
}

/// <summary>
/// Picks every shot, finds the <see cref="DelayTimes"/>, and replaces the weathering with the refractor. A layer of velocity v₀
/// and thickness h over one of v₁ delays a head wave by τ = h √(1/v₀² − 1/v₁²) and a reflection by h (1/v₀ − 1/v₁), so the
/// correction is (datum − elevation)/v₁ − τ √((v₁ − v₀)/(v₁ + v₀)), less the shot's trigger error (Cox, 1999).
/// </summary>
internal sealed record RefractionStatics
{
    /// <summary>Soil over rock usually has about this part of its velocity. The correction varies little with it.</summary>
    private const double UsualContrast = 1.0 / 3;

    /// <summary>Metres; by default the mean elevation of the receivers.</summary>
    public double? Datum { get; init; }

    /// <summary>In m/s; by default the refractor's.</summary>
    public double? Replacement { get; init; }

    /// <summary>In m/s; by default the direct wave's.</summary>
    public double? Weathering { get; init; }

    /// <summary>Null if the records show no first breaks.</summary>
    public NearSurface? Find(IReadOnlyList<Trace> line, StationIndex stations, RunContext context)
    {
        int[][] shots = stations.Shots();
        int done = 0;
        var picked = context.Map(shots.Length, s =>
        {
            var shot = GatherPicker.Pick(ShotPlacement.Grounded(new("", [.. shots[s].Select(k => line[k])])));
            context.Report("Picking first breaks", (double)Interlocked.Increment(ref done) / shots.Length);
            Refraction[] picks = [.. shot.Breaks.Select(pick =>
                new Refraction(s, stations.ReceiverOf(pick.Trace), Math.Abs(pick.Trace.Offset ?? 0), pick.Time))];

            // Only a few shots keep their samples, for the pooled curve.
            return (Picks: picks, Whole: s % (shots.Length / 32 + 1) == 0 ? shot : null);
        });
        return FirstBreakCurve.Of([.. picked.Select(shot => shot.Whole).OfType<PickedShot>()]) is { } usual
            ? Invert(stations, [.. picked.SelectMany(shot => shot.Picks).Where(pick => pick.Offset > 0)], usual)
            : null;
    }

    public NearSurface Invert(StationIndex stations, Refraction[] picks, FirstBreakCurve usual)
    {
        var heights = Heights.Of(stations);
        double Offset(double share) => Statistics.Quantile(picks.Select(pick => pick.Offset), share);
        double nearest = Offset(0.15), datum = Datum ?? heights.Mean;
        var delays = Fit(nearest);
        double? direct = delays is null ? null : DirectWave(stations, delays, picks, nearest);
        if (direct is { } slow
            && 2.4 * Statistics.Quantile(delays!.Receivers, 0.9) / (1 / slow - 1 / delays.Velocity) is var crossover
            && crossover > nearest)
        {
            delays = Fit(nearest = Math.Min(crossover, Offset(0.6)));
            direct = delays is null ? null : DirectWave(stations, delays, picks, nearest);
        }

        var evidence = TriggerEvidence.BothDirections;
        if (delays is not null && new OneSidedLine(stations, picks, nearest, usual) is { IsOneSided: true } oneSided)
        {
            (delays, evidence) = oneSided.Refit(delays);
            direct = DirectWave(stations, delays, picks, nearest);
        }

        double replacement = Replacement ?? Nice.Digits(delays?.Velocity ?? usual.NearVelocity, 3);
        double[] sources = [.. heights.Sources.Zip(heights.Depths, (ground, depth) => (datum - ground + depth) / replacement)];
        double[] receivers = [.. heights.Receivers.Select(height => (datum - height) / replacement)];
        var found = new NearSurface(new(stations, sources, receivers, datum), heights, replacement) { Picks = picks.Length };
        if (delays is null)
            return found;

        double? known = Weathering < delays.Velocity ? Weathering : direct;
        double v0 = known ?? UsualContrast * delays.Velocity, vertical = Math.Sqrt(1 / (v0 * v0) - Math.Pow(delays.Velocity, -2));
        bool upright = known is null && FollowsHills(delays, heights);
        double share = upright ? 0 : (1 / v0 - 1 / replacement) / vertical;

        // No layer gives a negative delay. That is the start of a zero-phase pulse, which comes before its time.
        double early = Math.Min(0, Statistics.Median(delays.Receivers));
        for (int s = 0; s < sources.Length; s++)
            sources[s] -= delays.Triggers[s] + (delays.IsBuried(s) ? 0 : share * (delays.Sources[s] - early));
        for (int r = 0; r < receivers.Length; r++)
            receivers[r] -= share * (delays.Receivers[r] - early);
        return found with
        {
            Delays = delays,
            TriggerEvidence = evidence,
            Weathering = known,
            RaysAreVertical = upright,
            Thicknesses = known is null ? [] : [.. delays.Receivers.Select(delay => Math.Max(0, delay - early) / vertical)],
            UnderSources = known is null ? [] : [.. delays.Sources.Select(delay => Math.Max(0, delay - early) / vertical)],
        };

        // Picks that scatter by a quarter of a period follow no one arrival.
        DelayTimes? Fit(double from) =>
            Array.FindAll(picks, pick => pick.Offset >= from) is var heads
            && heads.Length >= 2 * (stations.Sources.Count + stations.Receivers.Count)
            && heads.Min(pick => pick.Offset) < heads.Max(pick => pick.Offset)
            && new DelayTimes(stations, heads, usual) is var fit
            && fit.Scatter < usual.Period / 4 && fit.Velocity / usual.Velocity is > 0.4 and < 2
                ? fit
                : null;
    }

    /// <summary>
    /// The velocity of the near arrivals that come clearly before the head wave would, or that come up from a buried charge.
    /// </summary>
    private static double? DirectWave(StationIndex stations, DelayTimes delays, Refraction[] picks, double nearest)
    {
        double[] speeds =
        [
            .. from pick in picks
               let source = stations.Sources[pick.Source].Point
               let time = pick.Time - delays.Triggers[pick.Source]
               where pick.Offset < nearest && time > 0
               where delays.IsBuried(pick.Source) ? pick.Offset < source.Depth : delays.IsEarly(pick)
               select double.Hypot(pick.Offset, source.Depth) / time,
        ];
        double speed = Statistics.Median(speeds);
        return 2 * speeds.Length >= stations.Sources.Count && speed < 0.8 * delays.Velocity ? speed : null;
    }

    /// <summary>Whether the elevation statics alone take away most of the delays, which then show no weathering.</summary>
    private static bool FollowsHills(DelayTimes delays, Heights heights) =>
        2 * Statistics.RobustDeviation(
            [.. delays.Receivers.Zip(heights.Receivers, (delay, height) => delay - height / delays.Velocity)])
        < Statistics.RobustDeviation(delays.Receivers);
}
