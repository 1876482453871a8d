using Terrane.Earth;
using Terrane.Teleseismic;
using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>
/// An analyst's picks of teleseisms: those of a QuakeML catalogue, or a table of <c>station, [event], [phase]</c> with
/// <c>arrival</c> by the clock, <c>time_s</c> after the origin, or <c>residual_s</c>.
/// </summary>
internal static class AnalystPickFile
{
    /// <summary>The picks of one phase, and those that name none.</summary>
    public static List<AnalystPick> Read(string path, string phase, bool isOneEvent, Action<string>? warn = null)
    {
        bool IsWanted(string? name) => string.IsNullOrEmpty(name) || name == phase;
        if (QuakeMl.Recognises(path))
        {
            return [.. QuakeMl.Read(path).SelectMany(quake => quake.Picks).Where(pick => IsWanted(pick.Phase))
                .Select(pick => new AnalystPick(pick.Id.Station, null) { Arrival = pick.Time })];
        }

        var table = Table.Read(path, warn);
        string[] stations = table.Require(ColumnName.Station).Texts();
        string[]? phases = table.Find(ColumnName.Phase)?.Texts();
        var arrivals = table.Find(new("arrival", null, "arrival_time", "pick_time", "onset"))?.Dates(warn);
        double[]? times = arrivals is null ? table.Find(new("time", Dimension.Time, "travel_time", "tt"))?.NumbersOrNaN() : null;
        double[]? residuals = (arrivals ?? (Array?)times) is null
            ? table.Find(new("residual", Dimension.Time))?.NumbersOrNaN() ?? throw table.Missing("arrival, time_s or residual_s")
            : null;
        string[]? events = isOneEvent || arrivals is not null ? null : table.Require(ColumnName.Event).Texts();
        return [.. Enumerable.Range(0, table.RowCount).Where(row => IsWanted(phases?[row]))
            .Select(row => new AnalystPick(stations[row], events?[row])
            {
                Arrival = arrivals?[row] is { } clock ? Instant.From(clock) : null,
                TravelTime = times?[row],
                Residual = residuals?[row],
            })];
    }

    public static TableWriter ToTable(IReadOnlyList<ComparedPick> pairs) => new TableWriter()
        .Add("event", pairs.Select(pair => pair.Event))
        .Add("station", pairs.Select(pair => pair.Station))
        .Add("stacked", Unit.Second, pairs.Select(pair => Math.Round(pair.Stacked, 4)))
        .Add("analyst", Unit.Second, pairs.Select(pair => Math.Round(pair.Analyst, 4)))
        .Add("difference", Unit.Second, pairs.Select(pair => Math.Round(pair.Difference, 4)));
}
