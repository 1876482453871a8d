using Terrane.Earth;
using Terrane.Formats;
using Terrane.Tomography;
using static Terrane.Cli.TomoOptions;

namespace Terrane.Cli;

/// <summary>Makes the library's settings from the options of a run, of one of its stages, or of a finished study.</summary>
/// <param name="values">The options.</param>
/// <param name="picks">The picks, whose units bare numbers take.</param>
/// <param name="run">Takes warnings, and notes of how files were understood.</param>
internal sealed class TomoSettings(SettingValues values, PickSet picks, Invocation run)
{
    /// <summary>
    /// The settings, starting from <paramref name="start"/> if there is one, and otherwise from <c>--model</c>.
    /// </summary>
    public TomographySettings Build(VelocityModel? start = null)
    {
        var error = values.Find(Error);
        var settings = new TomographySettings
        {
            StartingModel = start ?? ReadModel(),
            Method = values.Get(Method),
            Solver = values.Get(Solver),
            Wave = values.Get(TomoOptions.Wave),
            Phases = ByCode(TomoOptions.Phase, meaning => meaning),
            Weights = ByCode(Weight, factor => Quantity.Parse(factor).Number),
            Error = error?.Time?.ToSi(picks.TimeUnit),
            RelativeError = error?.Share?.ToSi(Unit.Percent),
            Thinning = Length(Thin),
            Robust = !values.Get(KeepOutliers),
            Geometry = Shape(),
            Region = Corners(),
            SourcesOnSeafloor = values.Has(SourcesOn),
            ReceiversOnSeafloor = values.Has(ReceiversOn),
            WaterVelocity = Speed(WaterVelocity),
            MaxIterations = values.Find(Iterations) ?? (picks.Picks.All(pick => pick.Time is double.NaN or 0) ? 0 : null),
            TargetChi2 = values.Find(TargetChi2),
            Smoothing = values.Find(Smoothing),
            Damping = values.Get(Damping),
            RoughnessOrder = values.Find(RoughnessOrder),
            RoughnessOf = values.Find(TomoOptions.RoughnessOf),
            VerticalWeight = values.Find(VerticalWeight),
            BoundaryWeight = values.Get(BoundaryWeight),
            SubspaceDimension = values.Get(SubspaceDimension),
            Schedule = Schedule(),
            MinVelocity = Speed(MinVelocity),
            MaxVelocity = Speed(MaxVelocity),
            Spacing = Length(Spacing),
            DepthSpacing = Length(DepthSpacing),
            DeepSpacing = Length(DeepSpacing),
            Nodes = NodeCounts(),
            MaxDepth = Length(MaxDepth),
            PropagationSpacing = Length(PropagationSpacing),
            PropagationDepthSpacing = Length(PropagationDepthSpacing),
            HeldLayers = values.All(HoldLayers),
            HeldBoundaries = values.All(HoldBoundaries),
            HeldReflectors = values.All(HoldReflectors),
            SourceTerms = values.Get(SourceTerms),
            StationTerms = values.Get(StationTerms),
            WithoutDelays = values.Get(NoDelays),
            Range = !values.Get(NoRange),
            Relocate = values.Get(Relocate),
        };
        return WithReflectors(settings with { Topography = ReadTopography(settings) });
    }

    /// <summary>Whether a <c>--model</c> is the results folder of an inversion.</summary>
    public static bool IsResults(string path) => File.Exists(Path.Combine(path, TomoInvertCommand.ModelName));

    private BackProjectionSchedule Schedule()
    {
        if (values.Get(Method) != TomographyMethod.BackProjection
            && new Setting[] { Offsets, Smoothers, Repeats }.FirstOrDefault(values.Has) is { } unused)
            run.Warn($"{unused.Label} has no effect without --method backprojection.");
        double[] Lengths(Setting<Quantity> option) => [.. values.All(option).Select(given => Length(option, given))];
        return new(Lengths(Offsets), Lengths(Smoothers), values.Find(Repeats));
    }

    private double? Length(Setting<Quantity> option) => values.Find(option) is { } given ? Length(option, given) : null;

    private double Length(Setting option, Quantity given) => given switch
    {
        { Unit.Dimension: not Dimension.Angle } or { Unit: null } => given.ToSi(picks.LengthUnit),
        _ when picks.Coordinates == Coordinates.Geographic => given.Number * GeoPoint.MetresPerDegree,
        _ => throw values.Error(option, "It is in degrees, but the picks are not.", "Give a length, as in 500m."),
    };

    private (int X, int Y, int Z)? NodeCounts()
    {
        Setting[] spacings = [Spacing, DepthSpacing, DeepSpacing, PropagationSpacing, PropagationDepthSpacing];
        if (values.Has(Nodes) && spacings.FirstOrDefault(values.Has) is { } rival)
            throw values.Error(rival, "The node counts set every spacing.", "Give the counts or the spacings, not both.");
        return values.All(Nodes) switch
        {
            [] => null,
            [var x, var y, var z] => (x, y, z),
            [var x, var z] when IsProfile() => (x, 2, z),
            _ => throw values.Error(Nodes, "These are not the counts of this model.", "Give NX,NY,NZ, or NX,NZ for a profile."),
        };
    }

    private bool IsProfile() => FrameChoice.Choose(picks, new() { Geometry = Shape() }) is ProfileFrame;

    private Geometry? Shape() => values.Find(TomoOptions.Geometry) switch
    {
        null => null,
        "2d" => Earth.Geometry.Profile,
        _ => Earth.Geometry.Volume,
    };

