using Terrane.Earth;
using Terrane.Formats;

namespace Terrane.Cli;

/// <summary>The tables that give positions to picks by name.</summary>
internal sealed class SiteKind : IFileKind
{
    public string Name => "station and event tables";

    public int Order => 190;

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
        if (paths.Count > 1 || InputFile.Extension(run.OutputFile) is not (".csv" or ".tsv"))
            throw new InputException(
                "A table of stations or events converts only to another table.", "Give one, and write .csv or .tsv.");
        var (name, list) = Read(paths[0], run);
        Position[] positions = [.. list.Sites.Select(site => site.Position)];
        var writer = new TableWriter().Add(name, list.Sites.Select(site => site.Name));
        PositionColumns.Write(
            writer, "", positions, new(list.Coordinates, UnitOf(name, list), HasY: true, Elevation: name == "station"));
        if (list.Sites.Any(site => site.Time is not null))
            writer.Add("time", list.Sites.Select(site => site.Time?.ToString("O")));
        if (list.Sites.Any(site => !double.IsNaN(site.Magnitude)))
            writer.Add("magnitude", null, list.Sites.Select(site => site.Magnitude));
        writer.Write(run.OutputFile);
    }

    private static (string Name, SiteList List) Read(string path, Invocation run) =>
        EventTable.Recognises(path) ? ("event", EventTable.Read(path, run.Warn)) : ("station", StationTable.Read(path, run.Warn));

    private static Unit UnitOf(string name, SiteList list) => list.Coordinates == Coordinates.Cartesian
        ? list.LengthUnit ?? Unit.Metre
        : name == "event" ? Unit.Kilometre : Unit.Metre;
}
