using System.Buffers.Binary;
using CsCheck;
using Terrane.Formats;
using Terrane.Tests.Waveforms;
using Terrane.Waveforms;

namespace Terrane.Tests.Formats;

/// <summary>Header words are read here by their byte positions in SEG-Y revision 1, not through Terrane's reader.</summary>
public sealed class SegyStandardTests : IDisposable
{
    private const int FirstTrace = 3600;

    private readonly Scratch scratch = new();
    private readonly List<string> warnings = [];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(0, 40, 2.25, 2.25)]
    [InlineData(-10, 405, 2, 2)]
    [InlineData(0, 3000, 2.26, 2.3)]
    public void ANewDelayLeavesTheOtherTimesTheirMeaning(short scalar, short mute, double delay, double held)
    {
        var trace = Read(Shot((95, 6), (103, -20), (113, mute), (215, scalar)));
        byte[] written = Written("out.sgy", trace with { Delay = delay / 1000 });

        double before = scalar < 0 ? -1.0 / scalar : 1, after = Word(written, 215) is < 0 and var divisor ? -1.0 / divisor : 1;
        Assert.Equal(
            [6 * before, -20 * before, mute * before, held], new[] { 95, 103, 113, 109 }.Select(at => Word(written, at) * after),
            (a, b) => Math.Abs(a - b) < 1e-9);
        Assert.Equal(scalar == 0, warnings.Exists(warning => warning.Contains("215-216")));
    }

    [Fact]
    public void SuGetsItsStaticsInMilliseconds()
    {
        byte[] written = Written("out.su", Read(Shot((103, 2000), (215, -100))));
        Assert.Equal(20, BinaryPrimitives.ReadInt16LittleEndian(written.AsSpan(102)));
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(6, true)]
    [InlineData(12, false)]
    [InlineData(18, true)]
    [InlineData(21, true)]
    [InlineData(22, true)]
    [InlineData(25, false)]
    public void OnlyGroundMotionIsLiveAndEveryCodeSurvives(short code, bool unused)
    {
        var trace = Read(Shot((29, code)));
        Assert.Equal((!unused, code), (trace.IsLive, Word(Written("out.sgy", trace), 29)));
    }

    [Fact]
    public void TheDescalingFactorBecomesTheTransductionConstant()
    {
        var trace = Read(scratch.Write("a.seg2", MadeFiles.Seg2("DESCALING_FACTOR 1.6985E-004", 1, 1)));
        byte[] written = Written("out.sgy", trace);
        const int Millivolts = 3;
        Assert.Equal(
            (16985, -8, Millivolts),
            (BinaryPrimitives.ReadInt32BigEndian(written.AsSpan(FirstTrace + 204)), Word(written, 209), Word(written, 211)));
        Assert.Empty(warnings);

        Written("out.mseed", trace);
        Assert.Contains(warnings, warning => warning.Contains("descaling factor"));
    }

    [Theory]
    [InlineData("a.sgy")]
    [InlineData("a.su")]
    [InlineData("a.sac")]
    public void AnyFactorComesBack(string name) => Gen.Double[-9, 9].Holds(
        power =>
        {
            Written(name, Signals.Noise(9, 0.001, 1) with { Scale = Math.Pow(10, power) });
            Assert.Equal(1, Read(scratch.PathOf(name)).Scale / Math.Pow(10, power), 1e-6);
        },
        cases: 20);

    private static short Word(byte[] file, int position) =>
        BinaryPrimitives.ReadInt16BigEndian(file.AsSpan(FirstTrace + position - 1));

    private static Trace Read(string path) => WaveformFile.Open(path).Traces().First();

    private string Shot(params (int Position, short Value)[] words)
    {
        byte[] bytes = Written("in.sgy", Signals.Noise(100, 0.00025, 1));
        foreach (var (position, value) in words)
            BinaryPrimitives.WriteInt16BigEndian(bytes.AsSpan(FirstTrace + position - 1), value);
        return scratch.Write("in.sgy", bytes);
    }

    private byte[] Written(string name, Trace trace)
    {
        WaveformOutput.Write(scratch.PathOf(name), [trace], warn: warnings.Add);
        return File.ReadAllBytes(scratch.PathOf(name));
    }
}
