using CsCheck;
using Terrane.Numerics;
using Terrane.Teleseismic;
using static Terrane.Tests.Teleseismic.SyntheticArray;

namespace Terrane.Tests.Teleseismic;

public class AdaptiveStackingTests
{
    [Theory]
    [InlineData(3)]
    [InlineData(2)]
    [InlineData(1.5)]
    public void DelaysComeBackToAFractionOfASample(double norm)
    {
        var result = AdaptiveStacking.Run([Event(Delayed)], new StackSettings { Norm = norm }, RunContext.Default);
        Assert.Empty(result.Warnings);
        Assert.Equal(Stations, result.Events[0].Good.Count());
        Assert.All(result.Residuals, (residual, station) => Assert.Equal(Delay(station), residual.Residual, 0.005));

        // Where all traces agree, the quadratic stack is the square of the linear one.
        var stacked = result.Events[0];
        Assert.Equal(Math.Pow(stacked.Linear.Samples.Max(Math.Abs), 2), stacked.Quadratic.Samples.Max(), 0.1);
    }

    [Fact]
    public void ErrorsGrowWithNoiseAndCoverTheTruth()
    {
        var quiet = Stack(Event(Delayed)).Residuals;
        var noisy = Stack(Event(Delayed, noise: 0.06)).Events[0].Good.ToList();
        Assert.True(noisy.Average(residual => residual.Error) > quiet.Average(residual => residual.Error));
        double rms = Statistics.Rms(noisy.Select(residual => (residual.Residual - Delay(Index(residual))) / residual.Error));
        Assert.InRange(rms, 0.3, 1.5);
    }

    [Fact]
    public void ReversalsAreCorrectedAndDated()
    {
        var events = Enumerable.Range(1, 6).Reverse().Select(day => Event(
            (station, time) => ((station, day) is (3, 2 or 3) or (7, >= 5) ? -1 : 1) * Delayed(station, time),
            day: day));
        var result = Stack([.. events]);
        Assert.All(result.Residuals, residual => Assert.Equal(Delay(Index(residual)), residual.Residual, 0.005));
        Reversal[] expected =
        [
            new("S03", Origin(2).Time, Origin(3).Time, 2, Origin(1).Time, Origin(4).Time),
            new("S07", Origin(5).Time, Origin(6).Time, 2, Origin(4).Time, null),
        ];
        Assert.Equal(expected, result.Reversals);
    }

    [Fact]
    public void NoiseIsFlaggedButABadClockIsMeasured()
    {
        var random = new RandomStream(5);
        var result = Stack(
            Event((station, time) => station == 4 ? random.Normal() : Delayed(station, time - (station == 9 ? 2 : 0))));
        Assert.Equal(
            ["S04"], result.Residuals.Where(residual => residual.Flag != TraceFault.None).Select(residual => residual.Station));
        Assert.Equal(TraceFault.Dissimilar, result.Residuals[4].Flag);
        Assert.Equal(2 + Delay(9) - Delay(8), result.Residuals[9].Residual - result.Residuals[8].Residual, 0.01);
        Assert.Equal(0, result.Events[0].Good.Sum(residual => residual.Residual), 1e-9);
    }

    [Fact]
    public void AnEchoThatOutweighsTheArrivalIsACycleSkip()
    {
        static double Ringing(double time) => Math.Exp(-Math.Pow((time - 2.5) / 1.5, 2)) * Math.Sin(2 * Math.PI * time);
        var result = Stack(Event((station, time) =>
            Ringing(time - Delay(station)) + (station == 12 ? 4 * Ringing(time - Delay(station) - 1) : 0)));
        Assert.Equal(
            ["S12"], result.Residuals.Where(residual => residual.Flag != TraceFault.None).Select(residual => residual.Station));
        Assert.Equal(TraceFault.CycleSkip, result.Residuals[12].Flag);
    }

    [Fact]
    public void AnEventThatIsOnlyNoiseIsLeftOut()
    {
        var result = Stack(Event((_, _) => 0, noise: 1), Event(Delayed, day: 2));
        Assert.Equal("day 1", Assert.Single(result.Skipped).Name);
        Assert.Equal(Stations, result.Residuals.Count);
    }

    [Fact]
    public void HeightsAreReportedOrTakenOut()
    {
        var teleseism = Event(Delayed);
        var plain = Stack(teleseism).Residuals;
        var corrected = AdaptiveStacking.Run([teleseism], new StackSettings { CorrectHeight = true }, RunContext.Default)
            .Residuals;

        // At 66° P meets the surface 20° from the vertical, and the last station stands 475 m above the mean.
        Assert.Equal(475 / 5800.0 * double.CosPi(20 / 180.0), plain[^1].HeightDelay, 1e-3);
        Assert.Equal(plain[^1].Residual - plain[^1].HeightDelay, corrected[^1].Residual, 1e-9);
    }

    [Fact]
    public void TheMisfitKernelIsThePlainSum() =>
        Gen.Select(Gen.Int[1, 70], Gen.Int[2, 10].Select(halves => halves / 2.0), Gen.Int).Holds(input =>
        {
            var (length, norm, seed) = input;
            var random = new RandomStream(seed);
            float[] stack = [.. Enumerable.Range(0, length).Select(_ => (float)random.Normal())];
            float[] trace = [.. Enumerable.Range(0, length + random.Below(40)).Select(_ => (float)random.Normal())];
            var (correlation, upright, reversed) = MisfitCurves.Of(stack, trace, norm);
            for (int lag = 0; lag + length <= trace.Length; lag++)
            {
                double rms = Statistics.Rms(trace.Skip(lag).Take(length).Select(sample => (double)sample));
                double Mean(Func<double, double, double> term) =>
                    stack.Zip(trace.Skip(lag), (v, u) => term(v, u / rms)).Average();
                double[] plain = [Mean((v, u) => v * u), Mean((v, u) => Math.Pow(Math.Abs(v - u), norm)),
                    Mean((v, u) => Math.Pow(Math.Abs(v + u), norm))];
                Assert.Equal(
                    plain, [correlation[lag], upright[lag], reversed[lag]], (a, b) => Math.Abs(a - b) < 1e-4 * (1 + Math.Abs(a)));
            }
        });

    private static double Delayed(int station, double time) => Pulse(time - Delay(station));

    private static int Index(StationResidual residual) =>
        Enumerable.Range(0, Stations).Single(station => Code(station) == residual.Station);

    private static StackResult Stack(params Teleseism[] events) =>
        AdaptiveStacking.Run(events, new StackSettings(), RunContext.Default);
}
