using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;

namespace Terrane.Formats;

/// <summary>Excel workbooks, turned into tab-separated text with a line for each row.</summary>
internal static class Workbook
{
    public static bool Recognises(ReadOnlySpan<byte> head) => head is [0x50, 0x4B, 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    /// <summary>
    /// The first visible sheet that holds at least a tenth as many numbers as the fullest: notes are passed over.
    /// </summary>
    public static TextFile Read(string path, byte[] bytes, Action<string>? warn)
    {
        List<(string Name, string Text, int Numbers)> sheets = [];
        try
        {
            RefuseIfHuge(path, bytes);
            var settings = new ExcelReaderConfiguration { FallbackEncoding = TextFile.Legacy };
            using var reader = ExcelReaderFactory.CreateReader(new MemoryStream(bytes), settings);
            do
            {
                if (reader.VisibleState is null or "visible")
                    sheets.Add(ReadSheet(reader, path));
            }
            while (reader.NextResult());
        }
        catch (Exception error) when (error is not (InputException or OutOfMemoryException))
        {
            // The library reports damage through many kinds of exception.
            throw new InputException(
                "The file is not an Excel workbook that can be read.",
                "Save it again as .xlsx without a password, or as CSV.",
                path,
                inner: error);
        }

        int most = sheets.Select(sheet => sheet.Numbers).DefaultIfEmpty().Max();
        var tables = sheets.Where(sheet => 10L * sheet.Numbers >= most && sheet.Text.AsSpan().Trim().Length > 0).ToList();
        if (tables.Count > 1)
            warn?.Invoke($"{path}: only the sheet {NumberText.Quote(tables[0].Name)} was read. Put another first to read it.");
        return new(path, tables.Count > 0 ? tables[0].Text : "");
    }

    private static void RefuseIfHuge(string path, byte[] bytes)
    {
        if (bytes[0] != 'P')
            return;
        using var archive = new ZipArchive(new MemoryStream(bytes));
        if (archive.Entries.Sum(entry => (double)entry.Length) > InputFile.MaxBytes)
            throw TooLarge(path);
    }

    private static (string Name, string Text, int Numbers) ReadSheet(IExcelDataReader reader, string path)
    {
        var text = new StringBuilder();
        int numbers = 0;
        while (reader.Read())
        {
            for (int column = 0; column < reader.FieldCount; column++)
            {
                string cell = Text(reader.GetValue(column));
                numbers += CellNumbers.LooksNumeric(cell) ? 1 : 0;
                text.Append(cell.Contains('"', StringComparison.Ordinal) ? TableWriter.Quoted(cell) : cell).Append('\t');
            }
            if (text.Append('\n').Length > TextFile.MaxBytes)
                throw TooLarge(path);
        }
        return (reader.Name, text.ToString(), numbers);
    }

    private static string Text(object? value) => value switch
    {
        DateTime date => date.ToString("yyyy-MM-ddTHH:mm:ss.FFF", CultureInfo.InvariantCulture),
        _ => (Convert.ToString(value, CultureInfo.InvariantCulture) ?? "").ReplaceLineEndings(" ").Replace('\t', ' '),
    };

    private static InputException TooLarge(string path) =>
        new("The workbook unpacks to more than can be read.", "Save the sheet that is needed as CSV.", path);
}
