using System.Buffers.Binary;
using System.Diagnostics;
using System.Text;
using Terrane.Cli;
using Terrane.Formats;

namespace Terrane.Tests.Formats;

/// <summary>A file past a limit is refused for that reason by a real process that has little memory and little time.</summary>
public sealed class LimitTests : IDisposable
{
    private const int MostMemory = 200_000_000, TooManySamples = 300_000_000;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task TextIsRefusedBySize()
    {
        await Refused("500 MB", "tele", "times", Stretched("a.csv", [], 500_000_001), "-o", "out.csv");
        await Refused("64 MB", "run", Stretched("a.toml", [], 64_000_001));

        byte[] member = MadeFiles.Gzip(new byte[10_000_000]);
        string packed = scratch.Write("a.csv.gz", [.. Enumerable.Repeat(member, 51).SelectMany(bytes => bytes)]);
        await Refused("500 MB", "tele", "times", packed, "-o", "out.csv");
    }

    [Theory]
    [InlineData("a.tt", "1\ns 0 0 1\nr", " 1", 10_000_001, "", "20 million characters")]
    [InlineData("a.csv", "source_x_m,receiver_x_m,time_s\n0,1,2\n0,2,3\n", "1,", 5_000_000, "", "16384 cells")]
    [InlineData("a.csv", "depth_m,vp_m_s\n", "0,500\n", 100_001, "", "100,000 rows")]
    [InlineData("a.smesh", "2000000000 2000000000 1.5 0.33\n", "1 ", 100, "", "cannot hold")]
    [InlineData("a.pz", "ZEROS 1001\n", "0 0\n", 1001, "POLES 0\nCONSTANT 1", "1001 roots")]
    [InlineData("a.xml", "<quakeml>", "<event>", 1_000_000, "", "nested more than 64")]
    [InlineData("a.toml", "a = ", "[", 1_000_000, "", "nested more than 32")]
    [InlineData("a.toml", "a", ".a", 1_000_000, " = 1", "nested more than 32")]
    [InlineData("a.toml", "a = [", "1,", 5_000_000, "]", "500,000 values")]
    public Task TextIsRefusedByShape(string name, string start, string part, int count, string end, string phrase) => Refused(
        phrase, name == "a.toml" ? "run" : "info",
        scratch.Write(name, new StringBuilder(start).Insert(start.Length, part, count).Append(end).ToString()));

    [Fact]
    public Task AWideHeaderOverShortRowsIsRefused() => Refused("Nearly all the cells", "info", scratch.Write(
        "a.csv",
        $"source_x_m,receiver_x_m,time_s,{string.Join(',', Enumerable.Range(0, 1000).Select(column => $"c{column}"))}\n"
        + string.Concat(Enumerable.Repeat("0,1,2\n", 100_000))));

    [Fact]
    public async Task AWorkbookIsRefusedBySpanSizeAndNesting()
    {
        string start = $"<worksheet {MadeFiles.SheetNamespace}><sheetData>";
        byte[] corner = MadeFiles.Workbook(sheet =>
            sheet.Write($"{start}<row r='1048576'><c r='XFD1048576'><v>1</v></c></row></sheetData></worksheet>"));
        await Refused("100 million cells", "tele", "times", scratch.Write("corner.xlsx", corner), "-o", "out.csv");

        const int UnpackedSizeAt = 24;
        int lastEntry = corner.AsSpan().LastIndexOf("PK\u0001\u0002"u8);
        BinaryPrimitives.WriteInt32LittleEndian(corner.AsSpan(lastEntry + UnpackedSizeAt), 1 << 30);
        await Refused("1000 MB", "info", scratch.Write("large.xlsx", corner));

        byte[] deep = MadeFiles.Workbook(sheet => sheet.Write(new StringBuilder(start).Insert(start.Length, "<a>", 5_000_000)));
        await Refused("nested more than 64", "info", scratch.Write("deep.xlsx", deep));
    }

