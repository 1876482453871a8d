using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.Reflection;

/// <summary>What a line's headers and a few of its gathers show, from which a flow for it can be chosen.</summary>
internal sealed class LineSurvey
{
    /// <summary>Up to twice as many gathers as this are kept, from all along the line.</summary>
    private const int KeptGathers = 4;

    private const int GlancedSamples = 1 << 22;

    /// <summary>The speeds of sound in the sea and in lakes, m/s.</summary>
    private const double SlowestWater = 1420, FastestWater = 1560;

    /// <param name="line">All the traces. They are gone through twice, and few are kept.</param>
    /// <param name="context">Workers.</param>
    /// <exception cref="InputException">The first are all dead, or their coordinates contradict their offsets.</exception>
    public LineSurvey(IEnumerable<Trace> line, RunContext context)
    {
        long samples = 0;
        List<Trace> opening = [.. line.TakeWhile(trace => (samples += trace.Length) - trace.Length < GlancedSamples)];
        if (GeometryCheck.Mismatch(opening) is { } mismatch)
            throw mismatch;

        // SEG-Y cannot tell a source and receiver that are both at the origin from none.
        HasCoordinates = 4 * opening.Count(trace => trace.Source is null || trace.Receiver is null) < opening.Count
            && opening.DistinctBy(trace => trace.Receiver).Skip(1).Any();
        Times = Sampling.Of(opening[0]);
        HasOffsets = opening.DistinctBy(trace => trace.Offset ?? 0).Skip(1).Any();
        HasBins = opening.Exists(trace => trace.Cdp != 0);
        IsOneMidpoint = HasBins && opening.TrueForAll(trace => trace.Cdp == opening[0].Cdp)
            && !opening.TrueForAll(trace => trace.Source == opening[0].Source);
        Band = BandOf(opening)
            ?? throw new InputException("The first traces are all dead.", "Give a flow of your own with --flow.");
        if (!HasOffsets)
            return;

        IsInShots = !IsOneMidpoint && GatherSample.Grouping(opening) != Stage.ByCdp;
        var gathers = Survey(line);
        var all = gathers.SelectMany(gather => gather).ToList();
        var picked = context.Map(gathers.Count, k => GatherPicker.Pick(ShotPlacement.Complete(
            new("", [.. gathers[k].Select(trace => trace with { Source = null, Receiver = null, Site = null })]))));
        FirstBreaks = FirstBreakCurve.Of(picked);
        HasRelief = HasCoordinates && Heights.Of(StationIndex.Of(all)).HasRelief;
        IsAtSea = all.TrueForAll(trace => (trace.Receiver?.Elevation ?? 0) <= 0) && FirstBreaks is { } breaks
            && ComeThroughWater(breaks, picked);
        HasAppliedStatics = 2 * all.Count(trace => trace.Statics.Applied != 0) > all.Count;
        HasPendingStatics = !HasAppliedStatics && 2 * all.Count(trace => trace.Statics.ArePending) > all.Count;

        // The band that matters is that of the reflections, not of the ground roll.
        if (FirstBreaks is not null && !IsAtSea)
        {
            var filter = new GroundRollFilter(GroundRollVelocity, 4 * FirstBreaks.Period);
            Band = BandOf([.. gathers.SelectMany(filter.Apply)]) ?? Band;
        }
    }

    public Sampling Times { get; }

    public Bandwidth Band { get; }

    public bool HasOffsets { get; }

    public bool HasCoordinates { get; }

    public bool HasBins { get; }

    /// <summary>Whether the traces are one midpoint gather, which stacks to a single trace.</summary>
    public bool IsOneMidpoint { get; }

    /// <summary>Whether they come shot by shot, and not by midpoint.</summary>
    public bool IsInShots { get; }

    /// <summary>Whether the receivers have elevations, and these vary.</summary>
    public bool HasRelief { get; }

    /// <summary>Whether the nearest first breaks come straight through water.</summary>
    public bool IsAtSea { get; }

    public bool HasAppliedStatics { get; }

    public bool HasPendingStatics { get; }

    public int Shots { get; private set; }

    public long Traces { get; private set; }

    /// <summary>The distance from the first shot to the one that is farthest from it, m.</summary>
    public double Length { get; private set; }

