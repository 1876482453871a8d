using Terrane.Earth;
using Terrane.Formats;
using Terrane.Inversion;
using Terrane.Reports;
using Terrane.SurfaceWaves;

namespace Terrane.Cli;

internal sealed class DispersionInvertCommand : ICommand
{
    private static readonly ShearSettings Usual = new();

    private static readonly Setting<string>
        Inputs = Setting.Inputs("curves", "A table of curves; or maps, as a folder, NetCDF files or tables."),
        Model = Setting.File(
            "model", "The starting model: CRUST1.0 files, a table of crusts or layers by place, or a 1-D or 3-D model. By "
            + "default from the curves.");

    private static readonly Setting<Parameterisation> Form = Setting.Choice<Parameterisation>(
        "parameterisation", "The form of a profile. By default crust, or splines if no wavelength reaches 70 km.");

    private static readonly Setting<EnsembleKind> Ensemble = Setting.Choice<EnsembleKind>(
        "ensemble", "All models that fit nearly as well as the best, or a posterior with 95% intervals.")
            .WithDefault(Usual.Ensemble);

    private static readonly Setting<int>
        Models = Setting.Integer("models", "How many models are kept at each node.").Within(1, 1_000_000)
            .WithDefault(Usual.Models),
        Layers = Setting.Integer(
            "layers", "The number of splines or layers of a shallow profile. By default from the wavelengths.").Within(4, 24);

    private static readonly Setting<Quantity>
        Tolerance = Percent("tolerance", "How much worse than the best an acceptable model may fit.", Usual.Tolerance),
        Error = Percent("error", "The error of velocities that have none.", Usual.RelativeError),
        Spacing = DispersionMapCommand.Arc("spacing", "Between profiles. By default as in the maps."),
        Region = Setting.Quantity("region", "Invert only within SOUTH,NORTH,WEST,EAST.", Dimension.Angle).Within(-360, 360)
            .List(),
        At = Setting.Quantity("at", "Where a table of curves is, as LAT,LON, for a starting model that varies.", Dimension.Angle)
            .Within(-360, 360).List(),
        MohoBound = Bound("moho", "the Moho", Unit.Kilometre, Usual.Bounds.Moho, 40e3),
        CrustVsBound = Bound("crust-vs", "Vs in each layer of the crust", Unit.MetrePerSecond, Usual.Bounds.CrustVs, 1200),
        CrustVpBound = Bound("crust-vp", "Vp in the upper and middle crust", Unit.MetrePerSecond, Usual.Bounds.CrustVp, 1200),
        LowerVpBound = Bound("lower-crust-vp", "Vp in the lower crust", Unit.MetrePerSecond, Usual.Bounds.LowerCrustVp, 1200),
        UppermostBound = Bound(
            "uppermost-vs", "Vsv and Vsh beneath the Moho", Unit.MetrePerSecond, Usual.Bounds.UppermostVs, 600),
        MantleBound = Bound("mantle-vs", "each spline of the mantle", Unit.MetrePerSecond, Usual.Bounds.MantleVs, 600),
        BaseBound = Bound(
            "anisotropy-base", "the base of anisotropy, from 220 km,", Unit.Kilometre, Usual.Bounds.AnisotropyBase, 100e3);

    private static readonly Setting<bool> Exact = Setting.Flag(
        "exact", "Solve every model that is kept exactly, however good the expansion is.");

    public string Path => "dispersion invert";

    public string Description => "Shear velocity with its uncertainty, from dispersion curves or maps.";

    public string Example =>
        "terrane dispersion invert curves.csv -o profile\n"
        + "terrane dispersion invert maps --model crust1/ --spacing 2deg -o model";

    public IEnumerable<Setting> Options =>
    [
        Inputs, Model, StartOptions.Mantle, At, Form, Layers, Ensemble, Models, Tolerance, Error, Exact, Spacing, Region,
        MohoBound, CrustVsBound, CrustVpBound, LowerVpBound, UppermostBound, MantleBound, BaseBound,
    ];

    public bool Spreads => true;

    public Output Output { get; } = Output.Folder("model.nc", "nodes.csv");

    public void Run(Invocation run)
    {
        var (model, unit) = Invert(run, ReadSettings(run));
        if (!run.IsLeader)
            return;

        var length = ModelFields.LengthOf(unit);
        run.Warn(model.Warnings);
        run.WriteLater(() => ShearModelFile.Write(run.Product("model.nc"), model, length));
        ShearTables.Nodes(model, length).Write(run.Product("nodes.csv"));
        if (model.Records is not null)
        {
            ShearTables.Profiles(model, length).Write(run.Product("profiles.csv"));
            ShearTables.Fit(model, length).Write(run.Product("fit.csv"));
        }

        var plan = model.Plan!;
        run.Chose(Form, plan.Form,
            $"the longest wavelength is {Numbers.Short(length.FromSi(plan.LongestWavelength), 2)} {length.Symbol}");
        if (plan.Form != Parameterisation.Crust)
            run.Chose(Layers, plan.Layers, "one more for each doubling of wavelength");
        if (!run.Settings.Has(Model))
            run.Report.Chose(Model.Label, "from the curves", "with bounds wide enough for any ground");
        run.Summary["nodes"] = model.Efforts.Count;
        run.Summary["models"] = model.Median(ShearField.Models);
        run.Summary["models_tried"] = model.Efforts.Sum(effort => effort.Tried);
        run.Summary["exact_solutions"] = model.Efforts.Sum(effort => effort.Solved);
        run.Summary["nodes_solved_exactly"] = model.Efforts.Count(effort => effort.IsExact);
        run.Summary["misfit"] = model.Median(ShearField.Misfit);
        run.Summary["vs_half_width_m_s"] = model.Median(ShearField.VsHalfWidth);
        if (model.Has(ShearField.CrustalThickness))
            run.Summary["crustal_thickness_km"] = model.Median(ShearField.CrustalThickness) / 1000;
        run.Report.AddShearModel(model, length);
        run.Result = model;
    }

