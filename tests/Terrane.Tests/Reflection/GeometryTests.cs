using CsCheck;
using Terrane.Earth;
using Terrane.Formats;
using Terrane.Tests.Support;
using Terrane.Waveforms;
using static System.FormattableString;

namespace Terrane.Tests.Reflection;

/// <summary>Geometry as crews deliver it, and the headers that record what was done.</summary>
public sealed class GeometryTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("log")]
    [InlineData("sps 2.1")]
    [InlineData("sps 0")]
    [InlineData("list")]
    public void EachFormOfGeometryPutsTheTracesInTheirPlaces(string form)
    {
        int[] shots = [0, 1, 2];
        string list = scratch.Write("stations.csv", "station,easting,northing,elevation\n" + string.Concat(
            Enumerable.Range(0, 9).Select(k => Invariant($"{101 + k},{Place(k).X},{Place(k).Y},{Place(k).Elevation}\n"))));
        bool old = form == "sps 0";
        string Point(char kind, int k) =>
            (old ? Invariant($"{kind}{"LINE-A",-16}{101 + k,8}1G1") : Invariant($"{kind}{7,10:F2}{101 + k,10:F2}  1G1"))
            .PadRight(46) + Invariant($"{Place(k).X,9:F1}{Place(k).Y,10:F1}{Place(k).Elevation,6:F1}\n");
        scratch.Write("line.rps", string.Concat(Enumerable.Range(0, 9).Select(k => Point('R', k))));
        scratch.Write("line.sps", string.Concat(shots.Select(s => Point('S', 2 * s))));
        string relations = scratch.Write("line.xps", string.Concat(shots.Select(s => old
            ? Invariant($"X{1,6}{s + 1,4}11{"LINE-A",-16}{101 + 2 * s,8}1{1,4}{4,4}1")
                + Invariant($"{"LINE-A",-16}{102 + 2 * s,8}{105 + 2 * s,8}1\n")
            : Invariant($"X{1,6}{s + 1,8}11{7,10:F2}{101 + 2 * s,10:F2}1{1,5}{4,5}1")
                + Invariant($"{7,10:F2}{102 + 2 * s,10:F2}{105 + 2 * s,10:F2}1\n"))));
        string[] options = form switch
        {
            "log" => ["--receivers", list, "--observer-log", scratch.Write(
                "log.csv", "ffid,shot_station,first_station,last_station\n1,101,102,105\n2,103,104,107\n3,105,106,109\n")],
            "list" => ["--receivers", list, "--shots", scratch.Write(
                "shots.csv", "x_m,y_m,elevation_m\n" + string.Concat(
                    shots.Select(s => Invariant($"{Place(2 * s).X},{Place(2 * s).Y},{Place(2 * s).Elevation}\n"))))],
            _ => ["--sps", relations],
        };
        Assert.DoesNotContain("warning", TerraneCommand.Run(["convert", Records(), scratch.PathOf("out.sgy"), .. options])
            .Succeeded().Errors);
        Assert.All(WaveformFile.Open(scratch.PathOf("out.sgy")).Traces(), trace =>
            Assert.Equal((Place(2 * trace.Record - 2), Place(2 * trace.Record - 2 + trace.Channel)),
                (trace.Source, trace.Receiver)));
    }

    [Fact]
    public void ATableThatContradictsTheHeadersIsNotPassedOver()
    {
        string[] convert = ["convert", Records(), scratch.PathOf("out.sgy"), "--force", "--receivers"];
        Assert.Contains("other offsets", TerraneCommand.Run([.. convert, scratch.Write("few.csv", "x_m\n0\n50\n100\n150\n")])
            .Succeeded().Errors);
        TerraneCommand.Run([.. convert, scratch.Write("many.csv", "x_m\n0\n50\n100\n150\n200\n")]).Refused("--observer-log");
    }

    [Fact]
    public void UtmAgreesWithTheMeridianArcAndTheScaleOfTheGrid()
    {
        // WGS 84's meridian is 4,984,944.378 m long from the equator to 45°, and a degree of the equator is 111,319.491 m.
        var zone = UtmZone.Of(new(45, 9));
        Assert.Equal("32N", zone.ToString());
        Assert.Equal(0.9996 * 4_984_944.378, zone.Project(new(45, 9)).North, 0.005);
        Assert.Equal(500_000 + 0.9996 * 1113.19491, zone.Project(new(0, 9.01)).East, 0.005);
    }

    [Fact]
    public void FormulasFollowTheRulesOfArithmetic() => Gen.Select(Gen.Int[-99, 99], Gen.Int[1, 99], Gen.Int[0, 99]).Sample(
        (a, b, channel) => Assert.Equal(
            a - channel / (double)b * 2 - Math.Pow(b, 2) + Math.Abs(a % b),
            new HeaderFormula(Invariant($"offset = {a} - channel / {b} * 2 + -{b}^2 + abs(({a}) % {b})"))
                .Apply(new([], 1) { Channel = channel }).Offset!.Value, 1e-9),
        seed: "0000000000aa", iter: 200, threads: 1);

    [Theory]
    [InlineData("offset = ", "ends too soon")]
    [InlineData("ofset = 1", "offset")]
    [InlineData("cdp = (1 + 2))", "out of place")]
    public void ABadFormulaIsRefused(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => new HeaderFormula(text)).Message);

    [Theory]
    [InlineData(1, "8058", "3FC00000C0200000", 1.5, -2.5)]
    [InlineData(2, "8036", "000102FFFFFE", 258, -2)]
    [InlineData(3, "8038", "00010000FFFFFFFD", 65536, -3)]
    [InlineData(1, "8048", "41180000C1280000", 1.5, -2.5)]
    [InlineData(1, "8015", "32004000BFFF00000000", 4, -2)]
    [InlineData(1, "8024", "1800A7FF", 2, -8)]
    [InlineData(1, "8042", "30A8", 8, -4)]
    public void SegdRecordsAreRead(int revision, string format, string samples, double first, double second)
    {
        static string Block(string start, int bytes = 32) =>
            start.Replace(" ", "", StringComparison.Ordinal).PadRight(2 * bytes, '0');
        string Record(int number) =>
            Block($"000{number} {format} 000000000000 24 1166 120000 000000000000 20 00008FFF 01 01 00 00 00")
            + Block($"000000 0000 0000 0000 00 0{revision}00")
            + (revision < 3 ? Block("01 01 0000 0002 0084 0002 10 03")
                : Block("01 0001 10 00000000 00000FA0 00000002 3F000000 000002 0007D0", 96))
            + Block($"000{number} 01 01 0001", 20) + samples + Block($"000{number} 01 01 0002", 20) + samples;
        File.WriteAllBytes(scratch.PathOf("shots.segd"), Convert.FromHexString(Record(7) + Record(8)));
        Trace[] traces = [.. WaveformFile.Open(scratch.PathOf("shots.segd")).Traces()];
        Assert.Equal([(7, 1), (7, 2), (8, 1), (8, 2)], traces.Select(trace => (trace.Record, trace.Channel)));
        Assert.All(traces, trace => Assert.Equal((0.002, 0.5, 2, first, second),
            (trace.Interval, trace.Scale, trace.Length, trace.Value(0), trace.Value(1))));
    }

    [Theory]
    [InlineData("{ op = 'statics', table = 'statics.csv' }")]
    [InlineData("{ op = 'header', set = ['source_static = 0.004', 'receiver_static = 0.002 * channel'] }, { op = 'statics', "
        + "headers = true }")]
    public void StaticsFromOutsideAreAppliedOnceAndRecorded(string steps)
    {
        scratch.Write("statics.csv", "kind,record,x_m,static_ms\nsource,1,,4\nreceiver,,10,2\nreceiver,,20,4\n");
        var trace = Process(steps + ", { op = 'statics', headers = true }")[1];
        Assert.Equal(0.208, Reflectors.Strongest(trace).Time, 1e-4);
        Assert.Equal(new(0.004, 0.004, 0.008, null), trace.Statics);
    }

    [Fact]
    public void AMuteIsCarriedBetweenItsMidpoints()
    {
        scratch.Write("mute.csv", "cdp,offset_m,time_ms\n1,0,0\n1,80,400\n3,0,100\n3,80,500\n");
        var trace = Process("{ op = 'header', set = 'cdp = record' }, { op = 'mute', table = 'mute.csv', ramp = 0 }")[7];
        Assert.Equal(0.25 + 0.002, trace.TimeOf(trace.Samples.AsSpan().IndexOfAnyExcept(0f)), 1e-9);
    }

    [Fact]
    public void VelocitiesComeFromSegy()
    {
        WaveformOutput.Write(scratch.PathOf("v.sgy"),
            [new Trace([1500, 2000, 2500], 0.05) { Cdp = 10 }, new Trace([1700, 2200, 2700], 0.05) { Cdp = 20 }]);
        Assert.Equal(2350, SegyVelocities.ReadField(scratch.PathOf("v.sgy")).RmsAt(15, 0.075), 1e-6);
        Assert.Equal(2100, SegyVelocities.ReadModel(scratch.PathOf("v.sgy")).VpAt(new(25, 0, 50)), 1.0);
    }

    private static SurveyPoint Place(int k) => new(512_000 + 8 * k, 4_810_000 + 6 * k, 100 + k);

    private string Records()
    {
        WaveformOutput.Write(
            scratch.PathOf("in.sgy"),
            from s in Enumerable.Range(0, 3)
            from channel in Enumerable.Range(1, 4)
            select (Reflectors.At([(0.2, 1)], 200, 0.002, 25) with { Record = s + 1, Channel = channel })
                .Placed(new(20 * s), new(20 * s + 10 * channel)));
        return scratch.PathOf("in.sgy");
    }

    private Trace[] Process(string steps)
    {
        TerraneCommand.Run("process", Records(), "--flow", scratch.Write("flow.toml", $"step = [{steps}]"), "-o",
            scratch.PathOf("out.sgy"), "--no-report")
            .Succeeded();
        return [.. WaveformFile.Open(scratch.PathOf("out.sgy")).Traces()];
    }
}
