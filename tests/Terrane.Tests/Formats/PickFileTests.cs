using System.Buffers.Binary;
using Terrane.Earth;
using Terrane.Formats;
using Terrane.Tests.Support;
using Terrane.Tomography;

namespace Terrane.Tests.Formats;

public sealed class PickFileTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    private static PickSet Shared(string name) => PickFile.Read(Checkout.Shared($"data/{name}"));

    private PickSet Read(string text, string name = "picks.txt") => PickFile.Read(scratch.Write(name, text));

    [Theory]
    [InlineData("koenigsee/koenigsee.sgt", 714, 15)]
    [InlineData("refrapy-02/field_example_02.sgt", 207, 9)]
    [InlineData("schilthorn/rst.data", 620, 25)]
    [InlineData("gimli-profiles/example.sgt", 4880, 61)]
    [InlineData("gimli-profiles/example_topo.sgt", 641, 27)]
    [InlineData("gimli-profiles/picking_NS_20240607.sgt", 211, 9)]
    [InlineData("zelt-crustal-real/tx.in", 1786, 8)]
    [InlineData("zelt-crustal-synthetic", 279, 2)]
    [InlineData("obs-410km/picks", 41060, 41)]
    [InlineData("obs-410km/tomo2d/picks.tt", 21331, 41)]
    [InlineData("tasmania/raw/sourceswa.in", 3172, 16)]
    public void FieldFilesHoldThePublishedCounts(string name, int picks, int sources)
    {
        var set = Shared($"traveltime/{name}");
        Assert.Equal((picks, sources), (set.Picks.Count, set.Picks.DistinctBy(pick => pick.Source).Count()));
    }

    [Fact]
    public void AnFmtomoRunAgreesWithItsPickFiles()
    {
        var run = Shared("traveltime/tasmania/fmtomo");
        var phases = run.Picks.CountBy(pick => pick.Phase!).ToDictionary();
        Assert.Equal((1150, 1620, 402), (phases["Pg"], phases["PmP"], phases["Pn"]));
        Assert.Equal(
            ("turn:1", "reflect:1", "turn:2"),
            (run.PhaseMeanings["Pg"], run.PhaseMeanings["PmP"], run.PhaseMeanings["Pn"]));

        var raw = Shared("traveltime/tasmania/raw");
        Assert.Equal(9692, raw.Picks.Count);
        Assert.Equal(6520, raw.Picks.Count(pick => pick.IsRelative));
        Assert.All(run.Picks.OrderBy(pick => pick.IsRelative).Zip(raw.Picks.OrderBy(pick => pick.IsRelative)), pair =>
            Assert.True(
                Math.Abs(pair.First.Time - pair.Second.Time) + Math.Abs(pair.First.Receiver.X - pair.Second.Receiver.X) < 1e-3));

        var model = run.StartingModel!;
        Assert.All(model.Boundaries[1].Depths, depth => Assert.Equal(29_000, depth, 1.0));
        Assert.Equal(188_000, model.Bottom, 1.0);
        Assert.Equal(6280, model.VpAt(new(146, -41.5, 20_000)), 30.0);
        Assert.Equal(8050, model.VpAt(new(146, -41.5, 110_000)), 10.0);
    }

    [Theory]
    [InlineData("0 1", 1, "turn:1")]
    [InlineData("0 2 2 1", 1, "reflect:1")]
    [InlineData("0 2 2 1", 2, "turn:2")]
    [InlineData("0 2 2 3 3 2 2 1", 1, "reflect:2")]
    [InlineData("0 2 2 3 3 4 3 2 2 1", 1, "turn:3")]
    [InlineData("0 1 1 2", 1, null)]
    [InlineData("0 2 2 1 1 2 2 1", 1, null)]
    public void FmtomoLegsBecomePhases(string legs, int sourceLayer, string? meaning)
    {
        int[] interfaces = [.. legs.Split(' ').Select(int.Parse)];
        Assert.Equal(
            meaning,
            FmtomoPath.Of(interfaces, [.. Enumerable.Repeat(1, interfaces.Length / 2)], sourceLayer, 3).Meaning);
    }

    [Fact]
    public void HypoDdPicksAtUnknownStationsAreCounted()
    {
        var set = Shared("traveltime/sichuan-yunnan/phase.dat");
        Assert.Equal(8593, set.Picks.Count);
        Assert.Contains(set.Warnings, warning => warning.StartsWith("Left out 12762 picks at stations"));

        var first = Shared("traveltime/calaveras").Picks[0];
        Assert.Equal(
            (new Position(-121.6628, 37.2853, 6300), 1.73, 1.0, "16484"),
            (first.Source, first.Time, first.Quality, first.SourceName));
    }

    [Fact]
    public void ResidualsFindTheirStationsAndEvents()
    {
        var pick = Shared("auckland/residuals.csv").Picks[0];
        Assert.Equal(
            (new Position(123.327, 6.7403, 633_700), new Position(174.832333, -36.600224, -74)),
            (pick.Source, pick.Receiver));
        Assert.Equal((0.35, true, "0.096"), (pick.Time, pick.IsRelative, pick.Extra[0]));
    }

    [Fact]
    public void NamesMatchLooselyAndFlaggedRowsAreLeftOut()
    {
        scratch.Write("stations.csv", "ABC,64.5,-17,500\nDEF,65,-18,0\n");
        string events = scratch.Write(
            "events.csv", "id;date;time;latitude;longitude;depth;mag\n7;13.02.2021;14:07:49.5;37,7;141,8;44;7,1\n");
        var set = Read("event,station,residual_ms,flag\n7.0,Z7.abc,120,\n7,DEF,5,skip\n7,XYZ,1,\n");
        Assert.Equal(
            (0.12, -500.0, 44_000.0),
            Assert.Single(set.Picks) is var pick ? (pick.Time, pick.Receiver.Depth, pick.Source.Depth) : default);
        Assert.Equal(2, set.Warnings.Count);
        var quake = EventTable.Read(events).Sites[0];
        Assert.Equal((new DateTime(2021, 2, 13, 14, 7, 49, 500), 7.1), (quake.Time, quake.Magnitude));
    }

    [Theory]
    [InlineData("source_x_m,source_elevation_m,receiver_x_m,receiver_elevation_m,time_s,error_s\n1000,5,3000,-20,0.5,0.01\n")]
    [InlineData("Shot X (km);Shot depth (m);Geophone X (km);Geophone depth (m);TT (ms);Error (%)\n1;-5;3;20;500;2\n")]
    [InlineData("sx s_elev rx r_elev t err\n1000 5 3000 -20 0.5 0.01\n")]
    [InlineData("source_x,source_depth,receiver_x,receiver_depth,time_s,error_s\n1,-0.005,3,0.02,0.5,0.01\n")]
    [InlineData("2# sensors\n# X Z\n3000 -20\n1000 5\n2\n#g s t/ms err/(ms) valid\n1 2 500 10 1\n2 1 1 1 0\n0\n")]
    [InlineData("1\ns 1 -0.005 1\nr 3 0.02 0 0.5 0.01\n")]
    [InlineData("     1.000     0.000    -0.005     0.000     0.025 -1\n     3.000     0.000     0.020     0.500        10  1\n")]
    public void EveryFormatGivesTheSamePick(string text)
    {
        var pick = Assert.Single(Read(text).Picks);
        double[] values = [pick.Source.X, pick.Source.Depth, pick.Receiver.X, pick.Receiver.Depth, pick.Time, pick.Error];
        Assert.Equal([1000, -5, 3000, 20, 0.5, 0.01], values, (a, b) => Math.Abs(a - b) < 1e-9);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void BinaryFastIsReadInEitherByteOrder(bool swap)
    {
        int[] words = [.. Record(1, 0, -1), .. Record(3.1f, 0.7f, 1)];
        if (swap)
            BinaryPrimitives.ReverseEndianness(words, words);
        byte[] bytes = System.Runtime.InteropServices.MemoryMarshal.AsBytes(words.AsSpan()).ToArray();
        var pick = Assert.Single(PickFile.Read(scratch.Write("fd01.picks", bytes)).Picks);
        Assert.Equal((new Position(3100, 2000, 0), 0.7), (pick.Receiver, pick.Time));
        Assert.Throws<InputException>(() => PickFile.Read(scratch.Write("fd02.picks", bytes[..^3])));

        static int[] Record(float x, float time, int code) =>
            [24, .. new[] { x, 2, 0, time, 0.05f }.Select(BitConverter.SingleToInt32Bits), code, 24];
    }

    [Fact]
    public void RayinvrFieldsMayTouchAndFilesMayBeJoined()
    {
        const string Gather = "-10000.000    -1.000     0.000         0\n-10020.00010000.0000        50         3\n"
            + "     0.000     0.000     0.000        -1\n";
        var set = Read(Gather + Gather);
        Assert.Equal(2, set.Picks.Count);
        Assert.Equal(
            (-10_020_000.0, 10_000.0, 0.05, "3"),
            (set.Picks[1].Receiver.X, set.Picks[1].Time, set.Picks[1].Error, set.Picks[1].Phase));
    }

    [Theory]
    [InlineData("source_x,receiver_x,time\n0,10,5\n", null, "no units")]
    [InlineData("source_x_m,source_z_m,receiver_x_m,time_s\n0,3,10,5\n", null, "up or down")]
    [InlineData("source_lat,source_lon,receiver_lat,receiver_lon,time_s\n174,-36,175,-37,5\n", 2, "no place on Earth")]
    [InlineData("event,station,time_s\n1,A,5\n", null, "by name alone")]
    [InlineData("2\n#x y\n0 0\n1 0\n1\n#s g t\n1 3 0.1\n", 7, "position 3")]
    [InlineData("2\n#x y\n0 0\n1 0\n2\n#s g t\n1 2 0.1\n", 7, "ends before")]
    [InlineData("2\n#x y\n0 0\n1 0\n1\n#s g t\n1 2 0.1\n2 1 0.1\n", 8, "stand alone")]
    [InlineData("1\ns 0 0 1\nr 1 0 0 1 0.1\nr 2 0 0 2 0.1\n", 4, "goes on")]
    public void FaultsNameTheLineAndTheCause(string text, int? line, string cause)
    {
        var error = Assert.Throws<InputException>(() => Read(text));
        Assert.Contains(cause, error.Cause);
        Assert.Equal(line, error.Line);
    }

    [Theory]
    [InlineData("schilthorn/rst.data", "a.sgt")]
    [InlineData("schilthorn/rst.data", "a.csv")]
    [InlineData("zelt-crustal-real/tx.in", "tx.in")]
    [InlineData("zelt-crustal-real/tx.in", "a.tsv")]
    [InlineData("obs-410km/tomo2d/picks.tt", "a.tt")]
    [InlineData("tasmania/fmtomo", "a.csv")]
    [InlineData("sichuan-yunnan", "a.csv")]
    public void WrittenPicksReadBack(string name, string copy)
    {
        var set = Shared($"traveltime/{name}");
        PickFile.Write(scratch.PathOf(copy), set);
        Assert.Equal(set.Picks.Select(Essence), PickFile.Read(scratch.PathOf(copy)).Picks.Select(Essence));

        static object Essence(Pick pick) =>
            (Rounded(pick.Source), Rounded(pick.Receiver), (float)pick.Time, (float)pick.Error, pick.Phase, pick.IsRelative,
                pick.Quality);
        static (float, float, float) Rounded(Position at) => ((float)at.X, (float)at.Y, (float)at.Depth);
    }
}
