using System.Globalization;
using Terrane.Earth;
using Terrane.Numerics;
using Terrane.Traveltimes;

namespace Terrane.Tests.Traveltimes;

public class GlobalTimesTests(ITestOutputHelper output)
{
    private const double Radius = GeoPoint.EarthRadius, Core = 2891.5e3, InnerCore = 5153.5e3;

    private static readonly GlobalTimes Ak135 = GlobalTimes.Ak135;

    [Fact]
    public void TimesAndRayParametersMatchTauP()
    {
        double worst = 0, worstSlope = 0;
        foreach (string[] cells in File.ReadLines(Checkout.Shared("reference/ak135/times.csv")).Skip(1)
            .Select(line => line.Split(',')))
        {
            double[] row = Array.ConvertAll(cells[1..], cell => double.Parse(cell, CultureInfo.InvariantCulture));
            var arrival = Ak135.Arrival(cells[0], 1000 * row[0], row[1])!.Value;
            worst = Math.Max(worst, Math.Abs(arrival.Time - row[2]));
            worstSlope = Math.Max(worstSlope, Math.Abs(arrival.RayParameter - row[3]));
        }

        output.WriteLine($"worst {worst:F4} s, {worstSlope:F4} s/deg");
        Assert.InRange(worst, 0, 0.02);

        // At 10° from 200 km two branches cross 0.022 s/deg apart, and a millisecond decides which is first.
        Assert.InRange(worstSlope, 0, 0.025);
    }

    [Theory]
    [InlineData(0, 0, 0)]
    [InlineData(0, 0, 3)]
    [InlineData(1e3, -2e3, 0.3)]
    [InlineData(300e3, 0, 0)]
    [InlineData(300e3, -4e3, 5)]
    [InlineData(10e3, 600e3, 8)]
    [InlineData(123e3, 456e3, 120)]
    [InlineData(50e3, 0, 180)]
    public void InAUniformSphereRaysAreChords(double source, double receiver, double distance)
    {
        var uniform = GlobalTimes.Of(new RadialModel("uniform", [new(0, 8000, 4000), new(Radius, 8000, 4000)]));
        double a = Radius - source, b = Radius - receiver, cos = double.CosPi(distance / 180);
        double chord = Math.Sqrt(a * a + b * b - 2 * a * b * cos);
        var arrival = uniform.Arrival("P", source, distance, receiver)!.Value;
        Assert.Equal(chord / 8000, arrival.Time, 2e-3);
        if (chord > 0)
            Assert.Equal(double.RadiansToDegrees(Math.Acos((a - b * cos) / chord)), arrival.TakeOffAngle, 0.3);
        Assert.Null(uniform.Arrival("PcP", source, distance, receiver));
    }

    [Theory]
    [InlineData("sP", 6.5)]
    [InlineData("PP", 7.0)]
    [InlineData("ScP", 3.0)]
    [InlineData("PKiKP", 1.2)]
    [InlineData("ScS", 5.0)]
    public void CompoundPhasesMatchQuadrature(string phase, double rayParameter)
    {
        const double Source = 250e3, Receiver = 87e3;
        RaySum Leg(Wave wave, double top, double bottom) => Quadrature(wave, double.RadiansToDegrees(rayParameter), top, bottom);
        var ray = phase switch
        {
            "sP" => Leg(Wave.S, 0, Source) + Leg(Wave.P, 0, Core) + Leg(Wave.P, Receiver, Core),
            "PP" => Leg(Wave.P, Source, Core) + 2 * Leg(Wave.P, 0, Core) + Leg(Wave.P, Receiver, Core),
            "ScP" => Leg(Wave.S, Source, Core) + Leg(Wave.P, Receiver, Core),
            "ScS" => Leg(Wave.S, Source, Core) + Leg(Wave.S, Receiver, Core),
            _ => Leg(Wave.P, Source, InnerCore) + Leg(Wave.P, Receiver, InnerCore),
        };
        var arrival = Ak135.Arrival(phase, Source, double.RadiansToDegrees(ray.Distance), Receiver)!.Value;
        Assert.Equal(ray.Time, arrival.Time, 3e-3);
        Assert.Equal(rayParameter, arrival.RayParameter, 0.01);
    }

