using Terrane.Earth;
using Terrane.Formats;
using Terrane.Numerics;
using Terrane.Synthetics;
using Terrane.Tomography;
using Terrane.Traveltimes;
using static Terrane.Tests.Tomography.Surveys;

namespace Terrane.Tests.Tomography;

public class FirstArrivalTests
{
    /// <summary>Times in the usual gradient, when it starts at some elevation.</summary>
    private static Func<Position, Position, double> InGradientBelow(double elevation) => (a, b) =>
        InGradient(500, 60)(a with { Depth = a.Depth + elevation }, b with { Depth = b.Depth + elevation });

    private static void AssertGradient(Func<double, double> velocityAtDepth, double fraction = 0.06) =>
        Assert.All((double[])[1, 3, 5, 7], depth =>
            Assert.Equal(500 + 60 * depth, velocityAtDepth(depth), fraction * (500 + 60 * depth)));

    [Theory]
    [InlineData(TomographyMethod.Regularised, EikonalMethod.Sweeping, 1)]
    [InlineData(TomographyMethod.Regularised, EikonalMethod.Marching, 2)]
    [InlineData(TomographyMethod.BackProjection, EikonalMethod.Sweeping, 1)]
    [InlineData(TomographyMethod.Subspace, EikonalMethod.Sweeping, 2)]
    public void EveryMethodFindsAGradientFromAWrongStart(TomographyMethod method, EikonalMethod solver, int order)
    {
        var start = TestRays.Gradient(700, 28, 100);
        var result = Invert(
            GradientLine(), new() { Method = method, Solver = solver, RoughnessOrder = order, StartingModel = start });

        // First differences level the gradient off beneath the rays, and the one longest ray pays for that.
        Assert.InRange(result.Chi2, 0.8, order == 1 ? 1.3 : 1.1);
        AssertGradient(depth => result.Model.VpAt(new(23, 0, depth)));
    }

    [Theory]
    [InlineData("koenigsee/koenigsee.sgt", 0.7, 0.72)]
    [InlineData("refrapy-02/field_example_02.sgt", 0.95, 1.0)]
    [InlineData("schilthorn/rst.data", 0.75, 0.8)]
    [InlineData("gimli-profiles/example.sgt", 1.5, 1.6)]
    [InlineData("gimli-profiles/example_topo.sgt", 2.1, 2.2)]
    [InlineData("gimli-profiles/picking_NS_20240607.sgt", 1.0, 1.0247)]
    public void FieldLinesFitAsWellAsAPlainInversion(string file, double errorMs, double rmsMs)
    {
        var result = Invert(PickFile.Read(Checkout.Shared($"data/traveltime/{file}")), new() { Error = errorMs / 1e3 });
        Assert.InRange(result.Rms * 1e3, 0.9 * errorMs, rmsMs);
        Assert.All(result.Fits, fit => Assert.True(fit.IsUsed || fit.Note is not null));
        Assert.All(result.Fits.Where(fit => fit.Observation is not null), fit => Assert.True(fit.IsUsed));
    }

    [Fact]
    public void TheBuriedChannelIsFoundTheSameWithOneThreadOrTwo()
    {
        var survey = RefractionSurvey.Make(1, OneThread);
        TomographyResult one = Invert(survey.Picks), two = Invert(survey.Picks, threads: 2);
        Assert.Equal(one.Model.Layers[0].Fields[Field.Vp], two.Model.Layers[0].Fields[Field.Vp]);
        Assert.InRange(one.Chi2, 0.9, 1.01);
        Assert.InRange(Recovery.Of(one.Model, survey.Truth).Correlation, 0.85, 1);
    }

    [Fact]
    public void ACrookedLineInUtmGivesTheStraightLinesModel()
    {
        Position Bent(Position at)
        {
            double aside = 2.2 * Math.Sin(at.X / 5);
            return new(612_345.6 + 0.6 * at.X - 0.8 * aside, 5_432_109.8 + 0.8 * at.X + 0.6 * aside, 0);
        }

        var result = Invert(Between(Row(-1, 47, 9).Select(Bent), Row(0, 46, 24).Select(Bent), InGradient(500, 60), 0.2e-3));
        Assert.Equal(Geometry.Profile, result.Model.Frame.Geometry);
        Assert.InRange(result.Chi2, 0.8, 1.1);
        AssertGradient(depth => result.Model.VpAt(Bent(new(23, 0, 0)) with { Depth = depth }));
    }

