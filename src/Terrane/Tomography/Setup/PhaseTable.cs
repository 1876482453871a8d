using Terrane.Earth;
using Terrane.Traveltimes;

namespace Terrane.Tomography;

/// <summary>
/// Gives each phase code of the picks its meaning. The usual crustal names count from the Moho, which is the top of the
/// mantle in a layered model, or the deepest boundary of one that is built to suit the picks.
/// </summary>
internal sealed class PhaseTable
{
    /// <summary>A layer whose mean P velocity is over this, m/s, is mantle.</summary>
    private const double MantleVelocity = 7550;

    private static readonly string[] CrustalNames = ["P", "S", "PG", "SG", "PN", "SN", "PMP", "SMS", "PIP", "SIS"];

    private readonly Dictionary<string, string[]> meanings;
    private readonly Wave wave;
    private readonly int mantle;

    /// <param name="picks">The picks.</param>
    /// <param name="settings">The user's meanings.</param>
    /// <param name="model">The model, if it has layers of its own.</param>
    /// <param name="water">How many layers of water lie on the rock: 0 or 1.</param>
    public PhaseTable(PickSet picks, TomographySettings settings, VelocityModel? model, int water)
    {
        wave = settings.Wave;
        var given = new Dictionary<string, string>(
            settings.Phases.Count > 0 ? settings.Phases : picks.PhaseMeanings, StringComparer.OrdinalIgnoreCase);
        foreach (var (code, meaning) in given.Where(entry => !Split(entry.Value).All(IsPhase)))
        {
            throw new InputException(
                $"'{meaning}', given for phase '{code}', is not a phase.",
                "Use first, turn:K, turn:J-K, reflect:K, head:K or float:N, or a name such as Pg, PiP, PmP or Pn.");
        }

        var codes = picks.Picks.Where(pick => !pick.IsRelative).Select(pick => pick.Phase ?? "").Distinct().ToList();
        string Usual(string code) => code.Length == 0 ? "first" : code;
        string Meaning(string code) => given.GetValueOrDefault(Usual(code)) ?? (settings.Phases.Count > 0 ? "" : Usual(code));

        // A file with one code, such as a tx.in of first breaks, can only mean first arrivals.
        bool isSoleCode = codes.Count == 1 && given.Count == 0;
        meanings = codes.ToDictionary(code => code, code => isSoleCode && !IsPhase(code) ? ["first"] : Split(Meaning(code)));
        Unknown = [.. codes.Where(code => meanings[code].Length == 0 || !meanings[code].All(IsPhase))];
        if (Unknown.Count > 0 && Unknown.Count == codes.Count && !picks.Picks.Any(pick => pick.IsRelative))
        {
            codes = codes.ConvertAll(Usual);
            throw new InputException(
                $"None of the picks' phase codes ({string.Join(", ", codes.Take(12))}) has a meaning.",
                $"Say what each one is, as in --phase {codes[0]}=first or --phase {codes[^1]}=PmP.");
        }

        var names = meanings.Values.SelectMany(texts => texts).Select(text => text.ToUpperInvariant()).ToHashSet();
        int boundaries = (names.Overlaps(["PIP", "SIS"]) ? 1 : 0) + (names.Overlaps(["PMP", "SMS", "PN", "SN"]) ? 1 : 0);

        // Where a phase names a floating reflector, the user's reflectors are those, and not boundaries.
        int surfaces = names.Any(name => name.Contains("FLOAT:", StringComparison.Ordinal)) ? 0 : settings.Reflectors.Count;

        // Without a reflection, Pg and Pn are the two branches of the first arrival, and need no boundary.
        bool namesBoundary = names.Overlaps(["PIP", "SIS", "PMP", "SMS"]) || names.Any(name => name.Contains(':'));
        bool smooth = model is null && surfaces == 0 && !namesBoundary;
        mantle = smooth ? 0 : model is null ? water + Math.Max(boundaries, surfaces) + 1 : MantleOf(model);
        HasMoho = model is not null || names.Overlaps(["PMP", "SMS", "PN", "SN"]) || surfaces > boundaries;
    }

    /// <summary>The codes that have no meaning, whose picks are left out.</summary>
    public IReadOnlyList<string> Unknown { get; }

    private bool HasMoho { get; }

    /// <summary>The paths that a code stands for; null if it has no meaning.</summary>
    public Phase[]? Of(string? code) => Unknown.Contains(code ?? "") ? null : [.. meanings[code ?? ""].Select(Parse)];

    private static string[] Split(string meaning) =>
        meaning.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    private static bool IsPhase(string text) =>
        Phase.TryParse(text) is not null || CrustalNames.Contains(text.ToUpperInvariant());

    /// <summary>The first layer of the mantle, counted from 1; the last layer if none is that fast.</summary>
    private static int MantleOf(VelocityModel model)
    {
        double limit = model.MainWave == Wave.P ? MantleVelocity : MantleVelocity / 1.75;
        int layer = Array.FindIndex(model.Layers, layer => !layer.IsWater && layer.Velocity(model.MainWave)!.Average() > limit);
        return layer > model.FirstRock ? layer + 1 : model.Layers.Length;
    }

    private Phase Parse(string text)
    {
        if (Phase.TryParse(text) is { } phase)
            return phase.Wave == Wave.S ? phase : phase with { Wave = wave };

        string name = text.ToUpperInvariant();
        int crust = mantle - 1, middle = HasMoho ? crust - 1 : crust;
        var named = crust < 1 ? Phase.First : name[1..] switch
        {
            "G" => new(PhaseKind.Turn, 1, crust),
            "N" => new(PhaseKind.Turn, mantle, mantle),
            "MP" or "MS" => new(PhaseKind.Reflect, crust, crust),
            "IP" or "IS" => new(PhaseKind.Reflect, Math.Max(middle, 1), Math.Max(middle, 1)),
            _ => Phase.First,
        };
        return named with { Wave = name[0] == 'S' ? Wave.S : Wave.P };
    }
}
