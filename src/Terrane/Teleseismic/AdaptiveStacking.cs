using Terrane.Numerics;

namespace Terrane.Teleseismic;

/// <summary>
/// Relative arrival times across an array by adaptive stacking (Rawlinson and Kennett, 2004, Geophys. J. Int. 157, 332–340).
/// </summary>
public static class AdaptiveStacking
{
    /// <summary>Stacks each event. One that is too noisy or has too few traces is left out, with a warning.</summary>
    /// <exception cref="InputException">A setting is out of range.</exception>
    public static StackResult Run(
        IReadOnlyList<Teleseism> events, StackSettings? settings = null, IProgress<ProgressUpdate>? progress = null,
        CancellationToken cancellation = default) =>
        Run(events, settings ?? new(), RunContext.Of(settings?.Threads, progress, cancellation));

    internal static StackResult Run(IReadOnlyList<Teleseism> events, StackSettings settings, RunContext context)
    {
        settings.Checked();
        var outcomes = Pass("Stacking", events, _ => new HashSet<string>());

        // An event that cannot tell a station's polarity takes the word of the nearest one that can.
        var clear = outcomes.SelectMany(outcome => outcome.Stacked?.Good.Where(residual => residual.IsPolarityClear)
                .Select(residual => (residual, outcome.Event.Origin.Time)) ?? [])
            .ToLookup(sighting => sighting.residual.Station);
        var suspects = outcomes.Where(outcome => outcome.Stacked is not null).ToDictionary(
            outcome => outcome.Event,
            outcome => outcome.Stacked!.Residuals.Where(
                residual => !residual.IsPolarityClear && WasReversed(residual.Station, outcome.Event))
                .Select(residual => residual.Station).ToHashSet());
        var again = Pass(
            "Stacking again", [.. events.Where(each => suspects.GetValueOrDefault(each)?.Count > 0)], each => suspects[each])
            .ToDictionary(outcome => outcome.Event);
        return Gathered([.. outcomes.Select(outcome => again.GetValueOrDefault(outcome.Event, outcome))]);

        bool WasReversed(string station, Teleseism teleseism) => clear.Contains(station)
            && clear[station].MinBy(sighting => Math.Abs(sighting.Time - teleseism.Origin.Time ?? double.MaxValue))
                .residual.IsReversed;

        Outcome[] Pass(string stage, IReadOnlyList<Teleseism> some, Func<Teleseism, IReadOnlySet<string>> suspectsOf)
        {
            int done = 0;
            return context.Map(some.Count, index =>
            {
                var stacker = new EventStacker(some[index], settings, suspectsOf(some[index]));
                var stacked = stacker.Run(context.Cancellation);
                context.Report(stage, (double)Interlocked.Increment(ref done) / some.Count, some[index].Name);
                return new Outcome(some[index], stacked, stacker.Objection, stacker.Warnings);
            });
        }
    }

    private static StackResult Gathered(Outcome[] outcomes)
    {
        List<SkippedEvent> skipped =
            [.. outcomes.Where(outcome => outcome.Stacked is null)
                .Select(outcome => new SkippedEvent(outcome.Event.Name, outcome.Objection!))];
        var warnings = outcomes.SelectMany(outcome => outcome.Warnings.Select(warning => $"{outcome.Event.Name}: {warning}"));
        return new(
            [.. outcomes.Select(outcome => outcome.Stacked).OfType<StackedEvent>()], skipped,
            [.. warnings, .. skipped.Select(skip => skip.ToString())]);
    }

    private sealed record Outcome(Teleseism Event, StackedEvent? Stacked, string? Objection, List<string> Warnings);
}
