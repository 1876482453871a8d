using Terrane.Earth;
using Terrane.Inversion;
using Terrane.Numerics;
using Terrane.Tomography;
using static Terrane.Tests.Tomography.Surveys;

namespace Terrane.Tests.Tomography;

/// <summary>Every kind of derivative against central differences of the whole forward problem, rays and all.</summary>
public class DerivativeTests
{
    [Theory]
    [InlineData("profile")]
    [InlineData("volume")]
    [InlineData("sphere")]
    public void DerivativesMatchFiniteDifferences(string geometry)
    {
        var inversion = new TravelTimeInversion(Pose(geometry), OneThread);
        var unknowns = inversion.Unknowns;
        var finished = new FinishedRun(inversion.Problem, inversion.Problem.Start, 1, 1);

        // Start off the laterally uniform model, so that rays bend and boundaries dip.
        double[] Wavy(double velocity, double depth, double phase) => finished.Fill(
            (layer, at) => velocity * Math.Sin(at.X / 23e3 + at.Y / 31e3 + at.Z / 11e3 + layer + phase),
            (surface, at) => depth * Math.Sin(at.X / 29e3 - at.Y / 37e3 + surface + phase));
        var fit = inversion.Evaluate([.. unknowns.Of(inversion.Problem.Start).Zip(Wavy(0.015, 900, 0), (a, b) => a + b)]);
        var matrix = new DataOperator(fit.Weights.Length, i => new(fit.Row(i).Entries, 1, 0), unknowns.Count, OneThread);
        Assert.Equal(fit.Weights.Length, fit.Predicted);

        double[] Only(Range range, double size) => [.. Enumerable.Range(0, unknowns.Count).Select(j =>
            j >= range.Start.Value && j < range.End.Value ? size * Math.Cos(j / (size < 0.01 ? 900.0 : 1)) : 0)];
        (string Name, double[] Step)[] directions =
        [
            ("velocity", Wavy(0.004, 0, 1)), ("depth", Wavy(0, 200, 2)), ("Vs/Vp", Only(unknowns.Classes[1], 0.004)),
            ("hypocentre", Only(unknowns.SourceMoves, 200)), ("delay", Only(unknowns.SourceDelays.Start..unknowns.Count, 0.1)),
        ];
        foreach (var (name, step) in directions)
        {
            double[] Moved(double sign) => [.. fit.State.Values.Zip(step, (a, b) => a + sign * b)];
            double[] Times(double sign) =>
                [.. TravelTimes.PredictionsOf(inversion.Evaluate(Moved(sign))).Select(one => one.Time)];
            double[] differences = [.. Times(1).Zip(Times(-1), (a, b) => (a - b) / 2)];
            double[] predicted = matrix.Multiply(Quads.Repeat(step), OneThread).Lane(0);

            // The few worst are left out: a ray at the crossover of two branches has no derivative.
            var misses = differences.Zip(predicted, (a, b) => Math.Abs(a - b));
            double error = Statistics.Quantile(misses, 0.97) / Statistics.Rms(differences);
            Assert.True(error < 0.05, $"{name}: {error:P1} out");
        }
    }

    private static Problem Pose(string geometry)
    {
        Position At(double x, double y, double depth) => geometry switch
        {
            "sphere" => new(179.5 + x / 80e3, 44 + y / 111e3, depth),
            "profile" => new(x, 0, depth),
            _ => new(x, y, depth),
        };
        Position[] sources = [At(5e3, 20e3, 3e3), At(70e3, 75e3, 6e3), At(165e3, 10e3, 2e3)];
        Position[] receivers = [.. Enumerable.Range(0, 7).Select(i => At(26e3 * i + 11e3, 80e3 * (i % 3) / 2, 0))];
        var picks = "Pg PiP PmP Pn S head:2 float:1".Split(' ')
            .Select(phase => Between(sources, receivers, (_, _) => 20, 2e-3, phase)).Aggregate(Surveys.And);
        if (geometry == "sphere")
        {
            Position[] distant = [new(130, 10, 50e3), new(-100, 20, 500e3)];
            picks = picks.And(Between(distant, receivers, (_, _) => 0, 2e-3, "P").AsRelative());
        }

        Layer Rising(float top, float bottom) =>
            Layer.Of(new(Axis.Constant, Axis.Constant, new([0, 1])), VerticalAxis.Fraction, [top, bottom]);
        var model = new VelocityModel(
            new ProfileFrame(),
            [Surface.Level(0), Surface.Level(18e3), Surface.Level(31e3)],
            [Rising(5400, 6300), Rising(6600, 7000), Rising(7900, 8200)],
            70e3,
            [Surface.Level(12e3)]);
        var settings = new TomographySettings
        {
            StartingModel = model,
            Relocate = true,
            StationTerms = true,
            MaxDepth = 70e3,
            Spacing = geometry == "profile" ? 2e3 : 7e3,
            DepthSpacing = 2.5e3,
        };
        var coordinates = geometry == "sphere" ? Coordinates.Geographic : Coordinates.Cartesian;
        return Problem.Prepare(picks with { Coordinates = coordinates }, settings, OneThread, _ => { });
    }
}