    private double? Speed(Setting<Quantity> option) => values.Find(option)?.ToSi(picks.LengthUnit.PerSecond);

    private Dictionary<string, T> ByCode<T>(Setting<Assignment> option, Func<string, T> read)
    {
        var byCode = new Dictionary<string, T>(StringComparer.OrdinalIgnoreCase);
        foreach (var (code, value) in values.All(option))
        {
            if (!byCode.TryAdd(code, read(value)))
                throw values.Error(option, $"'{code}' is given twice.", "Give it once; join alternative phases with commas.");
        }

        string[] known = [.. picks.Picks.Select(pick => pick.Phase ?? "first").Distinct()];
        foreach (string code in byCode.Keys.Except([.. known, "local", "teleseismic"], StringComparer.OrdinalIgnoreCase))
            run.Warn($"{option.Label}: no pick has the code '{code}'. The picks have {string.Join(", ", known.Take(12))}.");
        return byCode;
    }

    /// <summary>Two opposite corners from <c>--region</c>; null if it is not given.</summary>
    public (Position Low, Position High)? Corners()
    {
        var given = values.All(Region);
        bool geographic = given.Count > 0 && picks.Coordinates == Coordinates.Geographic && !IsProfile();
        double[] sides = [.. given.Select(side => side.ToSi(geographic ? Unit.Degree : picks.LengthUnit))];
        bool unitsFit = given.All(side => side.Unit is null || side.Unit == Unit.Degree == geographic);
        return sides switch
        {
            [] => null,
            [var south, var north, var west, var east] when unitsFit && geographic && south >= -90 && south < north && north <= 90
                && west != east => (new(west, south, 0), new(east < west ? east + 360 : east, north, 0)),
            [var x1, var x2, var y1, var y2] when unitsFit && picks.Coordinates == Coordinates.Cartesian && x1 < x2 && y1 < y2 =>
                (new(x1, y1, 0), new(x2, y2, 0)),
            [var x1, var x2] when unitsFit && x1 < x2 && IsProfile() => (new(x1, 0, 0), new(x2, 0, 0)),
            _ => throw values.Error(Region, "These are not the sides of a model.", geographic
                ? "Give south,north,west,east in degrees."
                : "Give x1,x2 along a profile or x1,x2,y1,y2 for a volume, the lesser of each pair first."),
        };
    }

    private VelocityModel? ReadModel() => values.Find(Model) switch
    {
        null => null,
        var path when IsResults(path) => ModelFile.Load(Path.Combine(path, TomoInvertCommand.ModelName), run.Warn).Model,
        var path when Path.Exists(path) => ModelFile.Load(path, run.Warn).Model,
        var name when RadialModel.Named(name) is { } earth => DepthProfile.ToModel([.. earth.WithoutOcean().Nodes], true),
        var path => throw values.Error(Model, $"There is no file '{path}'.", "Give a model file, ak135 or prem."),
    };

    private IReadOnlyList<Position>? ReadTopography(TomographySettings settings)
    {
        if (values.Find(Topography) is not { } path)
            return null;
        return ReadSurfaces(path) is [var ground]
            ? Downward(ground, Topography, path, () => Site.AreElevations(ground.Points, picks, settings), "as suits the survey")
            : throw new InputException("The file holds several surfaces.", "Give the ground alone as topography.", path);
    }

    private TomographySettings WithReflectors(TomographySettings settings)
    {
        List<IReadOnlyList<Position>> reflectors = [.. values.All(Reflector).SelectMany(path => ReadSurfaces(path)
            .Select(surface => Downward(surface, Reflector, path, () => picks.UsesElevation, "like the picks")))];
        if (values.All(ReflectorTimes) is not { Count: > 0 } horizons)
            return settings with { Reflectors = reflectors };

        var model = DepthConversion.ModelFor(picks, settings with { Reflectors = reflectors }, run.Context);
        foreach (string path in horizons)
        {
            var horizon = TimeHorizon.Read(path, picks.LengthUnit, run.Warn);
            RequireSameCoordinates(horizon.Coordinates, path);
            reflectors.Add([.. horizon.Points.Zip(horizon.TwoWayTimes, (point, time) => DepthConversion.At(model, point, time))]);
        }

        return settings with { Reflectors = [.. reflectors.OrderBy(points => points.Average(point => point.Depth))] };
    }

    private IReadOnlyList<SurfacePoints> ReadSurfaces(string path)
    {
        var surfaces = SurfaceFile.Read(path, picks.LengthUnit, picks.Coordinates, run.Warn);
        RequireSameCoordinates(surfaces[0].Coordinates, path);
        return surfaces;
    }

    private void RequireSameCoordinates(Coordinates coordinates, string path)
    {
        if (coordinates != picks.Coordinates)
        {
            throw new InputException(
                "One of this file and the picks has latitude and longitude, and the other x and y.", "Give both alike.", path);
        }
    }

    /// <summary>A surface's points with depth positive down. The report says how a file that does not tell was taken.</summary>
    private IReadOnlyList<Position> Downward(
        SurfacePoints surface, Setting option, string path, Func<bool> areElevations, string why)
    {
        if (surface.SignIsStated)
            return surface.Points;

        bool up = areElevations();
        run.Report.Chose(
            $"{option.Label} {Path.GetFileName(path)}", $"{(up ? "elevations" : "depths")} in {surface.LengthUnit.Symbol}",
            $"the file does not say which way is up; taken {why}");
        return up ? [.. surface.Points.Select(point => point with { Depth = 0 - point.Depth })] : surface.Points;
    }
}
