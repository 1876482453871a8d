using Terrane.Earth;
using Terrane.Numerics;
using static Terrane.Tests.Tomography.GradientSurveys;

namespace Terrane.Tests.Tomography;

/// <summary>Each likely mistake is refused or warned of, in words that name it; and sound surveys pass in silence.</summary>
public sealed class LikelyMistakeTests : IDisposable
{
    private const string Elevations = "source_x_m,source_elevation_m,receiver_x_m,receiver_elevation_m,time_s";
    private const string Depths = "source_x_m,source_depth_m,receiver_x_m,receiver_depth_m,time_s";
    private const string Stations = "station,lat,lon,elevation_m", Events = "event,lat,lon,depth_km";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("station,lon,lat,elevation_m", Events, "error", "stations' latitudes and longitudes are swapped")]
    [InlineData(Stations, "event,lon,lat,depth_km", "error", "sources' latitudes and longitudes are swapped")]
    [InlineData("station,lon,lat,elevation_m", "event,lon,lat,depth_km", "", "all latitudes and longitudes are swapped")]
    [InlineData("station,lat,lon,elevation_km", Events, "error", "up in the air")]
    [InlineData("station,lat,lon,depth_m", Events, "", "stations' heights change sign")]
    [InlineData(Stations, "event,lat,lon,depth_m", "", "depth_km")]
    [InlineData(Stations, "event,lat,lon,elevation_km", "", "sources' depths change sign")]
    [InlineData("station,lat,lon,elevaton_m", Events, "warning", "Did you mean 'elevation'")]
    public void MisnamedColumnsOfANetwork(string stations, string events, string kind, string phrase) =>
        Says(Network(stations, events), kind, phrase);

    [Theory]
    [InlineData("milliseconds", "error", "milliseconds read as seconds")]
    [InlineData("epoch", "error", "on a clock")]
    [InlineData("minute", "error", "on a clock")]
    [InlineData("swapped", "error", "S arrives before P")]
    [InlineData("unnamed", "error", "column named phase")]
    [InlineData("misspelt", "warning", "'Sx' has no meaning")]
    [InlineData("renamed", "error", "not in the station table")]
    [InlineData("moved", "warning", "receiver ST1")]
    public void MistakesInANetworksPicks(string mistake, string kind, string phrase) =>
        Says(Network(Stations, Events, mistake), kind, phrase);

    [Theory]
    [InlineData("source_x_km,source_elevation_m,receiver_x_km,receiver_elevation_m,time_s", "error", "metres read as km")]
    [InlineData("source_x_m,source_elevation_m,receiver_x_m,receiver_elevation_m,time_ms", "error", "seconds read as milli")]
    [InlineData("source_x_m,source_elevation_km,receiver_x_m,receiver_elevation_km,time_s", "error", "up in the air")]
    [InlineData("source_x_m,source_depth_m,receiver_x_m,receiver_elevation_m,time_s", "error", "change sign")]
    [InlineData(Depths, "warning", "upside down")]
    public void MisnamedColumnsOfALine(string header, string kind, string phrase) => Says(Invert(Slope(header)), kind, phrase);

    [Fact]
    public void ARecordersDelayIsWarnedOf() => Says(Invert(Slope(change: row => row[4] += 0.1)), "warning", "before the shot");

    [Fact]
    public void OneShotInMillisecondsIsLeftOut()
    {
        var result = Invert(Slope(change: row => row[4] *= row[0] == 15 ? 1e3 : 1), "--json");
        Says(result, "warning", "the source at 15 m");
        Assert.InRange((double)result.Json["rms_s"]!, 0, 0.5e-3);
    }

    [Fact]
    public void ShotsWithNoElevationStandOnTheGround()
    {
        var result = Invert(Slope(change: row => row[1] = 0), "--json");
        Says(result, "warning", "elevation of 0");
        Assert.InRange((double)result.Json["rms_s"]!, 0, 0.5e-3);
    }

    [Theory]
    [InlineData("--error", "0.5", "error", "bare number is taken as s")]
    [InlineData("--spacing", "2km", "error", "across")]
    [InlineData("--max-depth", "30km", "error", "across")]
    [InlineData("--max-depth", "0.02", "error", "across")]
    [InlineData("--max-velocity", "3", "error", "taken as m/s")]
    [InlineData("--water-velocity", "1.5", "error", "No water")]
    [InlineData("--slice-depths", "5", "warning", "from the datum, not the ground")]
    public void OptionsInTheWrongUnit(string option, string value, string kind, string phrase) =>
        Says(Invert(Slope(), option, value), kind, phrase);

    [Theory]
    [InlineData("--model", "depth_km,vp_m_s\n0,500\n30,2300\n", "warning", "metres read as km")]
    [InlineData("--model", "depth_m,vp_m_s\n0,500\n0.03,2300\n", "warning", "km read as metres")]
    [InlineData("--model", "depth_m,vp_m_s\n-30,2300\n0,500\n", "warning", "not elevations")]
    [InlineData("--model", "depth_m,vp_m_s,vs_m_s\n0,300,500\n30,1300,2300\n", "error", "Vs is not below Vp")]
    [InlineData("--model", "x_m,depth_m,vp_m_s\n500,0,500\n600,0,600\n500,9,900\n600,9,900\n", "error", "outside the model")]
    [InlineData("--topography", "x_m,depth_m\n0,300\n50,302\n", "error", "above the ground")]
    [InlineData("--topography", "x_m,elevation_km\n0,300\n50,302\n", "error", "up in the air")]
    [InlineData("--topography", "x_m,elevation_m\n0,984\n50,991\n", "warning", "beneath the topography")]
    [InlineData("--topography", "x_m,elevation_m\n5000,300\n5050,302\n", "error", "beyond the topography")]
    public void FilesThatDoNotSuitTheSurvey(string option, string text, string kind, string phrase) =>
        Says(Invert(Slope(), option, scratch.Write("given.csv", text)), kind, phrase);

    [Fact]
    public void ForwardTimesWarnOfPicksInMilliseconds() => Says(
        TerraneCommand.Run(
            "tomo", "forward", scratch.Write("picks.csv", Slope(change: row => row[4] *= 1e3)), "--model",
            scratch.Write("model.csv", Model), "--spacing", "1m", "-o", scratch.PathOf("times.csv")),
        "warning", "milliseconds read as seconds");

    [Theory]
    [InlineData(300, "residual_ms")]
    [InlineData(0.3, "one direction")]
    public void TeleseismicResiduals(double size, string phrase) => Says(
        Invert(
            Table(
                "source_lat,source_lon,source_depth_km,receiver_lat,receiver_lon,residual_s",
                Steps(0, 1, 6).Select(i => new object[] { 5, 125, 100, -37 + 0.2 * i, 175 + 0.3 * (i % 2), size * Math.Sin(i) })),
            "--nodes", "5,5,5"),
        "", phrase);

    [Fact]
    public void ASeaThatNobodyMentionedIsWarnedOf()
    {
        static double Time(double offset) => Steps(0, 0.01, 100).Min(part =>
            double.Hypot(part * offset, 1000) / 1500 + 2 / 0.5 * Math.Asinh(0.5 * (1 - part) * offset / (2 * 3500)));
        string picks = Table(
            Depths,
            from receiver in Steps(3e3, 6e3, 3)
            from source in Steps(0, 500, 37)
            select new object[] { source, 0, receiver, 1000, Time(Math.Abs(receiver - source)) });
        Says(Invert(picks), "warning", "looks like the sea");
        Says(Invert(picks, "--water-velocity", "1500", "--force"), "", null);
    }

    [Theory]
    [InlineData(Depths, 1, null)]
    [InlineData(Depths, 0.002, null)]
    [InlineData(Elevations, 1, "upside down")]
    public void BoreholesFromALaboratorySampleUp(string header, double scale, string? phrase) => Says(
        Invert(Table(
            header,
            from a in Steps(2, 4, 10)
            from b in Steps(2, 4, 10)
            let time = TestRays.GradientTime(1500, 20, new(0, 0, a), new(20, 0, b))
            select new object[] { 0, scale * a, scale * 20, scale * b, scale * time })),
        "", phrase);

    [Fact]
    public void SoundSurveysPassInSilence()
    {
        Says(Invert(Slope()), "", null);
        Says(Network(Stations, Events), "", null);
    }

    /// <summary>
    /// Requires a message of a kind (or of either, if that is empty) with a phrase; or none, if there is no phrase.
    /// </summary>
    private static void Says(CommandResult result, string kind, string? phrase)
    {
        string[] messages = [.. result.Errors.Split('\n').Where(line => line.Split(':')[0] is "error" or "warning")];
        Assert.Equal(messages.Any(line => line.StartsWith("error", StringComparison.Ordinal)) ? 2 : 0, result.Status);
        if (phrase is null)
            Assert.Empty(messages);
        else
            Assert.Contains(messages, line => line.StartsWith(kind, StringComparison.Ordinal) && line.Contains(phrase));
    }

    /// <summary>A line up a gentle slope, 300 m above the sea.</summary>
    private static string Slope(string header = Elevations, Action<double[]>? change = null)
    {
        double[][] rows = [.. from source in Steps(-1, 8, 7)
                              from receiver in Steps(0, 2, 24)
                              select new[]
                              {
                                  source, 300 + 0.05 * source, receiver, 300 + 0.05 * receiver, Time(Math.Abs(receiver - source)),
                              }];
        Array.ForEach(rows, change ?? (_ => { }));
        return Table(header, rows.Select(row => row.Cast<object>().ToArray()));
    }

    /// <summary>Twenty earthquakes under eight stations in the Alps, with P and S through a gradient.</summary>
    private CommandResult Network(string stationColumns, string eventColumns, string mistake = "")
    {
        var random = new RandomStream(3);
        Point3[] Scatter(int count, double width, double top, double bottom) => [.. Enumerable.Range(0, count)
            .Select(_ => new Point3(random.Uniform(-width, width), random.Uniform(-width, width), random.Uniform(top, bottom)))];
        var (stations, events) = (Scatter(8, 8e3, -1800, -200), Scatter(20, 4e3, 2e3, 8e3));
        static object[] Row(string name, Point3 at, double height) => [name, 47 + at.Y / 111_171, 8 + at.X / 76_056, height];
        scratch.Write("events.csv", Table(eventColumns, events.Select((at, i) => Row($"e{i}", at, at.Z / 1e3))));
        scratch.Write("stations.csv", Table(stationColumns, stations.Select((at, i) =>
            Row(mistake == "renamed" ? $"X{i}" : $"ST{i}", mistake == "moved" && i == 1 ? at with { Y = 2e5 } : at, -at.Z))));
        var picks = from source in events.Index()
                    from station in stations.Index()
                    from isS in (bool[])[false, true]
                    let time = (isS ? 1.75 : 1) * TestRays.GradientTime(4500, 0.15, source.Item, station.Item)
                    select new object[]
                    {
                        $"e{source.Index}", $"ST{station.Index}",
                        mistake switch
                        {
                            "swapped" => isS ? "P" : "S",
                            "unnamed" => "",
                            "misspelt" when isS => "Sx",
                            _ => isS ? "S" : "P",
                        },
                        mistake switch
                        {
                            "milliseconds" => 1e3 * time,
                            "epoch" => time + 1.6e9 + 5e4 * source.Index,
                            "minute" => time + 17.3 * source.Index % 60,
                            _ => time + 0.01 * random.Normal(),
                        },
                    };

        // With a model given, none need be fitted.
        string model = scratch.Write("model.csv", "depth_km,vp_km_s\n-2,4.2\n20,7.5\n");
        return Invert(Table("event,station,phase,time_s", picks), "--model", model, "--nodes", "4,4,4");
    }

    private CommandResult Invert(string picks, params string[] options) => TerraneCommand.Run(
        ["tomo", "invert", scratch.Write("picks.csv", picks), "-o", scratch.PathOf("out"), "--iterations", "0", "--no-report",
            .. options.Union(["--force"])]);
}
