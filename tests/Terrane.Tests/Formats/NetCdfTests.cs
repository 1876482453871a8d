using Terrane.Formats;
using Terrane.Tests.Support;

namespace Terrane.Tests.Formats;

public class NetCdfTests
{
    private const string Cdl = """
        netcdf sample {
        dimensions: time = UNLIMITED; x = 3; y = 3;
        variables:
          double x(x); x:units = "km";
          short packed(time, x); packed:scale_factor = 0.5; packed:add_offset = 10.; packed:_FillValue = -1s;
          float plain(time, y);
          int single;
          :title = "Öræfi";
        data: x = 1, 2, 4; packed = 0, 1, _, 3, 4, 5; plain = 1.5, _, 3, 4, 5, 6; single = 7;
        }
        """;

    private static NetCdfDataset Sample()
    {
        var dataset = new NetCdfDataset { Attributes = { ["title"] = "Öræfi", ["version"] = 2 } };
        dataset.AddAxis("y", [10, 20], "m");
        dataset.AddAxis("x", [1, 2, 3], "m");
        dataset.Add("vp", ["y", "x"], new[] { 1f, 2, float.NaN, 4, 5, 6 }, "km/s");
        dataset.Add("hits", ["x"], new short[] { 7, 8, 9 });
        return dataset;
    }

    [Theory]
    [InlineData("classic")]
    [InlineData("64-bit offset")]
    [InlineData("cdf5")]
    [InlineData("netCDF-4")]
    [InlineData("netCDF-4 classic model")]
    public void ReadsWhatNcgenWrites(string kind)
    {
        using var scratch = new Scratch();
        OutsideTool.Run("ncgen", ["-k", kind, "-o", scratch.PathOf("a.nc"), scratch.Write("a.cdl", Cdl)]);
        var dataset = NetCdfFile.Read(scratch.PathOf("a.nc"));

        Assert.Equal("Öræfi", dataset.Attributes.Text("title"));
        Assert.Equal(2, dataset.Dimensions["time"]);
        Assert.Equal("km", dataset.Variables["x"].Attributes.Text("units"));
        Assert.Equal(["time", "y"], dataset.Variables["plain"].Dimensions);
        Assert.Equal([10, 10.5, double.NaN, 11.5, 12, 12.5], dataset.Variables["packed"].Values());
        Assert.Equal([1.5, double.NaN, 3, 4, 5, 6], dataset.Variables["plain"].Values());
        Assert.Equal([7], dataset.Variables["single"].Values());
        Assert.False(dataset.Variables.ContainsKey("y"));
    }

    [Fact]
    public void OtherProgramsReadOursAndWeReadTheirCompressedCopy()
    {
        using var scratch = new Scratch();
        string path = scratch.PathOf("a.nc"), copy = scratch.PathOf("b.nc");
        NetCdfFile.Write(path, Sample());

        Assert.Contains("hits = 7, 8, 9 ;", OutsideTool.Run("ncdump", [path]));
        const string Script = "import sys, netCDF4; v = netCDF4.Dataset(sys.argv[1])['vp']; print(v[:].tolist(), v.units)";
        Assert.Equal("[[1.0, 2.0, None], [4.0, 5.0, 6.0]] km/s", OutsideTool.Python("netCDF4", Script, path).Trim());
        OutsideTool.Run("nccopy", ["-k", "netCDF-4", "-d", "5", "-s", path, copy]);
        Assert.Equal([1, 2, double.NaN, 4, 5, 6], NetCdfFile.Read(copy).Variables["vp"].Values());
    }

    [Fact]
    public void AFileThatIsCutShortIsRefused()
    {
        using var scratch = new Scratch();
        string path = scratch.PathOf("a.nc");
        NetCdfFile.Write(path, Sample());
        Assert.Throws<InputException>(() => NetCdfFile.Read(scratch.Write("b.nc", File.ReadAllBytes(path)[..^4])));
    }
}
