using Terrane.Earth;
using Terrane.Formats;
using Terrane.Reports;

namespace Terrane.Cli;

internal sealed partial class ModelKind
{
    public static readonly Setting<string> FieldName = Setting.Text(
        "field", "What to show: vp, vs, vp/vs, coverage or any other field or column that the file holds; by default velocity.",
        "NAME");

    public static readonly Setting<bool> Percent =
        Setting.Flag("percent", "Show velocity in percent of the mean at each depth or of --reference, or of a map's reference.");

    public static readonly Setting<Assignment> Outline = Setting.Custom(
        "outline", "Outline the resolved region: where a field such as resolution, hits or path_density has this value.",
        "FIELD=LEVEL", text => Assignment.Parse(text, "resolution=0.2"));

    public static readonly Setting<double> Exaggeration =
        Setting.Number("exaggeration", "The vertical exaggeration of sections; 1 is true to scale.").Within(0.01, 1000);

    private static readonly Setting<string> Reference =
        Setting.Choice(
            "reference", "Show velocity in percent of the mean at each depth, or of the starting model.", "mean", "start");

    private static readonly Setting<double> Colours =
        Setting.Number("colour-range", "The two ends of the colour scale, in its own unit.").List();

    public static readonly Setting<bool> Unmasked = Setting.Flag("no-mask", "Show the model in full, even where no ray passes.");

    private static readonly Setting<string> Vertical = Setting.Choice(
        "vertical", "The vertical axis; by default elevation if the ground is above the datum.", "depth", "elevation");

    public IEnumerable<Setting> PlotOptions =>
        [.. SliceOptions.All, FieldName, Percent, Reference, Colours, Unmasked, Vertical, Outline, Exaggeration];

    public Figure Plot(IReadOnlyList<string> paths, Invocation run)
    {
        if (paths.Count > 2)
            throw new InputException("A figure shows one model, or compares two.", "Give fewer.", paths[2]);

        var (values, (model, length)) = (run.Settings, ModelFile.Load(paths[^1], run.Warn));
        if (model.IsLaterallyUniform && paths.Count > 1)
            throw new InputException("The second of two models must vary sideways.", "Give the 1-D model first.", paths[1]);
        if (model.IsLaterallyUniform)
        {
            Refuse(values, "The model varies only with depth.", "Leave it out.", [.. PlotOptions]);
            return DepthFigures.Uniform(model, length);
        }

        bool isRegional = model.Frame is SphereFrame && length == Unit.Kilometre;
        bool standsHigh = !isRegional && model.FirstRock == 0 && model.Ground.Depths.Average() < 0;
        var scene = new Scene(model.Frame, length, values.Find(Vertical) is { } axis ? axis == "elevation" : standsHigh);
        var view = new ModelView(model, scene);
        if (values.Get(Unmasked))
            view = new(model, scene) { Low = view.Extent.Low, High = view.Extent.High };
        var field = FieldOf(view, values) with { Outline = OutlineOf(view, values) };
        var both = paths.Count > 1 ? Compared(paths, view, field, run) : null;
        return scene.IsProfile ? OfProfile(view, field, both, values) : OfVolume(view, field, both, values);
    }

    /// <summary>A figure of sections, with any exaggeration that was asked for.</summary>
    public static Figure Stretched(Figure sections, SettingValues values) =>
        values.Find(Exaggeration) is { } factor ? SectionPanel.Exaggerated(sections, factor) : sections;

    /// <summary>The field and the level of <c>--outline</c>, if it was given.</summary>
    public static (string Name, double Level)? OutlineOf(SettingValues values, IEnumerable<string> names)
    {
        if (values.Find(Outline) is not { } given)
            return null;
        string name = given.Code.Replace('-', '_').ToLowerInvariant();
        return names.Contains(name) && NumberText.TryParse(given.Value, out double level) ? (name, level) : throw values.Error(
            Outline, "It takes a field of the file, and a number.", $"The fields are {string.Join(", ", names)}.");
    }

    private static (ModelField, double)? OutlineOf(ModelView view, SettingValues values) =>
        OutlineOf(values, ModelField.NamesIn(view.Model)) is var (name, level) ? (ModelField.Named(view, name), level) : null;

