using Terrane.Earth;
using Terrane.SurfaceWaves;

namespace Terrane.Formats;

/// <summary>
/// Dispersion maps: our NetCDF files, one for each period; another program's 2-D grid; or a table of <c>lat, lon, velocity_km_s,
/// [period_s], [wave], [kind], [error_km_s], [path_density]</c> on a grid.
/// </summary>
internal static class MapFile
{
    public const string TableName = "maps.csv";

    public static readonly StoredField Velocity = new("velocity", "velocity of the fundamental mode", Dimension.Velocity);

    public static IReadOnlyDictionary<MapField, StoredField> Fields { get; } = new Dictionary<MapField, StoredField>
    {
        [MapField.Low] = new("velocity_low", "lower end of the 90% range of the velocity", Dimension.Velocity),
        [MapField.High] = new("velocity_high", "upper end of the 90% range of the velocity", Dimension.Velocity),
        [MapField.Reference] = new("reference", "reference velocity", Dimension.Velocity),
        [MapField.Error] = new("error", "error of the velocity, for a depth inversion", Dimension.Velocity),
        [MapField.PathDensity] = new("path_density", "paths across a square of one grid spacing"),
        [MapField.AzimuthalCoverage] = new("azimuthal_coverage", "evenness of the paths' azimuths, from 0.1 to 1"),
        [MapField.Resolution] = new("resolution", "base width of the resolution cone", Dimension.Length),
        [MapField.Anisotropy] = new("anisotropy", "amplitude of the 2-psi variation of velocity", Dimension.Fraction),
        [MapField.FastAxis] = new("fast_axis", "fast direction, clockwise from north", Dimension.Angle),
    };

    /// <summary>As in <c>rayleigh-phase-5s</c>.</summary>
    public static string NameOf(WavePeriod key) =>
        FormattableString.Invariant($"{CurveFile.NameOf(key.Wave)}-{CurveFile.NameOf(key.Kind)}-{key.Period:0.######}s");

    public static bool IsOurs(string path) => OwnNetCdf.DispersionMap.Recognises(path);

    /// <summary>Whether a table has velocities by period at several places. At one place, it is a table of curves.</summary>
    public static bool IsGriddedTable(string path) => !Directory.Exists(path) && Table.Glance(path) is { } table
        && table.Has(ColumnName.Latitude) && table.Has(ColumnName.Longitude) && !table.Has(ColumnName.Depth)
        && PathFile.HasVelocity(table) && (table.Has(ColumnName.Period) || table.Has(ColumnName.Frequency))
        && !table.Has(new("record", null, "curve")) && (Attempt.To(() => Places(Table.Read(path)))?.Distinct().Count() ?? 2) > 1;

    /// <summary>The maps in a file, or in a folder: its NetCDF maps if it has any, and otherwise its tables.</summary>
    public static (List<VelocityMap> Maps, Unit Unit) Read(string path, PathDefaults defaults, Action<string>? warn = null)
    {
        if (!Directory.Exists(path))
            return NetCdfFile.Recognises(path)
                ? InputFile.Within(path, () => ReadGrid(path, defaults)) : ReadTable(Table.Read(path, warn), defaults);

        string[] files = [.. Directory.EnumerateFiles(path).Order(StringComparer.Ordinal)];
        var read = (files.Any(IsOurs) ? files.Where(IsOurs) : files.Where(IsGriddedTable))
            .Select(file => Read(file, defaults, warn)).ToList();
        return read.Count > 0
            ? ([.. read.SelectMany(file => file.Maps)], read[0].Unit)
            : throw new InputException(
                "The folder holds no dispersion maps.", "Give the results of 'terrane dispersion map'.", path);
    }

    public static void Write(string path, VelocityMap map, Unit unit)
    {
        var dataset = OwnNetCdf.DispersionMap.Create($"{map.Key}");
        (dataset.Attributes["wave"], dataset.Attributes["kind"]) = (CurveFile.NameOf(map.Wave), CurveFile.NameOf(map.Kind));
        dataset.Attributes["period_s"] = map.Period;
        GeoNetCdf.AddAxes(dataset, map.Velocity);
        foreach (var (field, raster) in map.Fields.Select(entry => (Fields[entry.Key], entry.Value))
            .Prepend((Velocity, map.Velocity)))
            GeoNetCdf.Add(dataset, field, ["lat", "lon"], raster.Values, ModelFields.LengthOf(unit));
        NetCdfFile.Write(path, dataset);
    }

