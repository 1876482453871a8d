namespace Terrane.Earth;

/// <summary>
/// PREM at a period of 1 s, with its ocean and its radial anisotropy: Table I of Dziewonski and Anderson (1981, Phys. Earth
/// Planet. Inter. 25, 297–356). Each region gives polynomials in r / 6371 km, in g/cm³ and km/s.
/// </summary>
internal static class PremPolynomials
{
    private const double RadiusKm = 6371;
    private const double Fluid = double.PositiveInfinity;

    /// <summary>Straight lines between nodes this close stay within 0.1 m/s of the polynomials.</summary>
    private const double NodeSpacingKm = 25;

    private static readonly double[] LidDensity = [2.6910, 0.6924];
    private static readonly double[] LowerMantleDensity = [7.9565, -6.4761, 5.5283, -3.0807];

    private static readonly Region[] Regions =
    [
        new(3, [1.02], [1.45], [0], Fluid),
        new(15, [2.6], [5.8], [3.2], 600),
        new(24.4, [2.9], [6.8], [3.9], 600),
        new(80, LidDensity, [4.1875, 3.9382], [2.1519, 2.3481], 600, Anisotropic: true),
        new(220, LidDensity, [4.1875, 3.9382], [2.1519, 2.3481], 80, Anisotropic: true),
        new(400, [7.1089, -3.8045], [20.3926, -12.2569], [8.9496, -4.4597], 143),
        new(600, [11.2494, -8.0298], [39.7027, -32.6166], [22.3512, -18.5856], 143),
        new(670, [5.3197, -1.4836], [19.0957, -9.8672], [9.9839, -4.9324], 143),
        new(771, LowerMantleDensity, [29.2766, -23.6027, 5.5242, -2.5514], [22.3459, -17.2473, -2.0834, 0.9783], 312),
        new(2741, LowerMantleDensity, [24.9520, -40.4673, 51.4832, -26.6419], [11.1671, -13.7818, 17.4575, -9.2777], 312),
        new(2891, LowerMantleDensity, [15.3891, -5.3181, 5.5242, -2.5514], [6.9254, 1.4672, -2.0834, 0.9783], 312),
        new(5149.5, [12.5815, -1.2638, -3.6426, -5.5281], [11.0487, -4.0362, 4.8023, -13.5732], [0], Fluid),
        new(RadiusKm, [13.0885, 0, -8.8381], [11.2622, 0, -6.3640], [3.6678, 0, -4.4475], 84.6, 1327.7),
    ];

    public static IEnumerable<RadialNode> Nodes()
    {
        double top = 0;
        foreach (var region in Regions)
        {
            int steps = (int)Math.Ceiling((region.BottomKm - top) / NodeSpacingKm);
            for (int step = 0; step <= steps; step++)
                yield return region.At(double.Lerp(top, region.BottomKm, (double)step / steps));
            top = region.BottomKm;
        }
    }

    private sealed record Region(
        double BottomKm, double[] Density, double[] Vp, double[] Vs, double QMu, double QKappa = 57823, bool Anisotropic = false)
    {
        public RadialNode At(double depthKm)
        {
            double x = 1 - depthKm / RadiusKm;
            double Si(params double[] terms) => 1000 * Enumerable.Reverse(terms).Aggregate(0.0, (sum, term) => sum * x + term);

            var node = new RadialNode(Math.Round(1000 * depthKm), Si(Vp), Si(Vs), Si(Density), QMu, QKappa);
            return !Anisotropic ? node : node with
            {
                Vpv = Si(0.8317, 7.2180),
                Vph = Si(3.5908, 4.6172),
                Vsv = Si(5.8582, -1.4678),
                Vsh = Si(-1.0839, 5.7176),
                Eta = 3.3687 - 2.4778 * x,
            };
        }
    }
}