    private static ModelComparison Compared(IReadOnlyList<string> paths, ModelView second, ModelField field, Invocation run)
    {
        var model = ModelFile.Load(paths[0], run.Warn).Model;
        model = model.IsLaterallyUniform ? model.With(frame: second.Model.Frame) : model;
        if ((model.Frame.Geometry, model.Frame.Coordinates) != (second.Model.Frame.Geometry, second.Model.Frame.Coordinates))
            throw new InputException("The models differ in their geometry.", "Compare two profiles, or two volumes.", paths[0]);

        // Results are all called model.nc, and are told apart by their folders.
        bool sameName = Path.GetFileName(paths[0]) == Path.GetFileName(paths[1]);
        string NameOf(string path) => sameName
            ? Path.GetFileName(Path.GetDirectoryName(Path.GetFullPath(path)))!
            : Path.GetFileNameWithoutExtension(path);
        string name = NameOfField(second.Model, run.Settings);
        if (!ModelField.NamesIn(model).Contains(name))
            throw new InputException($"This model has no {name}.", "Choose a field that both have with --field.", paths[0]);
        var first = new ModelView(model, second.Scene with { Frame = model.Frame });
        var both = new ModelComparison(
            new(NameOf(paths[0]), first, FieldOf(first, run.Settings, name)), new(NameOf(paths[1]), second, field));
        run.Summary["rms_difference"] = both.Differences.Any()
            ? Numerics.Statistics.Rms(both.Differences)
            : throw new InputException("The models have no sampled ground in common.", "Check where they lie, with info.");
        return both;
    }

    /// <summary>The field that <c>--field</c> names. A refusal also lists the other choices that the caller has.</summary>
    public static string NameOfField(VelocityModel model, SettingValues values, params IEnumerable<string> others)
    {
        string[] names = [.. ModelField.NamesIn(model)];
        string wanted = values.Find(FieldName) ?? Field.Of(model.MainWave);
        return names.FirstOrDefault(known => known.Equals(wanted, StringComparison.OrdinalIgnoreCase)) ?? throw values.Error(
            FieldName, $"The model has no '{wanted}'.", $"Use one of {string.Join(", ", names.Concat(others))}.");
    }

    private static ModelField FieldOf(ModelView view, SettingValues values, string? name = null)
    {
        name ??= NameOfField(view.Model, values);
        bool ofStart = values.Find(Reference) == "start", inPercent = values.Get(Percent) || values.Has(Reference);
        if (inPercent && name is not (Field.Vp or Field.Vs))
            throw values.Error(FieldName, "Only a velocity can be shown in percent.", "Use vp or vs.");
        if (ofStart && !ModelField.HasStart(view.Model, name))
            throw values.Error(Reference, $"The file holds no starting model of {name}.", "Use the mean.");

        var field = inPercent ? ModelField.Percent(view, name, ofStart) : ModelField.Named(view, name);
        return field with
        {
            IsMasked = field.IsMasked && !values.Get(Unmasked),
            Range = values.All(Colours) switch
            {
                [] => null,
                [var min, var max] when min < max => (min, max),
                _ => throw values.Error(Colours, "This is not a range.", "Give two numbers, the lesser first, as in 500,3000."),
            },
        };
    }

    private static Figure OfProfile(ModelView view, ModelField field, ModelComparison? both, SettingValues values)
    {
        Refuse(
            values, "The model is a profile.", "Leave it out, or use --x for velocity against depth.",
            [.. SliceOptions.All.Except([SliceOptions.X])]);
        double[] places = Within(values, SliceOptions.X, view.Scene.Length, view.Extent.Low.X, view.Extent.High.X);
        if (places.Length == 0)
            return Stretched(
                both?.Sections(own => [SectionLine.Profile(own)]) ?? ModelFigures.Profile(view, (field, null)), values);
        Refuse(values, "It applies to sections.", "Leave it out.", Exaggeration, Outline);
        return both is null
            ? DepthFigures.At(view, field, null, places)
            : throw values.Error(SliceOptions.X, "Two profiles are compared whole.", "Leave it out.");
    }

