using System.Text;
using CsCheck;
using Terrane.Formats;
using Terrane.Numerics;
using Terrane.Tests.Support;
using Terrane.Tests.Waveforms;
using Terrane.Waveforms;

namespace Terrane.Tests.Formats;

/// <summary>Files that bend their standards, or stop short, as ordinary ones do.</summary>
public sealed class BentFileTests : IDisposable
{
    private const int Binary = 3200;
    private const int FirstTrace = 3600;

    private readonly Scratch scratch = new();
    private readonly List<string> warnings = [];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(40_000)]
    [InlineData(70_000)]
    public void LongTracesAreReadEvenWhenTheirCountWrapsRound(int count)
    {
        byte[] bytes = Written("a.sgy", count);
        bytes.AsSpan(Binary + 60, 340).Clear();
        Endian.Big.Write(bytes, Binary + 20, (ushort)count);
        Assert.Equal([count, count, count], Read(bytes).Select(trace => trace.Length));
        Assert.Empty(warnings);
    }

    [Theory]
    [InlineData(Binary + 20, 77, "binary header gives 77")]
    [InlineData(Binary + 20, 0, null)]
    [InlineData(Binary + 16, 0, null)]
    [InlineData(FirstTrace + 114, 462, "Trace headers give 462")]
    [InlineData(FirstTrace + 116, 4000, "interval of 4 ms")]
    [InlineData(Binary + 300, 0x0200, null)]
    [InlineData(Binary + 304, 0x4040, null)]
    [InlineData(Binary + 306, 7, null)]
    [InlineData(FirstTrace + 70, 32, "scalar 32")]
    [InlineData(FirstTrace + 214, 7, "scalar 7")]
    public void AWrongFieldCostsAtMostOneWarning(int offset, int value, string? warning)
    {
        byte[] bytes = Written("a.sgy", 100);
        for (int at = offset; at < bytes.Length; at += offset < FirstTrace ? bytes.Length : 640)
            Endian.Big.Write(bytes, at, (short)value);
        Assert.Equal(Traces(100).Select(t => (t.Samples[99], t.Interval, t.Delay, t.Receiver)), Read(bytes)
            .Select(t => (t.Samples[99], t.Interval, t.Delay, t.Receiver)));
        Assert.Equal(warning is null ? 0 : 1, warnings.Count);
        Assert.All(warnings, text => Assert.Contains(warning!, text));
    }

    [Fact]
    public void IeeeLabelledAsIbmIsNoticedAndCanBeOverridden()
    {
        byte[] bytes = Written("a.sgy", 300);
        bytes[Binary + 25] = 1;
        Assert.Equal(Traces(300)[2].Samples, Read(bytes, new() { SampleFormat = SampleFormat.Ieee })[2].Samples);
        Assert.Empty(warnings);
        Read(bytes);
        Assert.Contains("--sample-format ieee", Assert.Single(warnings));
    }

    [Fact]
    public void UnnormalisedIbmFloatsAreReadExactlyAndQuietly()
    {
        byte[] bytes = Written("a.sgy", 300, new() { SampleFormat = SampleFormat.Ibm });
        for (int i = 0; i < 300; i++)
            Endian.Big.Write(bytes, FirstTrace + 240 + 4 * i, 0x4600_0000 + i);
        Assert.Equal(Enumerable.Range(0, 300).Select(i => (float)i), Read(bytes)[0].Samples);
        Assert.Empty(warnings);
    }

    [Fact]
    public void HeaderFieldsCanBeReadFromOtherBytes()
    {
        byte[] bytes = Written("a.sgy", 100);
        Endian.Big.Write(bytes, FirstTrace + 188, 4321);
        Endian.Big.Write<short>(bytes, FirstTrace + 200, 9);
        var trace = Read(bytes, new() { Fields = SegyFields.Parse(["gx=189", "record=201:2"]) })[0];
        Assert.Equal((4321, 9), (trace.Receiver!.Value.X, trace.Record));
        Assert.Contains("source_x", Assert.Throws<InputException>(() => SegyFields.Parse(["sorce=1"])).Message);
    }

    [Theory]
    [InlineData("a.sgy", 2, "trace 3")]
    [InlineData("a.su", 2, "trace 3")]
    [InlineData("a.mseed", 2, "record 3")]
    [InlineData("a.seg2", 2, "trace 3")]
    public void ATruncatedFileGivesItsWholeTraces(string name, int whole, string place)
    {
        byte[] bytes = name == "a.seg2" ? MadeFiles.Seg2("UNITS METERS", 4, 3) : Written(name, 100);
        foreach (int missing in new[] { 1, 9, 20 })
        {
            warnings.Clear();
            Assert.Equal(whole, Read(bytes[..^missing]).Count);
            Assert.Contains(
                FormattableString.Invariant($"byte {bytes.Length - missing:N0}, inside {place}"), Assert.Single(warnings));
        }
    }

    [Theory]
    [InlineData("07/JAN/2013", "2013-01-07")]
    [InlineData("11/06/2012", "2012-06-11")]
    [InlineData("10/17/21", "2021-10-17")]
    [InlineData("Oct 7 99", "1999-10-07")]
    [InlineData("2021-10-07", "2021-10-07")]
    [InlineData("", null)]
    public void Seg2DatesAreReadAsRecordersWriteThem(string date, string? expected)
    {
        Assert.Equal(Instant.Parse(expected), Read(MadeFiles.Seg2($"ACQUISITION_DATE {date}", 4, 1))[0].Reference);
        Assert.Empty(warnings);
    }

    [Fact]
    public void EverySeg2SampleFormatIsRead() => Assert.All([1, 2, 3, 4, 5], code =>
    {
        var trace = Read(MadeFiles.Seg2("UNITS FEET", code, 1)).Single();
        Assert.Equal([4, -8, 12, -16, 20, -24, 28, -32], trace.Samples);
        Assert.Equal((0.00025, -0.01, 1, 3.048), (trace.Interval, trace.Delay, trace.Blows, trace.Offset));
    });

    [Fact]
    public void AMissingIntervalMattersOnlyWhenItIsNeeded()
    {
        WaveformOutput.Write(scratch.PathOf("a.su"), Traces(100).Select(trace => trace with { Interval = 0 }));
        var trace = WaveformFile.Open(scratch.PathOf("a.su"), warn: Assert.Fail).Traces().First();
        Assert.Equal(100, trace.Detrend().Taper().Length);
        Assert.Contains("--sample-interval", Assert.Throws<InputException>(() => trace.BandPass(1, 2)).Message);
    }

    private static List<Trace> Traces(int length) =>
    [
        .. Enumerable.Range(1, 3).Select(channel =>
            (Signals.Noise(length, 0.002, channel) with { Channel = channel, Record = 5, Delay = 0.004, Reference =
                new(1L << 60) })
            .Placed(new(0), new(10 * channel))),
    ];

    private byte[] Written(string name, int length, WriteOptions? options = null)
    {
        WaveformOutput.Write(scratch.PathOf(name), Traces(length), options);
        return File.ReadAllBytes(scratch.PathOf(name));
    }

    private List<Trace> Read(byte[] bytes, ReadOptions? options = null) =>
        [.. WaveformFile.Open(scratch.Write("no-extension", bytes), options, warnings.Add).Traces()];
}
