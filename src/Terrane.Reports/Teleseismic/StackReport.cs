using System.Globalization;
using Terrane.Formats;
using Terrane.Numerics;
using Terrane.Teleseismic;
using Terrane.Waveforms;

namespace Terrane.Reports;

/// <summary>The report of an adaptive stacking.</summary>
internal static class StackReport
{
    /// <param name="report">What to add to.</param>
    /// <param name="result">The residuals.</param>
    /// <param name="unselected">The events that were never stacked.</param>
    /// <param name="mostPlotted">How many events get figures of their own; those with most flagged traces go first.</param>
    public static void AddStacking(
        this Report report, StackResult result, IReadOnlyList<SkippedEvent> unselected, int mostPlotted)
    {
        var good = result.Events.SelectMany(stacked => stacked.Good).ToList();
        var flagged = result.Residuals.Where(residual => residual.Flag != TraceFault.None).ToList();
        int skipped = unselected.Count + result.Skipped.Count;
        report.Title = "Teleseismic residuals by adaptive stacking";
        report.KeyFigure(
            "Events", Numbers.Count(result.Events.Count), skipped > 0 ? $"{Numbers.Count(skipped)} more left out" : null)
            .KeyFigure("Good residuals", Numbers.Count(good.Count),
                $"at {Numbers.Count(result.Stations.Count(station => station.Good.Count > 0))} stations")
            .KeyFigure(
                "RMS residual", Numbers.Time(Statistics.Rms(good.Select(residual => residual.Residual))),
                $"median error {Numbers.Time(Statistics.Median(good.Select(residual => residual.Error)))}")
            .KeyFigure("Flagged traces", Numbers.Count(flagged.Count), Names(flagged))
            .KeyFigure("Reversed traces", Numbers.Count(good.Count(residual => residual.IsReversed)),
                Names(good.Where(residual => residual.IsReversed)));

        AddOverview(report.Section("Residuals"), result);
        if (flagged.Count > 0 || result.Reversals.Count > 0)
            AddFaults(report.Section("Reversed and flagged traces"), result, flagged);
        AddEvents(report.Section("Events"), result, [.. unselected, .. result.Skipped]);

        var plotted = result.Events.OrderByDescending(stacked => stacked.Residuals.Count - stacked.Good.Count()).Take(mostPlotted)
            .ToHashSet();
        if (plotted.Count < result.Events.Count)
            report.Section("Events")
                .Paragraph($"The {plotted.Count} events with most flagged traces are drawn below; --event-figures draws more.");
        foreach (var (index, stacked) in result.Events.Index().Where(entry => plotted.Contains(entry.Item)))
            AddEvent(report.Section($"Event {stacked.Event.Name}"), stacked, index + 1, withMap: result.Events.Count > 1);
    }

    private static string? Names(IEnumerable<StationResidual> residuals) =>
        Listing.Few(residuals.Select(residual => residual.Station).Distinct()) is { Length: > 0 } names ? names : null;

    private static void AddOverview(ReportSection section, StackResult result)
    {
        section.Paragraph(
            "A residual is the observed time less the predicted one, less the mean of its event. Positive is late.");
        if (!result.Events.Any(HasPositions))
        {
            section.Paragraph("There are no maps, because no station's position is known. Give them with --stations.");
            return;
        }

        const string Key = "Late arrivals (red) mean slow rock beneath. Grey diamonds are stations with no good residual.";
        if (result.Events is [var only])
            section.Figure("residual-map", "The residual at each station. " + Key, () => StackFigures.EventMap(only));
        else
            section.Figure("residual-map", "Each station's mean residual. " + Key, () => StackFigures.MeanMap(result));
        section.Figure(
            "back-azimuth", "Residuals against the direction that the wave came from.", () => StackFigures.BackAzimuths(result));
        if (result.Events.Count > 1)
        {
            section.Figure(
                "back-azimuth-stations",
                "The stations that recorded most. A steady residual arises in the crust; one that varies, deeper.",
                () => StackFigures.StationBackAzimuths(result));
        }

        section.Figure("events", "The events (stars) and the array (triangle). Coastlines: Natural Earth.",
            () => StackFigures.Events(result));
    }

    private static void AddFaults(ReportSection section, StackResult result, List<StationResidual> flagged) => section
        .Table(
            "Stations that were reversed. Their traces were turned over, and their residuals are good.",
            ["Station", "First reversed", "Last reversed", "Events", "Upright before", "Upright after"],
            result.Reversals.Select(run => (string[])
                [run.Station, Date(run.First), Date(run.Last), Numbers.Count(run.Events), Date(run.UprightBefore),
                    Date(run.UprightAfter)]))
        .Table(
            "Flagged traces. They are in neither the stacks nor the means, and a tomography leaves them out.",
            ["Event", "Station", "File", "Flag", "Correlation", "Signal/noise"],
            flagged.Select(residual => (string[])
            [
                residual.Event, residual.Station, residual.Recording.File, StackTables.FlagName(residual.Flag),
                Numbers.Short(residual.Correlation, 2), Numbers.Short(residual.Snr, 2),
            ]));

    private static void AddEvents(ReportSection section, StackResult result, List<SkippedEvent> skipped) => section
        .Table(
            null,
            ["Event", "Phase", "Depth (km)", "Magnitude", "Traces", "Good", "Window (s)", "Iterations", "Median correlation",
                "RMS (s)"],
            result.Events.Select(stacked => (string[])
            [
                stacked.Event.Name, stacked.Event.Phase.Name, Numbers.Short(stacked.Event.Origin.Depth / 1000 ?? double.NaN),
                Numbers.Short(stacked.Event.Origin.Magnitude ?? double.NaN, 2), Numbers.Count(stacked.Residuals.Count),
                Numbers.Count(stacked.Good.Count()),
                $"{Numbers.Short(stacked.Window.Start)} to {Numbers.Short(stacked.Window.End)}",
                Numbers.Count(stacked.Iterations),
                Numbers.Short(Statistics.Median(stacked.Good.Select(residual => residual.Correlation)), 2),
                Numbers.Short(Statistics.Rms(stacked.Good.Select(residual => residual.Residual)), 2),
            ]))
        .Table("Events that were left out.", ["Event", "Why"], skipped.Select(skip => (string[])[skip.Name, skip.Reason]));

    private static void AddEvent(ReportSection section, StackedEvent stacked, int number, bool withMap)
    {
        string stem = string.Create(CultureInfo.InvariantCulture, $"event-{number}");
        section.Figure(
            stem + "-traces",
            "Filtered traces, the nearest first where positions are known; of a large array, an even selection. Flagged "
                + "traces are orange and reversed ones blue. Dashed lines bound the window, and the stacks are green.",
            () => StackFigures.Traces(stacked));
        if (withMap && HasPositions(stacked))
            section.Figure(stem + "-map", "This event's residuals.", () => StackFigures.EventMap(stacked));
    }

    private static bool HasPositions(StackedEvent stacked) => stacked.Good.Any(residual => residual.Recording.Path is not null);

    private static string Date(Instant? time) =>
        time?.ToDateTime().ToString("yyyy-MM-dd HH:mm", CultureInfo.InvariantCulture) ?? "";
}
