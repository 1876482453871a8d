using System.IO.Compression;
using System.Text;
using CsCheck;
using Terrane.Earth;
using Terrane.Formats;
using Terrane.SurfaceWaves;

namespace Terrane.Tests.Formats;

/// <summary>Other programs' files: those that are read, as their manuals define them, and those that are only named.</summary>
public sealed class PeerFormatTests : IDisposable
{
    internal const string Model96 = """
        MODEL.01
        A crust
        ISOTROPIC
        KGS
        FLAT EARTH
        1-D
        CONSTANT VELOCITY
        LINE08
        LINE09
        LINE10
        LINE11
          H(KM) VP(KM/S) VS(KM/S) RHO(GM/CC) QP QS ETAP ETAS FREFP FREFS
         20.5 6.0 3.5 2.7 0.002 0.004 0 0 1 1
         0.0 8.125 4.6 3.3 900 400 0 0 1 1
        """;

    private readonly Scratch scratch = new();
    private readonly List<string> warnings = [];

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Model96HasQOrItsInverse() => Assert.Equal(
        [(20500, 6000, 3500, 2700, 250), (0, 8125, 4600, 3300, 400)],
        LayerFile.Read(scratch.Write("a", Model96), Assert.Fail).Layers
            .Select(layer => (layer.Thickness, layer.Vp, layer.Vs, layer.Density, layer.QMu)));

    [Fact]
    public void AnyLayersComeBackFromModel96() => Gen.Select(Gen.Double[1, 3e4], Gen.Double[100, 4500], Gen.Double[0.95, 1.05])
        .Array[1, 6].Holds(
            rows =>
            {
                ElasticLayer[] layers = [.. rows.Select(row => new ElasticLayer(row.Item1, 1.8 * row.Item2, row.Item2, 2500)
                {
                    Vsh = row.Item2 * row.Item3, Eta = 1 / row.Item3, QMu = 80,
                })];
                layers[^1] = layers[^1] with { Thickness = 0 };
                Model96File.Write(scratch.PathOf("a.mod"), new(layers, Unit.Metre, IsRadial: rows.Length > 3));
                var back = LayerFile.Read(scratch.PathOf("a.mod"), Assert.Fail);
                static double[] Values(ElasticLayer one) => [one.Thickness, one.Vp, one.Vs, one.Vsh, one.Eta, one.QMu];
                Assert.Equal(rows.Length > 3, back.IsRadial);
                Assert.Equal(layers.SelectMany(Values), back.Layers.SelectMany(Values), (a, b) => Math.Abs(a - b) <= 1e-6 * a);
            },
            cases: 30);

    [Fact]
    public void AHalfSpaceFromModel96GivesRayleighsSpeedInSurf96()
    {
        // In a Poisson solid, c = √(2 − 2 / √3) β.
        string model = scratch.Write("a.mod", Model96[..Model96.IndexOf(" 20.5")] + " 0 5.196152423 3 2.7\n");
        TerraneCommand.Run("dispersion", "forward", model, "--periods", "10", "-o", scratch.PathOf("a.d")).Succeeded();
        Assert.StartsWith("SURF96 R C X 0 10 2.758205", File.ReadAllText(scratch.PathOf("a.d")));
    }

    [Fact]
    public void Surf96KeepsWavesKindsAndModesAndDropsAttenuation()
    {
        string path = scratch.Write("a", "SURF96 R C X 0 10 3.2 0.02\nSURF96 L U T 1 5 2.5 0.1\nSURF96 R G X 0 10 1e-3 1e-4\n");
        Assert.Equal(
            [
                (new(WaveType.Rayleigh, 0), VelocityKind.Phase, new(10, 3200, 20)),
                (new(WaveType.Love, 1), VelocityKind.Group, new(5, 2500, 100)),
            ],
            CurveFile.Read(path, warnings.Add).Curves.Select(curve => (curve.Mode, curve.Kind, curve.Points.Single())));
        Assert.Contains("attenuation", Assert.Single(warnings));
    }

