using Terrane.Earth;
using Terrane.Inversion;

namespace Terrane.SurfaceWaves;

/// <summary>The form of a shear-velocity profile.</summary>
public enum Parameterisation
{
    /// <summary>Sediment, three layers of crust and an anisotropic mantle, on a sphere.</summary>
    Crust,

    /// <summary>A smooth, shallow profile, scaled to the wavelengths.</summary>
    Splines,

    /// <summary>A few shallow layers, scaled to the wavelengths.</summary>
    Layers,
}

/// <summary>How the models that fit are drawn.</summary>
public enum EnsembleKind
{
    /// <summary>Evenly among those that fit nearly as well as the best. The corridor is their whole range.</summary>
    Corridor,

    /// <summary>From the posterior. The corridor is the 95% credible interval.</summary>
    Metropolis,
}

/// <summary>Settings of the inversion of dispersion curves for shear velocity.</summary>
public sealed record ShearSettings
{
    /// <summary>By default the crust, if the longest wavelength is over 70 km, and otherwise splines.</summary>
    public Parameterisation? Parameterisation { get; init; }

    /// <summary>The corridor unless set.</summary>
    public EnsembleKind Ensemble { get; init; }

    /// <summary>How many models are drawn at each node.</summary>
    public int Models { get; init; } = 2000;

    /// <summary>A model is acceptable if its misfit exceeds the best by no more than this fraction.</summary>
    public double Tolerance { get; init; } = 0.33;

    /// <summary>The error of a velocity that has none, as a fraction of it.</summary>
    public double RelativeError { get; init; } = 0.01;

    /// <summary>It fixes the random walks.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>The most threads to use; 0 for one on each core. Results do not depend on it.</summary>
    public int Threads { get; init; }

    /// <summary>How far the expansion is relied on at first.</summary>
    internal Reliance Reliance { get; init; }

    /// <summary>The number of splines or layers of a shallow profile.</summary>
    internal int? Layers { get; init; }

    internal ProfileBounds Bounds { get; init; } = new();

    internal StartingEarth? Start { get; init; }

    /// <summary>Between the nodes of a 3-D model in degrees, if not as in the maps.</summary>
    internal double? Spacing { get; init; }

    /// <summary>The part of the maps that is inverted, if not all.</summary>
    internal GeoBox? Region { get; init; }
}

/// <summary>How far each parameter of the crust and mantle may move either way, in SI.</summary>
internal sealed record ProfileBounds
{
    public double Moho { get; init; } = 5000;

    public double CrustVs { get; init; } = 300;

    /// <summary>In the upper and middle crust.</summary>
    public double CrustVp { get; init; } = 200;

    public double LowerCrustVp { get; init; } = 300;

    /// <summary>Vsv and Vsh just beneath the Moho.</summary>
    public double UppermostVs { get; init; } = 250;

    /// <summary>Each B-spline.</summary>
    public double MantleVs { get; init; } = 300;

    /// <summary>About 220 km.</summary>
    public double AnisotropyBase { get; init; } = 30e3;
}
