using Terrane.Earth;
using Terrane.Formats;
using Terrane.Numerics;
using Terrane.Tomography;
using Terrane.Waveforms;

namespace Terrane.Workbench;

/// <summary>Shot gathers and record sections with their picks. Times are travel times: any trigger shift is taken out.</summary>
/// <param name="open">Reads the records.</param>
/// <param name="table">The picks. It need not exist.</param>
/// <param name="predictions">The times of the current model, if there is one.</param>
internal sealed class GatherView(Func<ShotStore> open, string table, Predictions? predictions) : View("gathers", "Gathers")
{
    private readonly Lazy<ShotStore> store = new(open);
    private readonly Latest<TracePanel> panel = new();
    private (int Item, double Shift) shown = (-1, 0);

    public override IReadOnlyList<string> Items => [.. store.Value.Shots.Select(shot => shot.Name)];

    public override IReadOnlyList<string> Tables => [table];

    private ShotIndex Index => store.Value.Index;

    public override object Show(int item, Ask ask)
    {
        var (sheet, shot) = (Read(), store.Value.Shots[item]);
        var picks = On(item, sheet.Picks);
        shown = (item, ShiftOf(sheet, picks));
        double[] distances = DistancesOf(shot);
        return new
        {
            Traces(item, ask).Layout,
            byDistance = StandApart(distances),
            names = shot.Traces.Select((trace, i) =>
                trace.Id?.ToString() ?? $"Channel {(trace.Channel > 0 ? trace.Channel : i + 1)}"),
            shown.Shift,
            picks = picks.Select(row => new
            {
                row.Trace,
                row.Pick.Time,
                row.Pick.Error,
                phase = row.Pick.Phase ?? "",
                isUsers = sheet.IsUsers(row.Pick),
            }),
            predicted = On(item, predictions?.For(PathsOf(item), Index.Coordinates) ?? []).Where(row => row.Pick.Time > 0)
                .Select(row => new { row.Trace, row.Pick.Time, phase = row.Pick.Phase ?? "" }),
            reciprocals = Reciprocals(item, sheet.Picks, distances),
        };
    }

    public override TracePanel Traces(int item, Ask ask)
    {
        if (shown.Item != item && Read() is var sheet)
            shown = (item, ShiftOf(sheet, On(item, sheet.Picks)));
        return panel.For(shown, () =>
        {
            var shot = store.Value.Load(item);
            double[] distances = DistancesOf(shot);
            double ZeroOf(Trace trace) =>
                shown.Shift != 0 ? shown.Shift : trace.SourceTime() ?? shot.Traces[0].Reference - trace.Reference ?? 0;
            return new(
                [.. shot.Traces.Select(trace => trace with { Delay = trace.Delay - ZeroOf(trace) })],
                StandApart(distances) ? distances : [.. distances.Select((_, i) => i + 1.0)], distances);
        });
    }

    /// <summary>Each change sets, deletes or releases the pick of one phase on one trace.</summary>
    public override void Edit(int item, Ask ask)
    {
        var (sheet, shot) = (Read(), store.Value.Shots[item]);
        shown = (item, ShiftOf(sheet, On(item, sheet.Picks)));
        foreach (var change in ask.List("changes"))
        {
            int trace = change.Index("trace", shot.Count);
            var path = PathOf(item, trace);
            trace = Index.Locate(path)?.Trace
                ?? throw new InputException("This gather holds several shots.", "Pick first breaks on the shot records.");
            var earlier = On(item, sheet.Picks.Where(pick => Index.Distance(pick.Receiver, path.Receiver) < 100))
                .Where(row => row.Trace == trace).Select(row => row.Pick).ToList();
            int place = earlier.Count > 0 ? sheet.Picks.IndexOf(earlier[0]) : sheet.Picks.Count;
            earlier.ForEach(pick => sheet.Picks.Remove(pick));
            if (!change.Flag("release"))
            {
                var blank = earlier.FirstOrDefault() ?? Blank(sheet, path, shot.Traces[trace]);
                sheet.Picks.InsertRange(place, Changed(earlier, blank, change, TimeOf(item, change, ask)).Select(sheet.AsUsers));
            }
        }

        sheet.Save(table);
    }

    /// <summary>A table from elsewhere is the user's work, and must be marked so before the picker replaces it.</summary>
    public override void BeforeRun()
    {
        if (EditableTable.CanSave(table) && new EditableTable(table) is { Rows.Count: > 0 } rows
            && !rows.Has(EditableTable.Author))
        {
            rows.Claim();
            rows.Save();
        }
    }

    public override void Dispose()
    {
        if (store.IsValueCreated)
            store.Value.Dispose();
        base.Dispose();
    }

    private static double[] DistancesOf(Gather shot) => [.. shot.Traces.Select(trace => trace.Distance() ?? 0)];

