using Terrane.Earth;

namespace Terrane.Reports;

/// <summary>The parts of a tomography's report that show its model.</summary>
/// <param name="view">The final model.</param>
/// <param name="start">The one it started from.</param>
/// <param name="layout">Where the user wants it cut.</param>
/// <param name="sections">The vertical sections of a 3-D model.</param>
internal sealed class ModelChapter(ModelView view, VelocityModel start, TomographyLayout layout, SectionLine[] sections)
{
    private readonly Lazy<IReadOnlyList<double>> depths =
        new(() => layout.SliceDepths.Count > 0 ? layout.SliceDepths : Cuts.Depths(view));

    private bool IsLayered => view.InnerSurfaces.Any();

    private bool HasRange => ModelField.HasRange(view.Model, Field.Of(view.Model.MainWave));

    private bool ErrorsDiffer => view.Model.Layers.Any(layer =>
        layer.Fields.TryGetValue(Field.WeightedCoverage, out float[]? weighted)
        && weighted.Zip(layer.Fields[Field.Coverage]).Any(sums => Math.Abs(sums.First - sums.Second) > 0.01 * sums.Second));

    private string Coast => view.Scene.IsSpherical ? " Coastlines: Natural Earth." : "";

    public void Velocities(ReportSection section)
    {
        foreach (var wave in Enum.GetValues<Wave>().Where(view.Model.Has))
        {
            if (view.Scene.IsProfile)
                OnProfile(section, wave);
            else
                InVolume(section, wave);
        }

        if (view.Model.Has(Wave.P) && view.Model.Has(Wave.S))
            Show(section, "vp-vs", "The ratio of P to S velocity.", () => ModelField.Named(view, ModelField.Ratio));
        var size = view.High - view.Low;
        if (view.Scene.IsProfile
            && (HasRange || IsLayered || layout.ProfilesAt.Count > 0 || size.Z > Math.Min(2e3, 1.5 * size.X)))
        {
            var distances = layout.ProfilesAt.Count > 0 ? layout.ProfilesAt : Cuts.Distances(view);
            section.Figure(
                "profiles", "Velocity against depth under some points of the line"
                + $"{(HasRange ? ", with its 90% range" : "")}; pale where no ray passes.",
                () => DepthFigures.At(view, ModelField.Named(view, Field.Of(view.Model.MainWave)), start, distances));
        }
    }

    public void Ranges(Report report)
    {
        const string Meaning = "It holds what smoothing hides as well as what noise adds, and widens where the picks see little.";
        foreach (string name in new[] { Field.Vp, Field.Vs, Field.VpVs }.Where(name => ModelField.HasRange(view.Model, name)))
        {
            var section = report.Section("The 90% range");
            string stem = name == Field.Of(view.Model.MainWave) ? "range" : $"range-{name.Replace('_', '-')}";
            Show(section, stem, $"Half the width of the 90% range, in percent. {Meaning}", () =>
                ModelField.HalfWidth(view, name));
            if (!view.Scene.IsProfile || name == Field.VpVs)
                continue;

            section.Figure(
                $"{stem}-ends", "The two ends of the range, on the model's colour scale. Neither is itself a model.", () =>
            {
                var own = ModelField.Named(view, name);
                var scale = own.ScaleOf(view.Shown(own));
                ModelField End(string end) => ModelField.Named(view, end) with { Range = (scale.Min, scale.Max) };
                return ModelFigures.Profile(view, (End(Field.Low(name)), "Lower end"), (End(Field.High(name)), "Upper end"));
            });
        }

        if (!view.Scene.IsProfile && SurfaceFigures.With(view, Field.DepthLow).Length > 0)
        {
            report.Section("The 90% range").Figure(
                "range-boundaries", "The least and the greatest depth of each boundary.", () => SurfaceFigures.Maps(
                    view, new(view.Scene.Label("Depth"), [], ColourMap.Sequential.Reversed()), view.Scene.Length,
                    (Field.DepthLow, "least"), (Field.DepthHigh, "greatest")));
        }
    }

    public void Layers(Report report)
    {
        const string Title = "Boundaries";
        if (!view.Scene.IsProfile && IsLayered)
        {
            report.Section(Title).Figure(
                "boundaries", $"The boundaries; grey where no ray reflects from them or crosses them.{Coast}",
                () => SurfaceFigures.DepthMaps(view));
        }
        else if (view.Rock.Skip(1).Any())
        {
            report.Section(Title).Figure(
                "thickness", "The thickness of the layers; solid where reflections touch their base.",
                () => SurfaceFigures.Thickness(view));
        }
    }

