using Terrane.Earth;
using Terrane.Numerics;
using Terrane.Tomography;
using static Terrane.Synthetics.SyntheticSurvey;

namespace Terrane.Synthetics;

/// <summary>
/// A 3-D marine survey of a continental shelf, 816 by 320 km: air guns on crossing lines into 24 stations on the seafloor,
/// over three sedimentary basins and a fast body at 12 to 16 km.
/// </summary>
internal static class PeninsulaSurvey
{
    private const int PickCount = 1670;
    private const double PickError = 0.1, ShotSpacing = 4.9e3, LongestOffset = 190e3;

    private static readonly Axis Depths = new([0, 4e3, 10e3, 20e3, 34e3, 42e3, 70e3]);
    private static readonly double[] Background = [5000, 5650, 6150, 6600, 7100, 7950, 8200];

    /// <summary>The ends of the shot lines, km.</summary>
    private static readonly (double X1, double Y1, double X2, double Y2)[] Lines =
    [
        (40, 120, 780, 130), (120, 215, 700, 195), (150, 40, 230, 285), (330, 285, 350, 35),
        (440, 40, 480, 285), (640, 40, 560, 285), (290, 70, 480, 230),
    ];

    public static SyntheticSurvey Make(long seed, RunContext run)
    {
        static double Seafloor(double x, double y) => Math.Round(250 + 450 * Step(y, 250e3, 90e3) + 100 * Hump(x, 200e3, 90e3));
        var seafloor = Surface.From(Axis.Even(0, 816e3, 52), Axis.Even(0, 320e3, 21), Seafloor);
        var grid = new Grid(Axis.Even(0, 816e3, 131), Axis.Even(0, 320e3, 53), Axis.Growing(0, 64e3, 800, 5000));
        var rock = Layer.Of(grid, VerticalAxis.BelowTop, grid.Fill(Velocity));
        var truth = new VelocityModel(new VolumeFrame(), [Surface.Level(0), seafloor], [Layer.Water(), rock], 64e3);

        var random = new RandomStream(seed, 1);
        Position[] shots = [.. Lines.SelectMany(line => Along(line, ShotSpacing))];
        Position[] stations = [.. Enumerable.Range(0, 24).Select(i =>
        {
            double x = Math.Round(90e3 + 640e3 * i / 23 + random.Uniform(-8e3, 8e3));
            double y = Math.Round(85e3 + 75e3 * (i % 3) + random.Uniform(-15e3, 15e3));
            return new Position(x, y, Math.Round(seafloor.DepthAt(x, y), 3));
        })];

        // As in the field, only some of the shots within range can be picked at each station.
        var inRange = from station in stations.Index()
                      from shot in shots.Index()
                      where double.Hypot(shot.Item.X - station.Item.X, shot.Item.Y - station.Item.Y) < LongestOffset
                      select new Pick(shot.Item, station.Item, double.NaN)
                      {
                          Error = PickError,
                          SourceName = $"{shot.Index + 1}",
                          ReceiverName = $"OBS{station.Index + 1:00}",
                      };
        var chosen = inRange.Index().OrderBy(_ => random.Uniform()).Take(PickCount);
        var plan = new PickSet([.. chosen.OrderBy(pick => pick.Index).Select(pick => pick.Item)]) { LengthUnit = Unit.Kilometre };
        return Record(plan, truth, new() { Spacing = 5e3, DepthSpacing = 2.1e3 }, seed, run);
    }

    private static IEnumerable<Position> Along((double X1, double Y1, double X2, double Y2) line, double spacing) =>
        Axis.Covering(0, 1, spacing / (1e3 * double.Hypot(line.X2 - line.X1, line.Y2 - line.Y1))).Nodes
            .Select(part => new Position(MetresBetween(line.X1, line.X2, part), MetresBetween(line.Y1, line.Y2, part), 10));

    private static double MetresBetween(double fromKm, double toKm, double part) =>
        Math.Round(1e3 * double.Lerp(fromKm, toKm, part));

    private static double Velocity(Point3 at)
    {
        double Patch(double x, double y, double radiusX, double radiusY) =>
            Hump(at.X, 1e3 * x, 1e3 * radiusX) * Hump(at.Y, 1e3 * y, 1e3 * radiusY);

        double inPlan = Patch(200, 140, 60, 55) + 0.8 * Patch(600, 190, 65, 45) + 0.7 * Patch(350, 240, 45, 35);
        double basins = inPlan * (1 - Step(at.Z, 7e3, 7e3));
        double body = Patch(420, 140, 70, 50) * Step(at.Z, 12e3, 2.5e3) * (1 - Step(at.Z, 16e3, 2.5e3));
        return Depths.Interpolate(Background, at.Z) * (1 - 0.25 * basins) + 700 * body;
    }
}
