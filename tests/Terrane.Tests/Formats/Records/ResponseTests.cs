using System.Buffers.Binary;
using System.Numerics;
using Terrane.Formats;
using Terrane.Tests.Waveforms;
using Terrane.Waveforms;

namespace Terrane.Tests.Formats;

/// <summary>Station metadata against the SEED manual and the StationXML schema, with responses that have closed forms.</summary>
public sealed class ResponseTests : IDisposable
{
    /// <summary>A 1 Hz geophone of 400 V per m/s, a digitiser of 1000 counts per volt, and the filter (1, 2, 1) / 4.</summary>
    internal const string Resp = """
        B050F03     Station:     GDS
        B050F16     Network:     XX
        B052F03     Location:    ??
        B052F04     Channel:     EHZ
        B052F22     Start date:  2001,032,10:00:00.0000
        B052F23     End date:    No Ending Time
        B053F03     Transfer function type:                B [Analog (Hz)]
        B053F04     Stage sequence number:                 1
        B053F05     Response in units lookup:              M/S - Velocity in Meters per Second
        B053F07     A0 normalization factor:               2.0
        B053F08     Normalization frequency:               1
        B053F09     Number of zeroes:                      2
        B053F14     Number of poles:                       2
        B053F10-13    0  0.0E+00  0.0E+00  0  0
        B053F10-13    1  0.0E+00  0.0E+00  0  0
        B053F15-18    0 -1.0E+00  0.0E+00  0  0
        B053F15-18    1 -1.0E+00  0.0E+00  0  0
        B058F03     Stage sequence number:                 1
        B058F04     Gain:                                  2.0E+02
        B058F05     Frequency of gain:                     1.0E+00 HZ
        B061F03     Stage sequence number:                 2
        B061F05     Symmetry type:                         B
        B061F08     Number of numerators:                  2
        B061F09       0  0.25
        B061F09       1  0.5
        B057F03     Stage sequence number:                 2
        B057F04     Input sample rate:                     2.0E+02
        B057F05     Decimation factor:                     2
        B058F03     Stage sequence number:                 2
        B058F04     Gain:                                  1.0E+03
        B058F05     Frequency of gain:                     0.0E+00 HZ
        B058F03     Stage sequence number:                 0
        B058F04     Sensitivity:                           2.0E+05
        B058F05     Frequency of sensitivity:              1.0E+00 HZ
        """;

    private static readonly Trace Recorded =
        new([0], 0.05) { Id = new("XX", "BBB", "", "BHZ"), Reference = Instant.Parse("2010-01-01") };

