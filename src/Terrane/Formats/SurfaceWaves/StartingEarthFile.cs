using Terrane.Earth;
using Terrane.SurfaceWaves;

namespace Terrane.Formats;

/// <summary>Reads a user's starting model for surface waves, in any of its forms.</summary>
internal static class StartingEarthFile
{
    private static readonly ColumnName Crust = new("crust", Dimension.Length, "crustal_thickness", "crust_thickness");
    private static readonly ColumnName Moho = new("moho", Dimension.Length, "moho_depth");

    /// <summary>
    /// CRUST1.0 files or their folder; a table of crusts or of layers at each <c>lat, lon</c>; a 3-D model; or a 1-D one.
    /// </summary>
    public static StartingEarth Read(string path, Action<string>? warn = null)
    {
        if (Crust1Files.Find(path) is { } stem)
            return Crust1Files.Read(stem);
        if (Directory.Exists(path))
            throw new InputException("The folder holds no crust1.bnds.", "Give the CRUST1.0 files, or a model file.", path);

        var table = Table.Glance(path);
        bool isPlaced = table is not null && table.Has(ColumnName.Latitude) && table.Has(ColumnName.Longitude);
        if (table is not null && !table.Has(ColumnName.Depth) && (table.Has(Crust) || table.Has(Moho)))
            return Nearest(Crusts(Table.Read(path, warn), isPlaced));
        if (isPlaced && !table!.Has(ColumnName.Depth))
            return Nearest(Layers(Table.Read(path, warn)));
        if (isPlaced || NetCdfFile.Recognises(path))
            return Sampled(ModelFile.Load(path, warn).Model, path);

        var column = new EarthColumn(0, LayerFile.Read(path, warn).Layers);
        return _ => column;
    }

    /// <summary>Each crust on the mantle of another file. Where that model does not reach, the crust keeps its own.</summary>
    public static StartingEarth WithMantle(StartingEarth crust, string path, Action<string>? warn = null)
    {
        var mantle = Read(path, warn);
        int misses = 0;
        return place =>
        {
            var column = crust(place);
            var joined = mantle(place) is { } deep ? column?.Over(deep) : null;
            if (column is not null && joined is null && Interlocked.Increment(ref misses) == 1)
                warn?.Invoke($"{path} has no mantle under some places, which keep that of the crust's file, or ak135.");
            return joined ?? column;
        };
    }

    private static List<(GeoPoint Place, EarthColumn Column)> Crusts(Table table, bool isPlaced)
    {
        double[] Lengths(ColumnName name) => table.Find(name) is { } column
            ? [.. column.NumbersOrNaN(Unit.Kilometre).Select(length => double.IsNaN(length) ? 0 : length)]
            : new double[table.RowCount];
        double[] water = Lengths(new("water", Dimension.Length, "water_depth")),
            ice = Lengths(new("ice", Dimension.Length, "ice_thickness"));
        double[] sediment = Lengths(new("sediment", Dimension.Length, "sediment_thickness"));
        double[] elevation = table.Find(ColumnName.Elevation)?.Numbers() ?? new double[table.RowCount];
        double[]? crust = table.Find(Crust)?.Numbers(Unit.Kilometre), moho = crust is null
            ? table.Require(Moho).Numbers(Unit.Kilometre) : null;
        var places = isPlaced ? MapFile.Places(table) : new GeoPoint[table.RowCount];
        if (!isPlaced && table.RowCount > 1)
            throw table.Missing("lat and lon");
        return [.. places.Select((place, row) =>
        {
            // An elevation below sea level is the sea floor's, where there is water.
            double top = water[row] > 0 ? Math.Min(0, -elevation[row]) : -elevation[row];
            double thickness = crust?[row] ?? moho![row] - top - water[row] - ice[row];
            if (Math.Min(Math.Min(water[row], ice[row]), sediment[row]) < 0 || thickness - sediment[row] < 1e3
                || thickness > 120e3
                || water[row] + ice[row] > 12e3 || Math.Abs(top) > 10e3)
                throw table.Error(
                    row, "No crust is like this.", "Check the units; the crust includes its sediment, and 1 km or more of rock.");
            var cover = water[row] > 0 ? EarthColumn.Water(water[row] + ice[row]) : EarthColumn.Ice(ice[row]);
            return (place, Lithosphere.Simple(top, cover, sediment[row], thickness).ToColumn());
        })];
    }