    private static Setting<Quantity> Percent(string name, string description, double usual) =>
        Setting.Quantity(name, description, Dimension.Fraction).Within(0.001, 1000)
            .WithDefault(new(Math.Round(100 * usual, 6), Unit.Percent));

    private static Setting<Quantity> Bound(string name, string what, Unit unit, double usual, double most) =>
        Setting.Quantity($"{name}-bound", $"How far {what} may move either way. Bare numbers are {unit.Symbol}.", unit.Dimension)
            .Where(bound =>
            bound.Number >= 0 && bound.ToSi(unit) <= most, $"from 0 to {Numbers.Short(unit.FromSi(most))}{unit.Symbol}")
            .WithDefault(new(unit.FromSi(usual), unit));

    private static (ShearModel Model, Unit Unit) Invert(Invocation run, ShearSettings settings)
    {
        var inputs = run.Settings.All(Inputs);
        if (inputs.Any(path => Directory.Exists(path) || MapFile.IsOurs(path) || MapFile.IsGriddedTable(path)))
        {
            var files = inputs.Select(path => MapFile.Read(path, new(), run.Warn)).ToList();
            return (ShearInversion.Invert([.. files.SelectMany(file => file.Maps)], settings, run.Context), files[0].Unit);
        }

        if (inputs.FirstOrDefault(PathFile.Recognises) is { } paths)
            throw new InputException("This is a table of paths.", "Make maps of it first, with 'terrane dispersion map'.", paths);
        if (new[] { Spacing, Region }.FirstOrDefault(run.Settings.Has) is { } unused)
            throw run.Settings.Error(unused, "It applies only to maps.", "Leave it out.");
        var tables = inputs.Select(path => CurveFile.Read(path, run.Warn)).ToList();
        return (ShearInversion.Invert([.. tables.SelectMany(table => table.Curves)], settings, run.Context),
            tables[0].VelocityUnit);
    }

    private static ShearSettings ReadSettings(Invocation run)
    {
        var values = run.Settings;
        GeoPoint? at = values.All(At) switch
        {
            [] => null,
            [var latitude, var longitude] when Math.Abs(latitude.Number) <= 90 => new(latitude.Number, longitude.Number),
            _ => throw values.Error(At, "This takes a latitude and a longitude.", "Separate them with a comma."),
        };
        var earth = StartOptions.Read(Model, run);
        return new()
        {
            Parameterisation = values.Find(Form),
            Layers = values.Find(Layers),
            Ensemble = values.Get(Ensemble),
            Models = values.Get(Models),
            Tolerance = values.Get(Tolerance).ToSi(Unit.Percent),
            RelativeError = values.Get(Error).ToSi(Unit.Percent),
            Reliance = values.Get(Exact) ? Reliance.Screen : Reliance.Trusted,
            Seed = run.Seed,
            Start = earth is null ? null : place => earth(place ?? at),
            Spacing = values.Find(Spacing) is { } spacing ? DispersionMapCommand.Degrees(spacing) : null,
            Region = values.All(Region).Select(limit => limit.Number).ToList() switch
            {
                [] => null,
                [>= -90 and var south, <= 90 and var north, var west, var east] when south < north
                    && Math.Abs(east - west) <= 360 =>
                    new(south, north, west, east > west ? east : east + 360),
                _ => throw values.Error(Region, "This takes four limits.", "Give SOUTH,NORTH,WEST,EAST in degrees."),
            },
            Bounds = new()
            {
                Moho = values.Get(MohoBound).ToSi(Unit.Kilometre),
                CrustVs = values.Get(CrustVsBound).ToSi(Unit.MetrePerSecond),
                CrustVp = values.Get(CrustVpBound).ToSi(Unit.MetrePerSecond),
                LowerCrustVp = values.Get(LowerVpBound).ToSi(Unit.MetrePerSecond),
                UppermostVs = values.Get(UppermostBound).ToSi(Unit.MetrePerSecond),
                MantleVs = values.Get(MantleBound).ToSi(Unit.MetrePerSecond),
                AnisotropyBase = values.Get(BaseBound).ToSi(Unit.Kilometre),
            },
        };
    }
}
