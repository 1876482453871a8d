using Terrane.Earth;
using static Terrane.Tests.Tomography.Surveys;

namespace Terrane.Tests.Tomography;

/// <summary>A given model must meet the survey's ground, seafloor and reflectors, or say that it does not.</summary>
public class ModelPlacementTests
{
    private static VelocityModel Nodes(double top)
    {
        var grid = new Grid(Axis.Even(0, 100, 3), Axis.Constant, new([top, top + 60]));
        var layer = Layer.Of(grid, VerticalAxis.Depth, grid.Fill(_ => 2000));
        return new(new ProfileFrame(), [Surface.Level(top)], [layer], top + 60);
    }

    [Fact]
    public void SourcesCannotGoOnTheSeafloorOfAModelThatHasNone()
    {
        var picks = Between(Row(10, 10, 1, double.NaN), Row(20, 90, 3, double.NaN), (_, _) => 1, 0);
        var error = Assert.Throws<InputException>(() => Predict(picks, Nodes(0), new() { SourcesOnSeafloor = true }));
        Assert.Contains("--topography", error.Remedy, StringComparison.Ordinal);
    }

    [Fact]
    public void AModelThatStartsBelowTheDatumGetsWaterOverSeafloorSources()
    {
        var picks = Between(Row(50, 50, 1, double.NaN), Row(50, 50, 1, double.NaN), (_, _) => 1, 0);
        Assert.Equal(30 / 1500.0, Predict(picks, Nodes(30), new() { SourcesOnSeafloor = true })[0].Predicted, 1e-6);
    }

    [Fact]
    public void AGridWhollyBelowTheSurveyIsRefused()
    {
        var picks = Between(Row(10, 10, 1, -300), Row(20, 90, 3, -300), (_, _) => 1, 0) with { UsesElevation = true };
        Assert.Contains("300 m", Assert.Throws<InputException>(() => Predict(picks, Nodes(0))).Cause, StringComparison.Ordinal);
    }

    [Fact]
    public void AReflectorReshapesTheBoundaryOfALayeredModel()
    {
        var normal = 1 / double.Hypot(0.08, 1) * new Point3(-0.08, 0, 1);
        double Reflected(Position a, Position b) =>
            (Point(a) + 2 * normal.Dot(new Point3(0, 0, 8e3) - Point(a)) * normal - Point(b)).Length / 5000;
        var picks = Between(Row(10e3, 10e3, 1), Row(5e3, 90e3, 9), Reflected, 0, "reflect:1");

        var flat = TestRays.Layered(double.PositiveInfinity, [5000, 7000], Surface.Level(8e3));
        var fits = Predict(picks, flat, new() { Reflectors = [[new(0, 0, 8e3), new(100e3, 0, 16e3)]] });
        Assert.All(fits, fit => Assert.Equal(0, fit.Residual, 1e-3));
    }

    [Fact]
    public void ATopographyBelowTheDatumIsNotTakenForLandInSilence()
    {
        var picks = Between(Row(-1, 47, 3), Row(0, 46, 12), InGradient(500, 60), 0.2e-3).With((pick, _) =>
            pick with { Source = pick.Source with { Depth = double.NaN }, Receiver = pick.Receiver with { Depth = double.NaN } });
        var result = Invert(picks, new() { Topography = Row(-5, 50, 2, 20), MaxIterations = 0 });
        Assert.Contains(result.Warnings, warning => warning.Contains("dry land", StringComparison.Ordinal));
    }
}
