using System.Globalization;
using System.Text.Json.Nodes;
using CsCheck;
using Terrane.Earth;
using Terrane.Formats;
using Terrane.Numerics;
using Terrane.Teleseismic;
using Terrane.Traveltimes;
using Terrane.Waveforms;
using static System.FormattableString;
using static Terrane.Tests.Teleseismic.SyntheticArray;

namespace Terrane.Tests.Teleseismic;

public sealed class TeleStackCommandTests : IDisposable
{
    private const int Used = 6;

    private const string Aq =
        "2\n10.5 -20.25 33\n2021 7 30\n17 10 19.5 600\n0.5 pP\n1 3 -1.5 AAA\n1 2\n3\n0 2 0.25 BBB\n-4 5e-1\n";

    private static readonly EventOrigin[] Catalogue =
    [
        Origin(1) with { Name = "first" },
        Origin(2) with { Name = "second", Latitude = -30, Longitude = -72, Depth = 40e3 },
        Origin(3) with { Name = "small", Magnitude = 4.5 },
    ];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    /// <summary>Station 1 has a short-period sensor, station 2 is reversed for the second event, and rates are mixed.</summary>
    [Theory]
    [InlineData("P")]
    [InlineData("S")]
    public void ACatalogueOfMiniSeedGivesTheTablesOfATomography(string phase)
    {
        WriteNetwork(GlobalPhase.Parse(phase));
        string output = scratch.PathOf("out");
        var summary = TerraneCommand.Run(
            "tele", "stack", scratch.PathOf("data"), "--phase", phase, "--min-magnitude", "5.5", "-o", output, "--json",
            "--no-report").Json;
        Assert.Equal((2, 1), ((int)summary["events"]!, (int)summary["events_left_out"]!));
        Assert.Equal("S02", (string?)Assert.Single(summary["reversed"]!.AsArray()));

        var table = Table.Read(Path.Combine(output, "residuals.csv"));
        double mean = Enumerable.Range(0, Used).Average(Delay);
        Assert.Equal(2 * Used, table.RowCount);
        Assert.All(
            table.Require(new("residual", Dimension.Time)).Numbers(),
            (residual, row) => Assert.Equal(Delay(row % Used) - mean, residual, phase == "P" ? 0.005 : 0.03));

        var picks = PickFile.Read(
            [table.Path], new() { Stations = Path.Combine(output, "stations.csv"), Events = Path.Combine(output, "events.csv") })
                .Picks;
        var pick = picks.Single(each => each is { SourceName: "second", ReceiverName: "S03" });
        Assert.Equal((2 * Used, true, phase), (picks.Count, pick.IsRelative, pick.Phase));
        Assert.Equal((new Position(-72, -30, 40e3), new Position(Site(3).Longitude, Site(3).Latitude, -150)),
            (pick.Source, pick.Receiver));
        Assert.Contains("S02,2020-03-02T12:00:00", File.ReadAllText(Path.Combine(output, "reversals.csv")));
    }

    [Fact]
    public void TheReportShowsTracesMapAndBackAzimuths()
    {
        string folder = Checkout.Shared("data/teleseismic/iceland-2021"), output = scratch.PathOf("out");
        var result = TerraneCommand.Run(
            "tele", "stack", folder, "--stations", Path.Combine(folder, "station_list.csv"), "--event-figures", "1",
            "-o", output);
        Assert.DoesNotContain("could not be drawn", result.Succeeded().Errors);
        Assert.All(
            ["event-1-traces", "event-1-map", "residual-map", "back-azimuth", "back-azimuth-stations", "events"],
            name => Assert.True(File.Exists(Path.Combine(output, "figures", name + ".png")), name));
    }

    [Theory]
    [InlineData("--band", "2Hz,1Hz", "two values")]
    [InlineData("--window", "3s", "two values")]
    [InlineData("--phase", "Q", "not a phase")]
    [InlineData("--min-depth", "100km", "below --min-depth")]
    [InlineData("--min-stations", "2", "only 1 of its traces")]
    public void BadChoicesAreExplained(string option, string value, string phrase) =>
        TerraneCommand.Run("tele", "stack", scratch.Write("a.aq", Aq), option, value, "-o", scratch.PathOf("out"))
            .Refused(phrase);

    [Fact]
    public void AqFilesAreRead()
    {
        var (_, origin, phase, traces) = AqFile.Read(scratch.Write("event.txt", Aq));
        Assert.True(AqFile.Recognises(scratch.PathOf("event.txt")));
        Assert.Equal(new EventOrigin(10.5, -20.25, 33e3, Instant.Parse("2021-07-30T17:00:19.5")), origin);
        Assert.Equal(("pP", -1.5, false, true), (phase.Name, traces[0].Delay, traces[0].Unused, traces[1].Unused));
        Assert.Equal([1, 2, 3, -4, 0.5f], traces.SelectMany(trace => trace.Samples));
    }

    [Fact]
    public void ADamagedAqFileIsReadOrRefusedWithItsLine() =>
        Gen.Select(Gen.Int[0, Aq.Length - 1], Gen.Int[0, 4], Gen.Int[0, 5]).Holds(cases: 300, check: edit =>
        {
            var (at, cut, choice) = edit;
            string text = Aq[..at] + new[] { "", "9999999999", "-", "x", "\n",
                "1e300" }[choice] + Aq[Math.Min(Aq.Length, at + cut)..];
            if (Record.Exception(() => AqFile.Parse(new("a.aq", text))) is { } error)
                Assert.NotNull(Assert.IsType<InputException>(error).Line);
        });