    [Fact]
    public void DSurfTomoTakesItsPeriodsFromItsParameters()
    {
        string path = scratch.Write("surf.dat", "# 25 100 2 2 0\n25.5 101 3.05\n# 24 99 1 1 1\n24.2 102.3 2.5\n");
        TerraneCommand.Run("info", path).Refused("DSurfTomo.in");
        scratch.Write("run.in", "ccc\nc\nccc\nsurf.dat c: data file\n2 c: kmaxRc\n5 7.5\n0 c: kmaxRg\n0\n1 c: kmaxLg\n12\n");
        Assert.Equal(
            [
                (25, 101, 7.5, 3050, WaveType.Rayleigh, VelocityKind.Phase),
                (24, 102.3, 12, 2500, WaveType.Love, VelocityKind.Group),
            ],
            PathFile.Read(path).Select(one =>
                (one.SourceLatitude, one.ReceiverLongitude, one.Period, Math.Round(one.Velocity), one.Wave, one.Kind)));
    }

    [Fact]
    public void MsNoisePathsArePlacedByTheirStations()
    {
        string path = scratch.Write("TT/TestGroupVel_10.000s.dat", "XX.A XX.B 10.0 2.5 0 111000.0\n");
        TerraneCommand.Run("info", path).Refused("STACoord");
        scratch.Write("TT/STACoord.dat", "XX.A XX 50.5 4.25 0\nXX.B XX 51.5 4.5 0\n");
        var one = Assert.Single(PathFile.Read(path));
        Assert.Equal(
            (50.5, 4.5, 2500, WaveType.Love, VelocityKind.Group),
            (one.SourceLatitude, one.ReceiverLongitude, one.Velocity, one.Wave, one.Kind));
    }

    [Theory]
    [InlineData("GSE2", "BEGIN GSE2.0\nWID2 2009/05/18 06:47:20.255 RNHA  EHN      CM6      750  200.000000\n")]
    [InlineData("dataless SEED", "000001V 0100018 2.412~~~~\0")]
    [InlineData("Esri ASCII", "ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2\n3 4\n")]
    [InlineData("GeoTIFF", "II*\0\b\0\0\0")]
    [InlineData("MATLAB", "MATLAB 5.0 MAT-file, Platform: GLNXA64\0")]
    public void AKnownFormatIsNamedByEveryCommand(string name, string start)
    {
        string path = scratch.Write("a.dat", start);
        TerraneCommand.Run("info", path).Refused(name, "does not read");
        TerraneCommand.Run("dispersion", "invert", path, "-o", scratch.PathOf("out")).Refused(name, "does not read");
    }

    [Fact]
    public void AnArchiveIsNotCalledABrokenWorkbook()
    {
        scratch.Write("in/picks.csv", "x\n1\n");
        ZipFile.CreateFromDirectory(scratch.PathOf("in"), scratch.PathOf("a.zip"));
        TerraneCommand.Run("info", scratch.PathOf("a.zip")).Refused("ZIP archive", "Unpack");
    }

