namespace Terrane.Formats;

/// <summary>One line of a text format, as free tokens or as fixed columns. Its errors name the file and the line.</summary>
internal sealed class TextLine(string path, int lineNumber, string text)
{
    /// <summary>Counted from 1.</summary>
    public int LineNumber => lineNumber;

    public string Text => text;

    /// <summary>The values between blanks, semicolons or commas. Commas within values that blanks separate are decimal.</summary>
    public string[] Tokens => field ??= Split(text);

    public int Count => Tokens.Length;

    /// <summary>Whether there are at least <paramref name="count"/> tokens and the first so many are numbers.</summary>
    public bool StartsWithNumbers(int count) =>
        Count >= count && Tokens.Take(count).All(token => NumberText.TryParseEitherMark(token, out _));

    /// <summary>A token, counted from 0. <paramref name="what"/> names it in a message: "the shot's depth".</summary>
    public string Token(int index, string what) =>
        index < Count ? Tokens[index] : throw Error($"The line ends before {what}.", "Add the missing value.");

    /// <summary>A token as a finite number.</summary>
    public double Number(int index, string what) => Parse(Token(index, what), what);

    /// <summary>A token as a whole number; <c>3.0</c> is one.</summary>
    public int Integer(int index, string what) => Whole(Number(index, what), what);

    /// <summary>The trimmed text of a fixed field, whose first column is counted from 0.</summary>
    public ReadOnlySpan<char> Field(int start, int width) =>
        start >= text.Length ? [] : text.AsSpan(start, Math.Min(width, text.Length - start)).Trim();

    /// <summary>A fixed field as Fortran reads it: blank is 0, and digits without a point have implied decimals.</summary>
    public double Fixed(int start, int width, string what, int impliedDecimals = 0)
    {
        var digits = Field(start, width);
        return digits.IsEmpty ? 0 : Parse(digits, what) / (digits.ContainsAny('.', ',') ? 1 : Math.Pow(10, impliedDecimals));
    }

    private int FixedInteger(int start, int width, string what) => Whole(Fixed(start, width, what), what);

    /// <summary>
    /// The numbers of a Fortran record of reals and a closing integer. A line that keeps to the columns is read by them,
    /// since full fields touch; one that an editor or a script has moved off them is read by its blanks.
    /// </summary>
    public double[] Record(string[] names, int realWidth, int integerWidth, int impliedDecimals)
    {
        int reals = names.Length - 1;
        bool aligned = text.AsSpan().TrimEnd().Length == reals * realWidth + integerWidth
            && !Enumerable.Range(0, reals).Any(field => Field(field * realWidth, realWidth).ContainsAny(' ', '\t'));
        var values = new double[names.Length];
        for (int field = 0; field < reals; field++)
            values[field] = aligned
                ? Fixed(field * realWidth, realWidth, names[field], impliedDecimals)
                : Number(field, names[field]);
        values[reals] = aligned ? FixedInteger(reals * realWidth, integerWidth, names[reals]) : Integer(reals, names[reals]);
        return values;
    }

    /// <summary>Other text at the same place in the file.</summary>
    public TextLine With(string other) => new(path, lineNumber, other);

    public InputException Error(string cause, string remedy) => new(cause, remedy, path, lineNumber);

    private double Parse(ReadOnlySpan<char> token, string what) => NumberText.TryParseEitherMark(token, out double value)
        ? value
        : throw Error($"{NumberText.Quote(token)} is not a number, but stands where {what} should.", "Correct the value.");

    private int Whole(double value, string what) => double.IsInteger(value) && Math.Abs(value) <= int.MaxValue
        ? (int)value
        : throw Error(
            $"{NumberText.Format(value)} stands where {what} should, which is a whole number.",
            "Correct it, or look for a missing or extra line above.");

    private static string[] Split(string text)
    {
        string[] tokens = text.Replace(';', ' ').Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        if (!text.Contains(',', StringComparison.Ordinal))
            return tokens;
        bool decimalCommas = tokens.Length > 1 && tokens.Any(IsDecimalComma)
            && !tokens.Any(token =>
                token.Contains(',', StringComparison.Ordinal) && !IsDecimalComma(token) && !token.Any(char.IsLetter));
        return decimalCommas ? tokens : [.. tokens.SelectMany(token => token.Split(',', StringSplitOptions.RemoveEmptyEntries))];

        static bool IsDecimalComma(string token) =>
            token.Contains(',', StringComparison.Ordinal) && token[^1] != ',' && NumberText.TryParseEitherMark(token, out _);
    }
}
