namespace Terrane.SurfaceWaves;

/// <summary>
/// A uniform layer, in SI. A model is a list of these from the top down, whose last is the half-space. The layer is
/// isotropic and elastic unless more is set; with radial anisotropy, <see cref="Vp"/> and <see cref="Vs"/> are Vpv and Vsv.
/// </summary>
/// <param name="Thickness">In m; ignored for the half-space.</param>
/// <param name="Vp">P velocity in m/s.</param>
/// <param name="Vs">S velocity in m/s; zero for water.</param>
/// <param name="Density">In kg/m³.</param>
public readonly record struct ElasticLayer(double Thickness, double Vp, double Vs, double Density)
{
    private readonly double? vph, vsh, eta;

    /// <summary>The velocity of horizontally travelling P waves, in m/s. It follows <see cref="Vp"/> until set.</summary>
    public double Vph { get => vph ?? Vp; init => vph = value; }

    /// <summary>The velocity of horizontally polarised S waves, in m/s. It follows <see cref="Vs"/> until set.</summary>
    public double Vsh { get => vsh ?? Vs; init => vsh = value; }

    /// <summary>η = F / (A − 2L), which is 1 in an isotropic layer.</summary>
    public double Eta { get => eta ?? 1; init => eta = value; }

    /// <summary>The quality factor in shear; zero for no attenuation.</summary>
    public double QMu { get; init; }

    /// <summary>The quality factor in compression; zero for no attenuation.</summary>
    public double QKappa { get; init; }

    internal bool IsFluid => Vs == 0;

    /// <summary>Whether P and SV waves, and so Rayleigh waves on a flat Earth, see an isotropic layer.</summary>
    internal bool IsIsotropicInPlane => IsFluid || (Vph == Vp && Eta == 1);

    /// <summary>Vp / Vs = √((2 − 2ν) / (1 − 2ν)) at a Poisson's ratio ν.</summary>
    internal static double VpOverVs(double poissonRatio) => Math.Sqrt((2 - 2 * poissonRatio) / (1 - 2 * poissonRatio));

    /// <summary>What makes this layer unphysical, as the end of a sentence; null if nothing does.</summary>
    internal string? Fault()
    {
        if (!double.IsFinite(Thickness + Vp + Vs + Density + Vph + Vsh + Eta) || double.IsNaN(QMu + QKappa))
            return "has a value that is not a number";
        if (Thickness < 0)
            return "has a negative thickness";
        if (Vp <= 0 || Vph <= 0 || Density <= 0)
            return "needs a positive Vp and density";
        if (Vs < 0 || Vsh < 0 || IsFluid != (Vsh == 0))
            return "needs a positive Vs, or zero for water";
        if (QMu is < 0 or (> 0 and < 2) || QKappa is < 0 or (> 0 and < 2))
            return "has a quality factor below 2";
        if (IsFluid)
            return null;

        double a = Vph * Vph, f = Eta * (a - 2 * Vs * Vs);
        bool storesEnergy = Vp > Vs && Vph > Vs && (a - Vsh * Vsh) * Vp * Vp > f * f;
        return storesEnergy ? null
            : Vs >= Vp ? "has Vs at or above Vp, as if the two were swapped"
            : IsIsotropicInPlane && Vsh == Vs ? "has Vp below 1.155 × Vs, which no solid has"
            : "has anisotropic velocities and η that no solid has";
    }
}