    [Fact]
    public void AnOldWorkbookIsNotBelievedAboutItsSectors()
    {
        // Its signature, version 3, byte order and sector sizes, and then a count of 500 million tables.
        byte[] book = Convert.FromHexString($"D0CF11E0A1B11AE1{0:D32}3E000300FEFF09000600{0:D20}0000001E".PadRight(2048, '0'));
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Throws<InputException>(() => Table.Read(scratch.Write("a.xls", book)));
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 10_000_000);
    }

    [Fact]
    public async Task AGridIsRefusedFromItsHeader()
    {
        byte[] grid = [.. SampleFiles.Named("grid.nc").Bytes];
        await Refused("1000 MB", "info", Stretched("large.nc", grid, 1_000_000_001));
        BinaryPrimitives.WriteInt32BigEndian(grid.AsSpan(grid.AsSpan().IndexOf("depth"u8) + 8), 50_000_000);
        await Refused("100 million values", "info", scratch.Write("classic.nc", grid));

        const string Unwritten = "netcdf a { dimensions: x = 20000; depth = 20000; variables: float vp(depth, x); }";
        OutsideTool.Run("ncgen", ["-k", "netCDF-4", "-o", scratch.PathOf("hdf.nc"), scratch.Write("a.cdl", Unwritten)]);
        await Refused("100 million values", "info", scratch.PathOf("hdf.nc"));

        string crumbs = Unwritten.Replace("20000", "5000").Replace("x); }", "x); vp:_ChunkSizes = 1, 1; }");
        OutsideTool.Run("ncgen", ["-k", "netCDF-4", "-o", scratch.PathOf("crumbs.nc"), scratch.Write("a.cdl", crumbs)]);
        await Refused("more chunks", "info", scratch.PathOf("crumbs.nc"));
    }

    [Fact]
    public void GridsAreRefusedByTheirNodes()
    {
        double[] side = [.. Enumerable.Range(0, 4500).Select(node => node / 100.0)];
        Assert.Contains("100 million", Assert.Throws<InputException>(() => new NodeGrid(default, side, side, side[..5])).Cause);

        var relief = new NetCdfDataset();
        relief.AddAxis("y", side, "m");
        relief.AddAxis("x", side, "m");
        relief.Add("elevation", ["y", "x"], new sbyte[side.Length * side.Length], "m");
        NetCdfFile.Write(scratch.PathOf("relief.nc"), relief);
        var error = Assert.Throws<InputException>(() => SurfaceFile.Read(scratch.PathOf("relief.nc"), Terrane.Earth.Unit.Metre));
        Assert.Contains("20 million", error.Cause);
    }

    [Fact]
    public void ASummaryIsRefusedBySize()
    {
        Stretched(FileNames.Summary, [], 64_000_001);
        Assert.Contains("64 MB", Assert.Throws<InputException>(() => SummaryJson.Read(scratch.Folder)).Cause);
    }

    [Fact]
    public void AVeryLongRunOfMiniSeedGoesOnInASecondTrace()
    {
        const int Samples = (1 << 26) + 10_000;
        WaveformOutput.Write(
            scratch.PathOf("a.mseed"), [new(new float[Samples], 0.01) { Id = new("XX", "A", "", "HHZ"), Reference = new(0) }]);
        var pieces = WaveformFile.Open(scratch.PathOf("a.mseed")).Traces()
            .Select(trace => (trace.Length, trace.StartTime)).ToList();
        Assert.Equal((2, Samples), (pieces.Count, pieces.Sum(piece => piece.Length)));
        Assert.Equal(0.01 * pieces[0].Length, (pieces[1].StartTime - pieces[0].StartTime)!.Value, 1e-6);
    }

    [Fact]
    public Task AnHdf5ChunkThatClaimsGigabytesIsDamage()
    {
        // A chunk's size comes first in its key, which follows the 24 bytes that head a node of the index.
        byte[] grid = [.. SampleFiles.Named("grid4.nc").Bytes];
        BinaryPrimitives.WriteInt32LittleEndian(grid.AsSpan(grid.AsSpan().LastIndexOf("TREE"u8) + 24), 2_000_000_000);
        return Refused("damaged", "info", scratch.Write("a.nc", grid));
    }

    [Fact]
    public async Task ATraceIsRefusedByItsLength()
    {
        const int SacCountAt = 316, SegyTraceAt = 3600;
        byte[] sac = SampleFiles.Named("trace.sac").Bytes[..SacHeader.Size];
        BinaryPrimitives.WriteInt32LittleEndian(sac.AsSpan(SacCountAt), TooManySamples);
        await Refused("the limit is", "info", Stretched("a.sac", sac, sac.Length + 4L * TooManySamples));

        byte[] segy = SampleFiles.Named("shot2.sgy").Bytes[..(SegyTraceAt + SegyFields.HeaderSize)];
        BinaryPrimitives.WriteInt32BigEndian(segy.AsSpan(SegyText.BlockSize + SegyBinary.LongSamples), TooManySamples);
        segy.AsSpan(SegyText.BlockSize + SegyBinary.Samples, 2).Clear();
        segy.AsSpan(SegyTraceAt).Clear();
        await Refused("the limit is", "info", Stretched("a.sgy", segy, segy.Length + 4L * TooManySamples));

        byte[] seg2 = MadeFiles.Seg2("UNITS FEET", 1, 1);
        BinaryPrimitives.WriteInt32LittleEndian(seg2.AsSpan(BitConverter.ToInt32(seg2, 32) + 8), TooManySamples);
        await Refused("the limit is", "info", Stretched("a.seg2", seg2, seg2.Length + 2L * TooManySamples));

        byte[] seed = MadeFiles.MiniSeed3();
        BinaryPrimitives.WriteInt32LittleEndian(seed.AsSpan(36), TooManySamples);
        await Refused("64 MB", "convert", Stretched("a.mseed", seed, seed.Length - 16 + TooManySamples), "out.su");
    }

    [Theory]
    [InlineData("{\"a\": 1, \"a\": 2}")]
    [InlineData("[")]
    [InlineData("{\"a\":")]
    public void ASummaryThatIsNestedOrRepeatsAKeyIsDamaged(string part)
    {
        scratch.Write(FileNames.Summary, string.Concat(Enumerable.Repeat(part, part.EndsWith('}') ? 1 : 100_000)));
        Assert.Contains("damaged", Assert.Throws<InputException>(() => SummaryJson.Read(scratch.Folder)).Cause);
    }

    [Theory]
    [InlineData("catalogue.xml")]
    [InlineData("inventory.xml")]
    public void XmlTakesNothingFromAnotherFile(string name)
    {
        var other = new Uri(scratch.Write("other.txt", "12.75"));
        var definitions = new Uri(scratch.Write("other.dtd", "<!ENTITY e '12.75'>"));
        string body = SampleFiles.Named(name).Text.Split('\n', 2)[1];
        string changed = body.Replace("37.7", "&e;").Replace("-36.5", "&e;");
        string[] declarations =
        [
            $"<!DOCTYPE a [<!ENTITY e SYSTEM '{other}'>]>", $"<!DOCTYPE a SYSTEM '{definitions}'>",
            $"<!DOCTYPE a [<!ENTITY % p SYSTEM '{definitions}'> %p;]>", "<!DOCTYPE a [<!ENTITY d '1'><!ENTITY e '&d;&d;'>]>",
        ];
        foreach (string declaration in declarations)
        {
            TerraneCommand.Run("info", scratch.Write(name, declaration + changed)).Refused("undeclared entity");
            TerraneCommand.Run("info", scratch.Write(name, declaration + body)).Succeeded();
        }
    }

    [Fact]
    public void AWorkbookTakesNothingFromAnotherFile()
    {
        string declaration = $"<!DOCTYPE a [<!ENTITY e SYSTEM '{new Uri(scratch.Write("other.txt", "12.75"))}'>]>";
        byte[] book = MadeFiles.Workbook(sheet =>
            sheet.Write(declaration + MadeFiles.Sheet("x_m,elevation_m\n0,77\n1,2").Replace("77", "&e;")));
        TerraneCommand.Run("info", scratch.Write("a.xlsx", book)).Refused("not an Excel workbook that can be read");
    }

    [Fact]
    public async Task RaysThatCrossManyThinCellsAreCountedBeforeTheyAreTraced()
    {
        // Their offsets alone suggest 5 MB of matrix. They dive through hundreds of rows, and need more than all the memory.
        var picks = from source in Enumerable.Range(0, 150)
                    from receiver in Enumerable.Range(0, 150)
                    let offset = Math.Abs(7 * source - 7 * receiver - 3)
                    select $"{7 * source},{7 * receiver + 3},{Math.Asinh(offset / 100.0) / 5:F5},0.001\n";
        await Refused(
            "Most of it is for the rays", "tomo", "invert",
            scratch.Write("picks.csv", $"source_x_m,receiver_x_m,time_s,error_s\n{string.Concat(picks)}"),
            "--model", scratch.Write("start.csv", "depth_m,vp_m_s\n0,500\n600,6500\n"), "--spacing", "50",
            "--depth-spacing", "0.5", "--propagation-spacing", "2", "--propagation-depth-spacing", "2", "-o", "out");
    }

    /// <summary>A file that goes on with zeros, which take no room on most disks.</summary>
    private string Stretched(string name, byte[] start, long length)
    {
        using var file = File.OpenWrite(scratch.Write(name, start));
        file.SetLength(length);
        return file.Name;
    }

    private async Task Refused(string phrase, params string[] arguments)
    {
        var start = new ProcessStartInfo("dotnet", [typeof(App).Assembly.Location, .. arguments])
        {
            RedirectStandardError = true,
            RedirectStandardOutput = true,
            WorkingDirectory = scratch.Folder,
            Environment = { ["DOTNET_GCHeapHardLimit"] = $"{MostMemory:X}" },
        };
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(30));
        using var process = Process.Start(start)!;
        using var stop = patience.Token.Register(process.Kill);
        string errors = await process.StandardError.ReadToEndAsync(TestContext.Current.CancellationToken);
        await process.WaitForExitAsync(TestContext.Current.CancellationToken);
        Assert.True(process.ExitCode == 2 && errors.Contains(phrase), $"{arguments[^1]} ended with {process.ExitCode}: {errors}");
    }
}