    [Fact]
    public void BoreholesAndBuriedShotsDoNotDentTheGround()
    {
        Position[] Hole(double x) => [.. Enumerable.Range(0, 12).Select(i => new Position(x + 0.05 * i, 0, -294 + 2 * i))];
        Position[] sources = [.. Hole(3), .. Row(7, 27, 3, -299)], receivers = [.. Hole(30), .. Row(0, 34, 12, -300)];
        var picks = Between(sources, receivers, InGradientBelow(300), 0.1e-3) with { UsesElevation = true };

        var result = Invert(picks);
        Assert.All(result.Model.Ground.Depths, depth => Assert.Equal(-300, depth, 1e-6));
        Assert.All((double[])[2, 10, 20], depth =>
            Assert.Equal(1, result.Model.VpAt(new(16, 0, depth - 300)) / (500 + 60 * depth), 0.05));
    }

    [Fact]
    public void AnAreaSurveyOverAHillIsInvertedInThreeDimensions()
    {
        static Position OnHill(double x, double y) =>
            new(x, y, -100 - 5 * Math.Exp(-(Math.Pow(x - 30, 2) + Math.Pow(y - 25, 2)) / 400));
        var receivers = Enumerable.Range(0, 42).Select(i => OnHill(10 * (i % 7), 10 * (i / 7)));
        var sources = Enumerable.Range(0, 9).Select(i => OnHill(4 + 26 * (i % 3), 3 + 22 * (i / 3)));
        var result = Invert(Between(sources, receivers, InGradientBelow(105), 0.4e-3) with { UsesElevation = true });

        Assert.Equal(Geometry.Volume, result.Model.Frame.Geometry);
        Assert.InRange(result.ImpliedError, 0.32e-3, 0.48e-3);

        // The true velocity ignores the hill, while the start hangs from it and is 15 to 30% too fast there.
        Assert.All((double[])[5, 9, 13], depth =>
            Assert.Equal(1, result.Model.VpAt(new(30, 25, depth - 105)) / (500 + 60 * depth), 0.1));
        Assert.True(double.IsNaN(result.Model.VpAt(new(0, 0, -104))));
    }

    [Fact]
    public void AShortLineInLatitudeAndLongitudeKeepsToItsOwnGround()
    {
        static Position OnPlateau(Position at) => new(8 + at.X * 0.6 / 75_950, 47 + at.X * 0.8 / 111_190, -500);
        var line = GradientLine()
            .With((pick, _) => pick with { Source = OnPlateau(pick.Source), Receiver = OnPlateau(pick.Receiver) });
        var result = Invert(new(line.Picks, Coordinates.Geographic) { UsesElevation = true });

        Assert.InRange(result.Model.Bottom, -495, -470);
        AssertGradient(depth => result.Model.VpAt(OnPlateau(new(23, 0, 0)) with { Depth = depth - 500 }));
    }

    [Fact]
    public void ALoneVerticalReflectionHasATime()
    {
        var picks = Between([default], [default], (_, _) => 10, 0, "reflect:1");
        Assert.Equal(10, Predict(picks, TestRays.Layered(50e3, [6000, 8000], Surface.Level(30e3)))[0].Predicted, 1e-4);
    }

    [Fact]
    public void ShearPicksGiveAShearModel()
    {
        var result = Invert(GradientLine().With((pick, _) => pick with { Phase = "S" }));
        AssertGradient(depth => result.Model.VsAt(new(23, 0, depth)));
        Assert.True(double.IsNaN(result.Model.VpAt(new(23, 0, 2))));
    }

