using Terrane.Earth;
using Terrane.SurfaceWaves;

namespace Terrane.Formats;

/// <summary>
/// The result of a depth inversion as CF NetCDF. Fields are on (depth, lat, lon), (lat, lon) or (datum, lat, lon). Profiles that
/// have no places have a dimension <c>record</c> for the last two, and a single one has neither.
/// </summary>
internal static class ShearModelFile
{
    private const string Half = "half-width of the corridor of ";

    public static IReadOnlyDictionary<ShearField, StoredField> Fields { get; } = new Dictionary<ShearField, StoredField>
    {
        [ShearField.Vs] = new("vs", "isotropic shear velocity, middle of the corridor", Dimension.Velocity),
        [ShearField.VsHalfWidth] = new("vs_half_width", Half + "vs", Dimension.Velocity),
        [ShearField.VsMean] = new("vs_mean", "mean isotropic shear velocity of the ensemble", Dimension.Velocity),
        [ShearField.Vsv] = new("vsv", "middle of the corridor of vsv", Dimension.Velocity),
        [ShearField.VsvHalfWidth] = new("vsv_half_width", Half + "vsv", Dimension.Velocity),
        [ShearField.Vsh] = new("vsh", "middle of the corridor of vsh", Dimension.Velocity),
        [ShearField.VshHalfWidth] = new("vsh_half_width", Half + "vsh", Dimension.Velocity),
        [ShearField.Anisotropy] = new("anisotropy", "radial anisotropy, (vsh - vsv) / vsv", Dimension.Fraction),
        [ShearField.AnisotropyHalfWidth] = new("anisotropy_half_width", Half + "anisotropy", Dimension.Fraction),
        [ShearField.Persistent] = new("persistent", "1 or -1 where the whole corridor is faster or slower than the reference"),
        [ShearField.CrustalThickness] = new("crustal_thickness", "mean thickness of sediment and crust", Dimension.Length),
        [ShearField.CrustalThicknessLow] = new("crustal_thickness_low", "thinnest crust of the corridor", Dimension.Length),
        [ShearField.CrustalThicknessHigh] = new("crustal_thickness_high", "thickest crust of the corridor", Dimension.Length),
        [ShearField.MohoDepth] = new("moho_depth", "mean depth of the Moho below sea level", Dimension.Length),
        [ShearField.Misfit] = new("misfit", "mean of |residual| / error for the best model"),
        [ShearField.Models] = new("models", "number of models in the ensemble"),
        [ShearField.PathDensity] = new("path_density", "mean path density of the maps"),
        [ShearField.Observed] = new("observed", "observed dispersion", Dimension.Velocity),
        [ShearField.Error] = new("error", "error of the observed dispersion", Dimension.Velocity),
        [ShearField.Predicted] = new("predicted", "dispersion of the best model", Dimension.Velocity),
    };

    public static bool Recognises(string path) => OwnNetCdf.ShearModel.Recognises(path);

    public static void Write(string path, ShearModel model, Unit length)
    {
        var dataset = OwnNetCdf.ShearModel.Create("Shear velocity from surface waves");
        (dataset.Attributes["ensemble"], dataset.Attributes["reference"]) =
            (model.Ensemble.ToString().ToLowerInvariant(), model.ReferenceName);
        string[] places = model.Records switch { null => ["lat", "lon"], [_] => [], _ => ["record"] };
        if (model.Records is null)
            GeoNetCdf.AddAxes(dataset, model.Surface(ShearField.Misfit));
        else
            dataset.Attributes["records"] = string.Concat(model.Records.Select(name => name.Replace('\n', ' ') + '\n'));
        if (places is ["record"])
            dataset.AddAxis("record", model.Longitudes.Nodes);
        var depth = dataset.AddAxis("depth", model.Depths.Nodes.Select(length.FromSi), length.Symbol);
        (depth.Attributes["positive"], depth.Attributes["standard_name"], depth.Attributes["axis"]) = ("down", "depth", "Z");
        dataset.AddAxis("datum", model.Slots.Select((_, i) => (double)i));

        foreach (var (field, levels) in model.Fields)
        {
            string[] dimensions = field.IsVolume() ? ["depth", .. places] : field.IsCurve() ? ["datum", .. places] : places;
            GeoNetCdf.Add(dataset, Fields[field], dimensions, levels.SelectMany(level => level.Values), length);
        }

        GeoNetCdf.Add(dataset, new("reference", "reference shear velocity", Dimension.Velocity), ["depth"],
            model.Reference.Select(vs => (float)vs), length);
        dataset.Add("period", ["datum"], model.Slots.Select(slot => slot.Period).ToArray(), "s");
        dataset.Add("wave", ["datum"], model.Slots.Select(slot => (int)slot.Mode.Wave).ToArray(), null, "0 Rayleigh, 1 Love");
        dataset.Add("kind", ["datum"], model.Slots.Select(slot => (int)slot.Kind).ToArray(), null, "0 phase, 1 group");
        dataset.Add("mode", ["datum"], model.Slots.Select(slot => slot.Mode.Number).ToArray(), null, "0 is the fundamental");
        NetCdfFile.Write(path, dataset);
    }

    public static (ShearModel Model, Unit Length) Read(string path)
    {
        var dataset = NetCdfFile.Read(path);
        double[] Values(string name, int? count = null) => GeoNetCdf.Values(dataset, name, path) is var values
            && values.Length == (count ?? values.Length)
            ? values : throw GeoNetCdf.Changed(name, path);
        string[]? records = dataset.Attributes.Text("records")?.Split('\n')[..^1];
        Axis Nodes(string name) => Attempt.To(() => new Axis(Values(name))) ?? throw GeoNetCdf.Changed(name, path);
        if (records is [])
            throw GeoNetCdf.Changed("records", path);
        Axis depths = Nodes("depth"), latitudes = records is null ? Nodes("lat") : Axis.Constant;
        var longitudes = records is null ? Nodes("lon") : Axis.Even(0, records.Length - 1, records.Length);
        double[] periods = Values("period"), waves = Values("wave", periods.Length), kinds = Values("kind", periods.Length),
            modes = Values("mode", periods.Length);
        CurveSlot[] slots =
            [.. periods.Select((period, i) =>
                new CurveSlot(new((WaveType)waves[i], (int)modes[i]), (VelocityKind)kinds[i], period))];

        SortedDictionary<ShearField, GeoRaster[]> fields = [];
        foreach (var (field, stored) in Fields)
        {
            bool isNeeded = field.IsCurve() || field is <= ShearField.VsMean or ShearField.Persistent or ShearField.Misfit;
            int levels = field.IsVolume() ? depths.Count : field.IsCurve() ? slots.Length : 1;
            if (isNeeded || dataset.Variables.ContainsKey(stored.Name))
                fields[field] = GeoNetCdf.Rasters(dataset, stored.Name, levels, latitudes, longitudes, path);
        }

        var model = new ShearModel(depths, slots, fields)
        {
            Records = records,
            Reference = Values("reference", depths.Count),
            ReferenceName = dataset.Attributes.Text("reference") ?? "the reference",
            Ensemble = dataset.Attributes.Text("ensemble") == "metropolis" ? EnsembleKind.Metropolis : EnsembleKind.Corridor,
        };
        var length = InputFile.Within(path, () => NetCdfAxis.UnitOf(dataset.Variables["depth"], Dimension.Length));
        return (model, length ?? Unit.Metre);
    }
}
