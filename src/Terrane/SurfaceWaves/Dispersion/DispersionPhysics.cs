namespace Terrane.SurfaceWaves;

/// <summary>The physics of a dispersion calculation, beyond what the layers say.</summary>
internal sealed record DispersionPhysics
{
    /// <summary>The radius at the top of a spherical model, in m.</summary>
    public const double EarthRadius = Earth.GeoPoint.EarthRadius;

    /// <summary>The depth to which the half-space of a spherical model continues, in m: the top of the core.</summary>
    public const double CoreDepth = 2891e3;

    /// <inheritdoc cref="DispersionSettings.Spherical"/>
    public bool Spherical { get; init; }

    /// <inheritdoc cref="DispersionSettings.ReferencePeriod"/>
    public double ReferencePeriod { get; init; } = 1;
}
