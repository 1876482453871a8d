using Terrane.Earth;
using Terrane.Traveltimes;

namespace Terrane.Tomography;

/// <summary>How a model is changed to fit the picks.</summary>
public enum TomographyMethod
{
    /// <summary>The most probable model; or, if errors or a target are given, the smoothest one that fits.</summary>
    Regularised,

    /// <summary>Residuals spread along their rays and smoothed.</summary>
    BackProjection,

    /// <summary>Damped and smoothed steps within a few directions.</summary>
    Subspace,
}

/// <summary>What the roughness penalty measures.</summary>
internal enum RoughnessOf
{
    /// <summary>The whole model.</summary>
    Model,

    /// <summary>The whole model less the starting model's mean at each depth, so that a known vertical trend is free.</summary>
    Anomaly,

    /// <summary>The change from the starting model, which then keeps its own detail.</summary>
    Change,
}

/// <summary>The choices of a travel-time tomography, in SI units. Whatever is left null is chosen from the data.</summary>
public sealed record TomographySettings
{
    /// <summary>The update rule.</summary>
    public TomographyMethod Method { get; init; }

    /// <summary>The eikonal solver.</summary>
    public EikonalMethod Solver { get; init; }

    /// <summary>The model to start from.</summary>
    public VelocityModel? StartingModel { get; init; }

    /// <summary>Points on the land surface or the seafloor.</summary>
    public IReadOnlyList<Position>? Topography { get; init; }

    /// <summary>What the picks' phase codes mean, such as "5" = "turn:4-7". If there are any, other codes are left out.</summary>
    public IReadOnlyDictionary<string, string> Phases { get; init; } = new Dictionary<string, string>();

    /// <summary>The error of every pick, s, in place of its own. <see cref="RelativeError"/> is added to it.</summary>
    public double? Error { get; init; }

    /// <summary>The error of every pick as a fraction of its time, in place of its own.</summary>
    public double? RelativeError { get; init; }

    /// <summary>The mean of (residual / error)² to reach; normally 1.</summary>
    public double? TargetChi2 { get; init; }

    /// <summary>A fixed weight λ for roughness, in place of the search for the target.</summary>
    public double? Smoothing { get; init; }

    /// <summary>The weight ε of damping toward the starting model.</summary>
    public double Damping { get; init; }

    /// <summary>Whether roughness is measured by first (1) or second (2) differences.</summary>
    internal int? RoughnessOrder { get; init; }

    /// <summary>Vertical smoothing relative to horizontal: 0.25 makes features four times as wide as they are thick.</summary>
    public double? VerticalWeight { get; init; }

    /// <summary>The least velocity allowed, m/s.</summary>
    public double? MinVelocity { get; init; }

    /// <summary>The greatest velocity allowed, m/s.</summary>
    public double? MaxVelocity { get; init; }

    /// <summary>The horizontal spacing of the model's nodes, m.</summary>
    public double? Spacing { get; init; }

    /// <summary>The vertical spacing of the model's nodes at the top, m.</summary>
    public double? DepthSpacing { get; init; }

    /// <summary>How far the model reaches below the lowest ground, m.</summary>
    public double? MaxDepth { get; init; }

    /// <summary>The most model updates to make.</summary>
    public int? MaxIterations { get; init; }

    /// <summary>Whether to find the 90% range of every velocity and boundary.</summary>
    public bool Range { get; init; } = true;

    /// <summary>The most threads to use; 0 for one on each core. Results do not depend on it.</summary>
    public int Threads { get; init; }

    /// <summary>The vertical spacing of the model's nodes at the bottom, m.</summary>
    internal double? DeepSpacing { get; init; }

    /// <summary>
    /// Node counts along x, y and depth, in place of spacings. The propagation grid then has twice as many each way.
    /// </summary>
    internal (int X, int Y, int Z)? Nodes { get; init; }

    /// <summary>The horizontal spacing of the grid on which times are computed, m.</summary>
    internal double? PropagationSpacing { get; init; }

    /// <summary>The vertical spacing of the grid on which times are computed, m.</summary>
    internal double? PropagationDepthSpacing { get; init; }

    /// <summary>Whether Cartesian picks are projected onto a profile or fill a volume.</summary>
    internal Geometry? Geometry { get; init; }

    /// <summary>Two opposite corners of the model, in the picks' coordinates.</summary>
    internal (Position Low, Position High)? Region { get; init; }

    /// <summary>The wave of picks whose phase does not say.</summary>
    internal Wave Wave { get; init; }

    /// <summary>Points on each boundary or reflector to start from, downward.</summary>
    internal IReadOnlyList<IReadOnlyList<Position>> Reflectors { get; init; } = [];

    internal bool SourcesOnSeafloor { get; init; }

    internal bool ReceiversOnSeafloor { get; init; }

    /// <summary>The velocity of the water, m/s. Giving it says that the ground below the datum is under water.</summary>
    internal double? WaterVelocity { get; init; }

    /// <summary>How stiff boundaries are against velocities: a greater weight puts more of the misfit into velocity.</summary>
    internal double BoundaryWeight { get; init; } = 1;

    /// <summary>Layers whose velocity is held, counted from 1.</summary>
    internal IReadOnlyList<int> HeldLayers { get; init; } = [];

    /// <summary>Layers whose base is held, counted from 1.</summary>
    internal IReadOnlyList<int> HeldBoundaries { get; init; } = [];

    /// <summary>Floating reflectors that are held, counted from 1.</summary>
    internal IReadOnlyList<int> HeldReflectors { get; init; } = [];

    /// <summary>What is kept smooth.</summary>
    internal RoughnessOf? RoughnessOf { get; init; }

    /// <summary>The least distance between picks of one gather and phase that are kept, m.</summary>
    internal double? Thinning { get; init; }

    /// <summary>Factors on the weight of a phase code, or of all "local" or "teleseismic" picks.</summary>
    internal IReadOnlyDictionary<string, double> Weights { get; init; } = new Dictionary<string, double>();

    /// <summary>Whether outliers are down-weighted.</summary>
    internal bool Robust { get; init; } = true;

    /// <summary>Whether a delay is found for each station and wave.</summary>
    internal bool StationTerms { get; init; }

    /// <summary>Whether a delay is found for each source, as for shots with faulty triggers.</summary>
    internal bool SourceTerms { get; init; }

    /// <summary>Whether an estimate has only the delays that are asked for.</summary>
    internal bool WithoutDelays { get; init; }

    /// <summary>Whether the hypocentres and origin times of local sources are found.</summary>
    internal bool Relocate { get; init; }

    internal int SubspaceDimension { get; init; } = 20;

    /// <summary>The user's own loops of back-projection.</summary>
    internal BackProjectionSchedule Schedule { get; init; } = new([], [], null);

    /// <summary>Whether the errors are taken as stated even if no setting asks for that.</summary>
    internal bool KeepsErrors { get; init; }

    /// <summary>Whether the picks choose their noise and the prior. It is set when the open settings are chosen.</summary>
    internal bool EstimatesNoise { get; init; }

    /// <summary>Whether no setting belongs to the search for a target χ², so that the picks may choose instead.</summary>
    internal bool LeavesNoiseOpen => !KeepsErrors && Method == TomographyMethod.Regularised && Damping == 0 && BoundaryWeight == 1
        && (Error ?? RelativeError ?? TargetChi2 ?? Smoothing) is null && RoughnessOrder is null && RoughnessOf is null;

    /// <summary>Whether every source and station may have a delay, unasked.</summary>
    internal bool HasAllDelays => EstimatesNoise && !WithoutDelays;
}
