using Terrane.Earth;
using Terrane.Formats;
using Terrane.Numerics;
using Terrane.SurfaceWaves;
using Terrane.Waveforms;

namespace Terrane.Tests.SurfaceWaves;

public class MeasurementTests
{
    private const double Distance = 3000e3;

    [Theory]
    [InlineData("ftan-usarray-noise", "COR_TA.M14A_TA.M17A.SAC", "aftan-basic.csv")]
    [InlineData("ftan-usarray-noise", "COR_TA.M14A_TA.M17A.SAC", "aftan-phase-matched.csv")]
    [InlineData("ftan-greenland-noise", "DK_NRS_DK_NUUG_Sym.SAC", "DK_NRS_DK_NUUG_Sym.aftan.csv")]
    [InlineData("ftan-el-salvador-2012", "TA.153A.BHZ.sac", "TA.153A.BHZ.aftan.csv")]
    [InlineData("ftan-el-salvador-2012", "TA.KMSC.BHZ.sac", "TA.KMSC.BHZ.aftan.csv")]
    [InlineData("ftan-el-salvador-2012", "TA.W52A.BHZ.sac", "TA.W52A.BHZ.aftan.csv")]
    [InlineData("ftan-el-salvador-2012", "TA.Y54A.BHZ.sac", "TA.Y54A.BHZ.aftan.csv")]
    public void FieldCurvesAgreeWithAftan(string folder, string record, string reference)
    {
        using var scratch = new Scratch();
        folder = Checkout.Shared($"data/surface-waves/{folder}");
        TerraneCommand.Run("dispersion", "measure", Path.Combine(folder, record), "-o", scratch.PathOf("out"), "--no-report")
            .Succeeded();
        var ours = CurveFile.Read(scratch.PathOf("out/curves.csv")).Curves.Single();
        var theirs = CurveFile.Read(Path.Combine(folder, reference)).Curves.Single(
            curve => curve.Kind == VelocityKind.Group).Points;
        double[] errors =
            [.. theirs.Select(point => Math.Abs(ours.VelocityAt(point.Period) / point.Velocity - 1)).Where(double.IsFinite)];
        Assert.InRange(errors.Length, 0.8 * theirs.Count, theirs.Count);
        Assert.InRange(Statistics.Median(errors), 0, 0.005);
    }

    [Fact]
    public void ADispersedWaveIsMeasuredBesideAnEchoAndNoise()
    {
        var random = new RandomStream(3);
        float[] samples =
            [.. Wave(Distance).Zip(Wave(1.35 * Distance), (wave, echo) => (float)(wave + 0.4 * echo + 0.3 * random.Normal()))];
        var points = FrequencyTimeAnalysis.Measure(new Seismogram(samples, 1), Distance).Points;
        Assert.True(points[0].Period < 13 && points[^1].Period > 80, $"{points[0].Period} to {points[^1].Period} s");
        Assert.InRange(Statistics.Median(points.Select(point => Math.Abs(point.Velocity / Group(point.Period) - 1))), 0, 0.003);
    }

    [Fact]
    public void ThePhaseMatchedFilterKeepsTheModeAndRemovesAnEcho()
    {
        FilterBank BankOf(IEnumerable<double> samples) =>
            new(new("", WaveType.Rayleigh, Distance, new([.. samples.Select(x => (float)x)], 1)), new());
        FilterBank clean = BankOf(Wave(Distance)),
            mixed = BankOf(Wave(Distance).Zip(Wave(1.3 * Distance), (a, b) => a + 0.5 * b));
        var isolated = PhaseMatchedFilter.Isolate(mixed.Spectrum, new([], 1), GroupRidge.Rising(GroupRidge.Find(mixed, new())));
        var bins = Enumerable.Range(isolated.Length / 30, isolated.Length / 15 - isolated.Length / 30).ToList();
        Assert.InRange(
            Statistics.Rms(bins.Select(k => ((isolated[k] - clean.Spectrum[k]) / clean.Spectrum[k]).Magnitude)), 0, 0.03);
    }

    [Fact]
    public void NoiseGivesNoCurve()
    {
        for (int seed = 0; seed < 10; seed++)
        {
            var random = new RandomStream(seed);
            float[] samples = [.. Enumerable.Range(0, 4000).Select(_ => (float)random.Normal())];
            Assert.Empty(FrequencyTimeAnalysis.Measure(new Seismogram(samples, 1), Distance).Points);
        }
    }

    [Fact]
    public void LoveWavesComeFromTheTransverseComponent()
    {
        var origin = new EventOrigin(0, 0);
        var site = new SensorSite(20, 18);
        var cutter = new TrainCutter(new(), [], new([]), null);
        var blank = new Trace([], 1) { Event = origin, Site = site, Offset = Distance };
        var (sin, cos) = double.SinCosPi(blank.DirectionToSource()!.Value / 180);
        double[] love = Wave(Distance), radial = Wave(1.2 * Distance);
        foreach (var (channel, ofLove, ofRadial) in new[] { ("LHN", sin, -cos), ("LHE", -cos, -sin) })
        {
            float[] samples = [.. love.Zip(radial, (t, r) => (float)(ofLove * t + 3 * ofRadial * r))];
            cutter.Add(blank with { Samples = samples, Id = new("XX", "A", "", channel) }, channel);
        }

        var curve = FrequencyTimeAnalysis.Measure(Assert.Single(cutter.Finish()), new()).Curve;
        Assert.Equal(WaveType.Love, curve.Mode.Wave);
        Assert.Equal(Group(40), curve.VelocityAt(40), 15.0);
    }

