using Terrane.SurfaceWaves;

namespace Terrane.Synthetics;

/// <summary>
/// A test model of beach sand: about 130 m/s in the top 3 m with loose pockets of 100 m/s, 150 to 175 m/s down to 6 m, and
/// over 200 m/s beneath.
/// </summary>
internal static class BeachSand
{
    /// <summary>Where each pocket's centre lies along the line, in m.</summary>
    public static readonly IReadOnlyList<double> Pockets = [52, 122];

    /// <summary>The depth of the pockets' centres, in m.</summary>
    public const double PocketDepth = 1.2;

    private const double LayerThickness = 0.25, HalfSpaceDepth = 14, PoissonRatio = 0.4;

    /// <summary>Vs in m/s at a place and depth in m. The units grade into each other over about a metre.</summary>
    public static double Vs(double x, double depth)
    {
        static double Beneath(double depth, double boundary) => 0.5 + 0.5 * Math.Tanh((depth - boundary) / 0.5);
        double loose = Pockets.Sum(
            centre => Math.Exp(-Math.Pow((x - centre) / 17, 2) - Math.Pow((depth - PocketDepth) / 1.7, 4)));
        double middle = 150 + 25 * (depth - 3) / 3, deep = 203 + 2.5 * (Math.Min(depth, HalfSpaceDepth) - 6);
        double upper = double.Lerp(130 - 30 * loose, middle, Beneath(depth, 3));
        return double.Lerp(upper, deep, Beneath(depth, 6));
    }

    /// <summary>The ground at a place, in layers far thinner than any that an inversion uses. Density rises with depth.</summary>
    public static ElasticLayer[] LayersAt(double x) =>
        [.. Enumerable.Range(0, (int)(HalfSpaceDepth / LayerThickness) + 1).Select(i =>
    {
        double depth = (i + 0.5) * LayerThickness, vs = Vs(x, depth);
        return new ElasticLayer(LayerThickness, vs * ElasticLayer.VpOverVs(PoissonRatio), vs, 1700 + 15 * depth);
    })];
}
