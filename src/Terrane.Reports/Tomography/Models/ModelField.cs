using Terrane.Earth;
using Terrane.Formats;

namespace Terrane.Reports;

/// <summary>Something to colour a model by: one of its fields, or a quantity made from them.</summary>
/// <param name="Label">The quantity and its unit.</param>
/// <param name="Values">For each layer, the values at its nodes in that unit; null where it has none.</param>
/// <param name="Map">The colours.</param>
internal sealed record ModelField(string Label, float[]?[] Values, ColourMap Map)
{
    /// <summary>The name of Vp / Vs, which is no field of a model but can be asked for like one.</summary>
    public const string Ratio = "vp/vs";

    /// <summary>Stands for ground without rays, where white would read as zero.</summary>
    public static readonly SkiaSharp.SKColor Unknown = new(0xDD, 0xDF, 0xE3);

    /// <summary>Whether it is faded where no ray went. Measures of coverage are not.</summary>
    public bool IsMasked { get; init; } = true;

    /// <summary>Whether the colours are centred on zero.</summary>
    public bool IsSigned { get; init; }

    /// <summary>Whether the colours are logarithmic. Zero is then left blank.</summary>
    public bool IsLog { get; init; }

    public bool IsContoured { get; init; }

    /// <summary>The velocity that it shows, if the model has a range for that.</summary>
    public string? Ranged { get; init; }

    /// <summary>For each layer, how much of its colour each node keeps for the width of its range; null if it has none.</summary>
    public float[]?[]? Certainty { get; init; }

    /// <summary>The ends of the colour scale; by default they follow the values.</summary>
    public (double Min, double Max)? Range { get; init; }

    /// <summary>A measure of resolution, and the level of it that is outlined over the colours.</summary>
    public (ModelField Field, double Level)? Outline { get; init; }

    /// <summary>The names that <see cref="Named"/> knows for a model.</summary>
    public static IEnumerable<string> NamesIn(VelocityModel model) =>
        model.Layers.Where(layer => !layer.IsWater).SelectMany(layer => ModelFields.InOrder(layer.Fields))
            .Select(field => field.Key)
            .Where(name => name != Field.VpVs).Distinct().Concat(model.Has(Wave.P) && model.Has(Wave.S) ? [Ratio] : []);

    /// <summary>A field of the model, in the look that suits it.</summary>
    public static ModelField Named(ModelView view, string name)
    {
        var (model, unit) = (view.Model, ModelFields.UnitOf(name, view.Scene.Length));
        float[]?[] values = name == Ratio
            ? Combine(model, Field.Vp, (layer, _) => layer.Fields.GetValueOrDefault(Field.Vs), (vp, vs) => vp / vs)
            : [.. model.Layers.Select(layer => !layer.IsWater && layer.Fields.TryGetValue(name, out float[]? own)
                ? ModelFields.InUnit(own, unit)
                : null)];
        ModelField Look(string quantity, ColourMap map) =>
            new(unit is null ? quantity : $"{quantity} ({unit.Symbol})", values, map);
        return name switch
        {
            Field.Vp or Field.Vs => (Look(Symbol(name), ColourMap.Velocity) with { IsContoured = true }).FadedByRange(view, name),
            _ when Field.Bounded(name) is (Field.Vp or Field.Vs) and var bounded =>
                Look(Symbol(bounded), ColourMap.Velocity) with { IsContoured = true },
            Field.Start => Look("Starting velocity", ColourMap.Velocity) with { IsContoured = true, IsMasked = false },
            Ratio => Look("Vp/Vs", ColourMap.Velocity.Reversed()),
            Field.Coverage => Look("DWS", ColourMap.Heat) with { IsLog = true, IsMasked = false },
            Field.WeightedCoverage => Look("Weighted DWS", ColourMap.Heat) with { IsLog = true, IsMasked = false },
            Field.Hits => Look("Rays", ColourMap.Heat) with { IsLog = true, IsMasked = false },
            Field.Resolution => Look("Resolution", ColourMap.Heat),
            Field.Deviation => Look("Standard deviation", ColourMap.Heat),
            Field.ResolvedSize => Look("Size resolved", ColourMap.Sequential.Reversed()),
            Field.Pattern =>
                Look(Change(Field.Of(model.MainWave)), ColourMap.Diverging) with { IsSigned = true, IsMasked = false },
            Field.Recovered => Look(Change(Field.Of(model.MainWave)), ColourMap.Diverging) with { IsSigned = true },
            _ => Look(name, ColourMap.Sequential),
        };
    }

