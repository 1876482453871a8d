using Terrane.Teleseismic;

namespace Terrane.Formats;

/// <summary>
/// The <c>residuals.csv</c> of a stacking, as a person corrects it. A row marked as the user's fixes its trace's polarity,
/// and drops the trace if it has a flag or keeps it if it has none.
/// </summary>
internal sealed class ResidualSheet(string path)
{
    public const string Name = "residuals.csv";

    private static readonly TableField
        Event = new("event"), Station = new("station"), Polarity = new("polarity"), Flag = new("flag");

    private readonly EditableTable table = new(path);

    /// <summary>The user's word on each trace. Later tables have the last one.</summary>
    public static Dictionary<(string Event, string Station), TraceVerdict> Edits(IEnumerable<string> paths)
    {
        Dictionary<(string, string), TraceVerdict> edits = [];
        foreach (string path in paths)
        {
            foreach (var row in new EditableTable(path).Rows.Where(row => row.IsUsers))
            {
                if (row.Text(Polarity).Length > 0 && double.IsNaN(row.Number(Polarity)))
                    throw new InputException($"{NumberText.Quote(row.Text(Polarity))} is no polarity.", "Write 1 or -1.", path);
                edits[KeyOf(row)] = new(row.Text(Flag).Length > 0, row.Number(Polarity) < 0);
            }
        }

        return edits;
    }

    /// <summary>The stations that the last run, which saw every event, found to be reversed at one.</summary>
    public HashSet<string> Reversed(string eventName) =>
        [.. table.Rows.Where(row => row.Text(Event) == eventName && row.Number(Polarity) < 0).Select(row => row.Text(Station))];

    /// <summary>Records the user's word on a trace, or with null leaves it to the next run.</summary>
    public void Set((string Event, string Station) key, TraceVerdict? verdict)
    {
        var row = table.Rows.Find(row => KeyOf(row) == key) ?? table.Add().Set(Event, key.Event).Set(Station, key.Station);
        row.Set(Flag, verdict?.IsDropped == true ? StackTables.FlagName(TraceFault.Dropped) : "")
            .Set(Polarity, verdict?.IsReversed == true ? -1 : 1)
            .Set(EditableTable.Author, verdict is null ? EditableTable.ByProgram : EditableTable.ByUser);
    }

    public void Save() => table.Save();

    private static (string, string) KeyOf(EditableTable.Row row) => (row.Text(Event), row.Text(Station));
}
