using Terrane.Earth;
using Terrane.Formats;
using Terrane.Reports;
using Terrane.SurfaceWaves;

namespace Terrane.Cli;

/// <summary>The results of <c>dispersion invert</c>.</summary>
internal sealed class ShearModelKind : IFileKind
{
    private static readonly Setting<string>
        Variable = ModelKind.FieldName,
        Node = Setting.Text(
            "node", "The corridor and fit of a shear model at LAT,LON, or of the record of this name.", "LAT,LON");

    public string Name => "shear models with corridors";

    /// <summary>Before other velocity models, as which these can be read too.</summary>
    public int Order => -4;

    public IEnumerable<Setting> PlotOptions =>
        [SliceOptions.Depth, SliceOptions.Lat, SliceOptions.Lon, SliceOptions.Along, Node, Variable, ModelKind.Exaggeration];

    public IEnumerable<Setting> InfoOptions => VolumeFacts.Options;

    public IEnumerable<Setting> ConvertOptions => [SliceOptions.Depth, Variable, ModelExport.Cube];

    public bool Recognises(string path) => ShearModelFile.Recognises(path);

    public void Describe(string path, FileFacts facts, Invocation run)
    {
        var (model, length) = ShearModelFile.Read(path);
        facts.Add("format", "NetCDF shear model")
            .Add("profiles", model.Nodes().Count())
            .Add("fields", model.Fields.Keys.Select(field => ShearModelFile.Fields[field].Name).ToJson())
            .AddRange("depth", length, model.Depths.Nodes);
        if (model.Records is null)
            facts.AddRange("lat", null, model.Latitudes.Nodes).AddRange("lon", null, model.Longitudes.Nodes);
        foreach (var (field, levels) in model.Fields.Where(
            each => facts.WithStatistics || each.Key is ShearField.Vs or ShearField.Misfit))
            facts.AddRange(ShearModelFile.Fields[field].Name, ShearModelFile.Fields[field].UnitFor(length),
                levels.SelectMany(level => level.Known));
        VolumeFacts.Add(facts, model, length, run.Settings);
    }

    public void Convert(IReadOnlyList<string> paths, Invocation run)
    {
        var (model, length) = ReadOne(paths);
        string extension = Path.GetExtension(run.OutputFile).ToLowerInvariant();
        if (ModelExport.IsWanted(run))
            Export(model, length, run);
        else if (Model96File.IsExtension(run.OutputFile))
            Model96File.Write(run.OutputFile, LayersOf(model, length, run), run.Warn);
        else if (extension is ".csv" or ".tsv")
            ShearTables.Profiles(model, length).Write(run.OutputFile);
        else if (extension is ".nc" or ".grd")
            ShearModelFile.Write(run.OutputFile, model, length);
        else
            new ModelKind().Convert(paths, run);
    }

    public Figure Plot(IReadOnlyList<string> paths, Invocation run)
    {
        if (paths.Count > 1)
            return run.Settings.Has(Node)
                ? throw run.Settings.Error(Node, "It takes one model.", "Leave it out.")
                : new ModelKind().Plot(paths, run);
        var (model, length) = ReadOne(paths);
        if (!new[] { SliceOptions.Lat, SliceOptions.Lon, SliceOptions.Along }.Any(run.Settings.Has)
            && run.Settings.Has(ModelKind.Exaggeration))
            throw run.Settings.Error(ModelKind.Exaggeration, "It applies to sections.", "Leave it out, or choose a section.");
        var (values, figures) = (run.Settings, new ShearFigures(model, length));
        var shown = FieldOf(model, values);
        Setting[] given = [.. PlotOptions.Where(option => option != Variable && values.Has(option))];
        if (model.Records is not null
            && given.Append(Variable).FirstOrDefault(option => option != Node && values.Has(option)) is { } unused)
            throw values.Error(unused, "These profiles have no positions.", "Leave it out, and choose a record with --node.");
        if (given.Length > 1 && (values.Has(Node) || values.Has(SliceOptions.Depth)))
            throw values.Error(given[1], $"It does not go with {given[0].Label}.", "Draw one kind of figure at a time.");
        if (model.Records is not null || values.Has(Node))
            return figures.Corridor(NodeOf(model, values));
        if (!shown.IsVolume())
            return given.Length == 0
                ? figures.Surfaces(shown) : throw values.Error(given[0], "This field has no depth.", "Leave it out.");
        if (Tracks(model, figures, values) is [_, ..] tracks)
            return ModelKind.Stretched(figures.Sections(tracks, shown), values);

        return figures.Slices(DepthsOf(model, length, values), shown);
    }

    private static double[] DepthsOf(ShearModel model, Unit length, SettingValues values)
    {
        double[] depths = [.. values.All(SliceOptions.Depth).Select(depth => depth.ToSi(length))];
        return depths.All(depth => depth >= model.Depths.First && depth <= model.Depths.Last)
            ? depths.Length > 0 ? depths : new ShearFigures(model, length).UsualDepths()
            : throw values.Error(SliceOptions.Depth, "A depth is outside the model.",
            $"Give 0 to {Numbers.Short(length.FromSi(model.Depths.Last))} {length.Symbol}.");
    }

