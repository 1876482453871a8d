using Terrane.Earth;

namespace Terrane.SurfaceWaves;

/// <summary>
/// Settings of great-circle tomography. Whatever is null is chosen from the paths. Giving σ, α or β, or asking for anisotropy,
/// selects the penalised method.
/// </summary>
public sealed record MapSettings
{
    /// <summary>Between nodes, in degrees.</summary>
    public double? Spacing { get; init; }

    /// <summary>σ, the width of the Gaussian that the map is smoothed with, in degrees.</summary>
    public double? SmoothingWidth { get; init; }

    /// <summary>
    /// α, the weight of the difference between the map and its smoothed self. By default it is cross-validated.
    /// </summary>
    public double? Smoothing { get; init; }

    /// <summary>
    /// β, the weight that draws the map to its reference where paths are few. By default it is cross-validated.
    /// </summary>
    public double? Damping { get; init; }

    /// <summary>Whether to solve for azimuthal anisotropy (2ψ) too.</summary>
    public bool Anisotropy { get; init; }

    /// <summary>Whether to compute resolution maps and checkerboards.</summary>
    public bool Appraise { get; init; } = true;

    /// <summary>Whether to find the 90% range of each map.</summary>
    public bool Range { get; init; } = true;

    /// <summary>It fixes the paths that cross-validation leaves out, and the noise of checkerboards.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>The most threads to use; 0 for one on each core. Results do not depend on it.</summary>
    public int Threads { get; init; }

    /// <summary>Whether a path is sensitive across its Fresnel zone, and not only along its great circle.</summary>
    internal bool FresnelZones { get; init; }

    /// <summary>
    /// Whether no setting belongs to the penalised method, so that the paths may choose their noise and a prior.
    /// </summary>
    internal bool LeavesWeightsOpen => (SmoothingWidth ?? Smoothing ?? Damping) is null && !Anisotropy;

    /// <summary>How many times as strongly anisotropy is penalised as velocity is.</summary>
    internal double AnisotropyWeight { get; init; } = 3;

    /// <summary>The sides of up to four checkerboards' squares, in degrees; by default they follow from the resolution.</summary>
    internal IReadOnlyList<double> Checkerboards { get; init; } = [];

    /// <summary>The reference velocity of each map at each node. Where it is NaN, the mean of the paths serves.</summary>
    internal Func<IReadOnlyList<WavePeriod>, GeoPoint[], double[][]>? Reference { get; init; }
}
