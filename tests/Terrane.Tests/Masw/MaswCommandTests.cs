using Terrane.Formats;
using Terrane.Masw;
using Terrane.Numerics;
using Terrane.SurfaceWaves;
using Terrane.Synthetics;
using Terrane.Tests.Support;

namespace Terrane.Tests.Masw;

public sealed class MaswCommandTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(6, "m5")]
    [InlineData(11, "m10")]
    [InlineData(31, "56")]
    [InlineData(36, "66")]
    public void WghsMatchesItsAuthorsPicks(int firstBlow, string source)
    {
        string folder = Checkout.Shared("data/surface-waves/masw-wghs");
        var shots = ShotFiles.Read(Enumerable.Range(firstBlow, 5).Select(blow => Path.Combine(folder, $"{blow}.dat")));
        AssertMatches(Path.Combine(folder, $"source-{source}.published.csv"), ProfileOf(shots));
    }

    [Theory]
    [InlineData(10)]
    [InlineData(15)]
    [InlineData(20)]
    public void OysandMatchesItsAuthorsCurve(int offset)
    {
        string folder = Checkout.Shared("data/surface-waves/masw-oysand");
        var shots = ShotFiles.Read([Path.Combine(folder, $"Oysand_dx_2m_x1_{offset}m_forward.dat")], 2, [offset]);
        AssertMatches(Path.Combine(folder, "Oysand_dc.txt"), ProfileOf(shots));
    }

    [Fact]
    public void FontainesSaleesGivesASection()
    {
        string folder = Checkout.Shared("data/surface-waves/masw-fontaines-salees-line"), output = scratch.PathOf("out");
        var summary = TerraneCommand.Run(
            "masw", folder, "--shots", Path.Combine(folder, "shots.csv"), "--receivers", Path.Combine(folder, "receivers.csv"),
            "--models", "100", "-o", output, "--no-report", "--json").Json;
        Assert.InRange((int)summary["records_used"]!, 20, 25);
        double[] x = NetCdfFile.Read(Path.Combine(output, "section.nc")).Variables["x"].Values();
        Assert.InRange(x[^1] - x[0], 40, 59);

        var ours = CurveFile.Read(Path.Combine(output, "curves.csv")).Curves.First(curve => curve.Record == "Rec_00018.seg2 up");
        var peers = CurveFile.Read(Path.Combine(folder, "shot-17-up.picked.csv")).Curves[0];
        Assert.All(peers.Points, point => Assert.Equal(1, ours.VelocityAt(point.Period) / point.Velocity, 0.02));
    }

    /// <summary>The example's line over one pocket, with every product; then its own curves are given back to it.</summary>
    [Fact]
    public void ASyntheticLineGivesEveryProductAndTakesItsCurvesBack()
    {
        const double Start = 26;
        var shots = new RollAlongSurvey(4, 10).Record(x => BeachSand.LayersAt(x + Start), 1, RunContext.Default);
        string line = scratch.PathOf("line.sgy"), first = scratch.PathOf("first"), second = scratch.PathOf("second");
        WaveformOutput.Write(line, shots.SelectMany(shot => shot.Traces), null, Assert.Fail);
        var run = TerraneCommand.Run("masw", line, "--models", "100", "--compare-spreads", "11,23", "-o", first, "--json");
        Assert.DoesNotContain("warning", run.Succeeded().Errors);
        Assert.All(["section", "uncertainty", "profiles", "vs30", "spreads", "record-4"],
            name => Assert.True(File.Exists(Path.Combine(first, "figures", $"{name}.png")), name));

        var nodes = Table.Read(Path.Combine(first, "section.csv"));
        double[] Column(ColumnName name) => nodes.Require(name).Numbers();
        Assert.All(Column(ColumnName.X).Zip(Column(ColumnName.Depth), Column(ColumnName.Vs)),
            node => Assert.Equal(1, node.Third / BeachSand.Vs(node.First + Start, node.Second), 0.12));

        string vp = scratch.Write("vp.csv", "depth_m,vp_m_s\n0,300\n3,330\n6,470\n12,540\n");
        var again = TerraneCommand.Run(
            "masw", line, "--models", "100", "--curves", Path.Combine(first, "curves.csv"), "--vp", vp,
            "--water-table", "1m", "--magnitude", "7.5", "--pga", "0.3g", "-o", second, "--json");
        Assert.Equal(1, (double)again.Json["vs30_m_s"]! / (double)run.Json["vs30_m_s"]!, 0.03);
        Assert.InRange((double)again.Json["min_safety_factor"]!, 0.1, 0.5);
        Assert.Equal(0.4, Statistics.Median(Table.Read(Path.Combine(second, "section.csv")).Require(new("poisson_ratio", null))
            .Numbers()), 0.02);
        Assert.All(
            ["poisson", "liquefaction"], name => Assert.True(File.Exists(Path.Combine(second, "figures", $"{name}.png")), name));
    }

    [Theory]
    [InlineData("two values", "--band", "5")]
    [InlineData("--water-table", "--magnitude", "7", "--pga", "0.2")]
    [InlineData("not below its maximum", "--min-offset", "30m", "--max-offset", "10m")]
    [InlineData("live channels", "--spread", "2m")]
    public void BadOptionsAreRefused(string phrase, params string[] options)
    {
        string shot = scratch.PathOf("shot.sgy");
        WaveformOutput.Write(shot, SyntheticShots.Shot(SyntheticShots.Even, SyntheticShots.Soil).Traces, null, _ => { });
        TerraneCommand.Run(["masw", shot, .. options, "-o", scratch.PathOf("out")]).Refused(phrase);
    }

    private static ShearProfile ProfileOf(ShotRecords shots) =>
        MaswAnalysis.Run(shots, cancellation: TestContext.Current.CancellationToken).Profiles.Single();

    private static void AssertMatches(string published, ShearProfile profile)
    {
        DispersionCurve theirs = CurveFile.Read(published).Curves[0], ours = profile.Dispersion[0];
        var differences = theirs.Points.Select(point => Math.Abs(ours.VelocityAt(point.Period) / point.Velocity - 1))
            .Where(double.IsFinite);
        double covered = Math.Min(ours.Points[0].Frequency, theirs.Points[0].Frequency) - Math.Max(
            ours.Points[^1].Frequency, theirs.Points[^1].Frequency);
        Assert.InRange(Statistics.Median(differences), 0, 0.02);
        Assert.InRange(covered / (theirs.Points[0].Frequency - theirs.Points[^1].Frequency), 0.8, 1);
        Assert.InRange(profile.Misfit, 0, 1);
    }
}
