using Terrane.Earth;
using Terrane.Formats;
using Terrane.Reports;
using Terrane.SurfaceWaves;

namespace Terrane.Cli;

internal sealed class DispersionMapCommand : ICommand
{
    private static readonly Setting<string>
        Inputs = Setting.Inputs(
            "paths", "Tables of path velocities, or the results of 'dispersion measure'. Several are merged."),
        Reference = Setting.FileOrText(
            "reference", "What the maps return to where paths are few: a velocity, or maps. By default the mean of the paths.",
            "VELOCITY|FILE"),
        Model = Setting.File("model", "A starting model from which to compute the reference maps, as for 'dispersion invert'.");

    private static readonly Setting<Quantity>
        Spacing = Arc("spacing", "Between nodes. By default from the number and length of the paths, and 2deg at most."),
        SmoothingWidth = Arc("smoothing-width", "Penalise roughness with a Gaussian of this width σ, in place of an estimate."),
        Checkerboard = Arc("checkerboard", "The sides of up to four checkerboards' squares. By default from the resolution.")
            .List(),
        Periods = Setting.Quantity("periods", "Map only these periods.", Dimension.Time).Positive().List();

    private static readonly Setting<double>
        Smoothing = Setting.Number("smoothing", "The weight α of roughness. By default the paths choose a prior instead.")
            .Within(1e-4, 1e4),
        Damping = Setting.Number("damping", "The weight β of the reference where paths are few. By default cross-validated.")
            .Within(0, 1e4),
        AnisotropyWeight = Setting.Number("anisotropy-weight", "How many times as strongly anisotropy is penalised as velocity.")
            .Within(0.01, 1000)
            .WithDefault(new MapSettings().AnisotropyWeight);

    private static readonly Setting<bool>
        Anisotropy = Setting.Flag("anisotropy", "Solve for azimuthal anisotropy (2ψ) too."),
        Fresnel = Setting.Flag("fresnel", "Spread each path's sensitivity across its Fresnel zone, which widens with period."),
        NoRange = Setting.Flag("no-range", "Skip the 90% range, which saves time."),
        NoAppraise = Setting.Flag("no-appraise", "Skip the resolution maps and checkerboards, which take most of the time.");

    private static readonly Setting<int> MapFigures =
        Setting.Integer("map-figures", "How many maps get figures of their coverage and resolution.").AtLeast(0).WithDefault(3);

    public string Path => "dispersion map";

    public string Description => "Maps of phase or group velocity from measurements along great circles.";

    public string Example =>
        "terrane dispersion map paths.csv -o maps\n"
        + "terrane dispersion map paths.csv --spacing 2deg --model crust1/ --anisotropy -o maps";

    public IEnumerable<Setting> Options =>
        [Inputs, Periods, Spacing, SmoothingWidth, Smoothing, Damping, Reference, Model, StartOptions.Mantle, Anisotropy,
            AnisotropyWeight, Fresnel, Checkerboard, NoRange, NoAppraise, .. PathOptions.All, MapFigures];

    public bool Spreads => true;

    public Output Output { get; } = Output.Folder(MapFile.TableName, "misfit.csv", "residuals.csv");

    /// <summary>An option that is a distance on the globe.</summary>
    public static Setting<Quantity> Arc(string name, string description) =>
        Setting.Quantity(name, $"{description} Bare numbers are degrees.", Dimension.Angle, Dimension.Length).Positive();

    public static double Degrees(Quantity arc) =>
        arc.ToSi(Unit.Degree) / (arc.Unit?.Dimension == Dimension.Length ? GeoPoint.MetresPerDegree : 1);

    public void Run(Invocation run)
    {
        var values = run.Settings;
        var (paths, _, unit) = PathOptions.Read(values.All(Inputs).SelectMany(TablesOf), [], run);
        foreach (double period in values.All(Periods).Select(period => period.ToSi(Unit.Second))
            .Where(period => !paths.Exists(path => IsAt(path, period))))
            throw values.Error(Periods, $"No path has the period {Numbers.Short(period, 6)} s.", "Give periods of the table.");
        paths.RemoveAll(path => values.Has(Periods) && !values.All(Periods).Any(period => IsAt(path, period.ToSi(Unit.Second))));
        if (values.All(Checkerboard).Count > 4)
            throw values.Error(Checkerboard, "There are more than four sizes.", "Give fewer.");

        var result = DispersionMaps.Invert(paths, new()
        {
            Spacing = values.Find(Spacing) is { } spacing ? Degrees(spacing) : null,
            SmoothingWidth = values.Find(SmoothingWidth) is { } sigma ? Degrees(sigma) : null,
            Smoothing = values.Find(Smoothing),
            Damping = values.Find(Damping),
            Anisotropy = values.Get(Anisotropy),
            AnisotropyWeight = values.Get(AnisotropyWeight),
            FresnelZones = values.Get(Fresnel),
            Range = !values.Get(NoRange),
            Appraise = !values.Get(NoAppraise),
            Checkerboards = [.. values.All(Checkerboard).Select(Degrees)],
            Reference = ReadReference(run, unit),
            Seed = run.Seed,
        }, run.Context);
        if (!run.IsLeader)
            return;

        run.Warn(result.Warnings);

        foreach (var map in result.Maps)
            MapFile.Write(run.Product($"{MapFile.NameOf(map.Key)}.nc"), map, unit);
        run.WriteLater(() => MapTables.Nodes(result.Maps, unit).Write(run.Product(MapFile.TableName)));
        MapTables.Misfits(result.Maps, unit).Write(run.Product("misfit.csv"));
        run.WriteLater(() => MapTables.Residuals(result.Maps, unit).Write(run.Product("residuals.csv")));
        Summarise(run, result, unit);
        run.Report.AddMaps(result, unit, values.Get(MapFigures));
        run.Result = result;
    }

