using CsCheck;
using Terrane.Numerics;
using Terrane.Reflection;
using Terrane.Tests.Support;
using Terrane.Tests.Waveforms;
using Terrane.Waveforms;

namespace Terrane.Tests.Reflection;

/// <summary>The single steps of reflection processing, each against a closed form.</summary>
public sealed class LineTests
{
    [Fact]
    [Trait("Category", "Kernel")]
    public void MoveoutMatchesItsFormulaOnAnySampling() =>
        Gen.Select(Gen.Int[2, 400], Gen.Double[-0.05, 0.2], Gen.Double[-900, 900], Gen.Double[1500, 4000],
            Gen.Int[0, 2].Select(k => 128 << k)).Holds(drawn =>
        {
            // A velocity that falls this fast spreads the lanes too far for the permutation.
            var (count, delay, offset, deep, bits) = drawn;
            var field = new VelocityField([new(0, 0.2, 3000), new(0, 0.22, deep)]);
            var trace = Signals.Of(t => double.SinPi(60 * t), count, 0.002, delay) with { Offset = offset };
            var flat = new NormalMoveout(field) { Stretch = 1000, Ramp = 0 }.Apply([trace], bits)[0];
            double Source(int i) =>
                trace.IndexOf(double.Hypot(Math.Max(0, trace.TimeOf(i)), offset / field.RmsAt(0, trace.TimeOf(i))));
            foreach (int i in Enumerable.Range(1, count - 1)
                .Where(i => Source(i) > 4 && Source(i) < count - 5 && flat.Samples[i] != 0))
            {
                double step = Source(i) - Source(i - 1);
                Assert.Equal(step * double.SinPi(60 * trace.TimeOf(Source(i))), flat.Samples[i], 0.003 * (1 + step));
            }
        });

    [Fact]
    public void InverseMoveoutPutsAnEventBack()
    {
        var trace = Reflectors.At([(double.Hypot(0.6, 800 / 2300.0), 1)], 500, 0.002, 25) with { Offset = 800 };
        var moveout = new NormalMoveout(new([new(0, 0.3, 2000), new(0, 0.9, 2600)]));
        var flat = moveout.Apply([trace]);
        Assert.Equal(0.6, Reflectors.Strongest(flat[0]).Time, 0.0005);
        Assert.InRange(Signals.Misfit(trace.Samples, (moveout with { Inverse = true }).Apply(flat)[0].Samples), 0, 0.01);
    }

    [Fact]
    public void PredictiveDeconvolutionRemovesAReverberationInItsGate()
    {
        var ringing = Reflectors.At(
            Enumerable.Range(0, 15).Select(k => (0.3 + 0.1 * k, Math.Pow(-0.6, k))).Append((0.06, 50)), 1000, 0.002, 40);
        var filter = new PredictionFilter(0.14) { Lag = 0.07, GateStart = 0.2, Taper = 0.02 };
        var clean = filter.Apply([ringing, new(new float[1000], 0.002), ringing.Edited(samples => samples[500] = float.NaN)]);
        Assert.InRange(clean[0].Trim(0.37, 2).Peak(), 0, 0.02);
        Assert.Equal(1, clean[0].Samples[150], 0.02);
        Assert.Equal(0, clean[1].Peak());
        Assert.Equal(-0.6, filter.Autocorrelation(ringing).Samples[50], 0.01);
    }

    [Fact]
    public void CorrelationTurnsAnEchoOfTheSweepIntoAPulse()
    {
        var sweep = Sweep.Linear(10, 80, 4, 0.2, 0.002);
        var record = new float[3001];
        sweep.Scaled(-0.5).Samples.CopyTo(record, 350);
        var result = Sweep.Correlate([new(record, 0.002)], sweep, null)[0];
        Assert.Equal(2, result.End, 0.02);
        Assert.Equal(0.7, Reflectors.Strongest(result).Time, 1e-4);
        Assert.Equal(-0.5, Reflectors.Strongest(result).Height, 1e-3);
    }

    [Theory]
    [InlineData(FanSide.Both, 800, false)]
    [InlineData(FanSide.Both, -800, false)]
    [InlineData(FanSide.Both, 4000, true)]
    [InlineData(FanSide.Forward, 800, false)]
    [InlineData(FanSide.Backward, 800, true)]
    internal void TheFanRemovesSlowEventsOnItsSide(FanSide side, double velocity, bool kept)
    {
        Trace[] gather = [.. Enumerable.Range(0, 96)
            .Select(k => Reflectors.At([(0.5 + (k - 48) * 5 / velocity, 1)], 500, 0.002, 25) with { Offset = 5 * k })];
        Assert.Equal(kept ? 1 : 0, new FanFilter(1200, 2000) { Side = side }.Apply(gather)[48].Peak(), 0.03);
    }

