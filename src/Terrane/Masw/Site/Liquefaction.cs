namespace Terrane.Masw;

/// <summary>A design earthquake, and the soil that it shakes.</summary>
/// <param name="Magnitude">Moment magnitude.</param>
/// <param name="PeakAcceleration">At the surface, in g.</param>
/// <param name="Fines">The fraction of the soil's mass that is finer than sand.</param>
internal sealed record Shaking(double Magnitude, double PeakAcceleration, double Fines);

/// <summary>The check for liquefaction at one depth.</summary>
/// <param name="Depth">In m.</param>
/// <param name="CorrectedVs">Vs₁, in m/s: Vs at an effective stress of 100 kPa.</param>
/// <param name="StressRatio">The cyclic stress ratio that the earthquake applies.</param>
/// <param name="ResistanceRatio">The ratio that the soil withstands; infinite if it is too stiff to liquefy.</param>
internal readonly record struct LiquefactionPoint(double Depth, double CorrectedVs, double StressRatio, double ResistanceRatio)
{
    /// <summary>Liquefaction is expected at 1 or less.</summary>
    public double SafetyFactor => ResistanceRatio / StressRatio;
}

/// <summary>Liquefaction resistance from shear velocity, by the simplified procedure of Andrus and Stokoe (2000).</summary>
internal static class Liquefaction
{
    /// <summary>The deepest point checked, in m: the end of the range of the stress reduction factor.</summary>
    public const double DeepestPoint = 23;

    public const string Limits =
        "The liquefaction check is a screening. It holds for level ground of uncemented Holocene sand, silt and gravel, and its "
        + "case histories are mostly less than 10 m deep. It takes no account of clay, which does not liquefy, and surface waves "
        + "can miss a thin loose layer. Confirm it with penetration tests.";

    private const double Gravity = 9.81, WaterDensity = 1000, ReferenceStress = 100e3;

    /// <summary>
    /// Vs₁ = Vs (100 kPa / σ′)^¼, with that factor at most 1.4. CSR = 0.65 (a / g)(σ / σ′) r_d.
    /// CRR = [0.022 (Vs₁ / 100)² + 2.8 (1 / (V* − Vs₁) − 1 / V*)] (M / 7.5)^−2.56, where V* falls from 215 m/s at 5% fines
    /// to 200 m/s at 35%.
    /// </summary>
    /// <param name="depth">In m, at or below the water table.</param>
    /// <param name="vs">In m/s.</param>
    /// <param name="massAbove">The soil and water over a square metre at that depth, in kg.</param>
    /// <param name="waterTable">Its depth, in m.</param>
    /// <param name="shaking">The earthquake and the fines content.</param>
    public static LiquefactionPoint At(double depth, double vs, double massAbove, double waterTable, Shaking shaking)
    {
        double total = Gravity * massAbove;
        double effective = Math.Max(total - Gravity * WaterDensity * (depth - waterTable), 0.05 * total);
        double corrected = vs * Math.Min(Math.Pow(ReferenceStress / effective, 0.25), 1.4);
        double reduction = depth <= 9.15 ? 1 - 0.00765 * depth : 1.174 - 0.0267 * depth;
        double limit = 215 - 50 * (Math.Clamp(shaking.Fines, 0.05, 0.35) - 0.05);
        double resistance = corrected >= limit
            ? double.PositiveInfinity
            : (0.022 * Math.Pow(corrected / 100, 2) + 2.8 * (1 / (limit - corrected) - 1 / limit)) * Math.Pow(
                shaking.Magnitude / 7.5, -2.56);
        return new(depth, corrected, 0.65 * shaking.PeakAcceleration * total / effective * reduction, resistance);
    }

    /// <summary>The middle of the saturated part of each layer of a profile, down to its depth of investigation.</summary>
    public static IEnumerable<LiquefactionPoint> Of(ShearProfile profile, double waterTable, Shaking shaking)
    {
        double top = 0, mass = 0, deepest = Math.Min(profile.DepthOfInvestigation, DeepestPoint);
        foreach (var layer in profile.Layers.SkipLast(1))
        {
            double from = Math.Max(top, waterTable), to = Math.Min(top + layer.Thickness, deepest), depth = (from + to) / 2;
            if (to > from + 1e-6)
                yield return At(depth, layer.Vs, mass + layer.Density * (depth - top), waterTable, shaking);
            (top, mass) = (top + layer.Thickness, mass + layer.Density * layer.Thickness);
        }
    }
}