    [Fact]
    public void ACatalogueCutsContinuousRecords()
    {
        using var scratch = new Scratch();
        var trace = new Trace([.. new float[500], .. Wave(Distance).Select(x => (float)x)], 1)
        {
            Id = new("XX", "FAR", "", "LHZ"),
            Reference = Instant.From(new DateTime(2020, 1, 1, 0, 0, 0, DateTimeKind.Utc)),
        };
        WaveformOutput.Write(scratch.PathOf("day.mseed"), [trace]);
        TerraneCommand.Run(
            "dispersion", "measure", scratch.PathOf("day.mseed"), "--periods", "40", "-o", scratch.PathOf("out"),
            "--stations", scratch.Write("stations.csv", "station,lat,lon\nFAR,0,26.9796\n"),
            "--events", scratch.Write("events.csv", "event,lat,lon,depth_km,time\nq,0,0,10,2020-01-01T00:08:20\n")).Succeeded();
        Assert.Equal(Group(40), Assert.Single(PathFile.Read(scratch.PathOf("out/paths.csv"))).Velocity, 15.0);
    }

    [Fact]
    public void AUsersCurveReplacesOursAndARecordCanBeRejected()
    {
        using var scratch = new Scratch();
        string edits = scratch.Write("edits.csv", """
            record,period_s,group_km_s,picked_by,use
            TA.153A.BHZ,30,3.0,user,
            TA.153A.BHZ,50,4.0,user,
            TA.KMSC.BHZ,30,3.3,auto,no
            TA.W52A.BHZ,30,1.0,auto,
            """);
        TerraneCommand.Run(
            "dispersion", "measure", Checkout.Shared("data/surface-waves/ftan-el-salvador-2012"), "--curves", edits, "--periods",
            "40",
            "-o", scratch.PathOf("out"), "--no-report").Succeeded();
        var paths = PathFile.Read(scratch.PathOf("out/paths.csv")).ToDictionary(path => path.Record!, path => path.Velocity);
        Assert.Equal(["TA.153A.BHZ", "TA.W52A.BHZ", "TA.Y54A.BHZ"], paths.Keys.Order());
        Assert.Equal(3500, paths["TA.153A.BHZ"], 1e-3);
        Assert.InRange(paths["TA.W52A.BHZ"], 3450, 3700);
    }

    [Fact]
    public void ClustersGiveTheErrorAndFindAnOutlier()
    {
        var random = new RandomStream(1);
        List<PathVelocity> paths = [.. Enumerable.Range(0, 300).Select(i =>
        {
            var (near, far, velocity) = (random.Uniform(-0.1, 0.1), 179.9 + random.Uniform(0, 0.2), 3500 + 20 * random.Normal());
            return i % 7 == 0 ? new PathVelocity(i % 60, far, near, 140, 20, velocity)
                : new(near, 140, i % 60, far, 20, velocity);
        })];
        paths[7] = paths[7] with { Velocity = 3800 };
        var result = PathClusters.Analyse(paths, 0.015, merge: true);
        Assert.Contains(paths[7], result.Outliers);
        Assert.InRange(result.Outliers.Count, 1, 4);
        Assert.Equal(60, result.Kept.Count);
        Assert.All(result.Kept, path => Assert.Equal(20, path.Error, 2.5));
        Assert.All(result.Kept, path => Assert.InRange(path.Arc, 39, 70));
    }

    [Fact]
    public void MergingAveragesPairsThatAgreeAndDropsTheOthers()
    {
        using var scratch = new Scratch();
        const string Header = "source_lat,source_lon,receiver_lat,receiver_lon,period_s,velocity_km_s\n";
        string one = scratch.Write("one.csv", Header + "0,0,0,30,20,3.00\n0,0,30,0,20,3.0\n5,5,40,40,20,3.3\n");
        string two = scratch.Write("two.csv", Header + "0,30,0,0,20,3.04\n0,0,30,0,20,3.2\n0,0,30,0,25,3.4\n");
        var summary = TerraneCommand.Run(
            "dispersion", "measure", one, two, "--merge-tolerance", "50m/s", "-o", scratch.PathOf("out"), "--json").Json;
        Assert.Equal(2, (int)summary["disagreeing"]!);
        Assert.Equal([3020, 3300, 3400], PathFile.Read(scratch.PathOf("out/paths.csv")).Select(path => Math.Round(path.Velocity))
            .Order());
        TerraneCommand.Run("dispersion", "measure", scratch.Write("bad.csv", Header + "0,0,0,30,20,3\n95,0,0,30,20,3\n"), "-o",
            scratch.PathOf("bad"))
            .Refused("line 3", "latitude");
    }

    /// <summary>The group velocity of a wave whose wavenumber is k = ω / 4000 + 1e-4 ω².</summary>
    private static double Group(double period) => 1 / (1 / 4000.0 + 2e-4 * Math.Tau / period);

    /// <summary>That wave as a sum of cosines from 7 to 200 s, sampled each second.</summary>
    private static double[] Wave(double distance)
    {
        const int Length = 4096;
        double[] samples = new double[Length];
        for (int k = 20; k < 580; k++)
        {
            double omega = Math.Tau * k / Length, phase = distance * (omega / 4000 + 1e-4 * omega * omega);
            double amplitude = Math.Sqrt(double.SinPi((k - 20) / 560.0));
            for (int t = 0; t < Length; t++)
                samples[t] += amplitude * Math.Cos(omega * t - phase);
        }

        return samples;
    }
}
