using CsCheck;
using Terrane.Earth;
using Terrane.Formats;
using Terrane.Numerics;
using Terrane.Tests.Support;
using Terrane.Tomography;
using Terrane.Waveforms;

namespace Terrane.Tests.Waveforms;

public sealed class PickingTests
{
    private const int DeadChannel = 9;
    private const int LooseChannel = 30;
    private const int ReversedChannel = 15;

    /// <summary>The same survey a thousand times larger and slower must pick alike, since nothing is tuned to a scale.</summary>
    [Theory]
    [InlineData(1, 1)]
    [InlineData(1, -1)]
    [InlineData(1000, 1)]
    public void KnownArrivalsAreFoundAheadOfStrongerGroundRoll(double scale, int polarity)
    {
        var breaks = FirstBreakPicker.Pick([Shot(-2, scale, polarity), Shot(47, scale, polarity)], new(), RunContext.Default);
        Assert.All(breaks.Shots, shot =>
        {
            Assert.Equal(0, shot.Shift);
            Assert.InRange(shot.Breaks.Count, 44, 46);
            Assert.DoesNotContain(shot.Breaks, pick => pick.Trace.Channel is DeadChannel or LooseChannel);
            double[] misses =
                [.. shot.Breaks.Select(pick => Math.Abs(pick.Time / scale - TravelTime(pick.Trace.Offset!.Value / scale)))];
            Assert.InRange(Statistics.Median(misses), 0, 0.0006);
            Assert.InRange(misses.Max(), 0, 0.003);
            Assert.InRange(misses.Zip(shot.Breaks).Count(pair => pair.First > 2 * pair.Second.Error / scale), 0, 5);
        });
    }

    [Fact]
    public void OnlyFalseTriggersAreShiftedWhateverTheThreads()
    {
        double[] late = [0, 0.006, 0, 0.09, -0.02];
        Gather[] shots =
            [.. late.Select((shift, i) => Shot(1 + 22 * i, 1, 1).Map(trace => trace with { Delay = trace.Delay + shift }))];
        var alone = FirstBreakPicker.Pick(shots, new(), RunContext.Default.Inner);
        Assert.All(alone.Shots.Zip(late), pair => Assert.Equal(pair.Second, pair.First.Shift, pair.Second == 0 ? 0 : 0.0007));
        Assert.Equal(
            alone.Shots.SelectMany(shot => shot.Breaks),
            FirstBreakPicker.Pick(shots, new(), new(new ThreadDistributor(3))).Shots.SelectMany(shot => shot.Breaks));
    }

    [Fact]
    public void NoiseAloneGivesNoPicks()
    {
        var noise = Shot(0, 1, 1).Map(trace => trace with { Samples = Signals.Noise(trace.Length, 1, trace.Channel).Samples });
        Assert.Contains(
            "No trace", Assert.Throws<InputException>(() => FirstBreakPicker.Pick([noise], new(), RunContext.Default)).Message);
    }

    [Fact]
    public void AnyGatherGivesFinitePicksOrAClearError() => Gen.Select(Gen.Int[1, 9], Gen.Int[1, 300], Gen.Long).Holds(shape =>
    {
        var random = new RandomStream(shape.Item3);
        Trace[] traces = [.. Enumerable.Range(0, shape.Item1).Select(i => Signals.Noise(shape.Item2 + random.Below(2), 0.001, i)
            .Edited(samples => samples.AsSpan(0, random.Below(samples.Length)).Clear())
            .Placed(new(0), new(random.Below(9) - 4)))];
        var error = Record.Exception(() => Assert.All(
            FirstBreakPicker.Pick([new("any", traces)], new(), RunContext.Default.Inner).Shots[0].Breaks,
            pick => Assert.True(double.IsFinite(pick.Time) && pick.Error > 0)));
        Assert.True(error is null or InputException, error?.ToString());
    });

    [Fact]
    public void TheBestPathIsTheBestOfAllPaths() => Gen.Long.Holds(seed =>
    {
        var random = new RandomStream(seed);
        float[][] scores = [.. Enumerable.Range(0, 3).Select(i => Signals.Noise(7, 1, seed + i).Samples)];
        (int Least, int Most)[] steps = [.. Enumerable.Range(0, 2).Select(_ => random.Below(9) - 4)
            .Select(least => (least, least + random.Below(5)))];
        double Total(int[] path) => path.Select((at, i) => scores[i][at]).Sum() - 0.5 * steps.Select((step, i) =>
            Math.Max(0, Math.Max(step.Least - (path[i + 1] - path[i]), path[i + 1] - path[i] - step.Most))).Sum();
        Assert.Equal(Enumerable.Range(0, 343)
            .Max(n => Total([n % 7, n / 7 % 7, n / 49])), Total(BestPath.Find(scores, steps, 0.5f)), 1e-5);
    });

