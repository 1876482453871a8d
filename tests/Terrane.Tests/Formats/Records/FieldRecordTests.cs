using System.Globalization;
using Terrane.Formats;
using Terrane.Tests.Support;
using Terrane.Tests.Waveforms;
using Terrane.Waveforms;

namespace Terrane.Tests.Formats;

/// <summary>Public sample files, against what other programs read from them.</summary>
public sealed class FieldRecordTests
{
    [Theory]
    [InlineData("formats")]
    [InlineData("reflection")]
    public void EveryFileReadsAsOtherProgramsReadIt(string folder) => Assert.All(Rows($"data/{folder}/expected.csv"), row =>
    {
        List<string> warnings = [];
        var file = WaveformFile.Open(Checkout.Shared($"data/{folder}/{row[0]}"), warn: warnings.Add);
        var summary = new TraceSummary(file.Traces());
        var first = summary.First!;
        Assert.Equal(
            (Number(row[2]), Number(row[3])),
            (summary.Traces, first.Text is { } text ? System.Text.Encoding.UTF8.GetByteCount(text) : first.Length));
        Assert.Equal(Number(row[4]), first.Interval, 1e-12);
        if (row[5] != "")
            Assert.Equal(
                0,
                (file.Content.IsSurvey ? first.Reference : first.StartTime)!.Value - Instant.Parse(row[5])!.Value,
                6e-7);
        foreach (var (expected, actual) in row[6..]
            .Zip([summary.FirstRange.Least, summary.FirstRange.Greatest, summary.SumOfSquares]))
            Assert.True(
                expected == "" || Math.Abs(Number(expected) - actual) <= 1e-9 * Math.Abs(actual), $"{expected} != {actual}");
        Assert.True(warnings.Count <= 1, string.Join("\n", warnings));

        // That one file is twice as smooth when read as IEEE, and its leading digits are evenly spread, which IBM's never are.
        Assert.Equal(row[0].Contains("00001034"), warnings.Exists(warning => warning.Contains("IEEE")));
    });

    [Fact]
    public void PicksAndModelsAreNotTakenForWaveforms() => Assert.All(
        Directory.GetFiles(Checkout.Shared("data/traveltime"), "*", SearchOption.AllDirectories)
            .Where(path => new FileInfo(path).Length < 500_000),
        path => Assert.Equal(path.Contains("records"), WaveformFile.TryOpen(path) is not null));

    [Fact]
    public void ScalarsAndDelaysAreUnderstood()
    {
        Assert.Equal(1, First("formats/segy/delay-scalar.sgy").Delay);
        Assert.Equal(0.004, First("reflection/oz16.su").Delay);
        Assert.Null(First("reflection/31_81_PR.sgy").CdpPoint);
        var land = First("reflection/land_shot_3360.su");
        Assert.Equal(land.Offset!.Value, land.Source!.Value.DistanceTo(land.Receiver!.Value), 5.0);
        var hammer = First("formats/seg2/wghs_10.dat");
        Assert.Equal((-0.5, 5.0), (hammer.Delay, hammer.Offset));
        Assert.Equal(123_456_789, First("formats/mseed3/reference-testdata-nsec.mseed3").StartTime!.Value.Fraction);
        string fiji = Directory.GetFiles(Checkout.Shared("data/teleseismic/fiji-2011/sac"))[0];
        Assert.Equal(644_600, WaveformFile.Open(fiji).Traces().Single().Event!.Depth!.Value, 1.0);
    }

    [Fact]
    public void TheResponseAndItsRemovalMatchObsPy()
    {
        string path = Checkout.Shared("data/formats/response/IU_ULN_00_LH1.xml");
        var trace = First("formats/response/IU_ULN_00_LH1_2015-07-18T02.mseed");
        var response = new Inventory(StationXml.Read(path, new(path, null))).ResponseOf(trace)!;
        Assert.All(Rows("data/formats/response/response.csv"), row =>
        {
            var gain = response.To(GroundMotion.Velocity)(Number(row[0]));
            Assert.Equal(1, gain.Magnitude / Number(row[1]), 1e-4);
            Assert.Equal(Number(row[2]), double.RadiansToDegrees(gain.Phase), 0.01);
        });

        var velocity = trace.RemoveResponse(response, GroundMotion.Velocity, new(0.002, 0.004, 0.2, 0.4));
        double misfit = Signals.Misfit(
            Rows("data/formats/response/velocity.csv").Select(row => (float)Number(row[1])), velocity.Samples);
        Assert.InRange(misfit, 0, 0.0005);
    }

    [Fact]
    public void FiltersMatchSeismicUnix()
    {
        static Trace[] Read(string name) => [.. WaveformFile.Open(Checkout.Shared($"reference/reflection/{name}.su")).Traces()];
        static IEnumerable<float> Samples(IEnumerable<Trace> traces) => traces.SelectMany(trace => trace.Samples.Skip(1));
        var input = Read("input");
        Assert.InRange(
            Signals.Misfit(Samples(Read("bandpass")), Samples(new FourCorner(10, 15, 50, 60).ToFilter().Apply(input))), 0, 0.02);
        Assert.InRange(Signals.Misfit(Samples(Read("agc")), Samples(input.Select(trace => trace.Agc(0.5)))), 0, 0.001);
    }

    private static Trace First(string path) => WaveformFile.Open(Checkout.Shared($"data/{path}")).Traces().First();

    private static IEnumerable<string[]> Rows(string path) =>
        File.ReadLines(Checkout.Shared(path)).Skip(1).Select(line => line.Split(','));

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