    [Theory]
    [InlineData("--stations", "station,lat,lon,elevation_km\nADO,34.55,-117.43,908\n", "elevation_m")]
    [InlineData("--stations", "station,lat,lon\nADO,34.55,117.43\n", "wrong sign")]
    [InlineData("--stations", "station,lat,lon\nADOO,34.55,-117.43\n", "does not name")]
    [InlineData("--events", "event,lat,lon,depth_km,time\na,31.456,138.072,365.3,2012-01-01T14:27:56\n", "UTC")]
    [InlineData("--events", "event,lat,lon,depth_km,time\na,31.456,138.072,365300,2012-01-01T05:27:56\n", "unit of their column")]
    public void LikelyMistakesInTheTablesAreNamed(string option, string table, string phrase) => Assert.Contains(
        phrase,
        TerraneCommand.Run(
            "tele", "stack", Checkout.Shared("data/teleseismic/izu-2012/sac"), option, scratch.Write("table.csv", table), "-o",
            scratch.PathOf("out"), "--no-report").Errors);

    [Fact]
    public void TheExampleFindsItsDelaysItsFaultsAndItsSlowBody()
    {
        string folder = scratch.PathOf("array");
        TerraneCommand.Run("example", "teleseisms", "-o", folder, "--no-report").Succeeded();

        var summary = JsonNode.Parse(File.ReadAllText(Path.Combine(folder, "stack", "summary.json")))!;
        Assert.InRange((double)summary["residual_error_s"]!, 0, 0.015);
        Assert.Equal(
            ("A09", "A22"), ((string?)summary["reversed"]!.AsArray().Single(), (string?)summary["flagged"]!.AsArray().Single()));
        var model = ModelFile.Read(Path.Combine(folder, "model", "model.nc"));
        Assert.InRange(model.VpAt(new(10, 45.5, 70e3)) / model.VpAt(new(10.7, 45.5, 70e3)), 0.93, 0.98);
    }

    private void WriteNetwork(GlobalPhase phase)
    {
        (string Code, double Azimuth)[] channels = phase.Arriving == Wave.P ? [("BHZ", 0)] : [("BH1", 30), ("BH2", 120)];
        foreach (var origin in Catalogue)
        {
            var traces = Enumerable.Range(0, Used)
                .SelectMany(station => channels.Select(channel => Seismogram(origin, phase, station, channel)));
            WaveformOutput.Write(scratch.PathOf($"data/days/{origin.Name}.mseed"), traces, null, null);
        }

        scratch.Write("data/events.xml", "<quakeml><eventParameters>" + string.Concat(Catalogue.Select(origin => Invariant($"""
            <event publicID="smi:local/{origin.Name}"><origin><time><value>{origin.Time}</value></time>
            <latitude><value>{origin.Latitude}</value></latitude><longitude><value>{origin.Longitude}</value></longitude>
            <depth><value>{origin.Depth}</value></depth></origin>
            <magnitude><mag><value>{origin.Magnitude}</value></mag></magnitude></event>
            """))) + "</eventParameters></quakeml>");
        scratch.Write("data/stations.xml",
            """<FDSNStationXML><Network code="XX">""" + string.Concat(Enumerable.Range(0, Used).Select(station =>
            $"""<Station code="{Code(
                station)}">{Place(station)}{string.Concat(channels.Select(channel => Channel(station, channel)))}</Station>"""))
            + "</Network></FDSNStationXML>");

        static string Place(int station) => Invariant(
            $"<Latitude>{Site(station).Latitude}</Latitude><Longitude>{Site(station).Longitude}</Longitude>")
            + Invariant($"<Elevation>{Site(station).Elevation}</Elevation>");

        static string Channel(int station, (string Code, double Azimuth) channel) =>
            string.Create(CultureInfo.InvariantCulture, $"""
            <Channel code="{channel.Code}" locationCode="">{Place(station)}<Depth>0</Depth>
            <Azimuth>{channel.Azimuth}</Azimuth><Dip>{(channel.Code == "BHZ" ? -90 : 0)}</Dip>
            <Response><Stage number="1"><PolesZeros><InputUnits><Name>M/S</Name></InputUnits>
            <PzTransferFunctionType>LAPLACE (RADIANS/SECOND)</PzTransferFunctionType><NormalizationFactor>1</NormalizationFactor>
            <NormalizationFrequency>5</NormalizationFrequency><Zero><Real>0</Real><Imaginary>0</Imaginary></Zero>
            <Pole><Real>{-Corner(station)}</Real><Imaginary>0</Imaginary></Pole></PolesZeros>
            <StageGain><Value>1e9</Value><Frequency>5</Frequency></StageGain></Stage></Response></Channel>
            """);
    }

    /// <summary>Of the sensor's response s / (s + corner), in rad/s.</summary>
    private static double Corner(int station) => station == 1 ? 3 : 0.05;

    private static Trace Seismogram(EventOrigin origin, GlobalPhase phase, int station, (string Code, double Azimuth) channel)
    {
        var path = StationPath.Predict(GlobalTimes.Ak135, phase, origin, Site(station))!;
        double stretch = phase.Arriving == Wave.P ? 1 : 5, start = Math.Round(path.Time - 200) + 0.013 * station;
        double gain = (station, origin.Name) is (2, "second") ? -1e4 : 1e4;
        if (phase.Arriving == Wave.S)
            gain *= double.CosPi((path.BackAzimuth + 270 - channel.Azimuth) / 180);

        var random = new RandomStream(station);
        var ground = Sampled(
            time => gain * Pulse((time - path.Time - Delay(station)) / stretch) + random.Normal(), start, 400,
            station % 2 == 0 ? 0.025 : 0.02);
        var sensor = new SpectralFilter(
            hertz => PoleZeroStage.Radians(hertz) / (PoleZeroStage.Radians(hertz) + Corner(station)), 100);
        return sensor.Apply(ground) with { Id = new("XX", Code(station), "", channel.Code), Reference = origin.Time };
    }
}
