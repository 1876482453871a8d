using System.Text.RegularExpressions;

namespace Terrane.Formats;

/// <summary>The text of a file, whatever its encoding, with every line end turned into a line feed.</summary>
internal sealed partial record TextFile(string Path, string Text)
{
    public const int MaxBytes = 500_000_000, LongestLine = 20_000_000;

    private const int LongestTitle = 4096;

    public static TextFile Read(string path, int limit = MaxBytes) => From(path, InputFile.ReadBytes(path, limit));

    /// <summary>Reads a file that holds names, and warns if a guess at its code page touches one.</summary>
    public static TextFile ReadNames(string path, Action<string>? warn, int limit = MaxBytes)
    {
        byte[] bytes = InputFile.ReadBytes(path, limit);
        var file = From(path, bytes);
        if (warn is not null && !TextEncoding.IsUnicode(bytes) && AccentedWord().Match(file.Text) is { Success: true } word)
            warn(TextEncoding.Doubt(path, word.Groups[1].Value));
        return file;
    }

    /// <summary>Decodes content that is already in memory.</summary>
    public static TextFile From(string path, ReadOnlySpan<byte> bytes)
    {
        string text = TextEncoding.Decode(bytes);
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
        string text = TextEncoding.Decode(InputFile.Head(path, bytes));
        return new(path, text.Contains('\0', StringComparison.Ordinal) ? "" : text);
    }

    /// <summary>The first <see cref="Records"/> of a file, for recognisers; none if it is binary.</summary>
    public static TextLine[] FirstRecords(string path, int count) => [.. Head(path).Records().Remaining().Take(count)];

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
        var start = FirstNumber().Match(Text, 0, Math.Min(Text.Length, LongestTitle));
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

    /// <summary>A word with a letter beyond ASCII, and no # before it on its line.</summary>
    [GeneratedRegex(
        @"^(?:[^#\n]*?[\s""'=])?([^\s#""'=]*[^\x00-\x7F][^\s#""'=]*)", RegexOptions.Multiline | RegexOptions.NonBacktracking)]
    private static partial Regex AccentedWord();

    /// <summary>A line that starts with a number, after the # of a hypoDD event or not, or with a Fortran namelist.</summary>
    [GeneratedRegex(@"^[^\S\n]*(?:#[^\S\n]*)?(?:[-+]?\.?[0-9]|&).*", RegexOptions.Multiline)]
    private static partial Regex FirstNumber();
}
