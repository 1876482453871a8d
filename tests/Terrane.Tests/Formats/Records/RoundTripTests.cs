using System.Globalization;
using CsCheck;
using Terrane.Formats;
using Terrane.Numerics;
using Terrane.Tests.Support;
using Terrane.Waveforms;

namespace Terrane.Tests.Formats;

public sealed class RoundTripTests : IDisposable
{
    private static readonly Instant Noon = Instant.Parse("2021-03-04T12:00:05")!.Value;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void SegyKeepsSamplesAndHeadersInEveryFormatAndOrder() =>
        Gen.Select(Gen.Enum<SampleFormat>(), Gen.Bool, Gen.Bool, Gen.Long).Holds(choice =>
    {
        var (format, big, packed, seed) = choice;
        var random = new RandomStream(seed);
        double interval = new[] { 0.002, 62.5e-6, 0.25 }[random.Below(3)];
        var traces = Shot(random, interval, varying: interval == 0.002 && random.Below(2) == 0, () => random.Below(128));
        AssertSame(traces, Through(
            packed ? "a.sgy.gz" : "a.sgy", traces, new() { SampleFormat = format, ByteOrder = new(big), AsciiText = packed }));
    });

    [Fact]
    public void SuKeepsSamplesAndHeaders() => Gen.Select(Gen.Bool, Gen.Bool, Gen.Long).Holds(choice =>
    {
        var random = new RandomStream(choice.Item3);
        var traces = Shot(random, new[] { 0.002, 62.5e-6, 0.25 }[random.Below(3)], choice.Item2, () => (float)random.Normal());
        AssertSame(traces, Through("a.su", traces, new() { ByteOrder = new(choice.Item1) }));
    });

    [Fact]
    public void MiniSeedKeepsEveryBitAndTheClock() =>
        Gen.Select(Gen.Int[1, 34], Gen.Int[1, 3000], Gen.Bool, Gen.Long).Holds(choice =>
    {
        var (bits, count, big, seed) = choice;
        var random = new RandomStream(seed);
        double[] values = [.. Enumerable.Range(0, count).Select(_ => bits switch
        {
            34 => random.Normal(),
            33 => (float)random.Normal(),
            _ => (int)random.NextBits() >> (32 - 1 - random.Below(bits)),
        })];
        var trace = Trace.FromExact(values, new[] { 0.01, 10, 62.5e-6, 0.003, 1 / 19.999877f, 1e-5 }[random.Below(6)]) with
        {
            Id = new("XX", "ABCDE", "00", "HHZ"),
            Reference = Noon + random.Below(1_000_000) * 1e-6,
        };
        var back = Through("a.mseed", [trace], new() { ByteOrder = new(big) }).Single();
        Assert.Equal(values, Enumerable.Range(0, back.Length).Select(back.Value));
        Assert.Equal((trace.Id, trace.StartTime), (back.Id, back.StartTime));
        Assert.Equal(1, back.Interval / trace.Interval, 1e-7);
    });

    [Fact]
    public void SacKeepsSamplesAndHeaders() => Gen.Select(Gen.Int[0, 2]
        .Select(i => new[] { "a.sac", "a.saca", "a.sac.gz" }[i]), Gen.Int[6, 7], Gen.Bool, Gen.Long).Holds(choice =>
    {
        var (name, version, big, seed) = choice;
        var random = new RandomStream(seed);
        var trace = new Trace([.. Enumerable.Range(0, 1 + random.Below(99)).Select(_ =>
            (float)Math.ScaleB(random.Normal(), random.Below(80) - 40))], 0.04)
        {
            Reference = Noon,
            Delay = -random.Below(99) / 4.0,
            Id = new("IU", "ANMO", "", "BH1"),
            Site = new(34.9459, -106.4572, 1850, 100),
            Event = new(-21.611, -179.528, 644_600, Noon + 2.5, 7.3, "FIJI ISLANDS"),
            OriginTime = 2.5,
            Azimuth = 64,
            Dip = 0,
        };
        var back = Through(name, [trace], new() { Revision = version, ByteOrder = new(big) }).Single();
        Assert.Equal(trace.Samples, back.Samples);
        Assert.Equal(trace, back with { Samples = trace.Samples, Native = null });
    });

    [Fact]
    public void ATableKeepsSamplesAndTimes() => Gen.Long.Holds(cases: 10, check: seed =>
    {
        var random = new RandomStream(seed);
        var traces = Shot(random, 0.00025, varying: false, () => (float)random.Normal());
        Assert.Equivalent(
            traces.Select(t => (t.Interval, t.Delay)), Through("a.csv", traces, new()).Select(t => (t.Interval, t.Delay)));
        Assert.Equal(traces.Select(t => t.Samples), Through("a.csv", traces, new()).Select(t => t.Samples));
    });

