using System.IO.Compression;
using System.Text.Json.Nodes;
using System.Xml.Linq;
using Terrane.Earth;
using Terrane.Formats;
using Terrane.Tests.Formats;
using Terrane.Waveforms;

namespace Terrane.Tests.Exchange;

/// <summary>A conversion keeps the meaning of a value, or says that it does not.</summary>
public sealed class FaithfulConversionTests : IDisposable
{
    private const string Channels = "#Network|Station|Location|Channel|Latitude|Longitude|Elevation|Depth|StartTime|EndTime\n";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void APickIsAtTheStationsPositionOfItsTime()
    {
        // The sensor in the borehole runs beside the other, and is no move.
        string path = scratch.Write("moved.txt", Channels + """
            XX|AAA|00|BHZ|10.5|20|500|0|2015-01-01T00:00:00|
            XX|AAA|00|BHZ|10|20|500|0|2010-01-01T00:00:00|2015-01-01T00:00:00
            XX|AAA|10|BHZ|10|20|300|200|2011-01-01T00:00:00|2014-01-01T00:00:00
            """);
        Assert.Contains("AAA_2 from 2015-01-01", Convert(path, "out.csv"));
        Assert.Equal([10, 10.5], Written("lat").Numbers());

        static CatalogueEvent Quake(string year) => new(
            year, new EventOrigin(11, 20) { Time = Instant.Parse($"{year}-06-01T00:00:00") },
            [new(new("XX", "AAA", "00", "BHZ"), Instant.Parse($"{year}-06-01T00:00:10")!.Value, "P", null)]);
        MetadataTables.Picks([Quake("2012"), Quake("2018")], MetadataTables.Placed(StationFile.Read(path))).Table
            .Write(scratch.PathOf("picks.csv"));
        Assert.Equal(["AAA", "AAA_2"], Table.Read(scratch.PathOf("picks.csv"))[1].Texts());
    }

    [Theory]
    [InlineData(Channels + "XX|AAA|10|BHZ|10|20|300|200|2010-01-01T00:00:00|\n")]
    [InlineData("network|station|latitude|longitude|elevation_m\nXX|AAA|10|20|300\n")]
    [InlineData("""
        <FDSNStationXML xmlns="http://www.fdsn.org/xml/station/1"><Network code="XX"><Station code="AAA">
        <Latitude>10</Latitude><Longitude>20</Longitude><Elevation>500</Elevation><Channel code="BHZ" locationCode="10">
        <Latitude>10</Latitude><Longitude>20</Longitude><Elevation>300</Elevation><Depth>200</Depth>
        </Channel></Station></Network></FDSNStationXML>
        """)]
    public void AReceiverIsAtItsSensorsElevation(string text) =>
        Assert.Equal(-300, StationTable.Read(scratch.Write("stations", text)).Find("AAA")!.Position.Depth);

    [Fact]
    public void WhatALayeredModelLosesIsNamed()
    {
        string path = scratch.Write(
            "a.csv", "thickness_km,vp_km_s,vs_km_s,density_g_cm3,qp,qs\n10,6,3.5,2.7,500,200\n0,8.1,4.5,3.3,900,400\n");
        Assert.Contains("from 500 to 440.8", Convert(path, "a.mod"));
        Assert.Contains("density and Q", Convert(scratch.PathOf("a.mod"), "out.csv"));
        Assert.DoesNotContain("Qp", Convert(scratch.PathOf("a.mod"), "b.mod"));
    }

    [Theory]
    [InlineData("m", "EPSG:2227", 6_003_925, "converted from metres")]
    [InlineData("m", "EPSG:2222", 6_003_937.0079, "converted from metres")]
    [InlineData("ft", "EPSG:26943", 557_784, "converted at 0.3048")]
    [InlineData("ft", "EPSG:2227", 1_830_000, "")]
    [InlineData("m", "EPSG:2314", 1_830_000, "is not known")]
    public void AnExportCountsInItsSystemsUnit(string unit, string system, double x, string warning)
    {
        string path = scratch.Write("a.csv", $"station,x_{unit},y_{unit},elevation_{unit}\nA,1830000,640000,100\n");
        Assert.Contains(warning, Convert(path, "a.geojson", "--crs", system));
        var point = JsonNode.Parse(File.ReadAllText(scratch.PathOf("a.geojson")))!["features"]![0]!["geometry"]!;
        Assert.Equal(x, (double)point["coordinates"]![0]!, 1e-3);
    }

    [Fact]
    public void RevisionZeroHasWholeMilliseconds()
    {
        using (var file = File.Create(scratch.PathOf("a.sgy")))
            SegyWriter.WriteSegy(file, [new Trace([1, 2, 3], 0.001) { Delay = 0.1007 }], new(), new("a.sgy", null));
        Assert.Contains("only as 101 ms", Convert(scratch.PathOf("a.sgy"), "b.sgy", "--write-revision", "0"));
        byte[] bytes = File.ReadAllBytes(scratch.PathOf("b.sgy"));
        Assert.Equal((101, 1), (Endian.Big.Read<short>(bytes, 3600 + 108), Endian.Big.Read<short>(bytes, 3600 + 214)));
    }

    [Fact]
    public void ADifferenceByLayersSaysSo()
    {
        string Model(string name, double moho)
        {
            Surface boundary = new(new([0, 100e3]), Axis.Constant, [30e3, moho]);
            ModelFile.Write(scratch.PathOf(name), new(
                new ProfileFrame(), [Surface.Level(0), boundary],
                [Layer.Uniform(6000), Layer.Uniform(8000)], 60e3));
            return scratch.PathOf(name);
        }

        TerraneCommand.Run("plot", Model("a.nc", 32e3), Model("b.nc", 42e3), "-o", scratch.PathOf("a.svg")).Succeeded();
        Assert.Contains("layer by layer", XDocument.Load(scratch.PathOf("a.svg")).Root!.Value);
    }

    [Fact]
    public void AWorkbookMayCountItsDaysFrom1904()
    {
        string path = scratch.Write("a.xlsx", MadeFiles.Workbook("event,lat,lon,depth_km,time\na,1,2,3,43538.5"));
        Assert.Equal(new DateTime(2019, 3, 14, 12, 0, 0), EventTable.Read(path).Sites[0].Time);
        using (var archive = ZipFile.Open(path, ZipArchiveMode.Update))
        {
            using var part = archive.GetEntry("xl/workbook.xml")!.Open();
            var book = XElement.Load(part);
            book.AddFirst(new XElement(book.Name.Namespace + "workbookPr", new XAttribute("date1904", 1)));
            part.SetLength(0);
            book.Save(part);
        }

        Assert.Equal(new DateTime(2023, 3, 15, 12, 0, 0), EventTable.Read(path).Sites[0].Time);
    }

    [Fact]
    public void ErrorsInPercentAreToldTheirColumn() => TerraneCommand
        .Run("info", scratch.Write("a.csv", "source_x_m,receiver_x_m,time_s,error\n0,1000,1,5%\n0,2000,2,5%\n"))
        .Refused("error_percent");

    private Column Written(string name) => Table.Read(scratch.PathOf("out.csv")).Require(new(name, null));

    /// <summary>Returns the warnings.</summary>
    private string Convert(string input, string output, params string[] options) =>
        TerraneCommand.Run(["convert", input, scratch.PathOf(output), .. options]).Succeeded().Errors;
}
