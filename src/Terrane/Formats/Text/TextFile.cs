using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace Terrane.Formats;

/// <summary>The text of a file, whatever its encoding, with every line end turned into a line feed.</summary>
internal sealed partial record TextFile(string Path, string Text)
{
    public const int MaxBytes = 500_000_000, LongestLine = 20_000_000;

    private const int SniffedBytes = 4096;

    static TextFile() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    /// <summary>What text that is not Unicode is taken to be: Windows-1252, which includes Latin-1.</summary>
    public static Encoding Legacy => Encoding.GetEncoding(1252);

    public static TextFile Read(string path, int limit = MaxBytes) => From(path, InputFile.ReadBytes(path, limit));

    /// <summary>Decodes content that is already in memory.</summary>
    public static TextFile From(string path, ReadOnlySpan<byte> bytes)
    {
        string text = Decode(bytes);
        int binary = text.IndexOf('\0', StringComparison.Ordinal);
        return binary < 0 ? new(path, text) : throw new InputException(
            "The file holds binary data where text is expected.",
            "Check that it is the file you meant, and that it is whole.",
            path,
            text.AsSpan(0, binary).Count('\n') + 1);
    }

    /// <summary>The start of a file as text, for recognisers; empty if it is binary. The last line may be cut.</summary>
    public static TextFile Head(string path, int bytes = 16384)
    {
        string text = Decode(InputFile.Head(path, bytes));
        return new(path, text.Contains('\0', StringComparison.Ordinal) ? "" : text);
    }

    /// <summary>The first <see cref="Records"/> of a file, for recognisers; none if it is binary.</summary>
    public static TextLine[] FirstRecords(string path, int count) => [.. Head(path).Records().Remaining().Take(count)];

    /// <summary>Whether content decodes without a guess at its code page and without loss.</summary>
    public static bool IsUnicode(ReadOnlySpan<byte> bytes) =>
        Utf8.IsValid(bytes) || EncodingOf(bytes) is UnicodeEncoding or UTF32Encoding;

    /// <summary>Reads line by line, dropping whatever follows <paramref name="comment"/> on each.</summary>
    public LineReader Lines(char? comment = null) => new(this, comment);

    /// <summary>The lines of a format that starts with a number, without any title above it or comments after #.</summary>
    public LineReader Records() => Untitled().Lines('#');

    /// <summary>
    /// The text with any words above its first number made blank. They stay if they name the columns of a table, which must
    /// not be mistaken for another program's list of numbers; no table starts with a lone count.
    /// </summary>
    public TextFile Untitled()
    {
        var start = FirstNumber().Match(Text, 0, Math.Min(Text.Length, SniffedBytes));
        var title = Text.AsSpan(0, start.Index);
        int lines = title.Count('\n');
        bool HeadsTable() => new TextLine(Path, 0, start.Value.Split('#')[0]).Count != 1
            && TableLayout.Of(this) is { Headers.Length: > 1 } table && table.FirstLine <= lines + 1;
        return title.IsWhiteSpace() || HeadsTable()
            ? this
            : this with { Text = string.Concat(new string('\n', lines), Text.AsSpan(start.Index)) };
    }

    /// <summary>Where the line that goes on at <paramref name="from"/> ends. Its number is for the message.</summary>
    public int LineEnd(int from, int line)
    {
        int end = Text.IndexOf('\n', from) is >= 0 and var found ? found : Text.Length;
        return end - from <= LongestLine ? end : throw new InputException(
            "The line is longer than 20 million characters, which is the limit.", "Check the file's line ends.", Path, line);
    }

    private static string Decode(ReadOnlySpan<byte> bytes)
    {
        // DOS editors end a file with Ctrl-Z, and joined files keep their byte-order marks.
        string text = EncodingOf(bytes).GetString(bytes).TrimEnd('\x1A', '\0')
            .Replace("\uFEFF", "", StringComparison.Ordinal)
            .Replace("\r\r\n", "\n", StringComparison.Ordinal)
            .Replace("\r\n", "\n", StringComparison.Ordinal)
            .Replace('\r', '\n');
        return text.Contains("```", StringComparison.Ordinal) ? CodeFence().Replace(text, "") : text;
    }

    private static Encoding EncodingOf(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
        [0xFF, 0xFE, 0, 0, ..] or [not 0, 0, 0, 0, not 0, 0, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, not 0, 0, 0, 0, not 0, ..] =>
            new UTF32Encoding(bigEndian: true, byteOrderMark: false),
        [0xFF, 0xFE, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
        _ when IsUtf16(bytes, highByte: 1) => Encoding.Unicode,
        _ when IsUtf16(bytes, highByte: 0) => Encoding.BigEndianUnicode,
        _ => Utf8.IsValid(bytes) || IsMostlyUtf8(bytes) ? Encoding.UTF8 : Legacy,
    };

    /// <summary>Digits and separators make most of any data file, and in UTF-16 each has one zero byte.</summary>
    private static bool IsUtf16(ReadOnlySpan<byte> bytes, int highByte)
    {
        int units = Math.Min(bytes.Length, SniffedBytes) / 2, plain = 0;
        for (int unit = 0; unit < units; unit++)
        {
            if (bytes[2 * unit + highByte] == 0 && bytes[2 * unit + 1 - highByte] is >= 9 and < 127)
                plain++;
        }
        return plain > units / 2;
    }

    /// <summary>One stray byte, or a cut-off end, should not garble every accent in a UTF-8 file.</summary>
    private static bool IsMostlyUtf8(ReadOnlySpan<byte> bytes)
    {
        int balance = 0;
        for (int next; (next = bytes.IndexOfAnyExceptInRange((byte)0, (byte)127)) >= 0;)
        {
            balance += Rune.DecodeFromUtf8(bytes[next..], out _, out int length) == System.Buffers.OperationStatus.Done ? 1 : -1;
            bytes = bytes[(next + length)..];
        }
        return balance >= 0;
    }

    /// <summary>A line that starts with a number, after the # of a hypoDD event or not, or with a Fortran namelist.</summary>
    [GeneratedRegex(@"^[^\S\n]*(?:#[^\S\n]*)?(?:[-+]?\.?[0-9]|&).*", RegexOptions.Multiline)]
    private static partial Regex FirstNumber();

    /// <summary>What comes along when text is copied from a manual or a chat.</summary>
    [GeneratedRegex(@"^```[\w .-]*$", RegexOptions.Multiline)]
    private static partial Regex CodeFence();
}
