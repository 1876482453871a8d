using Terrane.Earth;
using Terrane.Formats;
using Terrane.Numerics;
using Terrane.Tomography;
using static Terrane.Tests.Tomography.Surveys;

namespace Terrane.Tests.Tomography;

/// <summary>What an inversion with no settings finds, on times from closed forms and straight-ray sums.</summary>
public class DefaultAnswerTests
{
    private const double Noise = 0.2e-3;

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(5e-3)]
    [InlineData(0.02e-3)]
    public void TheNoiseIsFoundWhateverTheFileSaysAndNothingIsInvented(double stated)
    {
        var result = Invert(GradientLine().With((pick, _) => pick with { Error = stated }));

        Assert.InRange(result.ImpliedError, 0.8 * Noise, 1.2 * Noise);
        Assert.InRange(result.HeldOutRms, result.Rms, 1.25 * Noise);
        Assert.InRange(Statistics.Rms(result.Sources.Concat(result.Stations).Select(term => term.Delay)), 0, 0.2 * Noise);
        Assert.Contains(result.Warnings, warning => warning.Contains("1-D model", StringComparison.Ordinal));
        Assert.Equal(stated > 0, result.Warnings.Any(warning => warning.Contains("relative weights", StringComparison.Ordinal)));
        double HalfWidth(double depth) => Math.Log(At(result, "vp_high", 23, depth) / At(result, "vp_low", 23, depth)) / 2;
        Assert.All((double[])[1, 4, 8], depth =>
            Assert.InRange(500 + 60 * depth, At(result, "vp_low", 23, depth), At(result, "vp_high", 23, depth)));
        double bottom = result.Model.Bottom;
        Assert.InRange(HalfWidth(3), 0.005, Math.Min(0.05, HalfWidth(bottom) / 3));
        Assert.InRange(500 + 60 * bottom, At(result, "vp_low", 23, bottom), At(result, "vp_high", 23, bottom));
    }

    [Fact]
    public void LateTriggersBecomeDelaysThatForwardTimesApply()
    {
        static double Late(Position source) => 1e-3 * Math.Sin(7 * source.X);
        var picks = GradientLine().With((pick, _) => pick with { Time = pick.Time + Late(pick.Source) });
        using var scratch = new Scratch();
        PickFile.Write(scratch.PathOf("picks.csv"), picks);
        TerraneCommand.Run("tomo", "invert", scratch.PathOf("picks.csv"), "-o", scratch.PathOf("out"), "--no-report").Succeeded();
        double RmsThrough(string model) => (double)TerraneCommand.Run(
            "tomo", "forward", scratch.PathOf("picks.csv"), "--model", scratch.PathOf(model), "-o", scratch.PathOf("times.csv"),
            "--force", "--no-report", "--json").Json["rms_s"]!;

        var (model, terms) =
            (ModelFile.Read(scratch.PathOf("out/model.nc")), TimeTermFiles.Read(scratch.PathOf("out"), false, _ => { }));
        Assert.All(picks.Picks, pick => Assert.Equal(Late(pick.Source), terms.SourceOf(pick)!.Delay, 0.3e-3));
        Assert.All(Row(5, 41, 7, depth: 3), at => Assert.Equal(680, model.VpAt(at), 20.0));
        Assert.True(RmsThrough("out") < 1.1 * Noise && RmsThrough("out/model.nc") > 3 * Noise);
    }

    [Fact]
    public void ADriftingPickerDoesNotBecomeStructure()
    {
        var (random, drift) = (new RandomStream(2), 0.0);
        var result = Invert(GradientLine(0.05e-3).With((pick, _) =>
            pick with { Time = pick.Time + (drift = 0.85 * drift + 0.2e-3 * random.Normal()), Error = double.NaN }));

        Assert.InRange(result.Noise[0].Drift, 0.2e-3, 0.55e-3);
        Assert.InRange(Statistics.Rms(Row(5, 41, 19, depth: 3).Select(at => result.Model.VpAt(at) / 680 - 1)), 0, 0.02);
    }

    [Fact]
    public void ABlunderLosesItsWeightButARunOfLateNeighboursDoesNot()
    {
        var result = Invert(GradientLine().With((pick, i) =>
            pick with { Time = pick.Time + (i == 40 ? 4e-3 : i is >= 110 and < 115 ? 1.2e-3 : 0) }));
        Assert.True(result.Fits[40].RobustWeight < 0.3);
        Assert.DoesNotContain(result.Fits.Take(111..114), fit => fit.IsOutlier);
    }

    [Fact]
    public void ASkippedCycleIsSetAsideWhole()
    {
        static bool IsSkipped(int pick) => pick is (>= 14 and < 24) or (>= 192 and < 201);
        var result = Invert(GradientLine().With((pick, i) => pick with { Time = pick.Time + (IsSkipped(i) ? 8e-3 : 0) }));
        Assert.All(result.Fits, (fit, i) => Assert.Equal(IsSkipped(i), fit.RobustWeight < 0.3));
        Assert.Contains(result.Warnings, warning => warning.Contains("down-weighted", StringComparison.Ordinal));
    }

    [Fact]
    public void ARestartFromAResultKeepsItsRange()
    {
        var picks = GradientLine()
            .With((pick, _) => pick with { Time = pick.Time * (1 + 0.05 * Math.Sin((pick.Source.X + pick.Receiver.X) / 15)) });
        var first = Invert(picks);
        var second = Invert(picks, new() { StartingModel = first.Model });
        Assert.InRange(ModelRange.TypicalHalfWidth(second.Model) / ModelRange.TypicalHalfWidth(first.Model), 0.7, 1.5);
        Assert.True(second.LateralTest!.NeedsLateralStructure);
    }

    [Fact]
    public void ADiscBetweenBoreholesIsFoundInsideItsRangeAtAnyScale()
    {
        static double Speed(double x, double z) => 2000 * (1 - 0.07 * Math.Exp(-Math.Pow(double.Hypot(x - 6, z - 11) / 2.5, 2)));
        static double Time(Position a, Position b) => double.Hypot(12, a.Depth - b.Depth)
            * Enumerable.Range(0, 100).Average(k => 1 / Speed(0.12 * (k + 0.5), double.Lerp(a.Depth, b.Depth, (k + 0.5) / 100)));
        static IEnumerable<Position> Hole(double x) => Enumerable.Range(2, 19).Select(depth => new Position(x, 0, depth));
        static Position Far(Position at) => new(10 * at.X, 0, 10 * at.Depth);
        var picks = Between(Hole(0), Hole(12), Time, 0.02e-3).With((pick, _) => pick with { Error = double.NaN });
        var result = Invert(picks);
        var larger = Invert(picks.With((pick, _) => new(Far(pick.Source), Far(pick.Receiver), 10 * pick.Time)));

        Position[] places = [.. Enumerable.Range(4, 15).SelectMany(depth => Row(1, 11, 11, depth))];
        double[] truth = [.. places.Select(at => Speed(at.X, at.Depth))];
        Assert.InRange(Statistics.Correlation(truth, [.. places.Select(result.Model.VpAt)]), 0.88, 1);
        Assert.InRange(
            places.Zip(truth).Count(pair => At(result, "vp_low", pair.First.X, pair.First.Depth) < pair.Second
                && pair.Second < At(result, "vp_high", pair.First.X, pair.First.Depth)) / (double)places.Length, 0.8, 0.995);
        Assert.All(places, at => Assert.Equal(result.Model.VpAt(at), larger.Model.VpAt(Far(at)), 6.0));
    }

    [Fact]
    public void ALayeredStartKeepsItsTimesAndItsBoundaryMovesWithinItsRange()
    {
        static double TwoLayers(Position a, Position b) => Math.Abs(a.X - b.X) is var offset
            ? Math.Min(offset / 500, offset / 2500 + 12 * Math.Sqrt(1 / 500.0 / 500 - 1 / 2500.0 / 2500))
            : 0;
        static VelocityModel Start(double depth, double soil, double rock) => new(
            new ProfileFrame(), [Surface.Level(0), Surface.Level(depth)], [Layer.Uniform(soil), Layer.Uniform(rock)],
                double.PositiveInfinity);
        var picks = Between(Row(-1, 71, 7), Row(0, 70, 36), TwoLayers, Noise);

        Assert.InRange(Invert(picks, new() { StartingModel = Start(6, 500, 2500), MaxIterations = 0 }).Rms, 0, 1.15 * Noise);
        Assert.Contains(Invert(picks).Warnings, warning => warning.Contains("sharp boundary", StringComparison.Ordinal));
        var model = Invert(picks, new() { StartingModel = Start(4, 600, 2000) }).Model;
        Assert.Equal(6, model.Boundaries[1].DepthAt(35, 0), 0.8);
        Assert.InRange(
            6, model.Boundaries[1].ValueAt(Field.DepthLow, 35, 0), model.Boundaries[1].ValueAt(Field.DepthHigh, 35, 0));
        var onBoundary = new Point3(35, 0, model.Boundaries[1].DepthAt(35, 0));
        Assert.True(model.RangeEndAt("vp_low", onBoundary) < 600 && model.RangeEndAt("vp_high", onBoundary) > 2200);
    }

    [Fact]
    public void TheFloorUnderTheSmoothingHasNoStep()
    {
        static double Floor(double depth) => SmoothnessPenalty.Floor(new(default, default, depth, 1, 1, 1, default, false));
        Assert.Equal((0.1, 6), (Floor(30), Floor(60e3)));
        Assert.All(Enumerable.Range(0, 700).Select(k => 100 * Math.Pow(1.01, k)), depth =>
            Assert.InRange(Floor(1.01 * depth) / Floor(depth), 1, 1.02));
    }

    [Fact]
    public void AucklandsResidualsDoNotRequireDeepStructure()
    {
        var finished = FinishedRun.Of(Invert(PickFile.Read(Checkout.Shared("data/auckland/residuals.csv"))));
        Assert.False(SqueezeTest.Run(finished, at => at.Depth > 183e3, null, OneThread).IsRequired);
    }

    private static double At(TomographyResult result, string field, double x, double depth) =>
        result.Model.ValueAt(field, new(x, 0, depth));
}
