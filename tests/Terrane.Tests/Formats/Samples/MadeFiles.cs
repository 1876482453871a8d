using System.IO.Compression;
using System.Numerics;
using System.Security;
using System.Text;
using Terrane.Earth;
using Terrane.Formats;
using Terrane.SurfaceWaves;

namespace Terrane.Tests.Formats;

/// <summary>Small binary files, most of them in formats that Terrane reads but does not write.</summary>
internal static class MadeFiles
{
    public const string SheetNamespace = "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'";

    /// <summary>SEG-2 with zeroed revision fields and no STACK entry.</summary>
    public static byte[] Seg2(string fileNote, int code, int traces)
    {
        static byte[] Strings(params string[] notes) =>
            [.. notes.SelectMany(note => (byte[])[(byte)(note.Length + 3), 0, .. Encoding.ASCII.GetBytes(note), 0]), 0, 0];

        int[] values = [4, -8, 12, -16, 20, -24, 28, -32];
        byte[] samples = code == 3
            ? [.. values.Chunk(4).SelectMany(four => four.Select(v => v < 0 ? v / 4 - 1 : v / 4).Prepend(0x2222))
                .SelectMany(v => BitConverter.GetBytes((short)v))]
            : [.. values.SelectMany(v => code switch { 1 => BitConverter.GetBytes((short)v), 2 => BitConverter.GetBytes(v), 4 =>
                BitConverter.GetBytes((float)v), _ => BitConverter.GetBytes((double)v) })];
        byte[] notes = Strings("SAMPLE_INTERVAL 0.00025", "DELAY -0.010", "SOURCE_LOCATION 0", "RECEIVER_LOCATION 10");
        byte[] trace = [0x22, 0x44, (byte)(32 + notes.Length), 0, (byte)samples.Length, 0, 0, 0, 8, 0, 0, 0, (byte)code,
            .. new byte[19], .. notes, .. samples];
        int start = 32 + 4 * traces + Strings(fileNote).Length;
        return
        [
            0x55, 0x3A, 0, 0, (byte)(4 * traces), 0, (byte)traces, .. new byte[25],
            .. Enumerable.Range(0, traces).SelectMany(i => BitConverter.GetBytes(start + i * trace.Length)),
            .. Strings(fileNote), .. Enumerable.Repeat(trace, traces).SelectMany(bytes => bytes),
        ];
    }

    public static byte[] Fast()
    {
        static int[] Record(float x, float time, int code) =>
            [24, .. new[] { x, 2, 0, time, 0.05f }.Select(BitConverter.SingleToInt32Bits), code, 24];
        return [.. Record(1, 0, -1).Concat(Record(3.1f, 0.7f, 1)).Concat(Record(4, 1, 1)).SelectMany(BitConverter.GetBytes)];
    }

    /// <summary>One record of four 32-bit integers.</summary>
    public static byte[] MiniSeed3()
    {
        var name = "FDSN:XX_GDS__B_H_Z"u8;
        byte[] record =
        [
            .. "MS"u8, 3, 0, 0, 0, 0, 0, 0xE5, 7, 44, 0, 14, 7, 49, 3, .. BitConverter.GetBytes(40.0), 4, 0, 0, 0, 0, 0, 0, 0, 1,
            (byte)name.Length, 0, 0, 16, 0, 0, 0, .. name, .. new[] { 1, -2, 3, -4 }.SelectMany(BitConverter.GetBytes),
        ];
        BitConverter.GetBytes(~record.Aggregate(uint.MaxValue, BitOperations.Crc32C)).CopyTo(record, 28);
        return record;
    }

    /// <summary>A workbook with the cells of a plain CSV table.</summary>
    public static byte[] Workbook(string table) => Workbook(sheet => sheet.Write(Sheet(table)));

    public static string Sheet(string table)
    {
        static string Cell(string text) => NumberText.TryParse(text, out _)
            ? $"<c><v>{text}</v></c>"
            : $"<c t='inlineStr'><is><t>{SecurityElement.Escape(text)}</t></is></c>";
        var rows = table.Split('\n').Select(row => $"<row>{string.Concat(row.Split(',').Select(Cell))}</row>");
        return $"<worksheet {SheetNamespace}><sheetData>{string.Concat(rows)}</sheetData></worksheet>";
    }

    /// <summary>A workbook with a sheet from each of these writers of its XML.</summary>
    public static byte[] Workbook(params Action<TextWriter>[] sheets)
    {
        const string Office = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        string Each(Func<int, string> part) => string.Concat(Enumerable.Range(1, sheets.Length).Select(part));
        string names = Each(n => $"<sheet name='s{n}' sheetId='{n}' r:id='r{n}'/>");
        string links = Each(n => $"<Relationship Id='r{n}' Type='{Office}/worksheet' Target='worksheets/sheet{n}.xml'/>");

        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            void Add(string name, Action<TextWriter> write)
            {
                var entry = zip.CreateEntry($"xl/{name}", CompressionLevel.Fastest);
                entry.LastWriteTime = new DateTime(2020, 1, 1);
                using var part = new StreamWriter(entry.Open());
                write(part);
            }

            Add("workbook.xml", part =>
                part.Write($"<workbook {SheetNamespace} xmlns:r='{Office}'><sheets>{names}</sheets></workbook>"));
            Add("_rels/workbook.xml.rels", part => part.Write(
                $"<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>{links}</Relationships>"));
            foreach (var (index, sheet) in sheets.Index())
                Add($"worksheets/sheet{index + 1}.xml", sheet);
        }
        return bytes.ToArray();
    }

    public static byte[] Gzip(byte[] content)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
            gzip.Write(content);
        return packed.ToArray();
    }

    /// <summary>Another program's grid of one variable.</summary>
    public static Action<string> Grid(string variable, string rows, string columns) => path =>
    {
        var dataset = new NetCdfDataset();
        dataset.AddAxis(rows, [0, 20], "m");
        dataset.AddAxis(columns, [1, 2, 3], "m");
        dataset.Add(variable, [rows, columns], new[] { 500f, 600, float.NaN, 900, 950, 990 });
        NetCdfFile.Write(path, dataset);
    };

    /// <summary>The same file in HDF5, compressed, as the NetCDF library writes it.</summary>
    public static Action<string> AsNetCdf4(Action<string> write) => path =>
    {
        write($"{path}.classic");
        OutsideTool.Run("nccopy", ["-k", "netCDF-4", "-d", "5", $"{path}.classic", path]);
    };

    public static void ShearModel(string path)
    {
        Axis latitudes = new([10, 11]), longitudes = new([20, 21]), depths = new([0, 30e3]);
        CurveSlot[] slots = [new(new(WaveType.Rayleigh, 0), VelocityKind.Phase, 20)];
        var fields = Enum.GetValues<ShearField>().ToDictionary(field => field, field => Enumerable
            .Repeat(new GeoRaster(latitudes, longitudes, [3000, 3100, 3200, 3300]), field.IsVolume() ? 2 : 1).ToArray());
        var model = new ShearModel(depths, slots, new SortedDictionary<ShearField, GeoRaster[]>(fields))
        {
            Reference = [3000, 4000],
            ReferenceName = "ak135",
        };
        ShearModelFile.Write(path, model, Unit.Kilometre);
    }
}
