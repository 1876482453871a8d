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
        [SliceOptions.Depth, SliceOptions.Lat, SliceOptions.Lon, SliceOptions.Along, Node, Variable];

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
    }

    public void Convert(IReadOnlyList<string> paths, Invocation run)
    {
        var (model, length) = ReadOne(paths);
        string extension = Path.GetExtension(run.OutputFile).ToLowerInvariant();
        if (extension is ".csv" or ".tsv")
            ShearTables.Profiles(model, length).Write(run.OutputFile);
        else if (extension is ".nc" or ".grd")
            ShearModelFile.Write(run.OutputFile, model, length);
        else
            new ModelKind().Convert(paths, run);
    }

    public Figure Plot(IReadOnlyList<string> paths, Invocation run)
    {
        var (model, length) = ReadOne(paths);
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
            return figures.Sections(tracks, shown);

        double[] depths = [.. values.All(SliceOptions.Depth).Select(depth => depth.ToSi(length))];
        return depths.All(depth => depth >= model.Depths.First && depth <= model.Depths.Last)
            ? figures.Slices(depths.Length > 0 ? depths : figures.UsualDepths(), shown)
            : throw values.Error(SliceOptions.Depth, "A depth is outside the model.",
            $"Give 0 to {Numbers.Short(length.FromSi(model.Depths.Last))} {length.Symbol}.");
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
