using System.Text.RegularExpressions;

namespace Terrane.Formats;

/// <summary>Steps through a text format, line by line or, where line breaks mean nothing, token by token.</summary>
internal sealed partial class LineReader(TextFile file, char? comment)
{
    private readonly bool decimalCommas = HasDecimalCommas(file.Text.AsSpan(0, Math.Min(file.Text.Length, 1 << 16)));
    private int position;
    private int linesRead;
    private TextLine? peeked;
    private TextLine? current;
    private int tokensRead;

    public string Path => file.Path;

    /// <summary>The file and the line that was taken last.</summary>
    public (string File, int Line) Place => (Path, current?.LineNumber ?? 0);

    /// <summary>Whether only blank lines are left.</summary>
    public bool AtEnd => Peek() is null;

    /// <summary>Whether <see cref="NextToken"/> has anything left to give.</summary>
    public bool HasTokens => tokensRead < current?.Count || !AtEnd;

    /// <summary>The next line that is not blank, without taking it; null at the end.</summary>
    public TextLine? Peek()
    {
        while (peeked is null or { Count: 0 })
        {
            if ((peeked = ReadLine()) is null)
                break;
        }
        return peeked;
    }

    /// <summary>The next line that is not blank. <paramref name="what"/> names it if the file ends first.</summary>
    public TextLine Next(string what) => Take(Peek()) ?? throw new InputException(
        linesRead == 0 ? "The file is empty." : $"The file ends before {what}.",
        "Check that it is whole, and that its counts match its lines.",
        Path,
        linesRead == 0 ? null : linesRead);

    /// <summary>The next line even if it is blank, as fixed formats need; null at the end.</summary>
    public TextLine? NextOrBlank() => Take(peeked ?? ReadLine());

    /// <summary>Every remaining line that is not blank.</summary>
    public IEnumerable<TextLine> Remaining()
    {
        while (Take(Peek()) is { } line)
            yield return line;
    }

    /// <summary>A line that starts with the number of entries that follow.</summary>
    public int NextCount(string what) =>
        Plausible(Next($"the number of {what}").Integer(0, $"the number of {what}"), $"the {what}");

    public void SkipRestOfLine() => tokensRead = int.MaxValue;

    public string NextToken(string what) => Advance(what).Token(tokensRead++, what);

    public double NextNumber(string what) => Advance(what).Number(tokensRead++, what);

    public int NextInteger(string what) => Advance(what).Integer(tokensRead++, what);

    public double[] NextNumbers(long count, string what)
    {
        var values = new double[Plausible(count, what)];
        for (int index = 0; index < values.Length; index++)
            values[index] = NextNumber(what);
        return values;
    }

    /// <summary>A count from the file, once it is known that the file could hold so many: safe to allocate.</summary>
    public int Plausible(long count, string what) => count >= 0 && count <= file.Text.Length
        ? (int)count
        : throw Error(
            FormattableString.Invariant($"The file cannot hold the {count} entries that it announces for {what}."),
            "Correct the count, or check that the file is whole.");

    /// <summary>Refuses anything after <paramref name="what"/>: a count that is too small must not lose data quietly.</summary>
    public void RequireEnd(string what)
    {
        if (!HasTokens)
            return;
        Advance(what);
        throw Error($"The file goes on after {what}.", "Correct its counts, or remove the rest.");
    }

    /// <summary>A fault on the line that was taken last.</summary>
    public InputException Error(string cause, string remedy) => new(cause, remedy, Path, current?.LineNumber);

    private TextLine Advance(string what)
    {
        if (current is null || tokensRead >= current.Count)
            (current, tokensRead) = (Next(what), 0);
        return current;
    }

    private TextLine? Take(TextLine? line)
    {
        (peeked, current, tokensRead) = (null, line ?? current, int.MaxValue);
        return line;
    }

    private TextLine? ReadLine()
    {
        if (position >= file.Text.Length)
            return null;
        var line = file.Text.AsSpan(position..file.LineEnd(position, linesRead + 1));
        position += line.Length + 1;
        if (comment is { } mark && line.IndexOf(mark) is >= 0 and var start)
            line = line[..start];
        return new(Path, ++linesRead, decimalCommas ? InnerComma().Replace(line.ToString(), ".") : line.ToString());
    }

    /// <summary>A line that holds only <c>6,5</c> could be one number or two, so the file as a whole decides.</summary>
    private static bool HasDecimalCommas(ReadOnlySpan<char> start) =>
        start.Contains(',') && CommaNumberAmongOthers().IsMatch(start) && !PointOrList().IsMatch(start);

    [GeneratedRegex(@"[0-9],[0-9]{1,20}[ \t;]{1,40}-?[0-9]|[0-9][ \t;]{1,40}-?[0-9]{1,20},[0-9]")]
    private static partial Regex CommaNumberAmongOthers();

    [GeneratedRegex(@"^[^#\n]*?[0-9](?:\.[0-9]|,-?[0-9]{1,20},)", RegexOptions.Multiline)]
    private static partial Regex PointOrList();

    [GeneratedRegex("(?<=[0-9]),(?=[0-9])")]
    private static partial Regex InnerComma();
}
