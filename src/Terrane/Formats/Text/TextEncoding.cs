using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace Terrane.Formats;

/// <summary>Turns bytes into text with line feeds, finding their encoding from the bytes themselves.</summary>
internal static partial class TextEncoding
{
    private const int SniffedBytes = 4096;

    /// <summary>What text that is not Unicode is taken to be: Windows-1252, which includes Latin-1.</summary>
    private static Encoding Legacy => field ??= CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    /// <summary>Whether content decodes without a guess at its code page.</summary>
    public static bool IsUnicode(ReadOnlySpan<byte> bytes) =>
        Utf8.IsValid(bytes) || EncodingOf(bytes) is UnicodeEncoding or UTF32Encoding;

    /// <summary>The warning for a name in text that is not Unicode.</summary>
    public static string Doubt(string path, string name) =>
        $"{path}: the text is not Unicode. If {NumberText.Quote(name)} is misread, save the file as UTF-8.";

    public static string Decode(ReadOnlySpan<byte> bytes)
    {
        var encoding = EncodingOf(bytes);

        // DOS editors end a file with Ctrl-Z, and joined files keep their byte-order marks.
        string text = (encoding is UTF8Encoding ? Mixed(bytes) : encoding.GetString(bytes)).TrimEnd('\x1A', '\0')
            .Replace("\uFEFF", "", StringComparison.Ordinal)
            .Replace("\r\r\n", "\n", StringComparison.Ordinal)
            .Replace("\r\n", "\n", StringComparison.Ordinal)
            .Replace('\r', '\n');
        return text.Contains("```", StringComparison.Ordinal) ? CodeFence().Replace(text, "") : text;
    }

    /// <summary>UTF-8, in which any stray byte is a letter that an older editor added.</summary>
    private static string Mixed(ReadOnlySpan<byte> bytes)
    {
        if (Utf8.IsValid(bytes))
            return Encoding.UTF8.GetString(bytes);
        var letters = new char[bytes.Length];
        int length = 0;
        while (!bytes.IsEmpty)
        {
            Utf8.ToUtf16(bytes, letters.AsSpan(length), out int read, out int written, replaceInvalidSequences: false);
            var stray = bytes[read..Math.Min(read + 1, bytes.Length)];
            length += written + Legacy.GetChars(stray, letters.AsSpan(length + written));
            bytes = bytes[(read + stray.Length)..];
        }
        return new(letters, 0, length);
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

    /// <summary>What comes along when text is copied from a manual or a chat.</summary>
    [GeneratedRegex(@"^```[\w .-]*$", RegexOptions.Multiline)]
    private static partial Regex CodeFence();
}