    /// <summary>Whether traces can be drawn at their distances, which a borehole's or three components' cannot.</summary>
    private static bool StandApart(double[] distances) =>
        distances.Length > 1 && distances.Distinct().Count() > 0.75 * distances.Length;

    private static double ShiftOf(PickSheet sheet, List<(int Trace, Pick Pick)> picks) =>
        picks.Select(row => sheet.ShiftOf(row.Pick)).FirstOrDefault(double.IsFinite);

    /// <summary>A trace's rows after a change. The last to be deleted stays, with no time, to keep the picker away.</summary>
    private static List<Pick> Changed(List<Pick> earlier, Pick blank, Ask change, double time)
    {
        string phase = change.Text("phase"), was = change.Text("was");
        var old = earlier.Find(pick => (pick.Phase ?? "") == was);
        var rows = earlier.FindAll(pick => !double.IsNaN(pick.Time) && (pick.Phase ?? "") != phase && (pick.Phase ?? "") != was);
        double error = change.Find("error") is null ? old?.Error ?? double.NaN : change.Positive("error");
        if (!double.IsNaN(time) || rows.Count == 0)
            rows.Add((old ?? blank) with { Time = time, Error = error, Phase = phase.Length == 0 ? null : phase });
        return rows;
    }

    private double TimeOf(int item, Ask change, Ask ask)
    {
        if (change.Find("time") is not { } time)
            return double.NaN;
        var trace = Traces(item, ask).Filtered((int)change.Number("trace"), ask);
        time = Math.Round(change.Text("snap") switch
        {
            "onset" => Snapping.ToOnset(trace, time, change.Positive("reach")),
            "peak" => Snapping.ToPeak(trace, time, change.Positive("reach")),
            _ => time,
        }, 7);
        return time > 0 ? time : throw new InputException("A travel time must be positive.", "Pick after time zero.");
    }

    private Pick PathOf(int item, int trace) =>
        (Index.Coordinates == Coordinates.Geographic || store.Value.Shots[item].HasGeometry ? Index.PathOf(item, trace) : null)
        ?? throw new InputException(
            "The headers give no source and receiver positions, so a pick has no place.",
            "Open the records with --receiver-spacing and --source-offset, or --shots and --receivers.");

    private IEnumerable<Pick> PathsOf(int item) =>
        Enumerable.Range(0, store.Value.Shots[item].Count).Select(trace => Index.PathOf(item, trace)).OfType<Pick>();

    /// <summary>A new row. It stands where the table already has its source and receiver, whose heights may be better.</summary>
    private Pick Blank(PickSheet sheet, Pick path, Trace trace)
    {
        Position Known(Position place, Func<Pick, Position> end) => place.Depth != 0 ? place
            : sheet.Picks.Select(end).FirstOrDefault(other => Index.Distance(other, place) < 0.01, place);
        path = path with
        {
            Source = Known(path.Source, pick => pick.Source),
            Receiver = Known(path.Receiver, pick => pick.Receiver),
        };
        return trace.Id is { } id
            ? path with { ReceiverName = id.Station }
            : sheet.WithShift(sheet.With(path, "channel", NumberText.Format(trace.Channel)), shown.Shift);
    }

    private PickSheet Read() => PickSheet.Read(table, Index.Coordinates).Credited(EditableTable.ByUser);

    private List<(int Trace, Pick Pick)> On(int item, IEnumerable<Pick> picks) =>
    [
        .. from pick in picks
           where Index.ShotsOf(pick).Contains(item)
           let place = Index.Locate(pick)
           where place?.Shot == item
           select (place!.Value.Trace, pick),
    ];

    /// <summary>For each other shot in the spread, its pick at the receiver nearest this source, laid the other way.</summary>
    private List<object> Reciprocals(int item, List<Pick> picks, double[] distances)
    {
        if (!StandApart(distances) || Index.Coordinates == Coordinates.Geographic || Index.PathOf(item, 0) is not { } path)
            return [];
        double spacing = Statistics.Median(distances.Order().Zip(distances.Order().Skip(1), (near, far) => far - near));
        var (source, receivers) = (SurveyPoint.From(path.Source), PathsOf(item).Select(own => own.Receiver).ToList());
        double Miss(Pick pick) => Index.Distance(pick.Receiver, path.Source);
        return
        [
            .. from pick in picks
               where pick.Time > 0 && Miss(pick) <= spacing && Index.Distance(pick.Source, path.Source) > spacing
               group pick by (pick.Source, pick.Phase) into shot
               where receivers.Exists(receiver => Index.Distance(receiver, shot.Key.Source) <= spacing)
               let nearest = shot.MinBy(Miss)
               let side = source.OffsetTo(SurveyPoint.From(nearest.Source))
               select new { distance = Math.CopySign(Index.Distance(nearest.Source, nearest.Receiver), side), nearest.Time },
        ];
    }
}
