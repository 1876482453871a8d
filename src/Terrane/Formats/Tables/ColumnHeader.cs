using System.Text.RegularExpressions;
using Terrane.Earth;

namespace Terrane.Formats;

/// <summary>A header cell taken apart into the words of its name and its unit.</summary>
internal sealed partial class ColumnHeader
{
    private const int LongestHeader = 200;

    private readonly string[] words;
    private readonly string[] bracketed;

    public ColumnHeader(string text)
    {
        string plain = NumberText.Plain(text.AsSpan(0, Math.Min(text.Length, LongestHeader)));
        int bracket = plain.AsSpan().IndexOfAny("([{");
        words = Words(bracket > 0 ? plain[..bracket] : plain);
        bracketed = bracket > 0 ? Words(plain[bracket..]) : [];
    }

    public static bool IsUnit(string text) => FindUnit(text) is not null;

    /// <summary>The unit that a header ends with, whatever its name: of <c>vs_km_s</c> it is km/s, and not seconds.</summary>
    public static Unit? UnitAtEnd(string header)
    {
        string[] all = Words(header);
        return all.Select((_, from) => from > 0 ? UnitOf(all[from..]) : null).FirstOrDefault(unit => unit is not null);
    }

    /// <summary>Whether it has one unit at the end of its name, and another in brackets.</summary>
    public bool HasTwoUnits =>
        UnitOf(bracketed) is { } second && UnitAtEnd(string.Join(' ', words)) is { } first && first != second;

    /// <summary>A unit in any usual spelling: <c>km/s</c>, <c>km s-1</c>, <c>m a.s.l.</c>, <c>degrees_north</c>.</summary>
    public static Unit? FindUnit(string text) => UnitOf(Words(text));

    /// <summary>Whether this header is <paramref name="name"/>, alone or followed by a unit.</summary>
    /// <param name="name">One spelling of a column's name.</param>
    /// <param name="dimension">What the column measures, if anything.</param>
    /// <param name="unit">The unit that the header states, which may be of another dimension.</param>
    /// <param name="unknownUnit">Whether it has something in brackets that is no unit, or a second one.</param>
    public bool Matches(string name, Dimension? dimension, out Unit? unit, out bool unknownUnit)
    {
        (unit, unknownUnit) = (null, false);
        string wanted = name.Replace("_", "", StringComparison.Ordinal).ToLowerInvariant(), joined = "";
        if (!wanted.All(char.IsLetterOrDigit))
            wanted = string.Concat(Words(name));
        int used = 0;
        while (used < words.Length && joined.Length < wanted.Length)
            joined += words[used++];
        if (joined != wanted)
            return false;

        string[] rest = words[used..];
        if (rest.Length > 0)
        {
            unknownUnit = HasTwoUnits;
            return dimension is not null && (unit = UnitOf(rest)) is not null;
        }
        if (dimension is not null && !bracketed.All(IsQualifier))
            unknownUnit = (unit = UnitOf(bracketed)) is null;
        return true;
    }

    private static Unit? UnitOf(string[] words)
    {
        string spelling = string.Join(
            '_', words.SkipWhile(word => word is "in" or "decimal").Reverse().SkipWhile(IsQualifier).Reverse());
        spelling = spelling.Replace("_per_", "_", StringComparison.Ordinal);
        return Unit.Find(spelling) ?? SpeltVelocity(spelling)
            ?? Unit.Find(Exponent().Replace(spelling, "$1$2").Replace("m_a_s_l", "m", StringComparison.Ordinal));
    }

    /// <summary>A velocity whose parts are spelt out, as in <c>kilometers per second</c>.</summary>
    private static Unit? SpeltVelocity(string spelling) =>
        spelling.Split('_') is [var length, var time, .. [] or ["1"]] && Unit.Find(time) == Unit.Second
            && Unit.Find(length) is { Dimension: Dimension.Length } unit
            ? Unit.Find($"{unit.Symbol}/s")
            : null;

    /// <summary>Words after a unit that do not change it.</summary>
    private static bool IsQualifier(string word) => word is "n" or "north" or "e" or "east" or "asl" or "amsl" or "msl" or "bsl"
        or "bgl" or "wgs84" or "utm" or "dd";

    private static string[] Words(string text) =>
        [.. Word().Matches(text[..Math.Min(text.Length, LongestHeader)].ToLowerInvariant()).Select(match => match.Value)];

    [GeneratedRegex(@"[\p{L}\p{N}]+|[°%]")]
    private static partial Regex Word();

    [GeneratedRegex(@"(?<=_s)_?[1¹]$|(?<=m)_(3)$|^(m)asl$")]
    private static partial Regex Exponent();
}
