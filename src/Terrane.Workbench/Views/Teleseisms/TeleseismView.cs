using Terrane.Formats;
using Terrane.Teleseismic;
using Terrane.Waveforms;

namespace Terrane.Workbench;

/// <summary>Each event's stack, followed by its aligned traces. The event is stacked again after every edit.</summary>
internal sealed class TeleseismView(Func<(IReadOnlyList<Teleseism> Events, StackSettings Settings)> read, string table)
    : View("teleseisms", "Teleseisms")
{
    private readonly Lazy<(IReadOnlyList<Teleseism> Events, StackSettings Settings)> study = new(read);
    private readonly Latest<Stacking> latest = new();

    public override IReadOnlyList<string> Items => [.. study.Value.Events.Select(teleseism => teleseism.Name)];

    public override IReadOnlyList<string> Tables => [table];

    public override object Show(int item, Ask ask)
    {
        var (panel, stations, window, objection) = Stack(item);
        return new { panel.Layout, stations, window, objection };
    }

    public override TracePanel Traces(int item, Ask ask) => Stack(item).Panel;

    public override void Edit(int item, Ask ask)
    {
        var stations = Stack(item).Stations;
        var sheet = new ResidualSheet(table);
        sheet.Set(
            (Items[item], stations[ask.Index("station", stations.Count)].Name),
            ask.Flag("release") ? null : new(ask.Flag("isDropped"), ask.Flag("isReversed")));
        sheet.Save();
    }

    private Stacking Stack(int item) => latest.For((item, File.GetLastWriteTimeUtc(table)), () =>
    {
        var (teleseism, verdicts) = (study.Value.Events[item], ResidualSheet.Edits([table]));
        var stacker = new EventStacker(
            teleseism, study.Value.Settings with { Verdicts = verdicts }, new ResidualSheet(table).Reversed(teleseism.Name));
        var stacked = stacker.Run(CancellationToken.None);
        var found = (stacked?.Residuals ?? []).ToLookup(residual => residual.Recording);
        List<Trace> traces = [stacked?.Linear ?? teleseism.Recordings[0].Trace.Scaled(0)];
        List<Station> stations = [];
        foreach (var recording in teleseism.Recordings.OrderBy(recording => recording.Path?.Distance))
        {
            var (residual, verdict) =
                (found[recording].FirstOrDefault(), verdicts.GetValueOrDefault((teleseism.Name, recording.Station)));
            bool isReversed = verdict?.IsReversed ?? residual?.Polarity < 0;
            var fault = residual?.Flag ?? (verdict?.IsDropped == true ? TraceFault.Dropped : TraceFault.None);
            traces.Add(
                recording.Trace.Scaled(isReversed ? -1 : 1) with { Delay = recording.Trace.Delay - (residual?.Shift ?? 0) });
            stations.Add(new(
                recording.Station, residual?.Residual ?? double.NaN, residual?.Error ?? double.NaN,
                residual?.Correlation ?? double.NaN, StackTables.FlagName(fault), isReversed, verdict is not null));
        }

        return new(
            new(traces, [-1, .. stations.Select((_, i) => i + 1.0)]), stations,
            stacked is null ? null : [stacked.Window.Start, stacked.Window.End], stacker.Objection);
    });

    private sealed record Station(
        string Name, double Residual, double Error, double Correlation, string Flag, bool IsReversed, bool IsUsers);

    private sealed record Stacking(TracePanel Panel, List<Station> Stations, double[]? Window, string? Objection);
}
