using Terrane.Formats;
using Terrane.Numerics;
using Terrane.Reflection;
using Terrane.Tests.Support;
using Terrane.Waveforms;

namespace Terrane.Tests.Reflection;

/// <summary>Lines at zero elevation, of which only the first breaks tell the near surface and the triggers.</summary>
public sealed class FlatLineTests : IDisposable
{
    private const double Soil = 600, Rock = 2200;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(0)]
    [InlineData(0.012)]
    public void WaterIsKnownEvenIfTheGunIsLate(double late) =>
        Assert.True(new LineSurvey(Shots(1, (s, r) => late + (r - s) / 1500), RunContext.Default).IsAtSea);

    [Theory]
    [InlineData(0)]
    [InlineData(0.002)]
    public void SoilOverWetGroundIsNotTakenForWater(double change) => Assert.False(new LineSurvey(
        Shots(1, (s, r) => Math.Min((r - s) / 700, (r - s) / 1500 + 0.012 + change * Math.Sin(s / 70))),
        RunContext.Default).IsAtSea);

    [Theory]
    [InlineData(12, 30)]
    [InlineData(0, 4)]
    [InlineData(5, 6)]
    public void TriggersThatJumpStayOutOfTheDelaysOfAnEndOnLine(int from, int to)
    {
        double Trigger(double s) => s >= 20 * from && s < 20 * to ? 0.014 : 0;
        AssertTriggers(Shots(6, (s, r) => FirstBreak(s, r) + Trigger(s)), Trigger, TriggerEvidence.None);
    }

    [Fact]
    public void TriggersThatDriftAreFoundFromTheDirectWaves()
    {
        static double Trigger(double s) => 0.012 * s / 580;
        AssertTriggers(Shots(1, (s, r) => FirstBreak(s, r) + Trigger(s)), Trigger, TriggerEvidence.DirectWaves);
    }

    [Theory]
    [InlineData(6, true)]
    [InlineData(1, false)]
    [InlineData(-20, false)]
    public void ARunWarnsWhereNothingSetsTheTriggersApart(int gap, bool warns)
    {
        WaveformOutput.Write(scratch.PathOf("shots.sgy"), Shots(gap, FirstBreak));
        var result = TerraneCommand.Run("process", scratch.PathOf("shots.sgy"), "-o", scratch.PathOf("out.sgy"), "--no-report",
            "--flow", scratch.Write("flow.toml", "step = [{ op = 'refraction-statics' }]")).Succeeded();
        Assert.Equal(warns, result.Errors.Contains("shot from one side", StringComparison.Ordinal));
    }

    private static double Delay(double x) => (13 + 3 * Math.Sin(x / 80)) * Math.Sqrt(1 / (Soil * Soil) - 1 / (Rock * Rock));

    private static double FirstBreak(double s, double r) =>
        Math.Min(Math.Abs(r - s) / Soil, Math.Abs(r - s) / Rock + Delay(s) + Delay(r));

    /// <summary>Thirty shots 20 m apart, into 40 channels 10 m apart that start some stations ahead.</summary>
    private static Trace[] Shots(int gap, Func<double, double, double> arrival)
    {
        var random = new RandomStream(11);
        float Sample(double time) =>
            (float)((time > 0 ? double.SinPi(80 * time) * Math.Exp(-100 * time) : 0) + random.Uniform(-0.005, 0.005));
        return
        [
            .. from shot in Enumerable.Range(0, 30)
               from channel in Enumerable.Range(0, 40)
               let s = 20.0 * shot
               let r = s + 10 * (gap + channel)
               let time = arrival(s, r)
               select new Trace([.. Enumerable.Range(0, 400).Select(i => Sample(0.001 * i - time))], 0.001)
               {
                   Record = shot + 1,
                   Channel = channel + 1,
               }.Placed(new(1000 + s), new(1000 + r)),
        ];
    }

    private static void AssertTriggers(Trace[] line, Func<double, double> trigger, TriggerEvidence evidence)
    {
        var stations = StationIndex.Of(line);
        var found = new RefractionStatics().Find(line, stations, RunContext.Default)!;
        Assert.Equal(evidence, found.TriggerEvidence);
        double[] triggers = [.. stations.Sources.Zip(found.Delays!.Triggers, (one, time) => time - trigger(one.Point.X - 1000))];
        double[] delays = [.. stations.Receivers.Zip(found.Delays.Receivers, (point, time) => time - Delay(point.X - 1000))];
        Reflectors.Note($"{string.Join(' ', triggers.Concat(delays).Select(error => Math.Round(1000 * error, 1)))}");

        // The first shots and stations are left out, since no head wave is recorded beside them.
        Assert.InRange(triggers[7..].Max() - triggers[7..].Min(), 0, 0.002);
        Assert.InRange(delays[10..].Max() - delays[10..].Min(), 0, 0.003);
    }
}