    [Fact]
    public void DixRecoversLayersAndTheirDepths()
    {
        // 300 m at 1,500 m/s over 600 m at 3,000 m/s.
        var field = new VelocityField([new(0, 0.4, 1500), new(0, 0.8, Math.Sqrt((1500 * 1500 + 3000 * 3000) / 2.0))]);
        Assert.Equal(3000, field.IntervalAt(0, 0.6), 1e-6);
        Assert.Equal(0.7, field.TimeAt(0, 750), 1e-9);
        var trace = Reflectors.At([(0.8, 1)], 500, 0.002, 25);
        var (depth, height) = Reflectors.Strongest(DepthConversion.For(field, Sampling.Of(trace), null, null).Apply(trace));
        Assert.Equal(900, depth / DepthConversion.SecondsPerMetre, 0.1);
        Assert.Equal(1, height, 0.01);
    }

    [Fact]
    public void BinsFollowACrookedLine()
    {
        // An arc of 100° with a radius of 3 km, far from the origin of the map.
        static SurveyPoint Station(int k) =>
            new(500_000 + 3000 * Math.Sin(k * 25 / 3000.0), 6e6 + 3000 * Math.Cos(k * 25 / 3000.0));
        var pairs = (from shot in Enumerable.Range(0, 98)
                     from k in Enumerable.Range(
            -8, 17)
                     select (Shot: 2 * shot, Receiver: 2 * shot + k)).ToList();
        var bins = CmpBinning.Fit([.. pairs.Select(pair => (Station(pair.Shot), Station(pair.Receiver)))], null, null, null);
        Assert.Equal(12.5, bins.Size);
        var found = pairs.Select(pair => (True: pair.Shot + pair.Receiver + 9,
            Bin: bins.Locate(LineGeometry.Midpoint(Station(pair.Shot), Station(pair.Receiver))))).ToList();
        Assert.All(found, one => Assert.InRange(one.Bin.Across, 0, 15));
        Assert.All(found, one => Assert.Equal(one.True, one.Bin.Cdp, 1.0));
    }

    [Fact]
    public void ElevationStaticsLevelAReflector()
    {
        SurveyPoint source = new(0, Elevation: 130, Depth: 10), receiver = new(50, Elevation: 97.3);
        var trace = Reflectors.At([(0.4 + (20 - 2.7) / 2000, 1)], 400, 0.002, 30).Placed(source, receiver);
        Assert.InRange(Signals.Misfit(
            Reflectors.At([(0.4, 1)], 400, 0.002, 30).Samples, new Statics(100, 2000).Apply(trace).Samples), 0, 0.005);
    }

    [Fact]
    public void PicksPassOverAMultipleAndKeepAPersonsOwn()
    {
        (double Time, double Velocity)[] events = [(0.4, 1500), (0.62, 2000), (0.8, 1500), (1.0, 2500)];
        var random = new RandomStream(3);
        Trace[] gather = [.. Enumerable.Range(1, 48)
            .Select(k => Reflectors.At(events.Select(one => (double.Hypot(one.Time, 20 * k / one.Velocity), 1.0)), 700, 0.002, 30)
            .Edited(samples => Array.ForEach(
                [.. Enumerable.Range(0, 700)], i => samples[i] += 0.3f * (float)random.Normal())) with { Offset = 20 * k })];
        var picks = VelocityPicker.Pick(
            new SemblanceScan([.. Enumerable.Range(0, 100).Select(k => 1200.0 + 20 * k)], 0.02), 7, gather);
        Assert.Equal(3, picks.Count);
        foreach (var (pick, truth) in picks.Zip([events[0], events[1], events[3]]))
            Assert.Equal(1, pick.Velocity / truth.Velocity, 0.03);

        VelocityPick[] earlier = [new(7, 0.5, 1234), new(7, 0.9, 2000, IsAutomatic: true), new(9, 0.5, 1700, IsAutomatic: true)];
        Assert.Equal(earlier[..2], VelocityPicker.Reconcile(picks, earlier));
    }
}
