using System.Text.RegularExpressions;
using Terrane.Earth;

namespace Terrane.Cli;

/// <summary>The value of <c>--error</c>: a time, a percentage of the travel time, or their sum, as in <c>1ms+2%</c>.</summary>
internal sealed partial record ErrorModel(Quantity? Time, Quantity? Share)
{
    public static ErrorModel Parse(string text)
    {
        Quantity[] terms = [.. Plus().Split(text).Select(term => Quantity.Parse(term, Dimension.Time, Dimension.Fraction))];
        var byKind = terms.ToLookup(term => term.Unit == Unit.Percent, term => (Quantity?)term);
        if (byKind.Any(kind => kind.Count() > 1) || terms.Any(term => term.Number < 0) || terms.All(term => term.Number == 0))
        {
            throw new InputException(
                $"'{text}' is not a pick error.", "Give a time above zero, a percentage or both, as in 0.6ms or 1ms+2%.");
        }

        return new(byKind[false].SingleOrDefault(), byKind[true].SingleOrDefault());
    }

    public override string ToString() => string.Join('+', new[] { Time, Share }.OfType<Quantity>());

    [GeneratedRegex(@"(?<![0-9.][eE])\+")]
    private static partial Regex Plus();
}

/// <summary>Something said of one phase code, as in <c>5=turn:4-7</c>.</summary>
internal sealed record Assignment(string Code, string Value)
{
    /// <param name="text">What the user gave.</param>
    /// <param name="example">A good value, for the message.</param>
    public static Assignment Parse(string text, string example) =>
        text.Split('=', 2, StringSplitOptions.TrimEntries) is [{ Length: > 0 } code, { Length: > 0 } value]
            ? new(code, value)
            : throw new InputException($"'{text}' does not name a phase and a value.", $"Join them with =, as in {example}.");

    public override string ToString() => $"{Code}={Value}";
}