    private readonly Scratch scratch = new();
    private readonly List<string> warnings = [];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(0.1)]
    [InlineData(30)]
    public void RespGivesTheClosedForm(double frequency)
    {
        var channel = Assert.Single(StationFile.Read(scratch.Write("a", Resp), Assert.Fail));
        var s = new Complex(0, frequency);
        var expected = 4e5 * s * s / ((s + 1) * (s + 1)) * Math.Pow(double.CosPi(frequency / 200), 2);
        Assert.Equal((new("XX", "GDS", "", "EHZ"), 100, Instant.Parse("2001-02-01T10:00"), null),
            (channel.Id, channel.SampleRate, channel.Start, channel.End));
        Assert.InRange((channel.Response!.To(GroundMotion.Velocity)(frequency) / expected - 1).Magnitude, 0, 1e-9);
    }

    [Fact]
    public void ARespThatLacksARootIsRefusedAtItsCount() => Assert.Contains("line 13", Assert.Throws<InputException>(() =>
        StationFile.Read(scratch.Write("a", Resp.Replace("B053F15-18    1", "#")))).Message);

    [Theory]
    [InlineData(-1900, 0)]
    [InlineData(100, 1)]
    public void ABoreholeSensorIsItsDepthBelowTheGround(double elevation, int warned)
    {
        var site = Channel($"<Elevation>{elevation}</Elevation><Depth>2000</Depth>").Site!;
        Assert.Equal((100, -1900, warned), (site.Elevation, site.SensorElevation, warnings.Count));
    }

    [Fact]
    public void ADigitalStageWithNoRateRunsAtTheRateBeforeIt()
    {
        // The difference of two samples has a gain of 2 sin(π f Δt), which is √2 at a quarter of the rate.
        var response = Channel("""
            <Response><InstrumentSensitivity><InputUnits><Name>M/S</Name></InputUnits></InstrumentSensitivity>
            <Stage><StageGain><Value>3</Value></StageGain></Stage>
            <Stage><Coefficients><InputUnits><Name>V</Name></InputUnits></Coefficients>
            <Decimation><InputSampleRate>80</InputSampleRate><Factor>4</Factor></Decimation></Stage>
            <Stage><PolesZeros><PzTransferFunctionType>DIGITAL (Z-TRANSFORM)</PzTransferFunctionType>
            <Zero><Real>1</Real></Zero></PolesZeros></Stage></Response>
            """).Response!;
        Assert.Equal(3 * Math.Sqrt(2), response.To(GroundMotion.Velocity)(5).Magnitude, 1e-9);
    }

    [Theory]
    [InlineData(104, 0)]
    [InlineData(186, 1)]
    public void ASensitivityThatTheStagesContradictIsAWarning(int stated, int warned)
    {
        Channel($"""
            <Response><InstrumentSensitivity><Value>{stated}</Value><Frequency>1</Frequency></InstrumentSensitivity>
            <Stage><StageGain><Value>100</Value></StageGain></Stage></Response>
            """);
        Assert.Equal(warned, warnings.Count(warning => warning.Contains("1.86 times")));
        Assert.Equal(warned, warnings.Count);
    }

    [Theory]
    [InlineData(
        "SAC_PZs_XX_BBB_BHZ__2000.001.00.00.00.0000_2005.001.00.00.00.0000",
        "SAC_PZs_XX_BBB_BHZ__2005.001.00.00.00.0000_2599.365.23.59.59.99999")]
    [InlineData("SAC_PZs_XX_BBB_BHZ_10_2005.001.00.00.00.0000", "SAC_PZs_XX_BBB_BHZ")]
    [InlineData("SACPZ.XX.AAA..BHZ", "SACPZ.XX.BBB..BHZ")]
    [InlineData("XX.BBB.--.BHN.pz", "XX.BBB.--.BHZ.pz")]
    [InlineData("sensor.pz", "XX_BBB__BHZ.sacpz")]
    public void APoleZeroFileIsChosenByItsName(string wrong, string right) =>
        Assert.Equal(4, PoleZeros((wrong, 1), (right, 4)).ResponseOf(Recorded)!.At(1).Real);

    [Fact]
    public void ResponsesThatFitEquallyWellMustAgree()
    {
        Assert.Equal(100, PoleZeros(("a.pz", 100), ("b.pz", 101)).ResponseOf(Recorded)!.At(1).Real);
        var error = Assert.Throws<InputException>(() => PoleZeros(("a.pz", 1), ("b.pz", 4)).ResponseOf(Recorded));
        Assert.Contains("a.pz and b.pz", error.Message);
    }

    [Fact]
    public void ARateMultiplierOfZeroIsOne()
    {
        WaveformOutput.Write(
            scratch.PathOf("a.mseed"), [Signals.Noise(9, 0.01, 1) with { Id = Recorded.Id, Reference = new(0) }]);
        byte[] bytes = File.ReadAllBytes(scratch.PathOf("a.mseed"));
        BinaryPrimitives.WriteInt16BigEndian(bytes.AsSpan(32), 100);
        bytes.AsSpan(34, 2).Clear();
        Assert.Equal(0.01, WaveformFile.Open(scratch.Write("b.mseed", bytes)).Traces().First().Interval);
    }

    private Inventory PoleZeros(params (string Name, int Constant)[] files) =>
        new(files.SelectMany(file =>
            StationFile.Read(scratch.Write(file.Name, $"ZEROS 0\nPOLES 0\nCONSTANT {file.Constant}\n"))));

    private ChannelEpoch Channel(string content) => StationFile.Read(
        scratch.Write("a.xml", $"""
            <FDSNStationXML><Network code="XX"><Station code="B"><Latitude>1</Latitude><Longitude>2</Longitude>
            <Elevation>100</Elevation><Channel code="BHZ"><Latitude>1</Latitude><Longitude>2</Longitude>{content}</Channel>
            </Station></Network></FDSNStationXML>
            """),
        warnings.Add)[1];
}