    private static List<(GeoPoint Place, EarthColumn Column)> Layers(Table table)
    {
        var places = MapFile.Places(table);
        Array.ForEach([ModelFields.Vp, ModelFields.Vs, ColumnName.Density], name => table.Require(name));
        var columns = new MaterialColumns(table);
        var materials = columns.Read();
        double[] thickness = table.Require(ColumnName.Thickness)
            .NumbersOrNaN(ModelFields.LengthOf(columns.VelocityUnit), allowInfinity: true);
        double[]? elevation = table.Find(ColumnName.Elevation)?.NumbersOrNaN();
        return [.. Enumerable.Range(0, table.RowCount).GroupBy(row => places[row]).Select(node =>
        {
            int last = node.Last();
            ElasticLayer[] layers = [.. node.Where(row => row == last || thickness[row] != 0).Select(row =>
                KnotModel.MaterialOf(materials[row]) with { Thickness = row == last ? 0 : thickness[row] } is var layer
                && (layer.Fault() ?? (row == last && layer.IsFluid ? "ends its node in water" : null)) is { } fault
                    ? throw table.Error(row, $"This row {fault}.", "Check its values, their order and their units.") : layer)];
            return (node.Key, new EarthColumn(elevation?[node.First()] is { } height and not double.NaN ? -height : 0, layers));
        })];
    }

    /// <summary>The column of the nearest node, unless that is further than about two of their spacings.</summary>
    private static StartingEarth Nearest(List<(GeoPoint Place, EarthColumn Column)> nodes)
    {
        if (nodes.Count == 1)
            return _ => nodes[0].Column;
        nodes = [.. nodes.OrderBy(node => node.Place.Latitude)];
        double[] latitudes = [.. nodes.Select(node => node.Place.Latitude)];
        GeoVector[] vectors = [.. nodes.Select(node => node.Place.Vector)];
        var box = GeoBox.Around(nodes.ConvertAll(node => node.Place));
        double height = box.North - box.South, width = box.East - box.West;
        double reach = 2 * Math.Max(Math.Sqrt(height * width / nodes.Count), Math.Max(height, width) / nodes.Count);
        return place =>
        {
            var (point, vector) = (place ?? throw NeedsPlace(), place.Value.Vector);
            int first = Array.BinarySearch(latitudes, Math.BitDecrement(point.Latitude - reach));
            (double Closeness, EarthColumn? Column) best = (double.CosPi(Math.Min(reach, 180) / 180), null);
            for (int i = first < 0 ? ~first : first; i < nodes.Count && latitudes[i] <= point.Latitude + reach; i++)
                best = vectors[i].Dot(vector) > best.Closeness ? (vectors[i].Dot(vector), nodes[i].Column) : best;
            return best.Column;
        };
    }

    public static InputException NeedsPlace() =>
        new("The starting model varies from place to place, but the curves have no position.", "Give one with --at LAT,LON.");

    /// <summary>Layers that thicken downward, cut from a gridded model. What lies over a buried top is taken as water.</summary>
    private static StartingEarth Sampled(VelocityModel model, string path)
    {
        const int Count = 80;
        if (!model.Has(Wave.S) || !(model.IsLaterallyUniform || model.Frame.Coordinates == Coordinates.Geographic))
            throw new InputException(
                "The model has no Vs on latitude and longitude.", "Give one that has, or a 1-D model.", path);
        var extent = ModelExtent.Of(model);
        return place =>
        {
            var point = model.IsLaterallyUniform ? default : place ?? throw NeedsPlace();
            var local = model.Frame.ToLocal(new(point.Longitude, point.Latitude, 0));
            double top = model.Ground.DepthAt(local.X, local.Y),
                span = Math.Min(extent.High.Z, CrustMantleSpace.MantleBase) - top;
            if (!(model.IsLaterallyUniform || extent.Covers(local)) || !(span > 0))
                return null;
            List<ElasticLayer> layers = top > 0 ? [EarthColumn.Water(top)] : [];
            for (int k = 0; k < Count; k++)
            {
                double from = span * k * k / (Count * Count), to = span * (k + 1) * (k + 1) / (Count * Count);
                var middle = local with { Z = top + (from + to) / 2 };
                var rock = EarthColumn.Rock(to - from, model.ValueAt(Field.Vs, middle));
                layers.Add(rock with { Vp = model.ValueAt(Field.Vp, middle) } is var given && given.Fault() is null
                    ? given : rock);
            }

            return layers.TrueForAll(layer => layer.Fault() is null) ? new(Math.Min(top, 0), [.. layers]) : null;
        };
    }
}
