using Terrane.Earth;
using Terrane.Numerics;
using Terrane.Tomography;
using static Terrane.Synthetics.SyntheticSurvey;

namespace Terrane.Synthetics;

/// <summary>A hammer survey across a slope: soil over weathered rock over bedrock, which a buried channel cuts into.</summary>
internal static class RefractionSurvey
{
    private const double PickError = 0.5e-3;

    public static SyntheticSurvey Make(long seed, RunContext run)
    {
        var ground = Surface.From(Axis.Even(-6, 100, 107), Axis.Constant, (x, _) => -(212 + 0.04 * x + 1.5 * Hump(x, 25, 14)));
        var grid = new Grid(Axis.Even(-6, 100, 153), Axis.Constant, Axis.Even(0, 42, 121));
        var layer = Layer.Of(grid, VerticalAxis.BelowTop, grid.Fill(Velocity));
        var truth = new VelocityModel(new ProfileFrame(), [ground], [layer], -175);

        Position At(double x) => new(x, 0, Math.Round(ground.DepthAt(x, 0), 3));
        var picks = from shot in Enumerable.Range(0, 17)
                    from geophone in Enumerable.Range(0, 48)
                    select new Pick(At(6 * shot - 1), At(2 * geophone), double.NaN)
                    {
                        Error = PickError,
                        SourceName = $"S{shot + 1}",
                        ReceiverName = $"G{geophone + 1}",
                    };
        return Record(new([.. picks]) { UsesElevation = true }, truth, new() { Spacing = 0.3 }, seed, run);
    }

    private static double Velocity(Point3 at)
    {
        double bedrock = 6.5 + 6 * Hump(at.X, 58, 11), cover = 450 + 110 * Math.Min(at.Z, 7);
        return double.Lerp(cover, 2700 + 22 * at.Z, Step(at.Z, bedrock, 4));
    }
}
