using Terrane.Tests.Support;

namespace Terrane.Tests.Formats;

public sealed class TravelTimeFileCommandTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("koenigsee/koenigsee.sgt", "pyGIMLi picks", "receivers", 48)]
    [InlineData("zelt-crustal-real/tx.in", "rayinvr picks", "picks", 1786)]
    [InlineData("zelt-crustal-real/v.in", "rayinvr model", "layers", 6)]
    [InlineData("zelt-crustal-real/f.in", "rayinvr reflectors", "surfaces", 6)]
    [InlineData("zelt-crustal-real/rayinvr_times.csv", "pick table", "picks", 1786)]
    [InlineData("obs-410km/tomo2d/model.smesh", "tomo2d mesh", "layers", 2)]
    [InlineData("obs-410km/bathy.txt", "table of points", "surfaces", 1)]
    [InlineData("tasmania/fmtomo", "FMTOMO run", "relative_residuals", 6520)]
    [InlineData("tasmania/fmtomo/vgridsref.in", "FMTOMO grids", "layers", 2)]
    [InlineData("calaveras/station.dat", "station table", "stations", 1961)]
    [InlineData("calaveras/hypoDD.reloc", "event table", "events", 308)]
    public void InfoKnowsEachFieldFile(string name, string format, string key, int count)
    {
        var facts = TerraneCommand.Run("info", Checkout.Shared($"data/traveltime/{name}"), "--json").Json;
        Assert.Equal((format, count), ((string?)facts["format"], (int?)facts[key]));
    }

    [Fact]
    public void PicksConvertThroughEveryFormatAndKeepTheirUnits()
    {
        string path = scratch.Write("a.csv", "Shot X;Shot depth;Geophone X;Geophone depth;Time;Error\n0;0;12,5;1;25,25;0,5\n");
        TerraneCommand.Run("convert", path, scratch.PathOf("b.sgt")).Refused("no units");
        TerraneCommand.Run("convert", path, scratch.PathOf("b.sgt"), "--length-unit", "m", "--time-unit", "ms").Succeeded();
        foreach (var (from, to) in new[] { ("b.sgt", "c.tt"), ("c.tt", "d.in"), ("d.in", "e.csv") })
            TerraneCommand.Run("convert", scratch.PathOf(from), scratch.PathOf(to)).Succeeded();
        Assert.Equal("0,,0.0125,,1,0.02525,0.0005", File.ReadAllLines(scratch.PathOf("e.csv"))[1]);
    }

    [Fact]
    public void ATableWithAFaultyRowIsStillKnownForWhatItIs()
    {
        string path = scratch.Write("a.csv", "source_x_m,receiver_x_m,time_s\n0,5,0.01\n0,7,0,02\n0,9,0.03\n");
        TerraneCommand.Run("info", path).Refused("line 3", "4 values");
    }

    [Fact]
    public void ModelsConvertAndAWrongExtensionLeavesNothing()
    {
        string path = scratch.Write("layers.csv", "thickness_m,vp_m_s\n4,600\n,2500\n");
        TerraneCommand.Run("convert", path, scratch.PathOf("a.sgt")).Refused("no format for models");
        Assert.Single(Directory.GetFileSystemEntries(scratch.Folder));
        TerraneCommand.Run("convert", path, scratch.PathOf("a.nc")).Succeeded();
        TerraneCommand.Run("convert", scratch.PathOf("a.nc"), scratch.PathOf("b.csv")).Succeeded();
        Assert.Equal("depth_m,vp_m_s\n0,600\n4,600\n4,2500\n", File.ReadAllText(scratch.PathOf("b.csv")));
    }
}