    /// <summary>One field as a GeoTIFF or as a cube.</summary>
    private static void Export(ShearModel model, Unit length, Invocation run)
    {
        if (model.Records is not null || GeoJsonFile.IsExtension(run.OutputFile))
            throw new InputException("Only a 3-D shear model is exported, as .tif or as a cube.", "Write .csv instead.");
        var shown = FieldOf(model, run.Settings);
        var (stored, unit) = (ShearModelFile.Fields[shown], ShearModelFile.Fields[shown].UnitFor(length));
        if (!shown.IsVolume() && ModelExport.Options.Except([Variable]).FirstOrDefault(run.Settings.Has) is { } unused)
            throw run.Settings.Error(unused, "This field has no depth.", "Leave it out, and write .tif.");
        if (run.Settings.Get(ModelExport.Cube))
        {
            var (x, y) = GisExport.EvenAxes(model.Surface(ShearField.Misfit));
            CubeFile.Write(
                run.OutputFile, new(x, y, model.Depths), (stored.Name, stored.LongName, unit?.Symbol),
                at => model.At(shown, new(at.Y, at.X), at.Depth) / (unit?.ToSi ?? 1),
                MapReference.Geographic with { Survey = length });
            return;
        }

        GisExport.Rasters(
            shown.IsVolume()
                ? [.. DepthsOf(model, length, run.Settings).Select(depth =>
                    ($"{stored.Name} at a depth of {Numbers.Short(length.FromSi(depth), 6)} {length.Symbol}",
                    model.Slice(shown, depth)))]
                : [(stored.Name, model.Surface(shown))],
            unit, run);
    }

    /// <summary>A single profile as layers about its depths.</summary>
    private static LayerTable LayersOf(ShearModel model, Unit length, Invocation run)
    {
        if (model.Nodes().ToList() is not [var (row, column)])
            throw new InputException("A model96 file holds one profile, and this model has several.", "Write .csv instead.");
        run.Warn("A shear model holds only Vs, so Vp and density follow Brocher's (2005) relations for crustal rock.");
        double[] vs = model.Column(ShearField.Vs, row, column);
        double Thickness(int k) => k + 1 < vs.Length ? model.Depths.Width(k) : 0;
        var layers = vs.Select((speed, k) => speed > 0 ? EarthColumn.Rock(Thickness(k), speed) : EarthColumn.Water(Thickness(k)));
        return new([.. layers], length, IsRadial: false);
    }

    private static (ShearModel Model, Unit Length) ReadOne(IReadOnlyList<string> paths) =>
        paths.Count == 1 ? ShearModelFile.Read(paths[0])
            : throw new InputException("This takes one shear model at a time.", "Give one file.", paths[1]);

    private static ShearField FieldOf(ShearModel model, SettingValues values)
    {
        var fields = model.Fields.Keys.Where(field => !field.IsCurve()).ToDictionary(field => ShearModelFile.Fields[field].Name);
        return fields.TryGetValue(values.Find(Variable)?.Replace('-', '_').ToLowerInvariant() ?? "vs", out var shown)
            ? shown : throw values.Error(
                Variable, "The model has no such field.", $"Choose from {string.Join(", ", fields.Keys)}.");
    }

    private static List<GeoPoint[]> Tracks(ShearModel model, ShearFigures figures, SettingValues values)
    {
        List<(Setting Option, GeoPoint[] Track)> tracks =
        [
            .. values.All(SliceOptions.Lat).Select(latitude => (SliceOptions.Lat, figures.Parallel(latitude.Number))),
            .. values.All(SliceOptions.Lon).Select(longitude => (SliceOptions.Lon, figures.Meridian(longitude.Number))),
        ];
        if (SliceOptions.Ends(values) is [var a, var b, var c, var d] ends)
        {
            GeoPoint from = new(a.Number, b.Number), to = new(c.Number, d.Number);
            if (Math.Max(Math.Abs(a.Number), Math.Abs(c.Number)) > 90 || from.DistanceTo(to) < 1e-9
                || ends.Any(end => end.Unit?.Dimension == Dimension.Length))
                throw values.Error(SliceOptions.Along, "These are not two places.", "Give lat1,lon1,lat2,lon2 in degrees.");
            tracks.Add((SliceOptions.Along, ShearFigures.Track(from, to)));
        }

        return tracks.ConvertAll(line => line.Track.Any(point => double.IsFinite(model.Surface(ShearField.Misfit).At(point)))
            && line.Track[0] != line.Track[^1]
            ? line.Track
            : throw values.Error(line.Option, "The section misses the model.", "See its extent with 'terrane info'."));
    }

    private static (int Row, int Column) NodeOf(ShearModel model, SettingValues values)
    {
        string? text = values.Find(Node);
        if (model.Records is { } records)
        {
            int index = text is null ? 0 : records.ToList().IndexOf(text);
            return index >= 0 ? (0, index)
                : throw values.Error(Node, "There is no such record.", $"Choose from {Listing.Few(records)}.");
        }

        if (text!.Split(',') is not [var latitude, var longitude])
            throw values.Error(Node, "This takes a latitude and a longitude.", "Separate them with a comma.");
        var place = new GeoPoint(
            Quantity.Parse(latitude, Dimension.Angle).Number, Quantity.Parse(longitude, Dimension.Angle).Number);
        var nearest = model.Nodes().MinBy(node => place.DistanceTo(model.PlaceOf(node)));
        return place.DistanceTo(model.PlaceOf(nearest)) < 1.5 * model.Latitudes.MeanSpacing
            ? nearest : throw values.Error(Node, "The model has no profile there.", "See its extent with 'terrane info'.");
    }
}
