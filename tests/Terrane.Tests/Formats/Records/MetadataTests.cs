using Terrane.Formats;
using Terrane.Tests.Support;
using Terrane.Tests.Waveforms;
using Terrane.Waveforms;

namespace Terrane.Tests.Formats;

public sealed class MetadataTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("stationxml")]
    [InlineData("sacpz")]
    public void EveryStationFileReadsWithFiniteResponses(string folder) => Assert.All(Samples(folder), path =>
    {
        List<string> warnings = [];
        var oddities = new Oddities(path, warnings.Add);
        var channels = StationFile.Read(path, oddities).FindAll(epoch => epoch.Id.Channel != "");
        Assert.NotEmpty(channels);
        Assert.All(channels, epoch => Assert.True(path.Contains("LKS") || double.IsNormal(epoch.Response!.At(0.1).Magnitude)));

        // Stages reproduce the stated sensitivity, but in two files that contradict themselves.
        Assert.All(warnings, warning => Assert.Contains("sensitivity", warning));
        Assert.Equal(path.Contains("BOJS") || path.EndsWith("ANMO_BH.xml") ? 1 : 0, warnings.Count);
        Assert.Null(WaveformFile.TryOpen(path));
    });

    [Fact]
    public void PoleZeroAndStationXmlAgreeOnOneChannel()
    {
        var trace = new Trace([0], 0.05) { Id = new("IU", "ANMO", "00", "BHZ"), Reference = Instant.Parse("2013-01-01") };
        var gains = new[] { "sacpz/IU_ANMO_BH.sacpz", "stationxml/IU_ANMO_BH.xml" }.Select(name =>
            new Inventory(StationFile.Read(Checkout.Shared($"data/formats/{name}")))
                .ResponseOf(trace)!.To(GroundMotion.Velocity)(0.05)).ToList();
        Assert.InRange((gains[0] / gains[1] - 1).Magnitude, 0, 0.02);
    }

    [Fact]
    public void EveryCatalogueReads()
    {
        Assert.All(Samples("quakeml"), path => Assert.True(QuakeMl.Recognises(path) && QuakeMl.Read(path).Count > 0));
        Assert.Equal(
            new(35.0476667, -117.6623333, 10, Instant.Parse("2014-11-06T00:24:42.24"), 1.54, "ci37285320"),
            QuakeMl.Read(Checkout.Shared("data/formats/quakeml/usgs_event.xml"))[0].Origin);
        Assert.Equal([0.012, 0.05], QuakeMl.Read(Checkout.Shared("data/formats/quakeml/quakeml_1.2_pick.xml"))[0].Picks.Select(
            pick => pick.Error));
    }

    [Fact]
    public void StationTextGivesTheEpochInForce()
    {
        var inventory = new Inventory(StationFile.Read(scratch.Write("stations", """
            #Network | Station | Location | Channel | Latitude | Longitude | Elevation | Depth | Azimuth | Dip | SensorDescription | Scale | ScaleFreq | ScaleUnits | SampleRate | StartTime | EndTime
            XX|ABC|--|BH1|-36.5|174.5|120|2|10|0|Sensor|1e9|1|M/S|40|2001-01-01T00:00:00|2010-01-01T00:00:00
            XX|ABC||BH1|-36.5|174.5|120|2|35|0|Sensor|2|1|nm/s|40|2010-01-01T00:00:00|
            """)));
        var trace = inventory.Describe(new([0], 1) { Id = new("XX", "ABC", "", "BH1"), Reference = Instant.Parse("2015-01-01") });
        Assert.Equal((new(-36.5, 174.5, 122, 2), 35), (trace.Site, trace.Azimuth));
        Assert.Equal(2e9, inventory.ResponseOf(trace)!.To(GroundMotion.Velocity)(1).Real, 1e-3);
    }

    [Theory]
    [InlineData(0, 1 / Math.PI)]
    [InlineData(1, 1)]
    [InlineData(2, Math.PI)]
    public void RemovalGivesEachMotionInSi(int motion, double amplitude)
    {
        // A geophone of 1 Hz, critically damped, has a gain of f² / (1 + f²).
        var response =
            StationFile.Read(scratch.Write("pz", "ZEROS 3\nPOLES 2\n-6.2831853 0\n-6.2831853 0\nCONSTANT 1000\n"))[0].Response!;
        var counts = Signals.Sine(0.5, 4000, 0.05).Scaled(1000 * 0.25 / 1.25);
        Assert.Equal(
            amplitude,
            Signals.Amplitude(counts.RemoveResponse(response, (GroundMotion)motion).BandPass(0.1, null)),
            0.002);
    }

    [Theory]
    [InlineData("ZEROS 1\n0 0\n0 0\nCONSTANT 1", "line 3")]
    [InlineData("ZEROS 0\nPOLES 1\n-1 x\nCONSTANT 1", "line 3")]
    [InlineData(
        "<FDSNStationXML>\n<Network><Station>\n<Latitude>north</Latitude></Station></Network></FDSNStationXML>",
        "line 3")]
    [InlineData("<FDSNStationXML>\n<Network>\n<Stat", "line 3")]
    public void AFaultIsPlacedOnItsLine(string text, string place) =>
        Assert.Contains(place, Assert.Throws<InputException>(() => StationFile.Read(scratch.Write("bad", text))).Message);

    [Fact]
    public void ATextGatherTakesItsSamplingFromItsNotes()
    {
        string folder = Checkout.Shared("data/surface-waves/masw-oysand");
        var options = new ReadOptions { Geometry = new() { SourceOffsets = [10, 15, 20] } };
        var gathers = WaveformFile.Gathers(
            Directory.GetFiles(folder).Order().Select(path => WaveformFile.TryOpen(path, options)).OfType<WaveformFile>());
        Assert.Equal(
            [(24, 2201, 0.001, 56), (24, 2201, 0.001, 61), (24, 2201, 0.001, 66)],
            gathers.Select(gather => (gather.Count, gather.Traces[0].Length, gather.Interval, gather.Traces[^1].Offset!.Value)));
    }

    [Fact]
    public void AFaultyTextGatherIsReportedAndNotPassedOver()
    {
        string Rows(int faulty) => "ch1,ch2,ch3,Time (ms)\n"
            + string.Concat(
                Enumerable.Range(0, 70).Select(i => $"{(i == faulty ? "x" : i % 3 - 1)},,{i % 5 - 2},{2 * i - 10}\n"));

        Assert.Equal(
            [(true, 0.002, -0.01), (false, 0.002, -0.01), (true, 0.002, -0.01)],
            WaveformFile.TryOpen(scratch.Write("good", Rows(-1)))!.Traces().Select(t => (t.IsLive, t.Interval, t.Delay)));
        Assert.Contains(
            "line 42", Assert.Throws<InputException>(() => WaveformFile.TryOpen(scratch.Write("bad", Rows(40)))).Message);
    }

    [Theory]
    [InlineData("file,source_x_ft\nB.su,20\nfolder/a.su,10\n", "channel,receiver_x_m,elevation_m\n2,5,7\n1,4,7\n")]
    [InlineData("Shot;X (m)\n1;3,048\n2;6,096\n", "4 7\n5 7\n")]
    [InlineData("x\n3.048\n6.096\n", "file,x,z\na,4,7\na,5,7\nb,4,7\nb,5,7\n")]
    public void TablesPlaceShotsAndReceivers(string shots, string receivers)
    {
        var geometry = new SurveyGeometry
        {
            Shots = PositionFile.ReadShots(scratch.Write("shots.csv", shots)),
            Receivers = PositionFile.ReadReceivers(scratch.Write("receivers.csv", receivers)),
        };
        var files = new[] { "a.su", "b.su", "c.su" }.Select((name, index) =>
        {
            WaveformOutput.Write(
                scratch.PathOf(name),
                [.. new[] { 1, 2 }.Select(channel => Signals.Noise(9, 0.001, 1) with { Record = index + 1, Channel = channel })]);
            return WaveformFile.Open(scratch.PathOf(name), new() { Geometry = geometry });
        }).ToList();
        Assert.Equal(
            [(3.048, new(4, 0, 7)), (3.048, new(5, 0, 7)), (6.096, new(4, 0, 7)), (6.096, new SurveyPoint(5, 0, 7))],
            WaveformFile.Traces(files[..2]).Select(trace => (trace.Source!.Value.X, trace.Receiver!.Value)));
        Assert.Contains("c.su", Assert.Throws<InputException>(() => WaveformFile.Traces(files).Count()).Message);
    }

    private static IEnumerable<string> Samples(string folder) =>
        Directory.GetFiles(Checkout.Shared($"data/formats/{folder}")).Where(path => !path.EndsWith(".md"));
}
