using System.Text.RegularExpressions;
using Terrane.Earth;

namespace Terrane.Traveltimes;

/// <summary>How deep a ray goes between two visits to the surface.</summary>
internal enum Bottoming
{
    /// <summary>It turns in the crust or mantle: P.</summary>
    Mantle,

    /// <summary>It is reflected by the core: PcP.</summary>
    CoreReflection,

    /// <summary>It turns in the outer core: PKP.</summary>
    OuterCore,

    /// <summary>It is reflected by the inner core: PKiKP.</summary>
    InnerCoreReflection,

    /// <summary>It turns in the inner core: PKIKP.</summary>
    InnerCore,
}

/// <summary>One trip down into the Earth and back up.</summary>
internal readonly record struct PhaseHop(Wave Down, Bottoming Bottom, Wave Up);

/// <summary>A body wave named as in the IASPEI list (Storchak, Schweitzer and Bormann, 2003), in which case matters.</summary>
/// <param name="Name">Such as <c>pP</c>.</param>
/// <param name="Rising">For a depth phase, the wave that first goes up from the source.</param>
/// <param name="Hops">At least one.</param>
internal sealed partial record GlobalPhase(string Name, Wave? Rising, IReadOnlyList<PhaseHop> Hops)
{
    public static GlobalPhase P { get; } = Parse("P");

    /// <summary>The kind of wave that leaves the source.</summary>
    public Wave Leaving => Rising ?? Hops[0].Down;

    /// <summary>The kind of wave that reaches the receiver.</summary>
    public Wave Arriving => Hops[^1].Up;

    /// <summary>
    /// Whether it is plain P or S, which stand for the first wave of that kind by any route through the mantle.
    /// </summary>
    public bool IsDirect => Rising is null && Hops is [{ Bottom: Bottoming.Mantle }];

    /// <exception cref="InputException">It names no phase that is known here.</exception>
    public static GlobalPhase Parse(string name) => TryParse(name) ?? throw new InputException(
        $"'{name}' is not a phase that Terrane knows.",
        "Use P, S, pP, sP, PP, PcP, ScP, PKiKP, PKIKP or another made of the same legs, such as sS or SKS. Case matters.");

    /// <summary>Null if it names no phase that is known here.</summary>
    public static GlobalPhase? TryParse(string name)
    {
        name = name.Trim();
        var match = Grammar().Match(name switch
        {
            "p" or "Pn" or "Pdiff" or "Pdif" => "P",
            "s" or "Sn" or "Sdiff" or "Sdif" => "S",
            _ => name.Replace("PKPdf", "PKIKP", StringComparison.Ordinal),
        });
        if (!match.Success)
            return null;

        var hops = match.Groups["hop"].Captures.Select(
            hop => new PhaseHop(WaveOf(hop.Value[0]), BottomOf(hop.Value), WaveOf(hop.Value[^1])));
        return new(name, match.Groups["rising"].Success ? WaveOf(match.Value[0]) : null, [.. hops]);
    }

    public bool Equals(GlobalPhase? other) => Name == other?.Name;

    public override int GetHashCode() => Name.GetHashCode(StringComparison.Ordinal);

    public override string ToString() => Name;

    private static Wave WaveOf(char letter) => letter is 'P' or 'p' ? Wave.P : Wave.S;

    private static Bottoming BottomOf(string hop) => hop.Trim('P', 'S') switch
    {
        "" => Bottoming.Mantle,
        "c" => Bottoming.CoreReflection,
        "K" => Bottoming.OuterCore,
        "KiK" => Bottoming.InnerCoreReflection,
        _ => Bottoming.InnerCore,
    };

    [GeneratedRegex("^(?<rising>[ps])?(?<hop>[PS](?:(?:c|K|KiK|KIK)[PS])?){1,4}$")]
    private static partial Regex Grammar();
}
