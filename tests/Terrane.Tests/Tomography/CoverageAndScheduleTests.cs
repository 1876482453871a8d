using Terrane.Earth;
using Terrane.Reports;
using Terrane.Tomography;
using static Terrane.Tests.Tomography.Surveys;

namespace Terrane.Tests.Tomography;

public class CoverageAndScheduleTests
{
    [Fact]
    public void CoverageIsWeightedByErrorsAndSummedByDepth()
    {
        // Straight rays between two holes 20 m apart. Those at 14 m have four times the error of the others.
        Position[] Hole(double x) => [new(x, 0, 2), new(x, 0, 6), new(x, 0, 14)];
        var all = Between(Hole(0), Hole(20), (_, _) => 0.02, 1e-4);
        var level = all with { Picks = [.. all.Picks.Where(pick => pick.Source.Depth == pick.Receiver.Depth)] };
        var picks = level.With((pick, _) => pick with { Error = pick.Source.Depth > 10 ? 4e-4 : 1e-4 });
        var model = Invert(picks, new()
        {
            StartingModel = TestRays.Gradient(1000, 0, 20),
            Topography = Row(0, 20, 2),
            MaxIterations = 0,
            TargetChi2 = 1,
            Spacing = 1,
            DepthSpacing = 1,
        }).Model;

        double[] Lengths(string field) => RayDensity.Lengths(model, field, Axis.Even(0, 20, 3), fromDatum: true);
        Assert.Equal([40, 20], Lengths(Field.Coverage), (a, b) => Math.Abs(a - b) < 0.2);
        Assert.Equal([40, 5], Lengths(Field.WeightedCoverage), (a, b) => Math.Abs(a - b) < 0.2);
    }

    [Fact]
    public void BouncePointsDoNotBunchOnANoisyLevelReflector()
    {
        // The least-time reflection seeks out every high, so a boundary that took up the noise would have a comb for coverage.
        var random = new Random(3);
        double Noise() => 0.04 * (random.NextDouble() + random.NextDouble() + random.NextDouble() - 1.5);
        PickSet Picks(string phase, double depth) => Between(
                Row(0, 60e3, 13), Row(250, 59_750, 60), (a, b) => double.Hypot(a.X - b.X, 2 * depth) / 6000 + Noise(), 0.02)
            .With((pick, _) => pick with { Phase = phase });
        var moho = Invert(Picks("Pg", 0).And(Picks("PmP", 10e3)), new() { Spacing = 1000, Range = false }).Model.Boundaries[^2];

        int[] middle = [.. Enumerable.Range(0, moho.X.Count).Where(node => moho.X[node] is > 15e3 and < 45e3)];
        double mean = middle.Average(node => moho.Fields[Field.Hits][node]);
        Assert.All(middle, node => Assert.InRange(moho.Fields[Field.Hits][node], 0.4 * mean, 1.8 * mean));
        Assert.All(middle, node => Assert.Equal(10e3, moho.Depths[node], 150.0));
    }

    [Fact]
    public void BackProjectionFollowsTheUsersSchedule()
    {
        static TomographyResult Run(BackProjectionSchedule schedule, double target) => Invert(GradientLine(), new()
        {
            Method = TomographyMethod.BackProjection,
            StartingModel = TestRays.Gradient(700, 28, 100),
            Schedule = schedule,
            TargetChi2 = target,
            Range = false,
        });

        // With a target out of reach, each of two passes makes one update at each of two widths.
        Assert.Equal(4, Run(new([20], [16, 8], 1), 1e-6).Iterations);
        Assert.Equal(3, Run(new([50], [12], 3), 1e-6).Iterations);
        var model = Run(new([15, 30], [16, 8, 4], 4), 1).Model;
        Assert.All((double[])[1, 3, 5], depth => Assert.Equal(500 + 60 * depth, model.VpAt(new(23, 0, depth)), 50.0));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void ASampleOfRaysMeasuresTheMatrix(int rows)
    {
        Position[] Spread(int count) =>
            [.. Enumerable.Range(0, rows).SelectMany(row => Row(0, 46, count).Select(at => at with { Y = 12 * row }))];
        var problem = Problem.Prepare(Between(Spread(5), Spread(24), InGradient(500, 60), 0.2e-3), new(), OneThread, _ => { });
        double bytes = 8.0 * TravelTimes.PredictionsOf(new TravelTimeInversion(problem, OneThread).Evaluate())
            .Sum(one => one.Row.Length);
        Assert.InRange(MemoryCheck.MeasuredMatrixBytes(problem, OneThread), 0.75 * bytes, 1.25 * bytes);
    }
}
