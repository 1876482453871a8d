using System.Globalization;
using System.Text.RegularExpressions;

namespace Terrane.Earth;

/// <summary>A number as a user typed it: <c>500m</c>, <c>6 km/s</c>, or bare, which takes the unit of the input data.</summary>
internal readonly partial record struct Quantity(double Number, Unit? Unit)
{
    /// <summary>Reads a number and an optional unit of one of the given dimensions, the same under every locale.</summary>
    /// <exception cref="InputException">It is not a finite number, or its unit is unknown or of another kind.</exception>
    public static Quantity Parse(string text, params ReadOnlySpan<Dimension> allowed)
    {
        var match = Pattern().Match(text);
        double number = match.Success ? double.Parse(match.Groups[1].ValueSpan, CultureInfo.InvariantCulture) : double.NaN;
        if (!double.IsFinite(number))
            throw new InputException($"'{text}' is not a number.", "Write it with a decimal point and no commas, as in 1.5.");

        string spelling = match.Groups[2].Value;
        if (spelling.Length == 0)
            return new(number, null);
        if (Unit.Find(spelling) is { } unit && allowed.Contains(unit.Dimension))
            return new(number, unit);

        string symbols = string.Join(", ", allowed.ToArray().Select(Unit.Symbols));
        throw new InputException(
            $"'{text}' has a unit that does not fit here.",
            symbols.Length == 0 ? "Give a plain number." : $"Use one of {symbols}.");
    }

    /// <summary>The value in SI, reading a bare number in <paramref name="bare"/>.</summary>
    public double ToSi(Unit bare) => Number * (Unit ?? bare).ToSi;

    /// <summary>Text that <see cref="Parse"/> reads back to the same value.</summary>
    public override string ToString() => Number.ToString("R", CultureInfo.InvariantCulture) + Unit?.Symbol;

    [GeneratedRegex(@"^\s*([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)\s*([^0-9\s.,+-]\S*)?\s*$")]
    private static partial Regex Pattern();
}