    private static bool IsAt(PathVelocity path, double period) => Math.Abs(path.Period - period) < 1e-6;

    /// <summary>A results folder also holds the paths that were rejected, so it stands for its paths.csv alone.</summary>
    private static IEnumerable<string> TablesOf(string input) =>
        System.IO.Path.Combine(input, "paths.csv") is var own && File.Exists(own)
            ? [own] : InputPaths.FilesOf(input, PathFile.Recognises);

    private static void Summarise(Invocation run, DispersionMaps result, Unit unit)
    {
        run.Summary["maps"] = result.Maps.Count;
        run.Summary["paths"] = result.Maps.Sum(map => map.Fit!.Paths.Count);
        run.Summary["nodes"] = result.Grid.Count;
        run.Summary["spacing_deg"] = result.Grid.Spacing;
        run.Summary[$"rms_start_{unit.Suffix}"] = unit.FromSi(result.Overall(fit => fit.StartRms));
        run.Summary[$"rms_{unit.Suffix}"] = unit.FromSi(result.Overall(fit => fit.Rms));
        run.Summary[$"validation_rms_start_{unit.Suffix}"] = unit.FromSi(result.Overall(fit => fit.ReferenceRms));
        run.Summary[$"validation_rms_{unit.Suffix}"] = unit.FromSi(result.Overall(fit => fit.Chosen.Rms));

        run.Chose(Spacing, new Quantity(Math.Round(result.Grid.Spacing, 9), Unit.Degree),
            "from the number and length of the paths");
        if (result.Maps.All(map => map.Fit!.IsEstimated))
        {
            run.Report.Chose(Smoothing.Label, "estimated", "the prior under which each map's paths are most likely");
            return;
        }

        Describe(SmoothingWidth, fit => fit.Sigma, " deg", "the spacing, or more where a period has few paths");
        Describe(Smoothing, fit => fit.Chosen.Alpha, "", "by cross-validation");
        Describe(Damping, fit => fit.Chosen.Beta, "", "by cross-validation");

        // These differ from map to map, so they are reported but not stored in the study file.
        void Describe(Setting setting, Func<MapFit, double> value, string symbol, string reason) => run.Report.Chose(
            setting.Label,
            string.Join(" to ", new[] { result.Maps.Min(map => value(map.Fit!)), result.Maps.Max(map => value(map.Fit!)) }.Select(
                end => Numbers.Short(end)).Distinct()) + symbol,
            run.Settings.Has(setting) ? "given" : reason);
    }

    private static Func<IReadOnlyList<WavePeriod>, GeoPoint[], double[][]>? ReadReference(Invocation run, Unit unit)
    {
        var values = run.Settings;
        if (StartOptions.Read(Model, run) is { } earth)
        {
            return values.Has(Reference)
                ? throw values.Error(Reference, "There is a --model too.", "Give one or the other.")
                : (keys, nodes) => ProfilePlan.Predict(earth, keys, nodes, run.Context);
        }

        if (values.Find(Reference) is not { } text)
            return null;
        if (System.IO.Path.Exists(text))
            return (keys, nodes) => FromMaps(text, keys, nodes, run);
        double velocity = char.IsAsciiDigit(text.FirstOrDefault()) ? Quantity.Parse(text, Dimension.Velocity).ToSi(unit) : 0;
        return velocity > 0
            ? (keys, nodes) => [.. keys.Select(_ => Array.ConvertAll(nodes, _ => velocity))]
            : throw values.Error(
                Reference, $"'{text}' is neither a file nor a velocity.", "Give maps, or a velocity such as 3.5km/s.");
    }

    /// <summary>A map that does not say what it shows can only be meant for a single period.</summary>
    private static double[][] FromMaps(string path, IReadOnlyList<WavePeriod> keys, GeoPoint[] nodes, Invocation run)
    {
        var defaults = keys is [var only] ? new(only.Wave, only.Kind, only.Period) : PathOptions.Defaults(run.Settings);
        var maps = MapFile.Read(path, defaults, run.Warn).Maps;
        double[][] references = [.. keys.Select(key => maps.Find(map => map.Key == key))
            .Select(map => Array.ConvertAll(nodes, node => map?.Velocity.At(node) ?? double.NaN))];
        if (keys.Where((_, i) => references[i].All(double.IsNaN)).Select(key => $"({key})").ToList() is [_, ..] lacking)
            run.Warn($"{path} has nothing for these maps, whose reference is the mean of their paths: {Listing.Few(lacking)}.");
        return references;
    }
}