    public double FarthestOffset { get; private set; }

    /// <summary>The farthest offset of a usual gather, m.</summary>
    public double Spread { get; private set; }

    /// <summary>Null where they cannot be made out.</summary>
    public FirstBreakCurve? FirstBreaks { get; }

    /// <summary>
    /// Nothing that runs along the surface is faster, m/s: a Rayleigh wave has at most 0.6 of the P velocity of the ground
    /// beneath, and sound in air has up to 360 m/s.
    /// </summary>
    public double GroundRollVelocity => Math.Max(0.6 * FirstBreaks!.Velocity, Math.Min(FirstBreaks.Velocity, 360));

    /// <summary>
    /// A stacking velocity that no reflection is under, m/s. First breaks on the line τ + x/v show ground of velocity v under a
    /// cover that takes τ. The RMS velocity at a later time t is then at least v √(1 − τ/t), and the mute leaves no reflection
    /// sooner than a period and a half after τ.
    /// </summary>
    public double? SlowestReflection => FirstBreaks is { } breaks && 1.5 / Band.Dominant is var clear
        ? 0.85 * breaks.NearVelocity * Math.Sqrt(clear / (Math.Max(0, breaks.Intercept) + clear))
        : null;

    /// <summary>
    /// Whether the near first breaks have the speed of water and no cover delays them. Wet ground can have that speed too, and
    /// so can a mixture of layers. A late gun delays every arrival alike, whereas soil delays the nearest least, and some shots
    /// more than others.
    /// </summary>
    private static bool ComeThroughWater(FirstBreakCurve breaks, IEnumerable<PickedShot> shots)
    {
        var (first, last) = (breaks.Points[0], breaks.Points[breaks.Points.Length / 3]);
        double speed = (last.Offset - first.Offset) / (last.Time - first.Time), lag = first.Time - first.Offset / 1500;
        if (speed is not (>= SlowestWater and <= FastestWater) || !(Math.Abs(lag) < 1.5 * breaks.Period))
            return false;
        if (lag < breaks.Period / 4)
            return true;

        var near = (
            from pick in shots.SelectMany(shot => shot.Breaks)
            let offset = Math.Abs(pick.Trace.Offset ?? 0)
            where offset > 0 && offset <= last.Offset
            orderby offset
            select (Offset: offset, Miss: pick.Time - first.Time - (offset - first.Offset) / speed)).ToList();
        double nearest = Statistics.Median(near.Where(pick => pick.Offset < 1.5 * near[0].Offset).Select(pick => pick.Miss));
        return Math.Max(Math.Abs(nearest), Statistics.RobustDeviation(near.ConvertAll(pick => pick.Miss))) < breaks.Period / 10;
    }

    private Bandwidth? BandOf(List<Trace> traces) => Bandwidth.Of(
        [.. Statistics.Selection(traces.FindAll(trace => trace.IsLive), 128)
            .Select(trace => trace.Agc((Times.End - Times.Delay) / 4))]);

    /// <summary>Measures the line, and keeps gathers at even steps, which are doubled whenever there are too many.</summary>
    private List<List<Trace>> Survey(IEnumerable<Trace> line)
    {
        List<List<Trace>> kept = [];
        List<double> spreads = [];
        HashSet<(int, double?, double?)> shots = [];
        SurveyPoint? first = null;
        int step = 1;
        foreach (var gather in Gather.Runs(line, trace => IsInShots ? Gather.ShotOf(trace) : (trace.Cdp, null, null)))
        {
            if (spreads.Count % step == 0)
                kept.Add(gather);
            if (kept.Count > 2 * KeptGathers)
                (kept, step) = ([.. kept.Where((_, k) => k % 2 == 0)], 2 * step);
            spreads.Add(gather.Max(trace => Math.Abs(trace.Offset ?? 0)));
            shots.UnionWith(gather.Select(Gather.ShotOf));
            if (gather[^1].Source is { } source)
                Length = Math.Max(Length, source.DistanceTo(first ??= source));
            Traces += gather.Count;
        }

        (Shots, FarthestOffset, Spread) = (shots.Count, spreads.Max(), Statistics.Median(spreads));
        return kept;
    }
}
