using Terrane.Earth;
using Terrane.Formats;
using Terrane.Reports;

namespace Terrane.Cli;

/// <summary>The tables that give positions to picks by name.</summary>
internal sealed class SiteKind : IFileKind
{
    public string Name => "station and event tables";

    public int Order => 190;

    public IEnumerable<Setting> ConvertOptions => [CrsOption.Crs];

    public bool Recognises(string path) =>
        !Directory.Exists(path) && (EventTable.Recognises(path) || StationTable.Recognises(path));

    public void Describe(string path, FileFacts facts, Invocation run)
    {
        var (name, list) = Read(path, run);
        facts.Add("format", $"{name} table")
            .Add($"{name}s", list.Sites.Count)
            .AddExtent(
                [.. list.Sites.Select(site => site.Position)],
                new(list.Coordinates, UnitOf(name, list), name == "event" ? "depth" : "elevation"))
            .AddRange("magnitude", null, list.Sites.Select(site => site.Magnitude));
    }

    public void Convert(IReadOnlyList<string> paths, Invocation run)
    {
        if (paths.Count > 1)
            throw new InputException("Tables of stations or events are not merged.", "Convert one at a time.", paths[1]);
        var (name, list) = Read(paths[0], run);
        if (GeoJsonFile.IsExtension(run.OutputFile) && Table.Read(paths[0]) is { HasHeader: true } table)
        {
            GisExport.Points(table, [.. list.Sites.Select(site => site.Position)], list.Coordinates, UnitOf(name, list), run);
            return;
        }

        Position[] positions = [.. list.Sites.Select(site => site.Position)];
        var writer = new TableWriter().Add(name, list.Sites.Select(site => site.Name));
        PositionColumns.Write(
            writer, "", positions, new(list.Coordinates, UnitOf(name, list), HasY: true, Elevation: name == "station"));
        if (list.Sites.Any(site => site.Time is not null))
            writer.Add("time", list.Sites.Select(site => site.Time?.ToString("O")));
        if (list.Sites.Any(site => !double.IsNaN(site.Magnitude)))
            writer.Add("magnitude", null, list.Sites.Select(site => site.Magnitude));
        GisExport.Sites(writer, run);
    }

    public Figure Plot(IReadOnlyList<string> paths, Invocation run)
    {
        var (name, list) = paths is [var only]
            ? Read(only, run)
            : throw new InputException("A figure shows one table of stations or events.", "Plot one at a time.", paths[1]);
        return SiteFigure.Of(list, areEvents: name == "event", UnitOf(name, list));
    }

    private static (string Name, SiteList List) Read(string path, Invocation run) =>
        EventTable.Recognises(path) ? ("event", EventTable.Read(path, run.Warn)) : ("station", StationTable.Read(path, run.Warn));

    private static Unit UnitOf(string name, SiteList list) => list.Coordinates == Coordinates.Cartesian
        ? list.LengthUnit ?? Unit.Metre
        : name == "event" ? Unit.Kilometre : Unit.Metre;
}
