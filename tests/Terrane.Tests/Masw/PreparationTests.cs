using System.Numerics.Tensors;
using Terrane.Masw;
using Terrane.SurfaceWaves;
using Terrane.Waveforms;
using static Terrane.Tests.Masw.SyntheticShots;

namespace Terrane.Tests.Masw;

public class PreparationTests
{
    private static readonly double[] Fixed = [.. Enumerable.Range(0, 48).Select(i => (double)i)];

    [Fact]
    public void RepeatedBlowsAreSummedUnlessAskedNotTo()
    {
        Gather[] blows = [Plain(Even, 0), Plain(Even, 0), Plain(Even, -5)];
        Assert.Equal([2, 1], Cut(blows, new()).Select(record => record.Traces[0].Blows));
        Assert.Equal(["shot at 0", "shot at 0 (2)", "shot at -5"], Cut(blows, new() { StackBlows = false })
            .Select(record => record.Name));
    }

    [Fact]
    public void UnlikeRecordsOfOneGeometryStayApartButReversedLoveBlowsAdd()
    {
        var (blow, warnings) = (Plain(Even, 0), new List<string>());
        Assert.Equal(2, SpreadCutter.Cut([blow, blow.Map(trace => trace.Shifted(0.05))], new(), warnings.Add).Count);
        Assert.Contains("not stacked", Assert.Single(warnings));

        var love = Assert.Single(Cut([blow, blow.Map(trace => trace.Scaled(-1))], new() { Wave = WaveType.Love }));
        Assert.Equal(2 * blow.Traces[0].Peak(), love.Traces[0].Peak(), 1e-6);
    }

    [Fact]
    public void ASplitSpreadBecomesTwoOffEndRecords()
    {
        var records = Cut([Plain(Fixed, 20)], new());
        Assert.Equal(["shot at 20 down", "shot at 20 up"], records.Select(record => record.Name));
        Assert.Equal([9.5, 34], records.Select(record => record.Middle.X));
        Assert.All(records, record => Assert.Equal(1, record.Offsets[0]));
    }

    [Fact]
    public void ShotsThroughAFixedSpreadKeepTheirNearestChannels()
    {
        var records = Cut([Plain(Fixed, 4), Plain(Fixed, 8), Plain(Fixed, 12)], new());
        Assert.Equal([17.5, 21.5, 5, 25.5], records.Select(record => record.Middle.X));
    }

    [Fact]
    public void AWindowSlidesBetweenTheOffsetsAskedFor()
    {
        var records = Cut([Plain(Fixed, -2)], new() { SpreadLength = 15, Slide = 10, MinOffset = 5, MaxOffset = 45 });
        Assert.Equal([(5, 20), (15, 30), (25, 40)], records.Select(record => (record.Offsets[0], record.Offsets[^1])));
    }

    [Fact]
    public void TooFewChannelsAreRefused() =>
        Assert.Contains("6 live channels", Assert.Throws<InputException>(() => Cut([Plain(Even[..5], 0)], new())).Cause);

    [Fact]
    public void TheFanSeparatesGroundRollFromFasterAndBackwardWaves()
    {
        double[] receivers = [.. Enumerable.Range(0, 60).Select(i => 30 + 0.5 * i)];
        var roll = Shot(receivers, (f, x) => Wave(f, x, 160), noise: 0);
        var all = Shot(receivers, (f, x) => Wave(f, x, 160) + Wave(f, x, 2500) + Wave(f, 90 - x, 160), noise: 0);
        var fan = new RadialFan(100, 220) { CutOff = 5 };
        double Error(IEnumerable<Trace> traces) =>
            traces.Zip(roll.Traces, (a, b) => TensorPrimitives.Distance(a.Samples, b.Samples)).Sum();
        Assert.InRange(Error(fan.Keep(all.Traces)) / Error(all.Traces), 0, 0.3);
        Assert.InRange(fan.Remove(roll.Traces).Max(trace => trace.Peak()) / roll.Traces[0].Peak(), 0, 0.25);
    }

    [Fact]
    public void FiltersAndMutesLeaveTheCurveWhereItIs()
    {
        var settings = new MaswSettings { BandPass = (5, 90), Agc = 0.25, MuteVelocity = 900, Fan = new(60, 600) };
        Assert.InRange(WorstMiss(Pick(Shot(Even, Soil), settings).Curves[0], Mode(Soil, 0)), 0, 2.5);
    }

    private static Gather Plain(double[] receivers, double source) => Shot(receivers, (f, x) => Wave(f, x, 200), source: source);

    private static List<SpreadRecord> Cut(Gather[] gathers, MaswSettings settings) =>
        SpreadCutter.Cut(gathers, settings, _ => { });
}