    private static (List<VelocityMap>, Unit) ReadGrid(string path, PathDefaults defaults)
    {
        var dataset = NetCdfFile.Read(path);
        var main = dataset.Variables.GetValueOrDefault(Velocity.Name)
            ?? dataset.Variables.Values.FirstOrDefault(each => each.Dimensions.Length == 2);
        var axes = main is null ? [] : NetCdfAxis.Of(dataset, main);
        if (axes.Count != 2 || axes.Find(axis => axis.Role == AxisRole.Latitude) is not { } y
            || axes.Find(axis => axis.Role == AxisRole.Longitude) is not { } x)
            throw new InputException("This is no grid of latitude and longitude.", "Give a map of one period.", path);

        var unit = NetCdfAxis.UnitOf(main!, Dimension.Velocity) ?? ModelFields.GuessUnit(main!.Values());
        double[] latitudes = y.InSi(Unit.Degree), longitudes = x.InSi(Unit.Degree), velocities = main!.Values();
        var layout = new MapLayout(
            [.. velocities.Select((_, i) =>
                new GeoPoint(latitudes[i / y.Stride % latitudes.Length], longitudes[i / x.Stride % longitudes.Length]))], path);
        var key = new WavePeriod(
            dataset.Attributes.Text("wave") is { } wave ? wave == "love" ? WaveType.Love : WaveType.Rayleigh : defaults.Wave
                ?? default,
            dataset.Attributes.Text("kind") is { } kind ? kind == "group" ? VelocityKind.Group : VelocityKind.Phase
                : defaults.Kind ?? default,
            dataset.Attributes.Number("period_s") ?? defaults.Period
                ?? throw new InputException("The grid does not say its period.", "Give --period.", path));
        var map = new VelocityMap(key, layout.Raster(i => velocities[i] > 0 ? unit.ToSi * velocities[i] : double.NaN));
        foreach (var (field, stored) in Fields.Where(
            field => OwnNetCdf.DispersionMap.Marks(dataset) && dataset.Variables.ContainsKey(field.Value.Name)))
        {
            double[] values = GeoNetCdf.Values(dataset, stored.Name, path);
            map.Fields[field] = values.Length == velocities.Length
                ? layout.Raster(i => values[i]) : throw GeoNetCdf.Changed(stored.Name, path);
        }

        return ([map], unit);
    }

    private static (List<VelocityMap>, Unit) ReadTable(Table table, PathDefaults defaults)
    {
        table = table.OrInOrder(ColumnName.Longitude, ColumnName.Latitude, PathFile.Velocity);
        GeoPoint[] places = Places(table);
        var (columns, unit) = PathFile.Velocities(table, defaults);
        double[]? density = table.Find(new("path_density", null, "paths_in_cell", "hits"))?.NumbersOrNaN();
        List<VelocityMap> maps = [];
        foreach (var (velocities, errors, keys) in columns)
        {
            foreach (var period in Enumerable.Range(0, table.RowCount).Where(row => !double.IsNaN(velocities[row]))
                .GroupBy(row => keys[row]))
            {
                int[] rows = [.. period];
                var layout = new MapLayout([.. rows.Select(row => places[row])], table.Path);
                if (rows.DistinctBy(row => places[row]).Count() < rows.Length)
                    throw new InputException(
                        $"A node has two velocities for {period.Key}.", "Add columns wave, kind and period_s.", table.Path);
                maps.Add(new(period.Key, layout.Raster(i => velocities[rows[i]])));
                if (errors is not null && rows.Any(row => errors[row] > 0))
                    maps[^1].Fields[MapField.Error] = layout.Raster(i => errors[rows[i]]);
                if (density is not null)
                    maps[^1].Fields[MapField.PathDensity] = layout.Raster(i => density[rows[i]]);
            }
        }

        return maps.Count > 0 ? (maps, unit) : throw new InputException("No row has a velocity.", "Check the file.", table.Path);
    }

    /// <summary>The latitude and longitude of each row.</summary>
    public static GeoPoint[] Places(Table table)
    {
        GeoPoint[] places = [.. table.Require(ColumnName.Latitude).Numbers()
            .Zip(table.Require(ColumnName.Longitude).Numbers(), (y, x) => new GeoPoint(y, x))];
        int bad = Array.FindIndex(places, place => Math.Abs(place.Latitude) > 90 || Math.Abs(place.Longitude) > 360);
        return bad < 0 ? places : throw table.Error(
            bad, "The latitude is beyond 90°, or the longitude beyond 360°.", "Check the order of the columns.");
    }
}
