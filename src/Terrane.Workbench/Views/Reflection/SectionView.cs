using Terrane.Earth;
using Terrane.Formats;
using Terrane.Reflection;

namespace Terrane.Workbench;

/// <summary>The tables of an interpretation.</summary>
/// <param name="Folder">Its results.</param>
/// <param name="Seeds">The seeds that it reads, which may be those in the folder.</param>
/// <param name="Faults">The same for faults.</param>
/// <param name="Marks">The same for zones, channels and arrows of slip.</param>
internal sealed record Interpreted(string Folder, string Seeds, string Faults, string Marks);

/// <summary>A stacked section with its horizons, their seeds, and its faults.</summary>
/// <param name="path">The section's file, which a run may replace.</param>
/// <param name="read">Reads it.</param>
/// <param name="tables">Null for a section that is only looked at.</param>
internal sealed class SectionView(string path, Func<Section> read, Interpreted? tables) : View("section", "Section")
{
    private static readonly TableField
        Cdp = new(VelocityPickFile.Cdp), Time = new(VelocityPickFile.Time, Unit.Second),
        Distance = new(InterpretationTables.Distance, Unit.Metre), Horizon = new(InterpretationTables.Horizon),
        Fault = new(InterpretationTables.Fault), Block = new("block"), Mark = new(InterpretationTables.Mark),
        MarkKind = new(InterpretationTables.Kind);

    private readonly Latest<Section> section = new();
    private readonly Latest<TracePanel> panel = new();

    public override IReadOnlyList<string> Items => [Path.GetFileName(path)];

    public override IReadOnlyList<string> Tables =>
        tables is null ? [] : [tables.Seeds, tables.Faults, .. new[] { tables.Marks }.Where(File.Exists)];

    private Section Section => section.ForFile(path, read);

    public override object Show(int item, Ask ask) => new
    {
        Traces(item, ask).Layout,
        isEditable = tables is not null,
        points = tables is null ? [] : Points(tables.Seeds, "seeds.csv", false).Concat(Points(tables.Faults, "faults.csv", true))
            .Concat(new EditableTable(tables.Marks).Rows.Select(row => PointOf(row, Mark) with
            {
                Mark = row.Text(MarkKind) is { Length: > 0 } kind ? kind.ToLowerInvariant() : "zone",
            })),
        horizons = (tables is null ? [] : new EditableTable(Path.Combine(tables.Folder, "horizons.csv")).Rows)
            .GroupBy(row => (Name: row.Text(Horizon), row.Text(Block)))
            .Select(piece => new { piece.Key.Name, places = piece.Select(row => new[] { row.Number(Cdp), row.Number(Time) }) }),
    };

    public override TracePanel Traces(int item, Ask ask) =>
        panel.For(Section, () => new(Section.Traces, [.. Section.Traces.Select(trace => (double)trace.Cdp)]));

    public override string TableFor(Ask ask) => (KindOf(ask) is not null ? tables?.Marks : ask.Flag("isFault") ? tables?.Faults
        : tables?.Seeds) ?? base.TableFor(ask);

    /// <summary>The page sends all the points of one horizon, fault or mark.</summary>
    public override void Edit(int item, Ask ask)
    {
        var (sheet, field) = (new EditableTable(TableFor(ask)), KindOf(ask) is not null ? Mark : ask.Flag("isFault") ? Fault
            : Horizon);
        string name = ask.Text("name") is { Length: > 0 } given ? given
            : throw new InputException("It has no name.", "Type one.");
        bool byDistance = sheet.Has(Distance) && !sheet.Has(Cdp);
        sheet.Claim();
        sheet.Rows.ForEach(row => row.Set(field, NameOf(row, field)));
        sheet.Rows.RemoveAll(row => row.Text(field) == name);
        foreach (var point in ask.List("points"))
        {
            double index = Math.Clamp(Section.IndexOfCdp(point.Number("cdp")), 0, Section.Count - 1);
            (KindOf(ask) is { } kind ? sheet.Add().Set(field, name).Set(MarkKind, kind) : sheet.Add().Set(field, name))
                .Set(byDistance ? Distance : Cdp, Math.Round(byDistance ? Section.DistanceAt(index) : Section.CdpAt(index), 2))
                .Set(Time, Math.Clamp(Math.Round(point.Number("time"), 5), Section.Times.Delay + 1e-6, Section.Times.End - 1e-6))
                .Set(EditableTable.Author, EditableTable.ByUser);
        }

        sheet.Save();
    }

    private static string NameOf(EditableTable.Row row, TableField field) =>
        row.Text(field) is { Length: > 0 } name ? name : field == Fault ? "F1" : field == Mark ? "M1" : "H1";

    private static string? KindOf(Ask ask) => ask.Text("mark") is ("zone" or "channel" or "slip") and var kind ? kind : null;

    /// <summary>A table's points, with those that the last run found by itself under other names.</summary>
    private IEnumerable<Point> Points(string table, string product, bool isFault)
    {
        var own = Read(table, isFault);
        var found = Read(Path.Combine(tables!.Folder, product), isFault);
        return own.Concat(found.Where(point => !point.IsUsers && !own.Exists(other => other.Name == point.Name)));
    }

    private List<Point> Read(string table, bool isFault) =>
        new EditableTable(table).Rows.ConvertAll(row => PointOf(row, isFault ? Fault : Horizon));

    private Point PointOf(EditableTable.Row row, TableField field) => new(
        field == Fault, NameOf(row, field),
        row.Number(Cdp) is var cdp and not double.NaN ? cdp : Section.CdpAt(Section.IndexOfDistance(row.Number(Distance))),
        row.Number(Time), !row.Text(EditableTable.Author).Equals(EditableTable.ByProgram, StringComparison.OrdinalIgnoreCase));

    private sealed record Point(bool IsFault, string Name, double Cdp, double Time, bool IsUsers, string Mark = "");
}