    [Fact]
    public void IbmFloatsDecodeInLanesAsTheirDefinitionSays() => Gen.UInt.Array[0, 70].Holds(words =>
    {
        uint[] lanes = [.. words];
        IbmFloat.ToSingles(lanes);
        foreach (var (word, bits) in words.Zip(lanes))
        {
            double exact = (word >> 31 == 1 ? -1 : 1) * (word & 0xFFFFFF) / 16777216.0 * Math.Pow(
                16, (int)(word >> 24 & 127) - 64);
            Assert.True((float)exact == BitConverter.UInt32BitsToSingle(bits), $"{word:X8}");
            Assert.Equal(exact, IbmFloat.ToDouble(IbmFloat.FromDouble(exact)));
        }
    });

    [Theory]
    [InlineData("reflection/31_81_PR.sgy", "a.sgy", 3600)]
    [InlineData("formats/segy/trace-header-extension1.sgy", "a.sgy", 3600)]
    [InlineData("formats/segy/stanzas-known-count.sgy", "a.sgy", 3600)]
    [InlineData("reflection/land_shot_3360.su", "a.su", 0)]
    [InlineData("reflection/oz16.su", "a.su", 0)]
    public void PrivateHeaderBytesSurviveAChangeOfByteOrderAndBack(string source, string name, int firstTrace)
    {
        string path = Checkout.Shared($"data/{source}");
        var file = WaveformFile.Open(path);
        var format = (file.Content.Header as SegyFileHeader)?.Format;
        var swapped = Through(name, file.Traces(), new() { ByteOrder = Endian.Little, SampleFormat = format });
        Through(name, swapped, new() { ByteOrder = Endian.Big, SampleFormat = format });
        byte[] before = File.ReadAllBytes(path), after = File.ReadAllBytes(scratch.PathOf(name));
        Assert.Equal(before[..Math.Min(firstTrace, 3260)], after[..Math.Min(firstTrace, 3260)]);

        // A sample count or interval that was left blank is filled in.
        int differences = before.Skip(firstTrace).Zip(after.Skip(firstTrace)).Count(pair => pair.First != pair.Second);
        Assert.Equal((before.Length, source.Contains("formats") ? 18 : 0), (after.Length, differences));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(5)]
    public void SegyioReadsOurSegy(int format)
    {
        var random = new RandomStream(format);
        var traces = Shot(random, 0.002, varying: false, () => random.Below(60_000) - 30_000);
        Through("a.sgy", traces, new() { SampleFormat = (SampleFormat)format });
        string printed = OutsideTool.Python(
            "segyio",
            "import segyio, sys; f = segyio.open(sys.argv[1], ignore_geometry=True); "
            + "print(segyio.dt(f), f.header[0][9], *f.trace.raw[:].ravel())",
            scratch.PathOf("a.sgy"));
        Assert.Equal(
            [2000, traces[0].Record, .. traces.SelectMany(trace => trace.Samples)],
            printed.Split(' ').Select(word => float.Parse(word, CultureInfo.InvariantCulture)));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(0.37)]
    public void Mseed2sacReadsOurMiniSeed(double unit)
    {
        var random = new RandomStream(2);
        var trace = new Trace([.. Enumerable.Range(0, 9000).Select(i => (float)(unit * random.Below(1 << (i / 400))))], 0.025)
        {
            Id = new("XX", "TEST", "00", "BHZ"),
            Reference = Noon + 0.123456,
        };
        Through("a.mseed", [trace], new());
        OutsideTool.Run("mseed2sac", ["a.mseed"], scratch.Folder);
        var back = WaveformFile.Open(Directory.GetFiles(scratch.Folder, "*.SAC").Single()).Traces().Single();
        Assert.Equal(trace.Samples, back.Samples);
        Assert.Equal((trace.Id, trace.Interval, trace.StartTime), (back.Id, back.Interval, back.StartTime?.Rounded(1000)));
    }

    private static List<Trace> Shot(RandomStream random, double interval, bool varying, Func<float> sample)
    {
        int length = 10 + random.Below(300), record = 1 + random.Below(9999);
        double delay = (random.Below(200) - 100) / 1000.0;
        SurveyPoint source = new(random.Below(40_000) / 4.0, 0, random.Below(9999) / 8.0, 2);
        return
        [
            .. Enumerable.Range(1, 1 + random.Below(6)).Select(channel =>
                new Trace([.. Enumerable.Range(0, length + (varying ? random.Below(9) : 0)).Select(_ => sample())], interval)
                { Record = record, Channel = channel, Cdp = channel + 7, Delay = delay, Reference = Noon, Blows = 3, Unused =
                    channel == 4 }
                .Placed(source, new(source.X + 1.5 * channel - 4.25, 0, 10.5))),
        ];
    }

    private static void AssertSame(List<Trace> expected, List<Trace> actual)
    {
        Assert.Equal(expected.Select(trace => trace.Samples), actual.Select(trace => trace.Samples));
        Assert.Equal(expected, actual.Zip(expected, (back, trace) => back with { Samples = trace.Samples, Native = null }));
    }

    private List<Trace> Through(string name, IEnumerable<Trace> traces, WriteOptions options)
    {
        WaveformOutput.Write(scratch.PathOf(name), traces, options, Assert.Fail);
        return [.. WaveformFile.Open(scratch.PathOf(name), warn: warning => Assert.Contains("scalar 32", warning)).Traces()];
    }
}
