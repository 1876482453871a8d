using Terrane.Numerics;

namespace Terrane.Waveforms;

/// <summary>Picks the first arrivals of a survey: each shot alone, then again in the light of its reciprocal shots.</summary>
internal static class FirstBreakPicker
{
    /// <summary>The shifts of all shots are solved together, in a dense matrix.</summary>
    public const int MostShots = 2000;

    /// <exception cref="InputException">A record has no positions or no sample interval, or no trace shows an
    /// arrival.</exception>
    public static FirstBreaks Pick(IEnumerable<Gather> records, PickingSettings settings, RunContext context)
    {
        List<Gather> gathers = [.. records.Select(record => ShotPlacement.Complete(record).RequireGeometry())];
        var grounded = gathers.ConvertAll(ShotPlacement.Grounded);
        bool moved = grounded.Zip(gathers).Any(pair => !ReferenceEquals(pair.First, pair.Second));
        gathers = settings.StackRepeats ? VerticalStack.Repeats(grounded) : grounded;
        if (gathers.Count is 0 or > MostShots)
            throw new InputException(
                $"There are {gathers.Count} shots, and from 1 to {MostShots} can be picked at once.",
                "Give shot records, a line at a time.");

        if (GeometryCheck.Mismatch(gathers[0].Traces) is { } mismatch)
            throw mismatch;
        var doubt = GeometryCheck.OutOfScale(gathers[0].Traces);

        var shots = Shifted(Shared("Picking", gathers, context, i => GatherPicker.Pick(gathers[i])), settings);
        var advice = Advice(shots);
        shots = Shifted(Shared("Checking reciprocal picks", gathers, context, i => Reconsidered(shots[i], advice[i])), settings);

        var pairs = Reciprocity.Pairs(shots);
        advice = Advice(shots);
        shots = [.. shots.Select((shot, i) => Finished(shot, advice[i], settings))];
        return shots.Any(shot => shot.Breaks.Count > 0)
            ? new(shots, pairs, [.. Warnings(shots, moved, doubt)])
            : throw doubt ?? new InputException(
                "No trace shows a first arrival.", "Look at the records with terrane plot, and check their geometry.");
    }

    private static PickedShot[] Shared(string stage, List<Gather> gathers, RunContext context, Func<int, PickedShot> pick) =>
    [
        .. context.Share("first-breaks", stage, gathers.Count, Packing.Values<double>()).Map(i => pick(i).ToNumbers())
            .Zip(gathers, PickedShot.FromNumbers),
    ];

    private static PickedShot[] Shifted(PickedShot[] shots, PickingSettings settings) =>
        settings.EstimateShifts ? TriggerShifts.Estimate(shots, Reciprocity.Pairs(shots)) : shots;

    /// <summary>
    /// For each shot, the trace nearest to each reciprocal shot, and how much later that shot finds the arrival there.
    /// </summary>
    private static ILookup<int, Reciprocal> Advice(PickedShot[] shots) => Reciprocity.Pairs(shots)
        .SelectMany(pair => new[]
        {
            (Shot: pair.First, Other: pair.Second, Later: -pair.Mismatch(shots), pair.Error),
            (Shot: pair.Second, Other: pair.First, Later: pair.Mismatch(shots), pair.Error),
        })
        .ToLookup(view => view.Shot, view => new Reciprocal(
            shots[view.Shot].Breaks.MinBy(pick => pick.Trace.Receiver!.Value.DistanceTo(shots[view.Other].Gather.Source!.Value))!,
            view.Later,
            view.Error));

    private static PickedShot Reconsidered(PickedShot shot, IEnumerable<Reciprocal> advice) =>
        advice.Any(other => Math.Abs(other.Later) > shot.Period / 4)
            ? GatherPicker.Pick(shot.Gather, trace => Expected(trace, advice))
            : shot;

    private static double? Expected(Trace trace, IEnumerable<Reciprocal> advice) =>
        advice.FirstOrDefault(other => ReferenceEquals(other.Pick.Trace, trace)) is { } found
            ? found.Pick.Time + found.Later
            : null;

    /// <summary>Errors take in the doubt about the shift, and any disagreement with a reciprocal shot beyond chance.</summary>
    private static PickedShot Finished(PickedShot shot, IEnumerable<Reciprocal> advice, PickingSettings settings) => shot with
    {
        Breaks =
        [
            .. from pick in shot.Breaks
               let distance = Math.Abs(GatherPicker.SignedDistance(pick.Trace))
               where distance >= (settings.MinOffset ?? 0) && distance <= (settings.MaxOffset ?? double.PositiveInfinity)
               where pick.Time - shot.Shift > distance / MoveoutRules.GreatestVelocity - shot.Period / 8
                   && pick.Error < shot.Period
               let conflict = advice.Where(other => ReferenceEquals(other.Pick, pick) && Math.Abs(other.Later) > 2 * other.Error)
                   .Select(other => Math.Abs(other.Later) / 2).FirstOrDefault()
               select pick with { Error = double.Hypot(Math.Max(pick.Error, conflict), shot.ShiftError) },
        ],
    };

    private static IEnumerable<string> Warnings(PickedShot[] shots, bool sourcesMoved, InputException? doubt)
    {
        if (doubt is not null)
            yield return doubt.Message;
        if (sourcesMoved)
            yield return "Sources with no elevation, or an impossible one or depth, are put level with their nearest receiver.";
        if (shots.Where(shot => shot.Shift != 0).Select(shot => shot.Shift * 1000).Order().ToList() is [var least, ..] shifts)
        {
            string range = NumberRange(least, shifts[^1]);
            yield return $"The trigger is off for {shifts.Count} of {shots.Length} shots, by {range} ms; times are corrected.";
        }

        if (Names(shots.Where(IsSlow)) is { Length: > 0 } slow)
            yield return $"Even the far picks of {slow} are as slow as sound in air; check that they are first arrivals.";
        bool atOnePlace = shots.All(shot => shot.Gather.Source == shots[0].Gather.Source && shot.Gather.Traces[0].Site is null);
        if (shots.Length > 1 && atOnePlace)
            yield return "Every shot is at one position; if that is wrong, give --shots, or --shot-spacing.";
        if (Names(shots.Where(shot => shot.Breaks.Count == 0)) is { Length: > 0 } empty)
            yield return $"No arrival was found in {empty}.";
    }

    private static bool IsSlow(PickedShot shot)
    {
        const double AboveSoundInAir = 365;
        var far = shot.Breaks.Select(pick => (Range: Math.Abs(GatherPicker.SignedDistance(pick.Trace)), pick.Time))
            .OrderBy(pick => pick.Range).Skip(shot.Breaks.Count / 2).ToList();
        return far.Count >= 4
            && Statistics.Median(far.Skip(far.Count / 2).Select(pick => (pick.Time - far[0].Time) / (pick.Range - far[0].Range)))
            > 1 / AboveSoundInAir;
    }

    private static string NumberRange(double least, double most) =>
        Math.Round(least, 1) == Math.Round(most, 1)
            ? FormattableString.Invariant($"{least:F1}")
            : FormattableString.Invariant($"{least:F1} to {most:F1}");

    private static string Names(IEnumerable<PickedShot> shots) =>
        string.Join(", ", shots.Select((shot, index) => index < 5 ? shot.Gather.Name : "and others").Take(6));

    private sealed record Reciprocal(FirstBreak Pick, double Later, double Error);
}