    public void Coverage(ReportSection section)
    {
        const string Dws = "The derivative weight sum (DWS): the length of all rays near a node, weighted by their nearness.";
        ModelField Named(string name) => ModelField.Named(view, name);
        if (view.Scene.IsProfile)
        {
            section.Figure(
                "coverage", $"The number of rays that touch each node. {Dws}",
                () => ModelFigures.Profile(
                    view, (Named(Field.Hits), "Hit count"), (Named(Field.Coverage), "Derivative weight sum")));
        }
        else
        {
            Show(section, "hits", "The number of rays that touch each node.", () => Named(Field.Hits));
            Show(section, "coverage", Dws, () => Named(Field.Coverage));
        }

        if (ErrorsDiffer)
        {
            Show(
                section, "weighted-coverage", "The DWS with each ray scaled by the median error over its pick's own.",
                () => Named(Field.WeightedCoverage));
        }

        section.Figure(
            "ray-density", $"The length of ray in a unit of {(view.Scene.IsProfile ? "area" : "volume")}, at each depth of the "
            + "model as it is drawn.", () => RayDensity.Draw(view, ErrorsDiffer));
        if (SurfaceFigures.With(view, Field.Coverage).Length > 0)
        {
            section.Figure(
                "boundary-coverage", "The derivative weight sum of each boundary: the rays that meet it near each of its nodes.",
                () => view.Scene.IsProfile
                    ? SurfaceFigures.Lines(view, "DWS (rays)", null, (Field.Coverage, "All rays"), (Field.Hits, "Reflections"))
                    : SurfaceFigures.Maps(
                        view, Named(Field.Coverage) with { Label = "DWS (rays)" }, null, (Field.Coverage, null)));
        }
    }

    public void Start(ReportSection section) => section.Figure(
        "start", "The starting model, and the final one where rays sample it, at each depth.",
        () => DepthFigures.Average(view, start));

    private void Show(ReportSection section, string name, string caption, Func<ModelField> field) => section.Figure(
        name, caption,
        () => view.Scene.IsProfile
            ? ModelFigures.Profile(view, (field(), null))
            : ModelFigures.Slices(view, field(), depths.Value));

    private void OnProfile(ReportSection section, Wave wave)
    {
        string name = Field.Of(wave), boundaries = IsLayered ? " Boundaries are solid where reflections touch them." : "";
        boundaries += IsLayered && HasRange ? " The grey bands are their 90% ranges." : "";
        Show(
            section, wave == view.Model.MainWave ? "model" : $"model-{name}",
            $"{wave}-wave velocity, paler {(HasRange ? "where its range is wide" : "in the gaps between rays")} and faded out "
                + "beyond them. "
            + $"Stars are sources and triangles receivers; whichever are very many are dots.{boundaries}",
            () => ModelField.Named(view, name));
        if (IsLayered && ModelField.HasStart(view.Model, name))
            Show(section, "change", "The change from the starting model, within each layer.",
                () => ModelField.Percent(view, name, true));
    }

    private void InVolume(ReportSection section, Wave wave)
    {
        string name = Field.Of(wave), stem = wave == view.Model.MainWave ? "" : $"-{name}";
        string percent = $"{wave}-wave velocity in percent of the mean at each depth";
        Lazy<ModelField> absolute = new(() => ModelField.Named(view, name));
        Lazy<ModelField> relative = new(() => ModelField.Percent(view, name, ofStart: false));
        Show(
            section, $"model{stem}", $"{wave}-wave velocity, with a scale for each depth; grey where no ray passes.{Coast}",
            () => absolute.Value);
        Show(section, $"percent{stem}", $"{percent}.", () => relative.Value);
        section.Figure(
                $"sections{stem}",
                $"Vertical sections of {wave}-wave velocity, faded where no ray passes. The map of rays shows them.",
                () => ModelFigures.Sections(view, absolute.Value, sections))
            .Figure($"sections-percent{stem}", $"{percent}, on the same sections.",
                () => ModelFigures.Sections(view, relative.Value, sections));
    }
}
