namespace Terrane.Formats;

/// <summary>An FMTOMO path as a phase. Multiples and converted waves have no meaning here, and are named by their legs.</summary>
internal sealed record FmtomoPath(string Name, string? Meaning)
{
    /// <param name="interfaces">Two for each leg: where it starts (0 for the source), and the other side of its layer.</param>
    /// <param name="types">For each leg, 1 for P or 2 for S.</param>
    /// <param name="sourceLayer">The layer that holds the source, counted from 1.</param>
    /// <param name="layerCount">The number of layers in the model, if there is one.</param>
    public static FmtomoPath Of(int[] interfaces, int[] types, int sourceLayer, int? layerCount)
    {
        int[] layers = [.. interfaces.Chunk(2)
            .Select(leg => leg[0] == 0 ? Math.Clamp(sourceLayer, Math.Max(1, leg[1] - 1), Math.Max(1, leg[1])) : leg.Min())];
        int deepest = layers.DefaultIfEmpty().Max(),
        down = Array.IndexOf(layers, deepest),
        up = Array.LastIndexOf(layers, deepest);

        // A simple path goes down layer by layer and comes up likewise. Two legs in its deepest layer meet in a reflection.
        bool reflects = up > down;
        bool simple = layers.Length > 0 && up - down <= 1 && (!reflects || interfaces[2 * up] == deepest + 1)
            && layers.Index().All(leg => leg.Item == deepest - Math.Max(0, Math.Max(down - leg.Index, leg.Index - up)));
        if (!simple || types.Distinct().Count() > 1)
            return new($"legs-{string.Join('-', interfaces)}-{string.Concat(types.Select(type => type == 2 ? 'S' : 'P'))}", null);

        string wave = types[0] == 2 ? "S" : "P", prefix = types[0] == 2 ? "s-" : "";
        string meaning = FormattableString.Invariant($"{prefix}{(reflects ? "reflect" : "turn")}:{deepest}");
        return (layerCount, reflects, deepest) switch
        {
            (1, false, 1) => new(wave, $"{prefix}first"),
            (2, false, 1) => new($"{wave}g", meaning),
            (2, true, 1) => new($"{wave}m{wave}", meaning),
            (2, false, 2) => new($"{wave}n", meaning),
            _ => new(meaning, meaning),
        };
    }
}
