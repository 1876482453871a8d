using System.Text.Json.Nodes;
using Terrane.Earth;
using Terrane.Formats;
using Terrane.Tests.Reflection;
using Terrane.Tests.Teleseismic;
using Terrane.Waveforms;

namespace Terrane.Tests.Workbench;

/// <summary>What edits do to the tables, and what new automatic passes do to edits.</summary>
public sealed class EditTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void MovedAndDeletedPicksOutliveNewPasses()
    {
        string records = Surveys.Refraction(scratch, late: 0.03), picks = scratch.PathOf("picks.csv");
        byte[] original = File.ReadAllBytes(records);
        using (var bench = new Opened(records, "--picks", picks))
        {
            bench.Run();
            var shot = bench.Ask("show", new { item = 1 });
            Assert.Equal(0.03, (double)shot["shift"]!, 0.001);
            Assert.Equal([-24, 24], shot["reciprocals"]!.AsArray().Select(pick => (double)pick!["distance"]!));
            bench.Ask("edit", new { item = 1, changes = new object[] { new { trace = 2, time = 0.05 }, new { trace = 3 } } });
            bench.Run();
        }

        Assert.Equal(["0.05", ""], Surveys.UsersRows(picks).Select(row => row["time_s"]));
        Assert.Equal(2, Surveys.Rows(picks).Count(row => row["source_x_m"] == "24" && row["channel"] is "3" or "4"));

        // Believing the trigger changes the travel time, but not the place on the record.
        TerraneCommand.Run("pick", records, "--no-shifts", "-o", picks, "--force", "--no-report").Succeeded();
        Assert.Equal(0.08, Surveys.UsersRows(picks)[0].Number("time_s"), 0.001);
        Assert.Equal(original, File.ReadAllBytes(records));
    }

    [Fact]
    public void ATableFromElsewhereKeepsItsRowsAndColumns()
    {
        const string Text = "source_x_m,receiver_x_m,time_ms,note\n0,10,21,good\n0,999,70,far\n";
        string picks = scratch.Write("mine.csv", Text);
        using var bench = new Opened(Surveys.Refraction(scratch), picks);
        Assert.Equal(5, (int)bench.Ask("show")["picks"]!.AsArray().Single()!["trace"]!);
        bench.Refuses("positive", "edit", new { changes = new[] { new { trace = 5, time = -1 } } });
        bench.Ask(
            "edit", new { changes = new[] { new { trace = 5, time = 0.06, phase = "=PmP", was = "=PmP", error = 0.002 } } });
        string edited = File.ReadAllText(picks);
        Assert.Contains("'=PmP", edited);
        bench.Ask("undo");
        Assert.Equal(Text, File.ReadAllText(picks));
        bench.Ask("redo");
        Assert.Equal(edited, File.ReadAllText(picks));

        File.WriteAllText(picks, Text);
        bench.Refuses("Something else", "undo");
        bench.Run();
        Assert.Equal([("0.021", "good"), ("0.07", "far")], Surveys.UsersRows(picks).Select(row => (row["time_s"], row["note"])));
        Assert.InRange(Surveys.Rows(picks).Count, 60, 75);
    }

    [Fact]
    public void ACancelledRunChangesNothing()
    {
        string results = scratch.PathOf("out");
        TerraneCommand.Run("tomo", "invert", Surveys.Refraction(scratch), "-o", results, "--no-report").Succeeded();
        byte[] model = File.ReadAllBytes(Path.Combine(results, "model.nc"));
        using var bench = new Opened(results);
        bench.Ask("edit", new { changes = new[] { new { trace = 5, time = 0.03 } } });
        bench.Ask("run");
        bench.Ask("cancel");
        Assert.Equal("cancelled", (string)bench.Finish()["state"]!);
        Assert.Equal(model, File.ReadAllBytes(Path.Combine(results, "model.nc")));
        Assert.True((bool)bench.Ask("history")["canUndo"]!);
    }

    [Fact]
    public void AModelOpenedWithRecordsPredictsTheirTimes()
    {
        string model = scratch.PathOf("model.nc");
        string nodes = "x_m,depth_m,vp_m_s\n-10,0,500\n60,0,500\n-10,30,2300\n60,30,2300\n";
        TerraneCommand.Run("convert", scratch.Write("nodes.csv", nodes), model).Succeeded();
        using var bench = new Opened(Surveys.Refraction(scratch), model, "--picks", scratch.PathOf("picks.csv"));
        var predicted = bench.Ask("show")["predicted"]!.AsArray();
        Assert.Equal(24, predicted.Count);
        Assert.All(predicted, row => Assert.Equal(Surveys.FirstArrival(2 * (int)row!["trace"]!), (double)row["time"]!, 0.0005));
    }

    [Theory]
    [InlineData(-0.004)]
    [InlineData(0.003)]
    public void SnappingFindsTheOnsetAndThePeak(double miss)
    {
        var trace = SyntheticArray.Sampled(t => t > 0.05 ? Math.Sin(200 * (t - 0.05)) : 0.01 * Math.Sin(9e3 * t), 0, 0.1, 0.0005);
        Assert.Equal(0.05, Snapping.ToOnset(trace, 0.05 + miss, 0.006), 0.0006);
        Assert.Equal(0.4013, Snapping.ToPeak(Reflectors.At([(0.4013, -1)], 300, 0.004, 25), 0.4 + miss, 0.01), 0.0002);
    }

    [Fact]
    public void ARejectedRecordStaysRejectedUntilItIsReleased()
    {
        string results = scratch.PathOf("out");
        TerraneCommand.Run("masw", Surveys.SurfaceWaves(scratch), "--models", "100", "-o", results, "--no-report").Succeeded();
        using var bench = new Opened(results);
        var points = bench.Ask("show")["points"]!.AsArray();
        foreach (var point in points)
            point!["isUsed"] = false;
        bench.Ask("edit", new { points });
        bench.Run();
        bench.Run();
        Assert.Equal(["you rejected it", ""], Flags(results));

        // The stored study repeats the run, edits and all.
        var again = TerraneCommand.Run("run", results, "-o", scratch.PathOf("again"), "--no-report").Succeeded();
        Assert.DoesNotContain("has changed", again.Errors);
        Assert.Equal(["you rejected it", ""], Flags(scratch.PathOf("again")));

        bench.Ask("edit", new { release = true });
        bench.Run();
        Assert.Equal(["", ""], Flags(results));

        static IEnumerable<string> Flags(string folder) =>
            Surveys.Rows(Path.Combine(folder, "records.csv")).Select(row => row["flag"]);
    }

    [Fact]
    public void ADrawnMuteAndADrawnZoneAreUsedByTheNextRun()
    {
        string stack = scratch.PathOf("stack.sgy"), results = scratch.PathOf("out");
        string[] arguments = [Checkout.Shared("cases/reflection/edited-flow-overwritten/shots.sgy"), "-o", stack];
        TerraneCommand.Run(["process", .. arguments, "--no-report"]).Succeeded();
        double before = Upper();
        using (var bench = new Opened(arguments))
        {
            bench.Ask("edit",
                new { isMute = true, mute = new[] { new { offset = 0, time = 0.33 }, new { offset = 480, time = 0.41 } } });
            Assert.Equal(2, bench.Ask("show")["mute"]!.AsArray().Count);
            bench.Run();
        }

        Assert.InRange(Upper(), 0, 0.3 * before);
        TerraneCommand.Run("interpret", stack, "-o", results, "--no-report").Succeeded();
        using var section = new Opened(results);
        var points = new[] { new { cdp = 10, time = 0.4 }, new { cdp = 20, time = 0.5 }, new { cdp = 30, time = 0.4 } };
        section.Ask("edit", new { mark = "channel", name = "C1", points });
        section.Run();
        Assert.Equal([10, 20, 30], Surveys.UsersRows(Path.Combine(results, "marks.csv")).Select(row => row.Number("cdp")));

        double Upper() => WaveformFile.Open(stack).Traces().ElementAt(22).Trim(0.24, 0.27).Peak();
    }

    [Fact]
    public void AGroupVelocityBandIsKept()
    {
        string results = scratch.PathOf("out");
        string record = Checkout.Shared("data/surface-waves/ftan-el-salvador-2012/TA.KMSC.BHZ.sac");
        TerraneCommand.Run("dispersion", "measure", record, "-o", results, "--no-report").Succeeded();
        using var bench = new Opened(results);
        var points = bench.Ask("show")["points"]!.AsArray();
        foreach (var point in points)
            point!["isUsed"] = (double)point["x"]! < 52;
        bench.Ask("edit", new { points });
        bench.Run();
        Assert.Equal(50, Surveys.Rows(Path.Combine(results, "paths.csv")).Max(row => row.Number("period_s")));
        Assert.Equal(points.Count, Surveys.UsersRows(Path.Combine(results, "curves.csv")).Count);
    }

    [Fact]
    public void DroppedAndFlippedTracesAreStackedSo()
    {
        string results = scratch.PathOf("out"), table = Path.Combine(results, "residuals.csv");
        TerraneCommand.Run(
            "tele", "stack", Checkout.Shared("data/teleseismic/iceland-2021/event11448923.aq"), "-o", results, "--no-report")
            .Succeeded();
        using var bench = new Opened(results);
        var before = bench.Ask("show")["stations"]!.AsArray();
        int[] good = [.. before.Index().Where(one => (string)one.Item!["flag"]! == "" && !(bool)one.Item["isReversed"]!)
            .Select(one => one.Index)];
        bench.Ask("edit", new { station = good[0], isDropped = true });
        bench.Ask("edit", new { station = good[1], isReversed = true });
        var after = bench.Ask("show")["stations"]!.AsArray();
        Assert.InRange(Math.Abs(Residual(after[good[1]]) - Residual(before[good[1]])), 0.2, 3);

        bench.Run();
        var rows = Surveys.UsersRows(table).ToDictionary(row => row["station"]);
        var (dropped, flipped) = (rows[(string)before[good[0]]!["name"]!], rows[(string)before[good[1]]!["name"]!]);
        Assert.Equal(("dropped", "-1"), (dropped["flag"], flipped["polarity"]));
        Assert.Equal(Residual(after[good[1]]), flipped.Number("residual_s"), 0.01);
        Assert.Equal(0, Surveys.Rows(table).Where(row => row["flag"] == "").Average(row => row.Number("residual_s")), 1e-3);

        File.WriteAllText(table, "event,station,polarity,picked_by\nrespelt,FJAS,-1,user\n");
        Assert.Contains("FJAS at respelt", TerraneCommand.Run("run", results, "--force", "--no-report").Succeeded().Errors);
        File.WriteAllText(table, "event,station,polarity,picked_by\nrespelt,FJAS,(1),user\n");
        TerraneCommand.Run("run", results, "--force", "--no-report").Refused("no polarity");

        static double Residual(JsonNode? station) => (double)station!["residual"]!;
    }

    [Fact]
    public void SeedsAndAFaultGiveAThrow()
    {
        string results = scratch.PathOf("out");
        using var bench = new Opened(Surveys.Section(scratch), "-o", results);
        bench.Ask("edit", new { name = "Top", points = new[] { new { cdp = 10, time = 0.3 }, new { cdp = 50, time = 0.31 } } });
        var points = new[] { new { cdp = 30.5, time = 0.1 }, new { cdp = 30.5, time = 0.5 } };
        bench.Ask("edit", new { isFault = true, name = "Main", points });
        bench.Run();
        bench.Run();
        var found = Assert.Single(Surveys.Rows(Path.Combine(results, "throws.csv")));
        Assert.Equal(("Main", "Top"), (found["fault"], found["horizon"]));
        Assert.Equal(0.012, Math.Abs(found.Number("step_s")), 0.001);
        Assert.Equal(2, bench.Ask("show")["horizons"]!.AsArray().Count);

        bench.Ask("edit", new { isFault = true, name = "Main" });
        bench.Run();
        Assert.DoesNotContain("Main", File.ReadAllText(Path.Combine(results, "faults.csv")));
    }

    [Fact]
    public void AChainIsRepeatedFromItsFirstEdit()
    {
        Surveys.Section(scratch);
        string results = scratch.PathOf("out"), first = Path.Combine(results, "one", "summary.json");
        static string Step(string name) => $"[[run]]\ncommand = 'interpret'\nsection = 'section.sgy'\noutput = '{name}'\n";
        TerraneCommand.Run("run", scratch.Write("chain.toml", Step("one") + Step("two")), "-o", results, "--no-report")
            .Succeeded();
        var written = File.GetLastWriteTimeUtc(first);
        using var bench = new Opened(results);
        bench.Ask("edit", new { view = 1, name = "Mine", points = new[] { new { cdp = 10, time = 0.3 } } });
        bench.Run();
        Assert.Equal(written, File.GetLastWriteTimeUtc(first));
        Assert.Contains("Mine", File.ReadAllText(Path.Combine(results, "two", "horizons.csv")));

        bench.Run();
        Assert.NotEqual(written, File.GetLastWriteTimeUtc(first));
        Assert.Contains("Mine", File.ReadAllText(Path.Combine(results, "two", "horizons.csv")));
        TerraneCommand.Run("run", results, "--force", "--from", "three").Refused("one, two");
    }

    [Fact]
    public void AVolumeIsSlicedAndDrilled()
    {
        // Latitudes fall, as in many grids from elsewhere.
        double[] lons = [10, 11, 12], lats = [1, 0, -1], depths = [0, 10, 20];
        var dataset = new NetCdfDataset();
        dataset.AddAxis("lon", lons, "degrees_east");
        dataset.AddAxis("lat", lats, "degrees_north");
        dataset.AddAxis("depth", depths, "km");
        float[] vs = [.. from z in depths from y in lats from x in lons select (float)(3 + z / 20 + y / 10 + (x - 10) / 100)];
        dataset.Add("vs", ["depth", "lat", "lon"], vs, "km/s");
        dataset.Add("vs_half_width", ["depth", "lat", "lon"], Array.ConvertAll(vs, _ => 0.25f), "km/s");
        NetCdfFile.Write(scratch.PathOf("model.nc"), dataset);
        using var bench = new Opened(scratch.PathOf("model.nc"));

        float[] map = Values(bench.Ask("show", new { part = "map", level = 1 }));
        Assert.Equal(3.4, map[0], 1e-5);
        Assert.Equal(3.62, map[^1], 1e-5);
        var section = bench.Ask("show", new { part = "section", x0 = 10, y0 = 0, x1 = 12, y1 = 0 });
        Assert.Equal(2 * GeoPoint.MetresPerDegree / 1000, (double)section["image"]!["right"]!, 1e-6);
        Assert.Equal(4.02, Values(section)[^1], 1e-5);
        var deepest = bench.Ask("show", new { part = "column", x = 10.9, y = 0.8 })["points"]![2]!;
        Assert.Equal(3.86, (double)deepest["low"]!, 1e-5);
        Assert.Equal(4.36, (double)deepest["high"]!, 1e-5);

        static float[] Values(JsonNode cut) => [.. Convert.FromBase64String((string)cut["image"]!["layers"]!["value"]!)
            .Chunk(4).Select(bytes => BitConverter.ToSingle(bytes))];
    }
}
