using Terrane.Earth;
using Terrane.Numerics;

namespace Terrane.SurfaceWaves;

/// <summary>The curves at one node, in the order of its plan's slots. A velocity that it lacks is NaN.</summary>
internal sealed record NodeCurves(GeoPoint? Place, double[] Velocities, double[] Errors)
{
    public List<DispersionCurve> Curves(IReadOnlyList<CurveSlot> slots) =>
    [
        .. slots.Select((slot, i) => (slot.Mode, slot.Kind, Point: new DispersionPoint(slot.Period, Velocities[i], Errors[i])))
            .Where(datum => double.IsFinite(datum.Point.Velocity))
            .GroupBy(datum => (datum.Mode, datum.Kind), datum => datum.Point)
            .Select(curve => new DispersionCurve(curve.Key.Mode, curve.Key.Kind, [.. curve.OrderBy(point => point.Period)])),
    ];
}

/// <summary>
/// What every node of one inversion shares: the data's slots, the form of the model, and the depths of the result.
/// </summary>
internal sealed class ProfilePlan
{
    /// <summary>Waves shorter than this, in m, say too little of the mantle to place the Moho.</summary>
    private const double CrustalWavelength = 70e3;

    /// <summary>Of sediment on the deep sea floor, in m/s.</summary>
    private const double OozeVs = 700;

    /// <summary>Ocean, rifted margin, ordinary continent and plateau: the depth of water, and the crust's thickness.</summary>
    private static readonly (double Water, double Crust)[] Crusts = [(4000, 8e3), (0, 22e3), (0, 38e3), (0, 62e3)];

    private readonly (double Shortest, double Longest) wavelengths;

    public ProfilePlan(IReadOnlyList<CurveSlot> slots, IReadOnlyList<NodeCurves> nodes, ShearSettings settings)
    {
        (Slots, Settings) = (slots, settings);
        double[] lengths = [.. slots.Select((slot, i) => slot.Period * Statistics.Median(
            nodes.Select(node => node.Velocities[i]).Where(double.IsFinite))).Where(double.IsFinite)];
        wavelengths = (lengths.Min(), lengths.Max());
        Form = settings.Parameterisation
            ?? (wavelengths.Longest > CrustalWavelength ? Parameterisation.Crust : Parameterisation.Splines);
        if (Form == Parameterisation.Crust && (slots.Min(slot => slot.Period) < 0.2 || wavelengths.Longest < 5e3))
            throw new InputException(
                "These waves are too short for a model of the crust and mantle.", "Use --parameterisation splines.");

        Layers = settings.Layers ?? BasinSpace.UsualCount(wavelengths);
        double step = Nice.Step(wavelengths.Longest / 120), deepest = Math.Clamp(0.6 * wavelengths.Longest, 100e3, 400e3);
        Depths = Form == Parameterisation.Crust
            ? [.. Enumerable.Range(0, 40).Select(k => 2e3 * k), .. Enumerable.Range(8, (int)(deepest / 10e3) - 7)
            .Select(k => 10e3 * k)]
            : [.. Enumerable.Range(0, (int)(wavelengths.Longest / 2 / step) + 1).Select(k => step * k)];
    }

    public IReadOnlyList<CurveSlot> Slots { get; }

    public ShearSettings Settings { get; }

    public Parameterisation Form { get; }

    /// <summary>The number of splines or layers of a shallow profile.</summary>
    public int Layers { get; }

    /// <summary>In m: below sea level for the crust, and below the surface for a shallow profile.</summary>
    public double[] Depths { get; }

    public double LongestWavelength => wavelengths.Longest;

    public DispersionPhysics Physics => new() { Spherical = Form == Parameterisation.Crust };

    /// <summary>The velocities of a user's model at some places, as [slot][place]; NaN where it says nothing.</summary>
    public static double[][] Predict(StartingEarth earth, IReadOnlyList<WavePeriod> keys, GeoPoint[] places, RunContext context)
    {
        CurveSlot[] slots = [.. keys.Select(key => new CurveSlot(new(key.Wave), key.Kind, key.Period))];
        bool isDeep = keys.Min(key => key.Period) >= 1;
        double[]?[] nodes = context.Map(
            places.Length,
            () => (Flat: new CurvePredictor(DispersionSolver.Create(), slots),
                Sphere: new CurvePredictor(DispersionSolver.Create(new() { Spherical = true }), slots)),
            (node, predictors) => earth(places[node]) is not { } column ? null
                : isDeep && column.ToLithosphere() is { } crust
                    ? predictors.Sphere.Predict(
                        new CrustMantleSpace(crust, new(), isKnown: true, isAnisotropic: true).StartingLayers())
                    : predictors.Flat.Predict(column.Layers));
        return [.. slots.Select((_, slot) => Array.ConvertAll(nodes, node => node?[slot] ?? double.NaN))];
    }

    /// <summary>Whether Vsh can be told from Vsv at a node.</summary>
    public bool IsAnisotropic(NodeCurves node) => Form == Parameterisation.Crust
        && Slots.Where((_, i) => double.IsFinite(node.Velocities[i])).DistinctBy(slot => slot.Mode.Wave).Count() == 2;

    /// <summary>The starting models to try at a node, and whether they are the user's.</summary>
    public (List<ProfileSpace> Spaces, bool IsUsers) Starts(NodeCurves node)
    {
        var column = Settings.Start?.Invoke(node.Place);
        if (Form != Parameterisation.Crust)
        {
            ElasticLayer? water = column?.Layers[0].IsFluid == true ? column.Layers[0] : null;
            var ground = column is null ? null : column with { Layers = Array.FindAll(column.Layers, layer => !layer.IsFluid) };
            var start = ground is null ? FromCurve(node) : depth => ground.At(depth).Vs;
            return ([new BasinSpace(wavelengths, Layers, Form == Parameterisation.Layers, start, water)], column is not null);
        }

        if (column?.ToLithosphere() is { } known)
            return ([new CrustMantleSpace(known, Settings.Bounds, isKnown: true, IsAnisotropic(node))], true);
        var guesses = Crusts.Select(crust => Lithosphere.Simple(0, EarthColumn.Water(crust.Water), 500, crust.Crust))
            .Select(guess => guess.Cover.Thickness > 0 ? guess with { Sediment = EarthColumn.Rock(500, OozeVs) } : guess);
        return ([.. guesses.Select(guess => new CrustMantleSpace(guess, Settings.Bounds, isKnown: false, IsAnisotropic(node)))],
            false);
    }

    /// <summary>
    /// A fundamental mode travels at about 0.9 of the Vs a third of its wavelength down, and its energy slower still.
    /// </summary>
    private Func<double, double> FromCurve(NodeCurves node)
    {
        var points = Slots.Zip(node.Velocities).Where(point => double.IsFinite(point.Second))
            .GroupBy(point => (point.First.Mode.Number, point.First.Kind, point.First.Mode.Wave)).MinBy(curve => curve.Key)!
            .Select(point =>
            (Depth: point.First.Period * point.Second / 3,
                Vs: point.Second * (point.First.Kind == VelocityKind.Group ? 1.3 : 1.1)))
            .ToList();
        return depth =>
        {
            double at = Math.Log(Math.Clamp(depth, points.Min(point => point.Depth), points.Max(point => point.Depth)));
            double Weight(double other) => 1 / Math.Pow(0.1 + Math.Pow(Math.Log(other) - at, 2), 2);
            return points.Sum(point => Weight(point.Depth) * point.Vs) / points.Sum(point => Weight(point.Depth));
        };
    }
}
