using System.Globalization;
using System.Text.Json.Nodes;
using Terrane.Tests.Formats;
using Terrane.Tests.Tomography;

namespace Terrane.Tests.Exchange;

/// <summary>Exports as GDAL and GMT read them. The models are linear, so every value has a closed form.</summary>
public sealed class GisTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void ASliceLiesWhereItsSystemPutsIt()
    {
        Convert(Volume(), "model.nc", "--crs", "EPSG:32633");
        Convert("model.nc", "a.tif", "--depth", "1km,3km");
        Assert.Equal([Speed(2, 1, 1), Speed(2, 1, 3)], Locate("a.tif", "-geoloc", "502000", "5401000"), Close);
        string info = OutsideTool.Run("gdalinfo", ["a.tif"], scratch.Folder);
        Assert.Contains("UTM zone 33N", info);
        Assert.Contains("Description = vp at a depth of 3 km", info);

        // PROJ finds the same place in the NetCDF file, whose axes are in kilometres.
        double[] place = Numbers(
            OutsideTool.Run("sh", ["-c", "echo 502000 5401000 | gdaltransform -s_srs EPSG:32633 -t_srs WGS84"]));
        Assert.Equal(Speed(2, 1, 0), Locate("NETCDF:model.nc:vp", "-wgs84", $"{place[0]}", $"{place[1]}")[0], Close);
    }

    [Fact]
    public void ABoundaryAndAnyOtherSystemAreExportedToo()
    {
        Convert(Volume(), "model.nc", "--crs", "25833");
        Convert("model.nc", "a.tif", "--field", "surface_depth");
        Assert.Equal([0], Locate("a.tif", "-geoloc", "502000", "5401000"));
        Assert.Contains("ETRS89", OutsideTool.Run("gdalinfo", ["a.tif"], scratch.Folder));
        Assert.Contains("ETRS89", OutsideTool.Run("gdalinfo", ["NETCDF:model.nc:vp"], scratch.Folder));
    }

    [Fact]
    public void MapsEastOf180AppearInTheWest()
    {
        scratch.Write("maps.csv", "lat,lon,period_s,velocity_km_s\n10,200,5,3\n10,201,5,3.25\n11,200,5,3.5\n11,201,5,3.75\n");
        Convert("maps.csv", "a.tif");
        Assert.Equal([3.5], Locate("a.tif", "-wgs84", "-160", "11"), Close);
    }

    [Theory]
    [InlineData("EPSG:32633")]
    [InlineData("EPSG:32760")]
    [InlineData("EPSG:27700")]
    public void StationsLandWhereProjPutsThem(string system)
    {
        scratch.Write("stations.csv", "station,x_km,y_km,elevation_m\n007,300.5,1200.25,80\n");
        Convert("stations.csv", "a.geojson", "--crs", system);
        string text = OutsideTool.Run("ogr2ogr", ["-f", "GeoJSON", "-t_srs", system, "/vsistdout/", "a.geojson"], scratch.Folder);
        var feature = JsonNode.Parse(text)!["features"]![0]!;
        Assert.Equal([300_500, 1_200_250, 80], feature["geometry"]!["coordinates"]!.AsArray().Select(at => (double)at!), Close);
        Assert.Equal("007", (string?)feature["properties"]!["station"]);
    }

    [Fact]
    public void ASurveysSystemTravelsIntoItsResults()
    {
        string picks = scratch.Write("picks.csv", GradientSurveys.Line());
        string[] invert = ["tomo", "invert", picks, "--iterations", "1", "--no-report", "-o", scratch.PathOf("out"), "--crs"];
        TerraneCommand.Run([.. invert, "EPSG:4326"]).Refused("x and y");
        TerraneCommand.Run([.. invert, "EPSG:27700"]).Succeeded();
        foreach (string name in (string[])["model.nc", "residuals.csv"])
        {
            Convert($"out/{name}", "a.geojson", "--force");
            Assert.Contains("British National Grid", OutsideTool.Run("ogrinfo", ["-so", "-al", "a.geojson"], scratch.Folder));
        }

        Assert.Contains("No coordinate system", Convert("picks.csv", "b.geojson").Errors);
    }

    [Fact]
    public void GmtSlicesAndCutsACube()
    {
        Convert(Volume(), "cube.nc", "--cube", "--crs", "EPSG:32633");
        Assert.Equal([Speed(0, 0, 2.5), Speed(4, 3, 2.5)], GmtRange("cube.nc?vp", "-T2.5"), Close);
        scratch.Write("track.txt", "500000 5401000 0\n502000 5401000 2000\n504000 5401000 4000\n");
        Assert.Equal([Speed(0, 1, 0), Speed(4, 1, 4)], GmtRange("cube.nc?vp", "-Etrack.txt"), Close);

        MadeFiles.ShearModel(scratch.PathOf("shear.nc"));
        Convert("shear.nc", "vs.nc", "--cube");
        Assert.Equal([3, 3.3], GmtRange("vs.nc?vs", "-T10"), Close);
        Assert.Contains("geospatial_lat_min = 10.", OutsideTool.Run("ncdump", ["-h", "vs.nc"], scratch.Folder));
    }

    private static double Speed(double east, double north, double depth) => 3 + 0.1 * east + 0.03 * north + 0.5 * depth;

    private static bool Close(double a, double b) => Math.Abs(a - b) < 2e-3;

    private static double[] Numbers(string text) => [.. text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
        .Select(word => double.Parse(word, CultureInfo.InvariantCulture))];

    private string Volume() => scratch.Write("nodes.csv", GradientSurveys.Table(
        "x_km,y_km,depth_km,vp_km_s",
        from x in Enumerable.Range(0, 5)
        from y in Enumerable.Range(0, 4)
        from z in Enumerable.Range(0, 5)
        select new object[] { 500 + x, 5400 + y, z, Speed(x, y, z) }));

    private CommandResult Convert(string from, string to, params string[] options) =>
        TerraneCommand.Run(["convert", scratch.PathOf(from), scratch.PathOf(to), .. options]).Succeeded();

    private double[] Locate(string file, params string[] place) =>
        Numbers(OutsideTool.Run("gdallocationinfo", ["-valonly", place[0], file, .. place[1..]], scratch.Folder));

    private double[] GmtRange(string cube, string cut)
    {
        OutsideTool.Run("gmt", ["grdinterpolate", cube, cut, "-Fl", "-Gcut.nc"], scratch.Folder);
        return Numbers(OutsideTool.Run("gmt", ["grdinfo", "-Cn", "-M", "cut.nc"], scratch.Folder))[4..6];
    }
}
