using Terrane.Cli;
using Terrane.Earth;
using Terrane.Formats;
using Terrane.Tomography;

namespace Terrane.Tests.Tomography;

public sealed class TomoInvertCommandTests : IDisposable
{
    private static readonly string[] Coarse = ["--spacing", "2m", "--depth-spacing", "1m", "--no-report"];

    private readonly Scratch scratch = new();

    private string Out => scratch.PathOf("out");

    private string ModelPath => Path.Combine(Out, "model.nc");

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void RecoversAGradientAndSaysHowWellItFits()
    {
        var summary = Invert(GradientSurveys.Line(), ["--error", "0.1ms", "--json", .. Coarse]).Json;

        Assert.Equal((168, 168), ((int)summary["picks"]!, (int)summary["picks_used"]!));
        Assert.InRange((double)summary["chi2"]!, 0, 1.1);
        Assert.Equal((double)summary["rms_start_s"]!, (double)summary["rms_by_iteration_s"]![0]!);
        var model = ModelFile.Read(ModelPath);
        Assert.All([2.0, 5, 8], depth => Assert.Equal(1, model.VpAt(new(23, 0, depth)) / (500 + 60 * depth), 0.05));

        var table = Table.Read(Path.Combine(Out, "residuals.csv"));
        double[] Seconds(string name) => table.Require(new(name, Dimension.Time)).Numbers();
        Assert.All(Seconds("error"), error => Assert.Equal(1e-4, error, 1e-12));
        Assert.All(
            Seconds("time").Zip(Seconds("predicted"), Seconds("residual")),
            row => Assert.Equal(row.First - row.Second, row.Third, 1e-8));
        Assert.Equal((double)summary["rms_s"]!, Terrane.Numerics.Statistics.Rms(Seconds("residual")), 1e-9);
    }

    [Fact]
    public void TheStudyRepeatsTheResultOnAnyNumberOfThreads()
    {
        Invert(GradientSurveys.Line(), "--iterations", "2", "--threads", "2", "--no-report").Succeeded();
        string study = Path.Combine(Out, "study.toml"), again = scratch.PathOf("again");
        TerraneCommand.Run("run", study, "-o", again, "--threads", "1", "--no-report").Succeeded();

        Assert.Matches("\nspacing = .*# chosen from the data", File.ReadAllText(study));
        Assert.DoesNotMatch("\n(error|target-chi2) = ", File.ReadAllText(study));
        Assert.All(
            ["model.nc", "residuals.csv"],
            name => Assert.Equal(File.ReadAllBytes(Path.Combine(Out, name)), File.ReadAllBytes(Path.Combine(again, name))));
    }

    [Theory]
    [InlineData("--error", "1ms+2ms", "not a pick error")]
    [InlineData("--error", "5km", "unit")]
    [InlineData("--phase", "PmP", "5=turn:4-7")]
    [InlineData("--phase", "first=bounce:2", "not a phase")]
    [InlineData("--weight", "first=-1", "negative")]
    [InlineData("--region", "50,0", "--region")]
    [InlineData("--spacing", "1deg", "degrees")]
    [InlineData("--spacing", "0.001mm", "spacing")]
    [InlineData("--model", "nowhere.nc", "ak135")]
    [InlineData("--hold-layers", "4", "no layer 4")]
    [InlineData("--sources-on", "seafloor", "--topography")]
    public void BadOptionsAreRefusedAndEarlierResultsStay(string option, string value, string phrase)
    {
        scratch.Write("out/model.nc", "earlier");
        Invert(GradientSurveys.Line(), option, value, "--force").Refused(phrase);
        Assert.Equal("earlier", File.ReadAllText(ModelPath));
        Assert.Single(Directory.GetFileSystemEntries(Out));
    }

    [Fact]
    public void AVolumeNeedsAllFourSides() => Invert(GradientSurveys.Square(), "--region", "0,40").Refused("x1,x2,y1,y2");

