using SkiaSharp;
using Terrane.Numerics;

namespace Terrane.Reports;

/// <summary>Which colour stands for which value.</summary>
/// <param name="Map">The colours.</param>
/// <param name="Min">The value at the start of the map.</param>
/// <param name="Max">The value at its end.</param>
/// <param name="Label">The quantity and its unit, for the colour bar.</param>
/// <param name="IsLog">Whether equal ratios get equal steps of colour.</param>
internal sealed record ColourScale(ColourMap Map, double Min, double Max, string Label, bool IsLog = false)
{
    public SKColor this[double value] => Map[Fraction(value)];

    /// <summary>A scale over the finite values, less a fraction <paramref name="clip"/> of them at each end.</summary>
    public static ColourScale Spanning(
        ColourMap map, IEnumerable<double> values, string label, double clip = 0, bool isLog = false)
    {
        double[] sample = Sample(values.Where(value => !isLog || value > 0));
        if (sample.Length == 0)
            return new(map, isLog ? 1 : 0, isLog ? 10 : 1, label, isLog);

        var (min, max) = clip > 0
            ? (Statistics.Quantile(sample, clip), Statistics.Quantile(sample, 1 - clip))
            : (sample.Min(), sample.Max());
        double margin = max - min > 1e-6 * Math.Abs(max) ? 0 : max == 0 ? 1 : 0.05 * Math.Abs(max);
        return new(map, min - margin, max + margin, label, isLog);
    }

    /// <summary>A scale centred on zero that holds all but a fraction <paramref name="clip"/> of the values.</summary>
    public static ColourScale Symmetric(IEnumerable<double> values, string label, double clip = 0, ColourMap? map = null)
    {
        double reach = Statistics.Quantile(Sample(values.Select(Math.Abs)), 1 - clip);
        reach = reach > 0 ? reach : 1;
        return new(map ?? ColourMap.Diverging, -reach, reach, label);
    }

    /// <summary>How far along the scale a value lies: 0 at Min and 1 at Max.</summary>
    public double Fraction(double value) =>
        IsLog ? Math.Log(Math.Max(value, double.Epsilon) / Min) / Math.Log(Max / Min) : (value - Min) / (Max - Min);

    private static double[] Sample(IEnumerable<double> values) => [.. values.Where(double.IsFinite)];
}
