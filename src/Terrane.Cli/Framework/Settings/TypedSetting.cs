using System.Globalization;
using Terrane.Earth;
using Terrane.Reports;

namespace Terrane.Cli;

/// <summary>A setting whose values are of type <typeparamref name="T"/>.</summary>
internal sealed record Setting<T>(string Name, string Description, string Placeholder, Func<string, T> Parse)
    : Setting(Name, Description, Placeholder)
    where T : notnull
{
    /// <summary>Text that <see cref="Parse"/> reads back exactly.</summary>
    public Func<T, string> Format { get; init; } = value => Convert.ToString(value, CultureInfo.InvariantCulture)!;

    public override string Canonical(string text) => Format(Parse(text));

    /// <summary>Text for a reader, rounded.</summary>
    public string Display(T value) => value switch
    {
        double number => Numbers.Short(number, 4),
        Quantity quantity => $"{Numbers.Short(quantity.Number, 4)} {quantity.Unit?.Symbol}".TrimEnd(),
        _ => Format(value),
    };

    public Setting<T> WithDefault(T value) => this with { Default = Format(value) };

    /// <summary>A default as the user would type it, such as <c>40ms</c> or <c>0,1,2</c>.</summary>
    public Setting<T> WithDefaultText(string text) => this with { Default = text };

    public Setting<T> Required() => this with { IsRequired = true };

    /// <summary>Given by position instead of by name, and required unless it has a default.</summary>
    public Setting<T> Argument(bool required = true) => this with
    {
        IsArgument = true,
        IsRequired = required && Default is null,
        Placeholder = Choices.Count > 0 ? Placeholder : Name.ToUpperInvariant(),
    };

    /// <summary>May be given several times.</summary>
    public Setting<T> Repeatable() => this with { IsRepeatable = true };

    /// <summary>Several values, as <c>1,2,5</c> or by repeating the option.</summary>
    public Setting<T> List() => this with { IsRepeatable = true, SplitsAtCommas = true };

    /// <summary>Refuses values that fail a test.</summary>
    /// <param name="test">True of a good value.</param>
    /// <param name="wanted">Completes "Give a value …".</param>
    public Setting<T> Where(Func<T, bool> test, string wanted) => this with
    {
        Parse = text => Parse(text) is var value && test(value)
            ? value
            : throw new InputException($"'{text}' is out of range.", $"Give a value {wanted}."),
    };

    public Setting<T> Positive() => Where(value => Magnitude(value) > 0, "above zero");

    public Setting<T> AtLeast(double least) =>
        Where(value => Magnitude(value) >= least, $"of at least {Numbers.Short(least, 9)}");

    public Setting<T> Within(double least, double most) => Where(
        value => Magnitude(value) >= least && Magnitude(value) <= most,
        $"from {Numbers.Short(least, 9)} to {Numbers.Short(most, 9)}");

    private static double Magnitude(T value) =>
        value is Quantity quantity ? quantity.Number : Convert.ToDouble(value, CultureInfo.InvariantCulture);
}
