using System.Text;

namespace Terrane.Formats;

/// <summary>The 3,200-byte blocks of text in a SEG-Y file: 40 lines of 80 characters, in EBCDIC or ASCII.</summary>
internal static class SegyText
{
    public const int BlockSize = 3200;
    public const int Columns = 80;
    public const int Rows = 40;

    private static readonly Encoding Ebcdic = CodePagesEncodingProvider.Instance.GetEncoding(37)!;

    public static bool IsAscii(ReadOnlySpan<byte> block) =>
        Plain(Encoding.Latin1.GetString(block)) > Plain(Ebcdic.GetString(block));

    /// <summary>Whether the block is text from end to end, which no trace with its header is.</summary>
    public static bool IsText(ReadOnlySpan<byte> block) =>
        block.Length == BlockSize && Decode(block).Count(c => c is (>= ' ' and <= '~') or '\r' or '\n') > 0.99 * BlockSize;

    /// <summary>Whether the block is the stanza that ends the extended text.</summary>
    public static bool IsLast(ReadOnlySpan<byte> block) => block.Length == BlockSize
        && Decode(block[..Columns]).Replace(" ", "", StringComparison.Ordinal)
            .Contains("EndText))", StringComparison.OrdinalIgnoreCase);

    /// <summary>The lines, with control characters made blank so that they can be shown anywhere.</summary>
    public static string[] Lines(ReadOnlySpan<byte> block) =>
        [.. Decode(block).Chunk(Columns).Select(line => string.Concat(line.Select(c => char.IsControl(c) ? ' ' : c)).TrimEnd())];

    /// <summary>One block of up to 40 lines.</summary>
    public static byte[] Encode(IEnumerable<string> lines, bool ascii) => (ascii ? Encoding.ASCII : Ebcdic).GetBytes(
        string.Concat(lines.Select(line => line.PadRight(Columns)[..Columns]))
            .PadRight(BlockSize).Select(c => c is >= ' ' and <= 'ÿ' ? c : '?').ToArray());

    private static string Decode(ReadOnlySpan<byte> block) => (IsAscii(block) ? Encoding.Latin1 : Ebcdic).GetString(block);

    private static int Plain(string text) => text.Count(c => c == ' ' || char.IsAsciiLetterOrDigit(c));
}
