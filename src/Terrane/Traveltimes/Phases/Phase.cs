using System.Globalization;
using System.Text.RegularExpressions;
using Terrane.Earth;

namespace Terrane.Traveltimes;

/// <summary>The ways a wave can cross a layered model.</summary>
internal enum PhaseKind
{
    /// <summary>Whatever arrives first.</summary>
    First,

    /// <summary>Reaches its greatest depth in a layer, or in any of a run of layers.</summary>
    Turn,

    /// <summary>Reflects from the base of a layer.</summary>
    Reflect,

    /// <summary>Runs along the base of a layer at the velocity beneath.</summary>
    Head,

    /// <summary>Reflects from a floating reflector.</summary>
    Float,
}

/// <summary>
/// A path through a model, written <c>first</c>, <c>turn:2-4</c>, <c>reflect:3</c>, <c>head:3</c> or <c>float:1</c>.
/// </summary>
/// <param name="Kind">What the wave does.</param>
/// <param name="From">The layer or floating reflector, counted from 1; the upper layer of a run.</param>
/// <param name="To">The lower layer of a run; otherwise the same as <paramref name="From"/>.</param>
/// <param name="Wave">P, or S, which is written with <c>s-</c> in front.</param>
internal sealed partial record Phase(PhaseKind Kind, int From = 0, int To = 0, Wave Wave = Wave.P)
{
    public static Phase First { get; } = new(PhaseKind.First);

    /// <summary>The phase that a text stands for, or null.</summary>
    public static Phase? TryParse(string text)
    {
        var match = Pattern().Match(text.Trim());
        if (!match.Success)
            return null;

        var wave = match.Groups["s"].Success ? Wave.S : Wave.P;
        if (!match.Groups["kind"].Success)
            return First with { Wave = wave };

        var kind = Enum.Parse<PhaseKind>(match.Groups["kind"].Value, ignoreCase: true);
        int from = int.Parse(match.Groups["from"].ValueSpan, CultureInfo.InvariantCulture);
        int to = match.Groups["to"].Success ? int.Parse(match.Groups["to"].ValueSpan, CultureInfo.InvariantCulture) : from;
        return to == from || (to > from && kind == PhaseKind.Turn) ? new(kind, from, to, wave) : null;
    }

    /// <summary>Whether this phase reflects from a boundary or turns back just beneath it, and so tells its depth.</summary>
    public bool Locates(int boundary) => Kind switch
    {
        PhaseKind.Reflect or PhaseKind.Head => To == boundary,
        PhaseKind.Turn => From == boundary + 1,
        _ => false,
    };

    public override string ToString() => (Wave == Wave.S ? "s-" : "") + Kind.ToString().ToLowerInvariant()
        + (Kind == PhaseKind.First ? "" : FormattableString.Invariant($":{From}"))
        + (To > From ? FormattableString.Invariant($"-{To}") : "");

    [GeneratedRegex(
        "^(?<s>s-)?(first|(?<kind>turn|reflect|head|float):(?<from>[1-9][0-9]{0,2})(-(?<to>[0-9]{1,3}))?)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Pattern();
}
