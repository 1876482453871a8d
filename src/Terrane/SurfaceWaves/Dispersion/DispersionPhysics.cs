namespace Terrane.SurfaceWaves;

/// <summary>The physics of a dispersion calculation, beyond what the layers say.</summary>
public sealed record DispersionPhysics
{
    /// <summary>The radius at the top of a spherical model, in m.</summary>
    internal const double EarthRadius = 6371e3;

    /// <summary>The depth to which the half-space of a spherical model continues, in m: the top of the core.</summary>
    internal const double CoreDepth = 2891e3;

    /// <summary>A spherical Earth with gravity, in place of a flat one. Velocities are those at the top of the model.</summary>
    public bool Spherical { get; init; }

    /// <summary>
    /// The period in s at which the layers' velocities hold. Where a layer has a quality factor Q, each modulus at period T
    /// is multiplied by 1 + 2 ln(reference / T) / (πQ) (Liu, Anderson and Kanamori, 1976).
    /// </summary>
    public double ReferencePeriod { get; init; } = 1;
}
