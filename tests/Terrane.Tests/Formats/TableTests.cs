using System.Globalization;
using System.IO.Compression;
using System.Text;
using CsCheck;
using Terrane.Earth;
using Terrane.Formats;
using Terrane.Tests.Support;

namespace Terrane.Tests.Formats;

public class TableTests
{
    private static readonly ColumnName Time = new("time", Dimension.Time, "tt", "t");

    private static Table Parse(string text) => Table.Parse(TextFile.From("t.csv", Encoding.UTF8.GetBytes(text)));

    [Theory]
    [InlineData("x_m,time_s\n1500,0.25\n-2.5,1.125\n")]
    [InlineData("x_km\ttt_ms\r\n1.5\t250\r\n-0.0025\t1125")]
    [InlineData("X (m);Time [s]\r1500;0,25\r\u22122,5;1,125\r")]
    [InlineData("sep=;\nx;t\n1.500;0,25\n-2,5;1,125\n")]
    [InlineData("x,t\n\"1,500\",0.25\n-2.5,1.125\n")]
    [InlineData("x;t\n1 500,0;0,25\n-2,5;1,125\n")]
    [InlineData(
        "Line 7, spring survey\nOperator,Ann\nYear,2024\n\nx_m,time_s,,\n,,,\n1500, 0.25,,\n# bad\n-2.5, 1.125,,\nTotal,1.375\n")]
    [InlineData("Line 7, 2024;\nx;t\nkm;ms\n1,5;250\n-0,0025;1125\nPicked in the field\n")]
    [InlineData("| x m | t s |\n|---|---|\n| 1500 | 0.25 |\n| -2.5 | 1.125 |\n")]
    [InlineData("A survey of the line\n  x (m)   t (s)\n  1.5D+03  0,25\n  -2,5\t1,125 # late\n")]
    [InlineData("# made by a script\n# x_km t_s\n1.5 0.25\n-0.0025 1.125\n")]
    [InlineData("#,x,t\n1,1500,0.25\n2,-2.5,1.125\n")]
    [InlineData(",name,x,t\n0,\"a, \"\"b\"\"\nc\",1500,0.25\n1,Station 12,-2.5,1.125\n")]
    [InlineData("x,t\n1500,0.25\nx,t\n-2.5,1.125\n")]
    [InlineData("x,t,n\n1.5 km,250 ms,1\n-2.5 m,1.125 s,2\n")]
    [InlineData("name,n,k,x,t\n,,,km,\na,1,2,1.5,0.25\nb,3,4,-0.0025,1.125\n")]
    [InlineData("x t\n[km] [ms]\n1.5 250\n-0.0025 1125\n")]
    [InlineData("name x t\nkm ms\na 1.5 250\nb -0.0025 1125\n")]
    [InlineData("x,t\n# km,ms\n1.5,250\n-0.0025,1125\n")]
    [InlineData("# x t\n# km ms\n1.5 250\n-0.0025 1125\n")]
    [InlineData("#x,t\nkm,ms\n1.5,250\n-0.0025,1125\n")]
    [InlineData("x,t\nkm,ms\n1.5,250\nx,t\nkm,ms\n-0.0025,1125\n")]
    [InlineData("# range(km) onset(ms)\n1.5 250\n-0.0025 1125\n")]
    [InlineData("\t1500\t0.25\n\t-2.5\t1.125\n")]
    [InlineData("1500 0.25\n-2.5 1.125\n")]
    [InlineData("Ground profile\n1500 0.25\n-2.5 1.125\n")]
    [InlineData("Line 1\n2\n1500;0,25\n-2,5;1,125\n")]
    public void EverySpellingGivesTheSameNumbers(string text)
    {
        var table = Parse(text).OrInOrder(ColumnName.X, Time);
        Assert.Equal([1500, -2.5], table.Require(ColumnName.X).Numbers(), (a, b) => Math.Abs(a - b) < 1e-9);
        Assert.Equal([0.25, 1.125], table.Require(Time).Numbers());
    }