    public static bool HasRange(VelocityModel model, string name) =>
        model.Layers.Any(layer => !layer.IsWater && layer.Fields.ContainsKey(Field.Low(name)));

    /// <summary>Half the width of a field's range, in percent.</summary>
    public static ModelField HalfWidth(ModelView view, string name) => new(
        $"Range of {(name == Field.VpVs ? "Vp/Vs" : Symbol(name))} (±%)",
        Combine(
            view.Model, Field.High(name), (layer, _) => layer.Fields.GetValueOrDefault(Field.Low(name)),
            (high, low) => 50 * MathF.Log(high / low)),
        ColourMap.Heat)
    {
        IsMasked = false,
    };

    /// <summary>Whether a model holds the starting values of this velocity.</summary>
    public static bool HasStart(VelocityModel model, string velocity) =>
        velocity == Field.Of(model.MainWave) && model.Layers.Any(layer => layer.Fields.ContainsKey(Field.Start));

    /// <summary>
    /// A velocity in percent: of the starting model, or of the mean over the sampled nodes in the same row of the same layer.
    /// </summary>
    public static ModelField Percent(ModelView view, string velocity, bool ofStart) => new(
        Change(velocity),
        Combine(
            view.Model, velocity,
            (layer, k) => ofStart ? layer.Fields.GetValueOrDefault(Field.Start) : RowMeans(view, k, layer.Fields[velocity]),
            (value, reference) => 100 * (value / reference - 1)),
        ColourMap.Diverging)
    {
        IsSigned = true,
    };

    /// <summary>The colour scale for some of its values. The farthest few do not stretch it.</summary>
    public ColourScale ScaleOf(IEnumerable<double> values)
    {
        const double Clip = 0.005, Decades = 1e3, Faintest = 0.002;
        if (Range is var (min, max))
            return new(Map, min, max, Label, IsLog && min > 0);
        if (IsSigned)
        {
            double reach = Math.Max(ColourScale.Symmetric(values.DefaultIfEmpty(), Label, Clip).Max, 10 * Faintest);
            return new(Map, -reach, reach, Label);
        }

        var scale = ColourScale.Spanning(Map, values, Label, IsLog ? Clip / 5 : Clip, IsLog);
        if (IsLog)
            return scale with { Min = Math.Max(scale.Min, scale.Max / Decades) };

        // The rounding in a uniform slice must not pass for structure.
        double widening = Math.Max(0, Faintest * scale.Max - (scale.Max - scale.Min) / 2);
        return scale with { Min = scale.Min - widening, Max = scale.Max + widening };
    }

    /// <summary>A colour pales as its range spans from a fifth to three fifths of the whole scale.</summary>
    private ModelField FadedByRange(ModelView view, string name)
    {
        const double Palest = 0.55;
        if (!HasRange(view.Model, name))
            return this;

        var scale = ScaleOf(view.Shown(this));
        double span = view.Scene.Length.ToSi * (scale.Max - scale.Min);
        return this with
        {
            Ranged = name,
            Certainty = Combine(
                view.Model, Field.High(name), (layer, _) => layer.Fields.GetValueOrDefault(Field.Low(name)),
                (high, low) => (float)double.Lerp(1, Palest, Math.Clamp(((high - low) / span - 0.2) / 0.4, 0, 1))),
        };
    }

    private static string Symbol(string velocity) => velocity == Field.Vs ? "Vs" : "Vp";

    private static string Change(string velocity) => $"δ{Symbol(velocity)} (%)";

    private static float[]?[] Combine(
        VelocityModel model, string field, Func<Layer, int, float[]?> other, Func<float, float, float> combine) =>
    [
        .. model.Layers.Select((layer, k) =>
            !layer.IsWater && layer.Fields.TryGetValue(field, out float[]? own) && other(layer, k) is { } second
                ? own.Zip(second, combine).ToArray()
                : null),
    ];

    private static float[] RowMeans(ModelView view, int layer, float[] values)
    {
        int rows = view.Model.Layers[layer].Grid.Z.Count;
        float[] means = [.. Enumerable.Range(0, rows).Select(row =>
        {
            var nodes = Enumerable.Range(0, values.Length / rows).Select(column => column * rows + row).ToList();
            return (nodes.FindAll(node => view.IsSampled(layer, node)) is { Count: > 0 } sampled ? sampled : nodes)
                .Average(node => values[node]);
        })];
        return [.. values.Select((_, node) => means[node % rows])];
    }
}