    private static Figure OfVolume(ModelView view, ModelField field, ModelComparison? both, SettingValues values)
    {
        if (LinesOf(view, values) is [_, ..] lines)
        {
            Refuse(values, "One figure holds either slices or sections.", "Make two figures.", SliceOptions.Depth);
            return Stretched(both?.Sections(own => LinesOf(own, values)) ?? ModelFigures.Sections(view, field, lines), values);
        }

        Refuse(values, "It applies to sections.", "Leave it out, or choose a section.", Exaggeration);
        double[] depths = new DepthRange(view.Model, view.Scene.Length).Read(values, SliceOptions.Depth);
        return both?.Slices(depths.Length > 0 ? depths : Cuts.Depths(view, 3))
            ?? ModelFigures.Slices(view, field, depths.Length > 0 ? depths : Cuts.Depths(view));
    }

    private static List<SectionLine> LinesOf(ModelView view, SettingValues values)
    {
        var scene = view.Scene;
        var extent = view.Model.IsLaterallyUniform ? view.Extent with { Low = view.Low, High = view.High } : view.Extent;
        List<SectionLine> lines = [];
        if (scene.IsSpherical)
        {
            Refuse(values, "The model is on the sphere.", "Use --lat, --lon or --along.", SliceOptions.X, SliceOptions.Y);
            var box = PlanPanel.BoxOf(scene, extent.Low, extent.High);
            lines.AddRange(Within(values, SliceOptions.Lat, Unit.Degree, box.South, box.North)
                .Select(at => SectionLine.AtLatitude(view, at)));
            lines.AddRange(Within(values, SliceOptions.Lon, Unit.Degree, box.West, box.East)
                .Select(at => SectionLine.AtLongitude(view, at)));
        }
        else
        {
            Refuse(values, "The model has no latitude and longitude.", "Use --x, --y or --along.", SliceOptions.Lat,
                SliceOptions.Lon);
            lines.AddRange(
                Within(values, SliceOptions.Y, scene.Length, extent.Low.Y, extent.High.Y).Select(y => SectionLine.AtY(view, y)));
            lines.AddRange(
                Within(values, SliceOptions.X, scene.Length, extent.Low.X, extent.High.X).Select(x => SectionLine.AtX(view, x)));
        }

        if (SliceOptions.Ends(values) is { } ends)
            lines.Add(Along(view, ends, values));
        return lines;
    }

    private static SectionLine Along(ModelView view, IReadOnlyList<Quantity> ends, SettingValues values)
    {
        var (scene, unit) = (view.Scene, view.Scene.IsSpherical ? Unit.Degree : view.Scene.Length);
        double[] at = [.. ends.Select(end => end.ToSi(unit))];
        Point3 Point(int first) =>
            scene.IsSpherical ? scene.FromGlobe(new(at[first], at[first + 1])) : new(at[first], at[first + 1], 0);
        var line = SectionLine.Between(scene, Point(0), Point(2));
        bool isSound = ends.All(end => (end.Unit ?? unit).Dimension == unit.Dimension) && line.To > 0;
        return isSound && line.Stations(200).Any(along => view.Extent.Covers(line.Foot(along))) ? line : throw values.Error(
            SliceOptions.Along, "The section does not cross the model.",
            $"Give two different points as {(scene.IsSpherical ? "lat1,lon1,lat2,lon2" : "x1,y1,x2,y2")}.");
    }

    /// <summary>An option's values in SI, each of which must lie in the model.</summary>
    private static double[] Within(SettingValues values, Setting<Quantity> option, Unit unit, double low, double high) =>
    [
        .. values.All(option).Select(given =>
        {
            double value = option == SliceOptions.Lon ? GeoPoint.WrapLongitude(given.Number, (low + high) / 2) : given.ToSi(unit);
            string range = $"{Numbers.Short(unit.FromSi(low), 5)} to {Numbers.Short(unit.FromSi(high), 5)} {unit.Symbol}";
            return value >= low - 1e-6 && value <= high + 1e-6 ? value : throw values.Error(
                option, $"{given} is outside the model.", $"Give a value from {range}.");
        }),
    ];

    private static void Refuse(SettingValues values, string cause, string remedy, params Setting[] options)
    {
        if (options.FirstOrDefault(values.Has) is { } given)
            throw values.Error(given, cause, remedy);
    }
}
