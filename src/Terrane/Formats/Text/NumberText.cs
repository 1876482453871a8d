using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.RegularExpressions;

namespace Terrane.Formats;

/// <summary>Numbers as programs and people write them, read the same under every locale.</summary>
internal static partial class NumberText
{
    private const int LongestNumber = 64;

    private static ReadOnlySpan<double> PowersOfTen =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    /// <summary>
    /// Reads a finite number with a decimal point. Fortran's <c>1.5D+03</c> and <c>1.5-103</c>, a typographic minus and
    /// full-width digits are read too.
    /// </summary>
    public static bool TryParse(ReadOnlySpan<char> text, out double value)
    {
        if (TryPlain(text, out value))
            return true;
        if (text.Length is 0 or > LongestNumber || (Ascii.IsValid(text) && !FortranExponent().IsMatch(text)))
            return false;
        return TryPlain(FortranExponent().Replace(Plain(text), "$1E$2$3"), out value);
    }

    /// <summary>As <see cref="TryParse"/>, but a lone comma is a decimal mark too.</summary>
    public static bool TryParseEitherMark(ReadOnlySpan<char> text, out double value) =>
        TryParse(text, out value) || (text.Contains(',') && TryParse(text.ToString().Replace(',', '.'), out value));

    /// <summary>Turns typographic minus signs, full-width characters and special spaces into ASCII.</summary>
    public static string Plain(ReadOnlySpan<char> text)
    {
        var plain = new StringBuilder(text.Length);
        foreach (char letter in text)
        {
            plain.Append(letter switch
            {
                '\u2212' or '\u2013' or '\u2010' or '\u2011' => '-',
                '\u2019' => '\'',
                >= '\uFF01' and <= '\uFF5E' => (char)(letter - 0xFEE0),
                _ => char.IsWhiteSpace(letter) ? ' ' : letter,
            });
        }
        return plain.ToString();
    }

    /// <summary>A number to so many significant digits, without trailing zeros or a negative zero.</summary>
    public static string Format(double value, int digits = 10)
    {
        Span<char> format = ['G', (char)('0' + digits / 10), (char)('0' + digits % 10)];
        Span<char> text = stackalloc char[LongestNumber];
        (value + 0.0).TryFormat(text, out int length, format, CultureInfo.InvariantCulture);
        return new(text[..length]);
    }

    /// <summary>The shortest decimal that a single-precision value stands for: 0.1, not 0.100000001.</summary>
    public static double Widen(float value) =>
        double.Parse(value.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>A user's text in quotes, short and printable enough for a message.</summary>
    public static string Quote(ReadOnlySpan<char> text)
    {
        const int Longest = 40;
        string shown = text.Length > Longest ? $"{text[..Longest]}..." : text.ToString();
        return $"'{string.Concat(shown.Select(letter => char.IsControl(letter) ? ' ' : letter))}'";
    }

    /// <summary>The first of a user's names, quoted and listed.</summary>
    public static string QuoteAll(IEnumerable<string> texts) => string.Join(", ", texts.Take(30).Select(text => Quote(text)));

    private static bool TryPlain(ReadOnlySpan<char> text, out double value) => TryShort(text, out value)
        || (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value));

    /// <summary>
    /// Up to 15 digits with a sign and a point, as nearly all numbers in files are. The digits and the power of ten are then
    /// both exact, so their quotient is correctly rounded (Clinger, 1990).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool TryShort(ReadOnlySpan<char> text, out double value)
    {
        bool negative = text is ['-', ..];
        long whole = 0;
        int digits = 0, point = -1;
        value = 0;
        foreach (char letter in negative ? text[1..] : text)
        {
            if (char.IsAsciiDigit(letter) && ++digits < PowersOfTen.Length)
                whole = 10 * whole + (letter - '0');
            else if (letter == '.' && point < 0)
                point = digits;
            else
                return false;
        }
        value = (negative ? -1 : 1) * (whole / PowersOfTen[point < 0 ? 0 : digits - point]);
        return digits > 0;
    }

    [GeneratedRegex(@"^\s*([-+]?[0-9]*\.[0-9]*|[-+]?[0-9]+(?=[dD][-+]))(?:[dD]([-+]?[0-9]+)|([-+][0-9]{3}))\s*$")]
    private static partial Regex FortranExponent();
}
