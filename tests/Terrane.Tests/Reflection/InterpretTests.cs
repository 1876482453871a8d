using System.Globalization;
using System.Text.Json.Nodes;
using Terrane.Earth;
using Terrane.Formats;
using Terrane.Numerics;
using Terrane.Reflection;
using Terrane.Tests.Support;
using Terrane.Waveforms;

namespace Terrane.Tests.Reflection;

public sealed class InterpretTests : IDisposable
{
    private readonly Scratch scratch = new();
    private int runs;

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(0.027)]
    [InlineData(-0.012)]
    [InlineData(0.05)]
    public void FindsAFaultAndItsThrowUnaided(double step)
    {
        var summary = Interpret(Section(step), "--horizons", "3");
        Assert.Equal(3, summary["throws"]!.AsArray().Count);
        Assert.All(summary["throws"]!.AsArray(), one =>
        {
            Assert.Equal("F1", (string)one!["fault"]!);
            Assert.Equal(step, (double)one["step_s"]!, 0.001);
            Assert.Equal(Math.Abs(step) * 1040, (double)one["throw_m"]!, 1.0);
            Assert.InRange((double)one["distance_m"]!, 950, 1150);
        });
    }

    [Fact]
    public void AnUnbrokenSectionHasNoFaultsAndItsTablesReadBack()
    {
        var first = Interpret(Section(0));
        Assert.Empty(first["throws"]!.AsArray());
        var again = Interpret(
            Section(0), "--seeds", scratch.PathOf("out1/seeds.csv"), "--faults", scratch.PathOf("out1/faults.csv"));
        Assert.Equal(first["horizons"]!.ToJsonString(), again["horizons"]!.ToJsonString());
    }

    [Fact]
    public void AStrayAnalysisIsPassedOverButATrendAndAUsersPickStay()
    {
        VelocityField Field(bool automatic) => new(Enumerable.Range(0, 11).Select(k =>
            new VelocityPick(10 * k, 1, k == 5 ? 3000 : 2000 + 20 * k, IsAutomatic: automatic || k != 5)));
        var steadied = Field(automatic: true).Steadied(1);
        Assert.Equal(1050, steadied.DepthAt(50, 1), 10.1);
        Assert.Equal(1020, steadied.DepthAt(20, 1), 1e-9);
        Assert.Equal(1500, Field(automatic: false).Steadied(1).DepthAt(50, 1), 1e-9);
        Assert.InRange(Field(automatic: true).DepthScatter(1), 0.1, 0.2);
    }

    [Fact]
    public void DepthRangesWidenWhereTheFoldIsLow()
    {
        Trace[] traces = [.. Enumerable.Range(0, 120).Select(k => Reflectors.At([(0.4, 1)], 400, 0.002, 35) with
        {
            Cdp = k + 1, Fold = Math.Min(12, 1 + k / 4),
        })];
        WaveformOutput.Write(scratch.PathOf("tapered.sgy"), traces);
        double Widening(string by)
        {
            TerraneCommand.Run(
                "interpret", scratch.PathOf("tapered.sgy"), "-o", scratch.PathOf(by), "--no-report", "--trace-spacing", "10m",
                "--velocity", scratch.Write($"{by}.csv", $"cdp,time_s,velocity_m_s,picked_by\n60,0.5,2000,{by}\n")).Succeeded();
            string[][] rows = [.. File.ReadLines(scratch.PathOf($"{by}/horizons.csv")).Select(row => row.Split(','))];
            double Width(string cdp) => rows.First(row => row[1] == cdp) is var row
                ? double.Parse(row[Array.IndexOf(rows[0], "depth_high_m")], CultureInfo.InvariantCulture)
                    - double.Parse(row[Array.IndexOf(rows[0], "depth_low_m")], CultureInfo.InvariantCulture)
                : 0;
            return Width("22") / Width("90");
        }

        Assert.Equal(2, Widening("auto"), 0.15);
        Assert.Equal(1, Widening("user"), 0.01);
    }

    [Fact]
    public void DepthRangesHoldWhereTheLastAnalysesStrayTogether()
    {
        var field = new VelocityField(Enumerable.Range(0, 15).Select(k =>
            new VelocityPick(10 * k, 1, k < 13 ? 2000 : 1850, IsAutomatic: true))).Steadied(1);
        Assert.InRange(1000, field.DepthRange(140, 1).Low, field.DepthRange(140, 1).High);
        Assert.InRange(field.DepthRange(70, 1).High, 1000, 1040);
    }

    [Fact]
    public void AHorizonStopsAtAFaultUntilTheFarSideHasASeed()
    {
        string section = Section(0.027), one = "horizon,cdp,time_ms\nsand,20,404\n";
        var horizon = Interpret(section, "--seeds", scratch.Write("one.csv", one))["horizons"]![0]!;
        Assert.InRange((int)horizon["traces"]!, 96, 102);

        // A quarter wavelength and the Fresnel radius, for a 35 Hz wavelet at 0.41 s.
        Assert.Equal(2080 / 35.0 / 4, (double)horizon["vertical_resolution_m"]!, 1.5);
        Assert.Equal(1040 * Math.Sqrt(0.41 / 35), (double)horizon["fresnel_radius_m"]!, 6.0);

        var both = Interpret(section, "--seeds", scratch.Write("two.csv", one + "sand,180,463\n"));
        Assert.InRange((int)both["horizons"]![0]!["traces"]!, 194, 200);
        Assert.Equal(28, (double)both["throws"]![0]!["throw_m"]!, 0.7);
    }

    [Fact]
    public void ADrawnFaultCutsHoweverSmallItsThrowAndIsWrittenBack()
    {
        string seeds = scratch.Write("seeds.csv", "horizon,distance_m,time_s\n=sand,190,0.404\n=sand,1790,0.44\n");
        string faults = scratch.Write(
            "faults.csv", "fault,cdp,time_s,by\nMain,98,0.3,user\nMain,110.5,0.8,auto\nOld,30,0.3,auto\nOld,30,0.8,auto\n");
        var found = Assert.Single(Interpret(Section(0.004), "--seeds", seeds, "--faults", faults)["throws"]!.AsArray())!;
        Assert.Equal("Main", (string)found["fault"]!);
        Assert.Equal(0.004, (double)found["step_s"]!, 0.0007);
        Assert.Equal(["user", "auto"], Product("faults.csv").Require(new("picked_by", null)).Texts());
        Assert.Contains("'=sand", File.ReadAllText(scratch.PathOf($"out{runs}/horizons.csv")));
    }

    [Fact]
    public void WellsAreProjectedAndTiedAndEverythingIsDrawn()
    {
        string wells = scratch.Write("wells.csv", "well,x_m,y_m,top,depth_m\n<A>,5264,7452,Sand,420\n");
        string seeds = scratch.Write("seeds.csv", "horizon,cdp,time_s\nsand,20,0.404\n");
        TerraneCommand.Run("interpret", Section(0.027), "--velocity", "2080m/s", "--seeds", seeds, "--wells", wells, "-o",
            scratch.PathOf("out0")).Succeeded();
        double Tie(string column, Dimension kind) => Product("well-ties.csv").Require(new(column, kind)).Numbers()[0];
        Assert.Equal(520, Tie("distance", Dimension.Length), 0.1);
        Assert.Equal(60, Tie("off_line", Dimension.Length), 0.1);
        Assert.Equal(1040 * 0.4104 - 420, Tie("mistie", Dimension.Length), 1.5);
        Assert.Equal(3, Directory.GetFiles(scratch.PathOf("out0/figures"), "*.png").Length);
    }

    [Theory]
    [InlineData("--seeds", "horizon,cdp,time_s\nsand,20,0.4\nsand,900,0.4\n", "line 3", "not on the section")]
    [InlineData("--seeds", "horizon,time_s\nsand,0.4\n", "cdp or distance_m", "")]
    [InlineData("--faults", "fault,cdp,time_s\nA,20,0.4\n", "line 2", "only one point")]
    [InlineData("--velocity", "time_s,velocity_m_s\n0.4,2000\n0.4,2100\n", "line 3", "already has")]
    [InlineData("--velocity", "time_s,velocity_m_s\n0.4,2\n", "line 2", "No rock")]
    public void BadTablesAreRefused(string option, string table, string place, string cause) =>
        TerraneCommand.Run("interpret", Section(0), option, scratch.Write("bad.csv", table), "-o", scratch.PathOf("out"),
            "--quiet").Refused(place, cause);

    [Fact]
    public void AHorizonCrossesTheAlaskanLine()
    {
        string seeds = scratch.Write("seeds.csv", "horizon,cdp,time_s\nmarker,370,2.172\n");
        var summary = Interpret(Checkout.Shared("data/reflection/31_81_PR.sgy"), "--seeds", seeds, "--max-time", "3s");
        Assert.InRange((int)summary["horizons"]![0]!["traces"]!, 520, 534);
        double[] times = Product("horizons.csv").Require(VelocityPickFile.Time).Numbers();
        Assert.All(times.Zip(times.Skip(1)), pair => Assert.Equal(pair.First, pair.Second, 0.012));
    }

    private Table Product(string name) => Table.Read(scratch.PathOf($"out{runs}/{name}"));

    private JsonNode Interpret(string section, params string[] options) => TerraneCommand.Run(
        ["interpret", section, "--velocity", "2080m/s", "-o", scratch.PathOf($"out{++runs}"), "--no-report", "--json",
            .. options]).Json;

    /// <summary>
    /// Three strong reflectors among weak ones, in noise, dipping gently and cut by a steep fault. It runs north-east.
    /// </summary>
    private string Section(double step)
    {
        var random = new RandomStream(5);
        (double Time, double Height)[] beds =
            [(0.4, 1), (0.58, -0.9), (0.75, 0.8),
                .. Enumerable.Range(0, 25).Select(_ => (random.Uniform(0.1, 0.9), random.Uniform(-0.15, 0.15)))];
        string path = scratch.PathOf("section.sgy");
        WaveformOutput.Write(path, Enumerable.Range(0, 200).Select(k =>
        {
            var trace = Reflectors.At(beds.Select(
                bed => (bed.Time + 0.0002 * k + (k >= 100 + 25 * (bed.Time - 0.4) ? step : 0), bed.Height)), 501, 0.002, 35);
            SurveyPoint place = new(5000 + 6 * k, 7000 + 8 * k);
            return trace.Edited(
                samples => Array.ForEach([.. Enumerable.Range(0, 501)], i => samples[i] += 0.04f * (float)random.Normal()))
                with
            { Cdp = k + 1, Source = place, Receiver = place };
        }));
        return path;
    }
}
