using Terrane.Earth;
using Terrane.Formats;
using Terrane.Reports;

namespace Terrane.Cli;

/// <summary>Maps of phase or group velocity.</summary>
internal sealed class DispersionMapKind : IFileKind
{
    public string Name => "dispersion maps";

    /// <summary>Before curves, models and surfaces, each of which might take these for its own.</summary>
    public int Order => -4;

    public bool Recognises(string path) => MapFile.IsOurs(path) || MapFile.IsGriddedTable(path);

    public void Describe(string path, FileFacts facts, Invocation run)
    {
        var (maps, unit) = MapFile.Read(path, new(), run.Warn);
        facts.Add("format", "dispersion maps")
            .Add("maps", maps.Count)
            .Add("curves", maps.Select(map => map.Key.Curve).Distinct().ToJson())
            .AddRange("period", Unit.Second, maps.Select(map => map.Period))
            .AddRange("lat", null, maps[0].Velocity.Latitudes.Nodes)
            .AddRange("lon", null, maps[0].Velocity.Longitudes.Nodes)
            .AddRange("velocity", unit, maps.SelectMany(map => map.Velocity.Known));
    }

    public void Convert(IReadOnlyList<string> paths, Invocation run)
    {
        var files = paths.Select(path => MapFile.Read(path, new(), run.Warn)).ToList();
        var (maps, unit) = (files.SelectMany(file => file.Maps).ToList(), files[0].Unit);
        string extension = Path.GetExtension(run.OutputFile).ToLowerInvariant();
        if (extension is ".csv" or ".tsv")
            MapTables.Nodes(maps, unit).Write(run.OutputFile);
        else if (extension is ".nc" or ".grd" && maps.Count == 1)
            MapFile.Write(run.OutputFile, maps[0], unit);
        else
            throw new InputException(
                "The extension names no format for these maps.", "Use .csv or .tsv, or .nc for a single map.");
    }

    public Figure Plot(IReadOnlyList<string> paths, Invocation run)
    {
        const int MostPanels = 12;
        var files = paths.Select(path => MapFile.Read(path, new(), run.Warn)).ToList();
        var maps = files.SelectMany(file => file.Maps).OrderBy(map => map.Key).ToList();
        int count = Math.Min(MostPanels, maps.Count);
        if (count < maps.Count)
            run.Warn($"{count} of the {maps.Count} maps are drawn; give the NetCDF files of those that you want.");
        return DispersionMapFigures.Velocities(
            [.. Enumerable.Range(0, count).Select(k => maps[k * maps.Count / count])], files[0].Unit);
    }
}