    [Fact]
    public void ABadPickIsNamedByFileAndLine() =>
        Invert(GradientSurveys.Line() + "3,0,40,0,soon\n").Refused("picks.csv", "170", "soon");

    [Fact]
    public void OtherProgramsReadTheModel()
    {
        string start = scratch.Write("start.csv", GradientSurveys.Model);
        Invert(GradientSurveys.Line(), ["--model", start, "--iterations", "0", .. Coarse]).Succeeded();

        Assert.Contains("vp:units = \"m/s\"", OutsideTool.Run("ncdump", ["-h", ModelPath]));
        const string Script = """
            import sys, netCDF4
            d = netCDF4.Dataset(sys.argv[1])
            print(d['vp'].dimensions, round(float(d['vp'][5, 3] - 60 * d['depth'][5])), bool(d['coverage'][:].max() > 0))
            """;
        Assert.Equal("('depth', 'x') 500 True", OutsideTool.Python("netCDF4", Script, ModelPath).Trim());
    }

    [Theory]
    [InlineData("elevation_m", 300, "-5 300\n60 300\n")]
    [InlineData("depth_m", -300, "-5 -300\n60 -300\n")]
    [InlineData("depth_m", -300, "-5 300\n60 300\n")]
    [InlineData("elevation_m", 0, "-5 300\n60 300\n")]
    public void TopographyWithoutAHeaderIsTurnedToSuitTheSurvey(string vertical, double level, string topography)
    {
        string ground = scratch.Write("ground.txt", topography);
        Invert(GradientSurveys.Line(vertical, level), ["--topography", ground, "--iterations", "0", .. Coarse]).Succeeded();

        var model = ModelFile.Read(ModelPath);
        Assert.True(double.IsNaN(model.VpAt(new(20, 0, -301))));
        Assert.Equal(1, model.VpAt(new(20, 0, -295)) / 800, 0.1);
    }

    [Fact]
    public void ALateTriggerIsFoundAsASourceTerm()
    {
        string picks = GradientSurveys.Table(
            "source,source_x_m,source_depth_m,receiver_x_m,receiver_depth_m,time_s",
            from source in GradientSurveys.Steps(0, 8, 7)
            from receiver in GradientSurveys.Steps(0, 2, 25)
            let delay = source == 24 ? 0.003 : 0
            select new object[] { $"=shot{source}", source, 0, receiver, 0,
                GradientSurveys.Time(Math.Abs(receiver - source)) + delay });
        Invert(picks, ["--source-terms", "--error", "0.2ms", .. Coarse]).Succeeded();

        string terms = Path.Combine(Out, "source-terms.csv");
        double[] delays = Table.Read(terms).Require(new("delay", Dimension.Time)).Numbers();
        Assert.Equal(0.003, delays[3] - (delays[2] + delays[4]) / 2, 0.0006);
        Assert.Contains("'=shot24", File.ReadAllText(terms));
        Assert.Equal(
            6, File.ReadLines(Path.Combine(Out, "reciprocals.csv")).Count(line => line.EndsWith(",1", StringComparison.Ordinal)));
    }