    [Theory]
    [InlineData("", null, "empty")]
    [InlineData("x,t\n", null, "no rows")]
    [InlineData("x,t\n1,2\n\n3,abc\n", 4, "'abc'")]
    [InlineData("x,t\n1,oops\n3,4\n5,6\n", 2, "'oops'")]
    [InlineData("t,x\n#DIV/0!,1\n3,4\n5,6\n", 2, "'#DIV/0!'")]
    [InlineData("x,t\n1,2\n3,\n", 3, "no value")]
    [InlineData("x,t\n1,2\n3,inf\n", 3, "finite")]
    [InlineData("x,t\n1,2\n3,4,5\n6,7\n", 3, "3 values")]
    [InlineData("x\tt\n1\t1,234\n", 2, "decimals or thousands")]
    [InlineData("x,t\n1,2\n\"3,4\n", 3, "quotation")]
    [InlineData("x,time (hours)\n1,2\n", 1, "unit")]
    [InlineData("x,time\nm,hours\n1,2\n", 2, "unit")]
    [InlineData("x_m,time_s\nm,ms\n1,2\n", 2, "two different units")]
    [InlineData("n x time\nkm ms\n1 2 3\n", 2, "fewer entries")]
    [InlineData("x,time_km\n1,2\n", 1, "unit")]
    [InlineData("time_s,time_ms\n1,2\n", 1, "More than one")]
    [InlineData("x,time_error_s\n1,2\n", 1, "no column time_s")]
    public void FaultsNameTheLineAndTheCause(string text, int? line, string cause)
    {
        var error = Assert.Throws<InputException>(() => Parse(text).Require(Time).Numbers());
        Assert.Contains(cause, error.Cause);
        Assert.Equal(line, error.Line);
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    [InlineData("utf-32")]
    [InlineData("utf-32BE")]
    [InlineData("latin1")]
    public void EncodingsAreToldApartWithOrWithoutMarkAndGzip(string name)
    {
        using var scratch = new Scratch();
        var encoding = Encoding.GetEncoding(name);
        byte[] plain = encoding.GetBytes("station,Lat (°N)\nÖræfi,64.5\n");
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
            gzip.Write(plain);
        foreach (byte[] bytes in new[] { plain, [.. encoding.Preamble, .. plain], packed.ToArray() })
        {
            var table = Table.Read(scratch.Write("s.csv", bytes));
            Assert.Equal(["Öræfi"], table.Require(ColumnName.Station).Texts());
            Assert.Equal([64.5], table.Require(ColumnName.Latitude).Numbers());
        }
        Assert.Throws<InputException>(() => Table.Read(scratch.Write("cut.csv", packed.ToArray()[..^12])));
    }

    [Theory]
    [InlineData("Vs (km s-1)", 1000)]
    [InlineData("V_s [m/s]", 1)]
    [InlineData("VS_FT_S", 0.3048)]
    [InlineData("Shear-wave velocity in km/s", 1000)]
    public void UnitsAreReadFromHeaders(string header, double scale) =>
        Assert.Equal([2 * scale], Parse($"n,{header}\n1,2\n").Require(ColumnName.Vs).Numbers());

    [Fact]
    public void AGuessedCodePageIsReportedOnlyWhereItTouchesData()
    {
        using var scratch = new Scratch();
        List<string> warnings = [];
        Table.Read(scratch.Write("a.csv", Encoding.Latin1.GetBytes("station,lat (°)\nABC,64\n")), warnings.Add);
        Assert.Empty(warnings);
        Table.Read(scratch.Write("a.csv", Encoding.Latin1.GetBytes("station,lat\nÖræfi,64\n")), warnings.Add);
        Assert.Contains("'Öræfi'", Assert.Single(warnings));
    }

    [Fact]
    public void AWorkbookGivesItsSheetOfNumbers()
    {
        using var scratch = new Scratch();
        string path = scratch.Write("a.xlsx", MadeFiles.Workbook(
            sheet => sheet.Write(MadeFiles.Sheet("Notes on the survey")),
            sheet => sheet.Write(MadeFiles.Sheet("Line 7\n\nX (km),Time (ms)\n\n1.234,250\n\n2,500"))));

        var table = Table.Read(path);
        Assert.Equal([1234, 2000], table.Require(ColumnName.X).Numbers());
        Assert.Equal(7, table.Line(1));
        Assert.Throws<InputException>(() => Table.Read(scratch.Write("cut.xlsx", File.ReadAllBytes(path)[..200])));
    }

    [Fact]
    public void DatesTakeTheirOrderFromTheColumn()
    {
        DateTime?[] expected = [new(2024, 2, 1, 10, 0, 0), new(2024, 2, 13)];
        foreach (string cells in new[] { "01/02/2024 10:00|13/02/2024", "2/1/2024 10:00|2/13/2024",
            "2024-02-01T12:00+02:00|13 Feb 2024", "20240201T100000|20240213", "2024-032T10:00:00|2024/044",
            "1.2.2024 10:00:00 UTC|13-FEB-2024", "2/1/2024 10:00 AM|2/13/2024 12:00 AM" })
            Assert.Equal(expected, Parse($"n,date\n1,{cells.Replace("|", "\n2,")}\n")[1].Dates());
        Assert.Throws<InputException>(() => Parse("n,date\n1,01/02/2024\n")[1].Dates());
    }

    [Theory]
    [InlineData("# lon lat\n1 2\n")]
    [InlineData("speed_km_s tilt_deg\n1 2\n")]
    public void AHeaderOfOtherColumnsIsNotTakenForATitle(string text) =>
        Assert.False(Parse(text).OrInOrder(ColumnName.X, Time).Has(Time));

    [Fact]
    public void DecimalCommasBetweenBlanksMakeNoHeader() =>
        Assert.Equal([31, 30.5, 29.5], Parse("XJI 31,0 102,4 0\nGDS 30,5 103,1 0\nMBI 29,5 103,5 0\n")[1].Numbers());

    [Fact]
    public void ADateMayHaveAColumnForEachPart() => Assert.Equal(
        [new DateTime(2021, 2, 13, 14, 7, 49, 500)],
        CellDates.ReadParts(Parse("Year,Mo,Day,Hr,Min,Sec\n2021,2,13,14,7,49.5\n"))!);

    [Theory]
    [InlineData("36.51 S")]
    [InlineData("S36,51°")]
    [InlineData("36° 30.6' S")]
    [InlineData("-36°30'36\"")]
    public void AnglesMayHaveMinutesAndHemispheres(string cell) =>
        Assert.Equal(-36.51, Parse($"n;lat\n1;{cell}\n").Require(ColumnName.Latitude).Numbers()[0], 1e-12);

    [Fact]
    public void WrittenTablesReadBackAndHoldNoFormula() =>
        Gen.Select(Gen.String[Gen.Char["ab=+-@'\",;#\n %1"], 0, 6], Gen.Double[-1e6, 1e6]).Array[1, 8].Holds(rows =>
        {
            string[] names = [.. rows.Select(row => row.Item1.Trim())];
            string text = new TableWriter().Add("station", names).Add("x", Unit.Kilometre, rows.Select(row => row.Item2))
                .ToString();
            var table = Parse(text);
            Assert.Equal(names, table.Require(ColumnName.Station).Texts());
            Assert.Equal(rows.Select(row => row.Item2), table.Require(ColumnName.X).Numbers(), (a, b) => Math.Abs(a - b) < 1e-3);
            Assert.All(Enumerable.Range(0, rows.Length), row => Assert.False(table.Cell(row, 0) is ['=' or '@', _, ..]));
        }, cases: 300);

    [Fact]
    public void ShortNumbersAreReadToTheLastBit() => Gen.Select(Gen.Double[-1e3, 1e3], Gen.Int[0, 15]).Holds(drawn =>
    {
        string text = drawn.Item1.ToString($"F{drawn.Item2}", CultureInfo.InvariantCulture);
        Assert.True(NumberText.TryParse(text, out double value));
        Assert.Equal(double.Parse(text, CultureInfo.InvariantCulture), value);
    }, cases: 5000);

    [Fact]
    public void AnyTextGivesATableOrAMessage() => Gen.String[Gen.Char["xt12.,;\t \"\n\n#(-"], 0, 40].Holds(text =>
    {
        var error = Record.Exception(() => Parse(text).OrInOrder(ColumnName.X, Time).Require(Time).NumbersOrNaN());
        Assert.True(error is null or InputException, error?.ToString());
    }, cases: 2000);

    [Fact]
    public void AFailedWriteLeavesTheEarlierFile()
    {
        using var scratch = new Scratch();
        string path = scratch.Write("a.txt", "old");
        Assert.Throws<InvalidOperationException>(() => OutputFile.WriteText(path, _ => throw new InvalidOperationException()));
        Assert.Equal("old", File.ReadAllText(Assert.Single(Directory.GetFiles(scratch.Folder))));
    }

    [Fact]
    public void LinesGiveTokensAndFortranFields()
    {
        var lines = new TextFile("f", "3, 1.5D+02 ! note\n\n  10.000-100.000      50\n1 2,5\n4\n").Lines('!');
        Assert.Equal(150, lines.Next("a").Number(1, "b"));
        var line = lines.Next("a");
        Assert.Equal([10, -100, 0.05, 0], Enumerable.Range(0, 4).Select(field => line.Fixed(8 * field, 8, "x", 3)));
        Assert.Equal([1, 2.5, 4], lines.NextNumbers(3, "values"));
        Assert.Contains("ends before the rest", Assert.Throws<InputException>(() => lines.NextNumber("the rest")).Cause);
    }
}
