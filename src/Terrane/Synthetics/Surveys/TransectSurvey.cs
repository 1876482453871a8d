using Terrane.Earth;
using Terrane.Numerics;
using Terrane.Tomography;
using static Terrane.Synthetics.SyntheticSurvey;

namespace Terrane.Synthetics;

/// <summary>
/// A 603 km onshore-offshore line across a mountain belt: air guns on both sides into 16 ocean-bottom instruments and 126 land
/// stations, and 16 explosions into 417 receivers. The crust has sediments, a slow zone, a thin lower layer and a lopsided root.
/// </summary>
internal static class TransectSurvey
{
    private const double Length = 603e3, WestCoast = 215e3, EastCoast = 385e3;

    /// <summary>
    /// Each phase with the offsets at which it can be picked, m, and its error at the nearest and the farthest, s.
    /// </summary>
    private static readonly (string Name, double Nearest, double Farthest, double Best, double Worst)[] Phases =
    [
        ("Pg", 2e3, 120e3, 0.04, 0.09),
        ("PiP", 45e3, 130e3, 0.08, 0.14),
        ("PmP", 40e3, 170e3, 0.07, 0.13),
        ("Pn", 150e3, 260e3, 0.10, 0.16),
    ];

    /// <param name="seed">Seeds the noise.</param>
    /// <param name="run">The workers.</param>
    /// <param name="keepEvery">Keeps only one pick in so many, for a quick trial.</param>
    public static SyntheticSurvey Make(long seed, RunContext run, int keepEvery = 1)
    {
        var truth = Model();
        Position OnGround(double x) => new(Math.Round(x), 0, Math.Round(truth.Ground.DepthAt(Math.Round(x), 0), 3));
        IEnumerable<Position> Row(double first, double last, int count) => Axis.Even(first, last, count).Nodes.Select(OnGround);
        IEnumerable<Position> Guns(double spacing) => Axis.Covering(1e3, WestCoast - 6e3, spacing).Nodes
            .Concat(Axis.Covering(EastCoast + 6e3, Length - 1e3, spacing).Nodes).Select(x => new Position(Math.Round(x), 0, 10));

        Pick[] picks =
        [
            .. Pairs(Guns(500), "G", [.. Row(15e3, 195e3, 8), .. Row(405e3, 590e3, 8)], "OBS"),
            .. Pairs(Guns(1850), "A", Row(WestCoast + 2e3, EastCoast - 2e3, 126), "L"),
            .. Pairs(Row(WestCoast + 3e3, EastCoast - 3e3, 16), "X", Row(WestCoast + 1e3, EastCoast - 1e3, 417), "R"),
        ];
        var plan = new PickSet([.. picks.Where((_, i) => i % keepEvery == 0)]) { LengthUnit = Unit.Kilometre };
        return Record(plan, truth, new() { Spacing = 700, DepthSpacing = 270 }, seed, run);
    }

    private static IEnumerable<Pick> Pairs(
        IEnumerable<Position> sources, string sourceName, IEnumerable<Position> receivers, string receiverName) =>
        from receiver in receivers.Index()
        from phase in Phases
        from source in sources.Index()
        let part = (Math.Abs(source.Item.X - receiver.Item.X) - phase.Nearest) / (phase.Farthest - phase.Nearest)
        where part is >= 0 and <= 1
        select new Pick(source.Item, receiver.Item, double.NaN)
        {
            Phase = phase.Name,
            Error = Math.Round(double.Lerp(phase.Best, phase.Worst, part), 3),
            SourceName = $"{sourceName}{source.Index + 1}",
            ReceiverName = $"{receiverName}{receiver.Index + 1}",
        };

    private static VelocityModel Model()
    {
        var along = Axis.Even(0, Length, 404);
        static double Root(double x) => Hump(x, 275e3, x < 275e3 ? 35e3 : 80e3);
        static double Seafloor(double x) =>
            1100 * (1 - Step(x, 150e3, 70e3)) + 1500 * Step(x, 470e3, 90e3) + 60
            - 160 * Step(x, WestCoast, 6e3) * (1 - Step(x, EastCoast, 6e3))
            - 1500 * Hump(x, 270e3, 24e3);
        static double LowerCrust(Point3 at) => 6550 + 300 * at.Z + 150 * Step(at.X, 400e3, 150e3) - 50 * Root(at.X);

        var ground = Surface.From(along, Axis.Constant, (x, _) => Math.Round(Seafloor(x)));
        var lowerCrust = Surface.From(along, Axis.Constant, (x, _) => 23e3 + 8e3 * Root(x));
        var moho = Surface.From(along, Axis.Constant, (x, _) => 28e3 + 9e3 * Root(x));
        Grid upper = new(along, Axis.Constant, Axis.Growing(0, 34e3, 130, 1100)), lower = new(along, Axis.Constant, new([0, 1]));
        var mantle = new Grid(along, Axis.Constant, new([0, 30e3]));
        Layer[] layers =
        [
            Layer.Water(),
            Layer.Of(upper, VerticalAxis.BelowTop, upper.Fill(UpperCrust)),
            Layer.Of(lower, VerticalAxis.Fraction, lower.Fill(LowerCrust)),
            Layer.Of(mantle, VerticalAxis.BelowTop, mantle.Fill(at => 8050 + 0.004 * at.Z - 100 * Root(at.X))),
        ];
        var sea = ground with { Depths = [.. ground.Depths.Select(depth => Math.Min(depth, 0))] };
        return new(new ProfileFrame(), [sea, ground, lowerCrust, moho], layers, 56e3);
    }

    private static double UpperCrust(Point3 at)
    {
        double basement = 5900 + 400 * Math.Min(at.Z / 24e3, 1) - 250 * Hump(at.X, 262e3, 22e3) * Hump(at.Z, 14e3, 9e3);
        double basin = 350 + 2200 * Hump(at.X, 165e3, 38e3) + 1700 * Hump(at.X, 450e3, 60e3) + 700 * Hump(at.X, 40e3, 50e3);
        return double.Lerp(basement, 2600 + 1800 * Math.Exp(-basin / 900), Math.Exp(-Math.Pow(at.Z / basin, 1.5)));
    }
}