    [Fact]
    public void StagesStripLayers()
    {
        // A crust of 6 km/s, 30 km thick. The start is too slow and too thin.
        scratch.Write("start.csv", "depth_km,vp_km_s\n0,5.7\n26,5.8\n26,8\n45,8.1\n");
        scratch.Write("picks.csv", GradientSurveys.Table(
            "source_x_km,source_depth_km,receiver_x_km,receiver_depth_km,phase,time_s",
            from source in GradientSurveys.Steps(0, 50, 4)
            from receiver in GradientSurveys.Steps(5, 10, 15)
            from down in GradientSurveys.Steps(0, 60, 2)
            select new object[] { source, 0, receiver, 0, down > 0 ? "PmP" : "Pg", double.Hypot(receiver - source, down) / 6 }));
        string study = scratch.Write("strip.toml", """
            command = "tomo invert"
            picks = "picks.csv"
            model = "start.csv"
            error = "20ms"
            spacing = "15km"
            depth-spacing = "3km"

            [[stage]]
            phase = "Pg=Pg"

            [[stage]]
            phase = "PmP=PmP"
            hold-layers = [1]
            """);
        var summary = TerraneCommand.Run("run", study, "-o", Out, "--json").Json;

        Assert.Equal([60, 60], summary["stages"]!.AsArray().Select(stage => (int)stage!["picks_used"]!));
        VelocityModel first = ModelFile.Read(Path.Combine(Out, "stage-1.nc")), last = ModelFile.Read(ModelPath);
        Assert.Equal(first.Layers[0].Velocity(Wave.P), last.Layers[0].Velocity(Wave.P));
        Assert.Equal(26e3, first.Boundaries[1].DepthAt(75e3, 0), 100.0);
        Assert.Equal(30e3, last.Boundaries[1].DepthAt(75e3, 0), 1200.0);
        Assert.All(["gathers-01", "thickness", "profiles"],
            name => Assert.True(File.Exists(Path.Combine(Out, "figures", name + ".png"))));
        Assert.DoesNotContain("could not be drawn", summary.ToJsonString());
    }

    [Fact]
    public void TwoWayTimesBecomeAReflector()
    {
        string start = scratch.Write("start.csv", GradientSurveys.Model);
        string horizon = scratch.Write("horizon.csv", "x_m,twt_ms\n0,20\n46,30\n");
        Invert(GradientSurveys.Line(), ["--model", start, "--reflector-times", horizon, "--iterations", "0", .. Coarse])
            .Succeeded();

        // Down a gradient, z = (v₀ / g) (exp(g t) − 1) after a one-way time t.
        static double Depth(double twoWay) => 500 / 60.0 * (Math.Exp(60 * twoWay / 2) - 1);
        var reflector = Assert.Single(ModelFile.Read(ModelPath).Reflectors);
        Assert.Equal(Depth(0.020), reflector.DepthAt(0, 0), 0.01);
        Assert.Equal(Depth(0.030), reflector.DepthAt(46, 0), 0.01);
    }

    [Fact]
    public void DepthConversionCrossesWaterAndJumps()
    {
        var model = new VelocityModel(
            new ProfileFrame(), [Surface.Level(0), Surface.Level(1500), Surface.Level(3500)],
            [Layer.Water(), Layer.Uniform(2000), Layer.Uniform(5000)], 4000);
        Assert.Equal(1500 + 2000 + 2500, DepthConversion.At(model, default, 2 * (1 + 1 + 0.5)).Depth, 1e-6);
    }

    [Theory]
    [InlineData("0.6ms", 0.0006, null)]
    [InlineData("2%", null, 0.02)]
    [InlineData("2% + 1e+0ms", 0.001, 0.02)]
    public void ErrorsHaveATimeAndAShare(string text, double? seconds, double? share)
    {
        var error = ErrorModel.Parse(text);
        Assert.Equal(seconds ?? -1, error.Time?.ToSi(Unit.Second) ?? -1, 1e-15);
        Assert.Equal(share, error.Share?.ToSi(Unit.Percent));
        Assert.Equal(error, ErrorModel.Parse(error.ToString()));
    }

    [Fact]
    public void ShotRecordsArePickedFirst()
    {
        string records = Checkout.Shared("data/traveltime/refrapy-02/records");
        var summary = TerraneCommand.Run("tomo", "invert", records, "--iterations", "3", "--no-report", "--json", "-o", Out).Json;

        Assert.Equal(PickFile.Read(Path.Combine(Out, "picks.csv")).Picks.Count, (int)summary["picks"]!);
        Assert.InRange((int)summary["picks_used"]!, 180, 216);
        Assert.InRange((double)summary["rms_s"]!, 0, 0.003);
    }

    private CommandResult Invert(string picks, params string[] options) =>
        TerraneCommand.Run(["tomo", "invert", scratch.Write("picks.csv", picks), "-o", Out, .. options]);
}
