using Terrane.Numerics;
using Terrane.SurfaceWaves;

namespace Terrane.Masw;

/// <summary>The time-averaged Vs of the top 30 m, and the building codes' classes that follow from it.</summary>
/// <param name="Vs30">In m/s, with the half-space continued to 30 m.</param>
/// <param name="Low">The low end of its range.</param>
/// <param name="High">The high end of its range.</param>
/// <param name="IsExtrapolated">Whether the data do not reach 30 m.</param>
/// <param name="Eurocode8">The ground type of EN 1998-1:2004, A to E. Types S1 and S2 need soil tests.</param>
internal sealed record SiteFigures(double Vs30, double Low, double High, bool IsExtrapolated, string Eurocode8)
{
    private const double Depth = 30;

    /// <summary>The NEHRP site class, A to E. Class F needs soil tests.</summary>
    public string Nehrp => NehrpOf(Vs30);

    public static string NehrpOf(double vs30) => vs30 switch
    {
        > 1500 => "A",
        > 760 => "B",
        > 360 => "C",
        >= 180 => "D",
        _ => "E",
    };

    /// <summary>
    /// The range holds 95% of the acceptable models. Where they stop short of 30 m, its high end also lets Vs go on rising
    /// as the fourth root of depth, as it does in a uniform soil under its own weight.
    /// </summary>
    public static SiteFigures Of(ElasticLayer[] best, IReadOnlyList<double[]> samples, double depthOfInvestigation)
    {
        double[] vs = [.. best.Select(layer => layer.Vs)];
        double vs30 = Depth / Time(best, vs, stiffens: false);
        double low = Statistics.Quantile(samples.Select(sample => Depth / Time(best, sample, stiffens: false)), 0.025);
        double high = Statistics.Quantile(samples.Select(sample => Depth / Time(best, sample, stiffens: true)), 0.975);
        return new(vs30, Math.Min(low, vs30), Math.Max(high, vs30), depthOfInvestigation < Depth, GroundType(best, vs30));
    }

    /// <summary>Type E is 5 to 20 m of soil slower than 360 m/s on rock faster than 800 m/s; the rest go by Vs30.</summary>
    private static string GroundType(ElasticLayer[] model, double vs30)
    {
        var soil = model.TakeWhile(layer => layer.Vs <= 800).ToList();
        double thickness = soil.Sum(layer => layer.Thickness);
        double velocity = thickness / soil.Sum(layer => layer.Thickness / layer.Vs);
        return soil.Count < model.Length && thickness is >= 5 and <= 20 && velocity < 360 ? "E" : vs30 switch
        {
            > 800 => "A",
            > 360 => "B",
            >= 180 => "C",
            _ => "D",
        };
    }

    private static double Time(ElasticLayer[] layers, double[] vs, bool stiffens)
    {
        double top = 0, time = 0;
        for (int i = 0; i < layers.Length - 1 && top < Depth; top += layers[i++].Thickness)
            time += Math.Min(layers[i].Thickness, Depth - top) / vs[i];
        return top >= Depth
            ? time : time + (stiffens && top > 0 ? 4 * top / 3 * (Math.Pow(Depth / top, 0.75) - 1) : Depth - top) / vs[^1];
    }
}
