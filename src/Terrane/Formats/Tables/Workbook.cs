using System.Globalization;
using System.IO.Compression;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using ExcelDataReader;

namespace Terrane.Formats;

/// <summary>Excel workbooks, turned into tab-separated text with a line for each row.</summary>
internal static partial class Workbook
{
    /// <summary>In the rectangle that holds a sheet's cells, each of which is visited.</summary>
    private const int MaxCells = 100_000_000;

    /// <summary>Every recogniser asks for the same workbook in turn, and no part of one can be read without the rest.</summary>
    private static readonly WeakReference<Book?> Latest = new(null);

    public static bool Recognises(ReadOnlySpan<byte> head) => head is [0x50, 0x4B, 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    /// <summary>
    /// The first visible sheet that holds at least a tenth as many numbers as the fullest: notes are passed over.
    /// </summary>
    public static TextFile Read(string path, byte[] bytes, Action<string>? warn)
    {
        byte[] hash = SHA256.HashData(bytes);
        if (!Latest.TryGetTarget(out var book) || !book.Hash.SequenceEqual(hash))
            Latest.SetTarget(book = new(hash, Sheets(path, bytes)));

        int most = book.Sheets.Select(sheet => sheet.Numbers).DefaultIfEmpty().Max();
        var tables = book.Sheets.FindAll(sheet => 10L * sheet.Numbers >= most && !string.IsNullOrWhiteSpace(sheet.Text));
        if (tables.Count > 1)
            warn?.Invoke($"{path}: only the sheet {NumberText.Quote(tables[0].Name)} was read. Put another first to read it.");
        return new(path, tables.Count > 0 ? tables[0].Text : "");
    }

    /// <summary>Whether a workbook that has been read counts its days from 1904, which the library does not tell.</summary>
    public static bool CountsFrom1904(byte[] bytes)
    {
        // In .xls, the record Date1904 (0x22) holds 1, and CalcPrecision (0x0E) follows it.
        ReadOnlySpan<byte> records = [0x22, 0, 2, 0, 1, 0, 0x0E, 0, 2, 0];
        if (bytes[0] != 'P')
            return bytes.AsSpan().IndexOf(records) >= 0;

        using var archive = new ZipArchive(new MemoryStream(bytes));
        if (archive.Entries.FirstOrDefault(entry => entry.Name.Equals("workbook.xml", StringComparison.OrdinalIgnoreCase))
            is not { } book)
        {
            return false;
        }

        using var part = new StreamReader(book.Open());
        return Date1904().IsMatch(part.ReadToEnd());
    }

    private static List<Sheet> Sheets(string path, byte[] bytes)
    {
        try
        {
            if (bytes[0] == 'P')
                CheckParts(path, bytes);
            else
                CheckSectors(bytes);

            // The library asks for code pages by their numbers.
            Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
            using var reader = ExcelReaderFactory.CreateReader(new WatchedStream(bytes));
            List<Sheet> sheets = [];
            long cells = 0;
            do
            {
                if (reader.VisibleState is not (null or "visible"))
                    continue;
                sheets.Add((cells += (long)reader.RowCount * Math.Max(1, reader.FieldCount)) <= MaxCells
                    ? ReadSheet(reader, path)
                    : throw TooLarge(path, "spans more than 100 million cells"));
            }
            while (reader.NextResult());
            return sheets;
        }
        catch (Exception error) when (error is not InputException)
        {
            // The library reports damage through many kinds of exception.
            throw new InputException(
                "The file is not an Excel workbook that can be read.",
                "Save it again as .xlsx without a password, or as CSV.",
                path,
                inner: error);
        }
    }

    private static void CheckParts(string path, byte[] bytes)
    {
        using var archive = new ZipArchive(new MemoryStream(bytes));
        if (archive.Entries.Sum(entry => (double)entry.Length) > InputFile.MaxBytes)
            throw TooLarge(path, "unpacks to more than 1000 MB");
        foreach (var entry in archive.Entries.Where(entry => InputFile.Extension(entry.Name) is ".xml" or ".rels"))
        {
            using var part = new StreamReader(entry.Open());
            XmlFile.CheckNesting(part, path);
        }
    }

    /// <summary>The library allocates by the sizes and counts of sectors that head an .xls file, whatever they are.</summary>
    private static void CheckSectors(byte[] bytes)
    {
        const int SizePowerAt = 30, SmallSizePowerAt = 32, TablesAt = 44, SmallTablesAt = 64, ListsAt = 72;
        int power = Endian.Little.Read<ushort>(bytes, SizePowerAt);
        if (power is not (9 or 12) || Endian.Little.Read<ushort>(bytes, SmallSizePowerAt) != 6
            || new[] { TablesAt, SmallTablesAt, ListsAt }.Any(at => Endian.Little.Read<uint>(bytes, at) > bytes.Length >> power))
        {
            throw new InvalidDataException();
        }
    }

    private static Sheet ReadSheet(IExcelDataReader reader, string path)
    {
        var text = new StringBuilder();
        int numbers = 0;
        while (reader.Read())
        {
            for (int column = 0, tabs = 0; column < reader.FieldCount; column++)
            {
                if (reader.GetValue(column) is not { } value)
                    continue;
                string cell = Text(value);
                numbers += CellNumbers.LooksNumeric(cell) ? 1 : 0;
                if (value is double or int && ShowsPercent(reader.GetNumberFormatString(column)))
                    cell = $"{NumberText.Format(100 * Convert.ToDouble(value, CultureInfo.InvariantCulture), 15)}%";
                text.Append('\t', column - tabs)
                    .Append(cell.Contains('"', StringComparison.Ordinal) ? TableWriter.Quoted(cell) : cell);
                tabs = text.Length <= TextFile.MaxBytes ? column : throw TooLarge(path, "holds more than 500 MB of text");
            }
            text.Append('\n');
        }
        return new(reader.Name, text.ToString(), numbers);
    }

    private static string Text(object value) => value switch
    {
        // A cell that holds only a time of day comes with the day before the spreadsheet's first.
        DateTime { Year: < 1900 } clock => clock.ToString("HH:mm:ss.FFF", CultureInfo.InvariantCulture),
        DateTime date => date.ToString("yyyy-MM-ddTHH:mm:ss.FFF", CultureInfo.InvariantCulture),
        _ => (Convert.ToString(value, CultureInfo.InvariantCulture) ?? "").ReplaceLineEndings(" ").Replace('\t', ' '),
    };

    /// <summary>A cell that shows 5% holds 0.05, unless its format quotes or escapes the sign.</summary>
    private static bool ShowsPercent(string? format) => format is not null && format.Contains('%', StringComparison.Ordinal)
        && Literal().Replace(format, "").Contains('%', StringComparison.Ordinal);

    [GeneratedRegex(@"""[^""]*""|[\\_*].|\[[^\]]*\]")]
    private static partial Regex Literal();

    [GeneratedRegex(@"\sdate1904\s*=\s*[""'](1|true)[""']")]
    private static partial Regex Date1904();

    private static InputException TooLarge(string path, string how) =>
        new($"The workbook {how}, which is the limit.", "Save the rows and columns that are needed as CSV.", path);

    private sealed record Sheet(string Name, string Text, int Numbers);

    private sealed record Book(byte[] Hash, List<Sheet> Sheets);
}