    [Fact]
    public void BlundersAreListedAndDoNotMoveTheModel()
    {
        static bool IsBlunder(int index) => index % 23 == 7;
        var result = Invert(GradientLine().With((pick, i) => IsBlunder(i) ? pick with { Time = pick.Time + 8e-3 } : pick));
        Assert.All(result.Fits.Where((_, i) => IsBlunder(i)), fit => Assert.True(fit.IsOutlier));
        Assert.InRange(result.Fits.Where((_, i) => !IsBlunder(i)).Count(fit => fit.IsOutlier), 0, 2);
        AssertGradient(depth => result.Model.VpAt(new(23, 0, depth)));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void TheMemoryCheckCountsMuchOfTheMatrixButNeverMore(int rows)
    {
        Position[] Spread(int count) =>
            [.. Enumerable.Range(0, rows).SelectMany(row => Row(0, 46, count).Select(at => at with { Y = 12 * row }))];
        var picks = Between(Spread(3), Spread(12), InGradient(500, 60), 0.2e-3);
        var inversion = new TravelTimeInversion(Problem.Prepare(picks, new(), OneThread, _ => { }), OneThread);
        double bytes = 8.0 * TravelTimes.PredictionsOf(inversion.Evaluate()).Sum(one => one.Row.Length);
        Assert.InRange(MemoryCheck.MatrixBytes(inversion.Problem.Design, inversion.Problem.Survey), 0.2 * bytes, bytes);
    }

    [Fact]
    public void AnUnreachableTargetEndsWithTheErrorThatTheDataImply()
    {
        var result = Invert(GradientLine(error: 0.5e-3), new() { Error = 0.05e-3 });
        Assert.InRange(result.ImpliedError, 0.3e-3, 0.55e-3);
        Assert.Contains(result.Warnings, warning => warning.Contains("imply a pick error", StringComparison.Ordinal));
        AssertGradient(depth => result.Model.VpAt(new(23, 0, depth)), 0.15);
    }

    [Fact]
    public void AFaultyTriggerShowsInReciprocalPicksAndInItsSourceTerm()
    {
        var stations = Row(0, 46, 24);
        bool IsLate(Pick pick) => pick.Source == stations[9] && pick.Source != pick.Receiver;
        var picks = Between(stations.Where((_, i) => i % 3 == 0), stations, InGradient(500, 60), 0.2e-3)
            .With((pick, _) => IsLate(pick) ? pick with { Time = pick.Time + 3e-3 } : pick);
        var result = Invert(picks, new() { SourceTerms = true });

        Assert.Equal(28, result.Reciprocals.Count);
        Assert.Equal(7, result.Reciprocals.Count(pair => pair.IsSuspect));
        Assert.Equal(3e-3, result.Sources[3].Delay - Statistics.Median(result.Sources.Select(source => source.Delay)), 0.4e-3);
    }

    [Fact]
    public void VelocitiesKeepWithinTheirBounds()
    {
        var result = Invert(GradientLine(), new() { MinVelocity = 600, MaxVelocity = 900 });
        float[] velocities = result.Model.Layers[0].Fields[Field.Vp];
        Assert.Equal((600, 900), (Math.Round(velocities.Min()), Math.Round(velocities.Max())));
    }

    [Fact]
    public void AGridTooLargeForMemoryIsRefusedWithASpacingThatFits()
    {
        var error = Assert.Throws<InputException>(() => Invert(GradientLine(), new() { Spacing = 1e-4, DepthSpacing = 1e-4 }));
        Assert.Matches(@"--spacing 0\.00\d+m", error.Remedy);
    }

    [Fact]
    public void MillisecondsTakenForSecondsAreRefused()
    {
        var picks = GradientLine().With((pick, _) => pick with { Time = 1e3 * pick.Time });
        var refusal = Assert.Throws<InputException>(() => Invert(picks));
        Assert.Contains("milliseconds", refusal.Remedy, StringComparison.Ordinal);
    }

    [Fact]
    public void ForwardTimesBetweenBuriedPointsMatchTheClosedForm()
    {
        var random = new RandomStream(4);
        Position Anywhere() => new(random.Uniform(0, 90e3), random.Uniform(0, 60e3), random.Uniform(0, 15e3));
        Position[] Scatter(int count) => [.. Enumerable.Range(0, count).Select(_ => Anywhere())];
        var fits = Predict(Between(Scatter(3), Scatter(30), InGradient(3000, 0.05), 0), TestRays.Gradient(3000, 0.05, 100e3));
        Assert.All(fits, fit => Assert.Equal(0, fit.Residual, 1e-3));
    }
}
