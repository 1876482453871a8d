using Terrane.Earth;
using Terrane.Formats;
using Terrane.Reports;
using Terrane.SurfaceWaves;

namespace Terrane.Cli;

/// <summary>Maps of phase or group velocity.</summary>
internal sealed class DispersionMapKind : IFileKind
{
    public string Name => "dispersion maps";

    /// <summary>Before curves, models and surfaces, each of which might take these for its own.</summary>
    public int Order => -4;

    public IEnumerable<Setting> ConvertOptions => [ModelKind.FieldName, ModelKind.Unmasked];

    public IEnumerable<Setting> PlotOptions => [ModelKind.Percent, ModelKind.Outline];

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
        if (GeoTiffFile.IsExtension(run.OutputFile))
            WriteImage(maps, unit, run);
        else if (ConvertOptions.FirstOrDefault(run.Settings.Has) is { } unused)
            throw run.Settings.Error(unused, "It applies to a GeoTIFF.", "Leave it out, or end the output's name with .tif.");
        else if (extension is ".csv" or ".tsv")
            MapTables.Nodes(maps, unit).Write(run.OutputFile);
        else if (extension is ".nc" or ".grd" && maps.Count == 1)
            MapFile.Write(run.OutputFile, maps[0], unit);
        else
            throw new InputException(
                "The extension names no format for these maps.", "Use .csv, .tsv or .tif, or .nc for a single map.");
    }

    public Figure Plot(IReadOnlyList<string> paths, Invocation run)
    {
        const int MostPanels = 12;
        var files = paths.Select(path => MapFile.Read(path, new(), run.Warn)).ToList();
        var maps = files.SelectMany(file => file.Maps).OrderBy(map => map.Key).ToList();
        int count = Math.Min(MostPanels, maps.Count);
        if (count < maps.Count)
            run.Warn($"{count} of the {maps.Count} maps are drawn; give the NetCDF files of those that you want.");
        maps = [.. Enumerable.Range(0, count).Select(k => maps[k * maps.Count / count])];
        var fields = maps[0].Fields.Keys.ToDictionary(field => MapFile.Fields[field].Name);
        if (ModelKind.OutlineOf(run.Settings, fields.Keys) is not var (name, level))
        {
            return run.Settings.Get(ModelKind.Percent)
                ? MapAnomalyFigures.Percent(maps)
                : DispersionMapFigures.Velocities(maps, files[0].Unit);
        }

        var unit = MapFile.Fields[fields[name]].UnitFor(ModelFields.LengthOf(files[0].Unit));
        return run.Settings.Get(ModelKind.Percent)
            ? MapAnomalyFigures.Percent(maps, (fields[name], level * (unit?.ToSi ?? 1)))
            : throw run.Settings.Error(ModelKind.Outline, "It is drawn on maps in percent.", "Add --percent.");
    }

    /// <summary>A band for each map, blank where it has no paths unless the user says otherwise.</summary>
    private static void WriteImage(List<VelocityMap> maps, Unit unit, Invocation run)
    {
        string wanted = run.Settings.Find(ModelKind.FieldName)?.Replace('-', '_').ToLowerInvariant() ?? MapFile.Velocity.Name;
        var fields = MapFile.Fields.Where(field => maps.TrueForAll(map => map.Fields.ContainsKey(field.Key)))
            .Select(field => (Key: (MapField?)field.Key, Stored: field.Value))
            .Prepend((Key: null, Stored: MapFile.Velocity)).ToList();
        var (chosen, stored) = fields.Find(field => field.Stored.Name == wanted) is (_, not null) found
            ? found
            : throw run.Settings.Error(
                ModelKind.FieldName, "The maps have no such field.",
                $"Choose from {string.Join(", ", fields.Select(field => field.Stored.Name))}.");
        GeoRaster Shown(VelocityMap map)
        {
            var raster = chosen is { } field ? map.Fields[field] : map.Velocity;
            return run.Settings.Get(ModelKind.Unmasked) ? raster : map.Covered(raster);
        }

        GisExport.Rasters(
            [.. maps.OrderBy(map => map.Key).Select(map => ($"{wanted} of {MapFile.NameOf(map.Key)}", Shown(map)))],
            stored.UnitFor(ModelFields.LengthOf(unit)), run);
    }
}