    [Fact]
    public void PicksAgreeWithTheAuthorsOfAFieldSurvey()
    {
        string folder = Checkout.Shared("data/traveltime/refrapy-02");
        var theirs = PickFile.Read(Path.Combine(folder, "field_example_02.sgt")).Picks.ToDictionary(pick =>
            (pick.Source.X, pick.Receiver.X));
        var ours = FirstBreakPicking.Pick(
            Directory.GetFiles(Path.Combine(folder, "records")).SelectMany(path => SeismogramFile.Read(path)),
            cancellation: TestContext.Current.CancellationToken);

        // The authors left out three dead channels too, so every pick of ours must have a partner.
        double[] differences =
            [.. ours.Picks.Select(pick => Math.Abs(pick.Time - theirs[(pick.Source.X, pick.Receiver.X)].Time))];
        Assert.InRange(Statistics.Median(differences), 0, 0.001);
        Assert.InRange(differences.Count(difference => difference <= 0.003), 0.85 * theirs.Count, theirs.Count);
    }

    [Fact]
    public void ALineWithFalseTriggersBecomesReciprocal()
    {
        using var scratch = new Scratch();
        string folder = Checkout.Shared("data/surface-waves/masw-fontaines-salees-line"), table = scratch.PathOf("picks.csv");
        var summary = TerraneCommand.Run(
            "pick", Path.Combine(folder, "Rec_0000*.seg2"), "--shots", Path.Combine(folder, "shots.csv"),
            "--receivers", Path.Combine(folder, "receivers.csv"), "-o", table, "--json", "--no-report").Json["first_breaks"]!;

        // The trace at each source breaks 0.2 s into its record, whose header adds another 0.2 s, or 70 ms later still.
        Assert.All(summary["shots"]!.AsArray().Zip([0.3995, 0.3995, 0.3995, 0.47]), pair =>
            Assert.Equal(pair.Second, (double)pair.First!["shift_s"]!, 0.0015));
        Assert.InRange((double)summary["reciprocal_rms_s"]!, 0, 0.001);
        var picks = PickFile.Read(table).Picks;
        Assert.InRange(picks.Count, 225, 240);
        Assert.All(picks, pick => Assert.True(pick is { Time: > 0 and < 0.035, Error: > 0 and < 0.005 }));
    }

    [Fact]
    public void ThePicksOfALibraryUserKeepTheirHeights()
    {
        var traces = Shot(-2, 1, 1).Traces.Select(trace =>
            new Seismogram(trace.Samples, trace.Interval, trace.Delay)
                .Placed(new(-2, 0, 0), new(trace.Receiver!.Value.X, 0, -300)));
        var picks = FirstBreakPicking.Pick(
            traces, new() { MaxOffset = 20 }, cancellation: TestContext.Current.CancellationToken);
        Assert.All(picks.Picks, pick => Assert.True(pick.Source == new Position(-2, 0, -300) && pick.Receiver.X <= 18));
        Assert.Contains("level with their nearest receiver", Assert.Single(picks.Warnings));
    }

    /// <summary>Five metres of 500 m/s over 2,000 m/s.</summary>
    private static double TravelTime(double offset) => Math.Min(Math.Abs(offset) / 500, Math.Abs(offset) / 2000 + 0.019365);

    /// <summary>
    /// Forty-eight channels 2 m apart, with noise, ground roll twenty times the first arrival, and three faults.
    /// </summary>
    internal static Gather Shot(double source, double scale, int polarity)
    {
        static double Wavelet(double cycles) => cycles <= 0 ? 0 : 6 * cycles * Math.Exp(-2 * cycles) * double.SinPi(2 * cycles);
        var random = new RandomStream((long)source);
        return new($"shot {source}", [.. Enumerable.Range(1, 48).Select(channel =>
        {
            double x = 2 * (channel - 1), offset = Math.Abs(x - source);
            double gain = channel switch { DeadChannel or LooseChannel => 0, ReversedChannel => -polarity, _ =>
                polarity } * 20 / (5 + offset);
            var trace = Signals.Of(
                t => gain * (Wavelet(60 * (t - TravelTime(offset))) + 20 * Wavelet(25 * (t - 0.01 - offset / 180)))
                    + (channel == DeadChannel ? 0 : 0.02 * random.Normal()),
                1400, 0.0005, -0.05);
            return (trace with { Channel = channel, Interval = trace.Interval * scale, Delay = trace.Delay * scale })
                .Placed(new(source * scale), new(x * scale));
        })]);
    }
}