    [Fact]
    public void HeightDelaysByTheVerticalSlowness()
    {
        GlobalArrival sea = Ak135.Arrival("P", 100e3, 60)!.Value, hill = Ak135.Arrival("P", 100e3, 60, -2000)!.Value;
        Assert.Equal(2000 / 5800.0 * double.CosPi(sea.IncidenceAngle / 180), hill.Time - sea.Time, 2e-4);
    }

    [Fact]
    public void ShadowsHoldDiffractedWavesOrNothing()
    {
        var creeping = Ak135.Arrival("P", 0, 120)!.Value;
        Assert.True(creeping.IsDiffracted);
        Assert.Equal(double.DegreesToRadians((Radius - Core) / 13660.2), creeping.RayParameter, 1e-6);
        Assert.Null(Ak135.Arrival("PKIKP", 0, 90));
        Assert.Null(Ak135.Arrival("PcP", 0, 120));
        Assert.Equal(Ak135.Arrival("P", 0, 60)!.Value.Time, GlobalTimes.Prem.Arrival("P", 0, 60)!.Value.Time, 1.5);
    }

    [Fact]
    public void ASlowZoneLeavesNoDistanceWithoutAFirstArrival()
    {
        var earth = GlobalTimes.Of(new RadialModel(
            "slow zone", [new(0, 8000, 4500), new(80e3, 8200, 4600), new(80e3, 7400, 4100), new(200e3, 7500, 4200)]));
        foreach (double source in (double[])[0, 80e3, 120e3])
        {
            var arrivals = Enumerable.Range(0, 60).Select(half => earth.Arrival("P", source, half / 2.0)).ToList();
            Assert.All(arrivals, arrival => Assert.InRange(arrival!.Value.Time, 0, 400));
        }
    }

    [Theory]
    [InlineData("P", 0, 0)]
    [InlineData("P", 33e3, 14)]
    [InlineData("P", 560e3, 18)]
    [InlineData("P", 35e3, 55)]
    [InlineData("P", 120e3, 92)]
    [InlineData("S", 15e3, 17)]
    [InlineData("pP", 200e3, 24)]
    [InlineData("PP", 50e3, 38)]
    [InlineData("ScP", 400e3, 35)]
    [InlineData("PKIKP", 600e3, 170)]
    public void TheTableAgreesWithTheRays(string name, double source, double nearest)
    {
        var table = Ak135.Table(GlobalPhase.Parse(name), source, nearest, nearest + 10, -2e3, 700e3);
        var random = new RandomStream(1);
        double worst = 0;
        for (int i = 0; i < 1500; i++)
        {
            double distance = nearest + random.Uniform(0, 10), depth = random.Uniform(-2e3, 700e3);
            double exact = Ak135.Arrival(name, source, distance, depth)?.Time ?? double.NaN;
            double time = table.At(distance, depth).Time;
            Assert.Equal(double.IsNaN(exact), double.IsNaN(time));
            worst = double.MaxNumber(worst, Math.Abs(exact - time));
        }

        output.WriteLine($"{name} {nearest}: worst {1000 * worst:F2} ms");
        Assert.InRange(worst, 0, 1.5e-3);
    }

    [Theory]
    [InlineData("PX", 0, 30)]
    [InlineData("pkikp", 0, 130)]
    [InlineData("P", 3000e3, 30)]
    [InlineData("P", double.NaN, 30)]
    [InlineData("P", 0, 181)]
    public void NonsenseIsRefused(string phase, double depth, double distance) =>
        Assert.Throws<InputException>(() => Ak135.Arrival(phase, depth, distance));

    /// <summary>Straight chords through thin uniform shells, which shares nothing with Bullen's law.</summary>
    private static RaySum Quadrature(Wave wave, double p, double top, double bottom)
    {
        const double Thickness = 100;
        RaySum sum = default;
        for (double depth = top; depth < bottom - 1; depth += Thickness)
        {
            double v = RadialModel.Ak135.At(depth + Thickness / 2).Velocity(wave), closest = p * v;
            double outer = Radius - depth, inner = Math.Max(closest, outer - Thickness);
            if (closest >= outer)
                break;
            sum += new RaySum(
                Math.Acos(closest / outer) - Math.Acos(closest / inner),
                (Math.Sqrt(outer * outer - closest * closest) - Math.Sqrt(inner * inner - closest * closest)) / v);
        }

        return sum;
    }
}
