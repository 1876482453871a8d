using Terrane.Earth;
using Terrane.Formats;
using Terrane.Reports;

namespace Terrane.Cli;

/// <summary>A model for a GIS or for GMT: slices and boundaries as GeoTIFF, a profile as GeoJSON, or a cube.</summary>
internal sealed class ModelExport(StoredModel stored, Invocation run)
{
    public static readonly Setting<bool> Cube = Setting.Flag(
        "cube", "Write one field alone, on an even grid in the layout of EarthScope's models, which GMT slices rightly.");

    private readonly VelocityModel model = stored.Model;
    private readonly Unit length = stored.LengthUnit;

    public static IReadOnlyList<Setting> Options => [SliceOptions.Depth, ModelKind.FieldName, ModelKind.Unmasked, Cube];

    private SettingValues Values => run.Settings;

    private ModelView View => field ??= new(model, new(model.Frame, length));

    private IEnumerable<Position> Corners => new[] { View.Extent.Low, View.Extent.High }.Select(model.Frame.ToWorld);

    private MapReference Reference => CrsOption.ForExport(run, model.Frame.Coordinates, length, Corners, stored.System);

    /// <summary>The ground, the boundaries and the floating reflectors, under their names in <c>model.nc</c>.</summary>
    private IEnumerable<(string Name, int Number)> Surfaces =>
        Enumerable.Range(0, model.Layers.Length).Select(number => (number == 0 ? "surface" : $"boundary{number}", number))
            .Concat(model.Reflectors.Select((_, index) => ($"reflector{index + 1}", model.Boundaries.Length + index)));

    /// <summary>Whether the output is one of these kinds. If it is not, their options are refused.</summary>
    public static bool IsWanted(Invocation run)
    {
        bool isImage = GeoTiffFile.IsExtension(run.OutputFile), isCube = run.Settings.Get(Cube);
        if (isCube && InputFile.Extension(run.OutputFile) is not (".nc" or ".grd"))
            throw run.Settings.Error(Cube, "A cube is a NetCDF file.", "End the output's name with .nc.");
        var foreign = isImage ? [] : isCube ? [SliceOptions.Depth] : Options.Except([Cube]);
        if (foreign.FirstOrDefault(run.Settings.Has) is { } unused)
            throw run.Settings.Error(unused, "It applies to a GeoTIFF.", "Leave it out, or end the output's name with .tif.");
        return isImage || isCube || GeoJsonFile.IsExtension(run.OutputFile);
    }

    public void Write()
    {
        bool isLines = GeoJsonFile.IsExtension(run.OutputFile);
        if (model.IsLaterallyUniform || isLines != model.Frame is ProfileFrame)
        {
            throw new InputException(
                $"This is a {(model.IsLaterallyUniform ? "1-D model" : isLines ? "3-D model" : "profile")}.",
                "A 3-D model is written as .tif or as a cube, and the line and boundaries of a profile as .geojson.");
        }

        if (isLines)
            GeoJsonFile.Write(run.OutputFile, Surfaces.Select(Line), Reference);
        else if (Values.Get(Cube))
            WriteCube();
        else
            WriteImage();
    }

    private GeoFeature Line((string Name, int Number) named)
    {
        var surface = model.SurfaceAt(named.Number);
        var nodes = surface.X.Count > 1 ? surface.X.Nodes : [View.Extent.Low.X, View.Extent.High.X];
        return new(
            [.. nodes.Select(x => model.Frame.ToWorld(new(x, 0, surface.DepthAt(x, 0))))], new() { ["name"] = named.Name });
    }

    private void WriteCube()
    {
        var (name, valueAt) = Volume();
        var field = (name.Replace('/', '_'), ModelFields.Describe(name), UnitOf(name));
        CubeFile.Write(run.OutputFile, ModelRaster.GridFor(model), field, valueAt, Reference);
    }

    private void WriteImage()
    {
        var grid = ModelRaster.GridFor(model);
        string? wanted = Values.Find(ModelKind.FieldName)?.ToLowerInvariant();
        var bands = Surfaces.SelectMany(BandsOf).Where(band => band.Name == wanted || band.Name == $"{wanted}_depth").ToList();
        if (bands.Count == 0)
        {
            var (name, valueAt) = Volume();
            double[] depths = new DepthRange(model, length).Read(Values, SliceOptions.Depth);
            bands.AddRange((depths.Length > 0 ? depths : Cuts.Depths(View)).Select(depth => new GeoBand(
                $"{name} at a depth of {NumberText.Format(length.FromSi(depth), 6)} {length.Symbol}", UnitOf(name),
                at => valueAt(at with { Depth = depth }))));
        }
        else if (Values.Has(SliceOptions.Depth))
        {
            throw Values.Error(SliceOptions.Depth, "A boundary has no slices.", "Leave it out.");
        }

        GeoTiffFile.Write(run.OutputFile, grid.X, grid.Y, bands, Reference);
        run.Summary["bands"] = bands.Select(band => band.Name).ToJson();
    }

    private string? UnitOf(string field) => ModelFields.UnitOf(field, length)?.Symbol;

    /// <summary>The chosen field, which is blank where no ray passes unless the user says otherwise.</summary>
    private (string Name, Func<Position, double> At) Volume()
    {
        string name = ModelKind.NameOfField(model, Values, Surfaces.Select(surface => $"{surface.Name}_depth"));
        var field = ModelField.Named(View, name);
        double least = Values.Get(ModelKind.Unmasked) ? 0 : 0.5;
        return (name, at =>
            View.At(field, model.Frame.ToLocal(at)) is var (value, sampled) && sampled >= least ? value : double.NaN);
    }

    /// <summary>A surface's depth, and each of its fields.</summary>
    private IEnumerable<GeoBand> BandsOf((string Name, int Number) named)
    {
        var surface = model.SurfaceAt(named.Number);
        bool isKnown = named.Number <= model.FirstRock || Values.Get(ModelKind.Unmasked);
        var touched = View.Touched(named.Number, orCrossed: true);
        GeoBand Band(string field, Surface values, Unit? unit) => new($"{named.Name}_{field}", unit?.Symbol, at =>
            model.Frame.ToLocal(at) is var foot && View.Extent.Covers(foot) && (isKnown || touched(foot.X, foot.Y) >= 0.5)
            && (named.Number < model.Boundaries.Length || surface.Spans(foot.X, foot.Y))
                ? values.DepthAt(foot.X, foot.Y) / (unit?.ToSi ?? 1)
                : double.NaN);
        return surface.Fields
            .Select(field => Band(
                field.Key, surface with { Depths = [.. field.Value] }, ModelFields.UnitOf(field.Key, length, onSurface: true)))
            .Prepend(Band("depth", surface, length));
    }
}
