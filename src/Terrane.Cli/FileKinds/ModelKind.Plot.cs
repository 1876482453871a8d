using Terrane.Earth;
using Terrane.Formats;
using Terrane.Reports;

namespace Terrane.Cli;

internal sealed partial class ModelKind
{
    public static readonly Setting<string> FieldName = Setting.Text(
        "field", "What to show: vp, vs, vp/vs, coverage or any other field or column that the file holds; by default velocity.",
        "NAME");

    private static readonly Setting<bool> Percent =
        Setting.Flag("percent", "Show velocity in percent of the mean at each depth, or of --reference.");

    private static readonly Setting<string> Reference =
        Setting.Choice(
            "reference", "Show velocity in percent of the mean at each depth, or of the starting model.", "mean", "start");

    private static readonly Setting<double> Colours =
        Setting.Number("colour-range", "The two ends of the colour scale, in its own unit.").List();

    public static readonly Setting<bool> Unmasked = Setting.Flag("no-mask", "Show the model in full, even where no ray passes.");

    private static readonly Setting<string> Vertical = Setting.Choice(
        "vertical", "The vertical axis; by default elevation if the ground is above the datum.", "depth", "elevation");

    public IEnumerable<Setting> PlotOptions => [.. SliceOptions.All, FieldName, Percent, Reference, Colours, Unmasked, Vertical];

    public Figure Plot(IReadOnlyList<string> paths, Invocation run)
    {
        if (paths.Count > 1)
            throw new InputException("A figure shows one model.", "Plot one at a time.", paths[1]);

        var (values, (model, length)) = (run.Settings, ModelFile.Load(paths[0], run.Warn));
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
        var field = FieldOf(view, values);
        return scene.IsProfile ? OfProfile(view, field, values) : OfVolume(view, field, values);
    }

    /// <summary>The field that <c>--field</c> names. A refusal also lists the other choices that the caller has.</summary>
    public static string NameOfField(VelocityModel model, SettingValues values, params IEnumerable<string> others)
    {
        string[] names = [.. ModelField.NamesIn(model)];
        string wanted = values.Find(FieldName) ?? Field.Of(model.MainWave);
        return names.FirstOrDefault(known => known.Equals(wanted, StringComparison.OrdinalIgnoreCase)) ?? throw values.Error(
            FieldName, $"The model has no '{wanted}'.", $"Use one of {string.Join(", ", names.Concat(others))}.");
    }

    private static ModelField FieldOf(ModelView view, SettingValues values)
    {
        string name = NameOfField(view.Model, values);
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

    private static Figure OfProfile(ModelView view, ModelField field, SettingValues values)
    {
        Refuse(
            values, "The model is a profile.", "Leave it out, or use --x for velocity against depth.",
            [.. SliceOptions.All.Except([SliceOptions.X])]);
        double[] places = Within(values, SliceOptions.X, view.Scene.Length, view.Extent.Low.X, view.Extent.High.X);
        return places.Length > 0
            ? DepthFigures.At(view, field, null, places)
            : ModelFigures.Profile(view, (field, null));
    }

    private static Figure OfVolume(ModelView view, ModelField field, SettingValues values)
    {
        var (scene, extent) = (view.Scene, view.Extent);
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
        if (lines.Count > 0)
        {
            Refuse(values, "One figure holds either slices or sections.", "Make two figures.", SliceOptions.Depth);
            return ModelFigures.Sections(view, field, lines);
        }

        double[] depths = new DepthRange(view.Model, scene.Length).Read(values, SliceOptions.Depth);
        return ModelFigures.Slices(view, field, depths.Length > 0 ? depths : Cuts.Depths(view));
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
