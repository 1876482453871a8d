using Terrane.Numerics;

namespace Terrane.Waveforms;

/// <summary>Picks the first arrivals of a survey: each shot alone, then again in the light of its reciprocal shots.</summary>
internal static class FirstBreakPicker
{
    /// <summary>The shifts of all shots are solved together, in a dense matrix.</summary>
    public const int MostShots = 2000;

    /// <summary>In m/s. Whatever comes sooner after the shot is noise, or crosstalk from the trigger.</summary>
    private const double GreatestVelocity = 14_000;

    /// <exception cref="InputException">A record has no positions or no sample interval, or no trace shows an arrival.</exception>
    public static FirstBreaks Pick(IEnumerable<Gather> records, PickingSettings settings, RunContext context)
    {
        List<Gather> gathers = [.. records.Select(record => Placed(record).RequireGeometry())];
        gathers = settings.StackRepeats ? VerticalStack.Repeats(gathers) : gathers;
        if (gathers.Count is 0 or > MostShots)
            throw new InputException($"There are {gathers.Count} shots, and from 1 to {MostShots} can be picked at once.", "Give shot records, a line at a time.");

        int done = 0;
        var shots = Shifted(context.Map(gathers.Count, i => Counted(GatherPicker.Pick(gathers[i]))), settings);
        var advice = Advice(shots);
        shots = Shifted(context.Map(shots.Length, i => Counted(Disagrees(shots[i], advice[i]) ? GatherPicker.Pick(gathers[i], trace => Expected(trace, advice[i])) : shots[i])), settings);

        var pairs = Reciprocity.Pairs(shots);
        advice = Advice(shots);
        shots = [.. shots.Select((shot, i) => Finished(shot, advice[i], settings))];
        return shots.Any(shot => shot.Breaks.Count > 0)
            ? new(shots, pairs, [.. Warnings(shots)])
            : throw new InputException("No trace shows a first arrival.", "Look at the records with terrane plot, and check their geometry.");

        PickedShot Counted(PickedShot shot)
        {
            context.Report("Picking", Interlocked.Increment(ref done) / (2.0 * gathers.Count));
            return shot;
        }
    }

    /// <summary>A record that has offsets, or positions on the globe, is picked in a frame of its own with its source at zero.</summary>
    private static Gather Placed(Gather record) =>
        record.Traces.All(trace => trace is { Source: null, Receiver: null, Id: null }) && record.Traces.Any(trace => trace.Distance() is not null)
            ? record.Map(trace => trace.Placed(new(0), new(SignedRange(trace))))
            : record;

    private static double SignedRange(Trace trace) => trace.DirectionToSource() is { } direction && !(trace.Offset < 0)
        ? Math.CopySign(trace.Distance() ?? 0, -double.SinPi((direction + 20) / 180))
        : trace.Distance() ?? 0;

    private static PickedShot[] Shifted(PickedShot[] shots, PickingSettings settings) =>
        settings.EstimateShifts ? TriggerShifts.Estimate(shots, Reciprocity.Pairs(shots)) : shots;

    /// <summary>For each shot, the trace nearest to each reciprocal shot, and how much later that shot finds the arrival there.</summary>
    private static ILookup<int, Reciprocal> Advice(PickedShot[] shots) => Reciprocity.Pairs(shots)
        .SelectMany(pair => new[]
        {
            (Shot: pair.First, Other: pair.Second, Later: -pair.Mismatch(shots), pair.Error),
            (Shot: pair.Second, Other: pair.First, Later: pair.Mismatch(shots), pair.Error),
        })
        .ToLookup(view => view.Shot, view => new Reciprocal(
            shots[view.Shot].Breaks.MinBy(pick => pick.Trace.Receiver!.Value.DistanceTo(shots[view.Other].Gather.Source!.Value))!, view.Later, view.Error));

    private static bool Disagrees(PickedShot shot, IEnumerable<Reciprocal> advice) => advice.Any(other => Math.Abs(other.Later) > shot.Period / 4);

    private static double? Expected(Trace trace, IEnumerable<Reciprocal> advice) =>
        advice.FirstOrDefault(other => ReferenceEquals(other.Pick.Trace, trace)) is { } found ? found.Pick.Time + found.Later : null;

    /// <summary>Errors take in the doubt about the shift, and any disagreement with a reciprocal shot beyond chance.</summary>
    private static PickedShot Finished(PickedShot shot, IEnumerable<Reciprocal> advice, PickingSettings settings) => shot with
    {
        Breaks =
        [
            .. from pick in shot.Breaks
               let distance = Math.Abs(GatherPicker.SignedDistance(pick.Trace))
               where distance >= settings.MinimumOffset && distance <= settings.MaximumOffset
               where pick.Time - shot.Shift > distance / GreatestVelocity - 2 * pick.Error
               let conflict = advice.Where(other => ReferenceEquals(other.Pick, pick) && Math.Abs(other.Later) > 2 * other.Error)
                   .Select(other => Math.Abs(other.Later) / 2).FirstOrDefault()
               select pick with { Error = double.Hypot(Math.Max(pick.Error, conflict), shot.ShiftError) },
        ],
    };

    private static IEnumerable<string> Warnings(PickedShot[] shots)
    {
        if (shots.Where(shot => shot.Shift != 0).ToList() is [_, ..] shifted)
        {
            yield return FormattableString.Invariant(
                $"The triggers of {shifted.Count} of {shots.Length} shots are off, by {shifted.Min(shot => shot.Shift) * 1000:F1} to {shifted.Max(shot => shot.Shift) * 1000:F1} ms, and their times are corrected.");
        }

        if (shots.Length > 1 && shots.All(shot => shot.Gather.Source == shots[0].Gather.Source && shot.Gather.Traces[0].Site is null))
            yield return "Every shot is at one position; if that is wrong, give --shots, or --shot-spacing.";
        if (shots.Where(shot => shot.Breaks.Count == 0).Select(shot => shot.Gather.Name).ToList() is [_, ..] empty)
            yield return $"No arrival was found in {string.Join(", ", empty.Take(5))}{(empty.Count > 5 ? " and others" : "")}.";
    }

    private sealed record Reciprocal(FirstBreak Pick, double Later, double Error);
}