    [Fact]
    public void AWorkbooksPercentIsWhatItShows()
    {
        // Style 1 has the built-in format 0%, and style 2 only appends the sign.
        using var bytes = new MemoryStream();
        bytes.Write(MadeFiles.Workbook(sheet => sheet.Write(
            MadeFiles.Sheet("source_x_m,receiver_x_m,time_s,Error (%)\n0,100,2,0.05\n0,200,4,7")
                .Replace("<c><v>0.05", "<c s='1'><v>0.05").Replace("<c><v>7", "<c s='2'><v>7"))));
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Update, leaveOpen: true))
        {
            using (var styles = new StreamWriter(zip.CreateEntry("xl/styles.xml").Open()))
            {
                styles.Write($"<styleSheet {MadeFiles.SheetNamespace}>"
                    + "<numFmts><numFmt numFmtId='164' formatCode='0\\%'/></numFmts>"
                    + "<cellXfs><xf numFmtId='0'/><xf numFmtId='9'/><xf numFmtId='164'/></cellXfs></styleSheet>");
            }

            using var links = zip.GetEntry("xl/_rels/workbook.xml.rels")!.Open();
            links.Position = links.Length - "</Relationships>".Length;
            links.Write(Encoding.ASCII.GetBytes(
                "<Relationship Id='s' Type='http://schemas.openxmlformats.org/officeDocument/2006/relationships/styles' "
                + "Target='styles.xml'/></Relationships>"));
        }

        Assert.Equal(
            [0.1, 0.28], PickFile.Read(scratch.Write("a.xlsx", bytes.ToArray())).Picks.Select(pick => Math.Round(pick.Error, 9)));
    }

    [Theory]
    [InlineData("time", "45323.5")]
    [InlineData("date,time", "45323,0.5")]
    public void ASpreadsheetsDaysAreDates(string header, string cells)
    {
        var events = EventTable.Read(
            scratch.Write("a.csv", $"event,lat,lon,depth_km,{header}\nE1,1,2,3,{cells}\n"), warnings.Add);
        Assert.Equal(new DateTime(2024, 2, 1, 12, 0, 0), events.Sites[0].Time);
        Assert.Contains("2024-02-01", Assert.Single(warnings));
    }

    [Fact]
    public void ANameInALegacyCodePageIsAWarning()
    {
        scratch.Write("station.dat", "Öræfi 30.5 102.25 100\n");
        string path = scratch.Write(
            "phase.dat", Encoding.Latin1.GetBytes("# 2001 1 1 16 2 43.6 29.2 101.1 9.5 0 0 0 0 62\nÖræfi 19.6 1 P\n"));
        Assert.Contains("'Öræfi' is misread", Assert.Single(PickFile.Read(path).Warnings));
    }

    [Theory]
    [InlineData("a.nc")]
    [InlineData("a.csv")]
    public void AnAnisotropicGridGivesItsVoigtAverage(string name)
    {
        var dataset = new NetCdfDataset();
        dataset.AddAxis("depth", [0, 20], "km");
        dataset.AddAxis("x", [0, 10], "km");
        dataset.Add("VSV", ["depth", "x"], new[] { 4f, 4, 4, 4 }, "kilometers per second");
        dataset.Add("VSH", ["depth", "x"], new[] { 5f, 5, 5, 5 }, "km.s-1");
        NetCdfFile.Write(scratch.PathOf("a.nc"), dataset);
        scratch.Write("a.csv", "x_km,depth_km,vsv_km_s,vsh_km_s\n0,0,4,5\n0,20,4,5\n10,0,4,5\n10,20,4,5\n");
        Assert.Equal(1000 * Math.Sqrt((2 * 16 + 25) / 3.0), ModelFile.Read(scratch.PathOf(name)).VsAt(new(5e3, 0, 5e3)), 0.01);
    }

    [Fact]
    public void AVelocityWhoseLongNameSaysShearIsOnlyVs()
    {
        MadeFiles.Grid("velocity", "depth", "x")(scratch.PathOf("a.nc"));
        var dataset = NetCdfFile.Read(scratch.PathOf("a.nc"));
        dataset.Variables["velocity"].Attributes["long_name"] = "Shear wave velocity";
        NetCdfFile.Write(scratch.PathOf("a.nc"), dataset);
        var model = ModelFile.Read(scratch.PathOf("a.nc"));
        Assert.Equal((double.NaN, 900), (model.VpAt(new(1, 0, 20)), model.VsAt(new(1, 0, 20))));
    }

    [Fact]
    public void ASoundNetCdfThatCannotBeReadIsNotCalledDamaged()
    {
        string text = scratch.Write("a.cdl", """
            netcdf a { dimensions: x = 2; depth = 1; variables: float vp(depth, x); vp:_Endianness = "big"; data: vp = 1, 2; }
            """);
        OutsideTool.Run("ncgen", ["-k", "netCDF-4", "-o", scratch.PathOf("a.nc"), text]);
        TerraneCommand.Run("info", scratch.PathOf("a.nc")).Refused("big-endian", "nccopy");
    }
}
