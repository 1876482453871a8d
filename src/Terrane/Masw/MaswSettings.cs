using Terrane.Earth;
using Terrane.SurfaceWaves;
using Terrane.Waveforms;

namespace Terrane.Masw;

/// <summary>
/// How shot gathers become a shear-velocity section. All is SI, and whatever is left unset comes from the data.
/// </summary>
public sealed record MaswSettings
{
    /// <summary>The length of spread in each record, in m.</summary>
    public double? SpreadLength { get; init; }

    /// <summary>Receivers nearer to the source than this, in m, are left out.</summary>
    public double? MinOffset { get; init; }

    /// <summary>Receivers farther from the source than this, in m, are left out.</summary>
    public double? MaxOffset { get; init; }

    /// <summary>Slides the window along each gather in steps of this many m, making a record at each.</summary>
    public double? Slide { get; init; }

    /// <summary>The number of layers in a profile, with the half-space.</summary>
    public int Layers { get; init; } = 10;

    /// <summary>Poisson's ratio, which sets Vp above the water table.</summary>
    public double PoissonRatio { get; init; } = 0.4;

    /// <summary>The depth of the water table, in m. Beneath it Vp is at least that of water.</summary>
    public double? WaterTable { get; init; }

    /// <summary>Curves that replace the automatic picks of the records that they name.</summary>
    public IReadOnlyList<DispersionCurve> Curves { get; init; } = [];

    /// <summary>A person's corrected curves by record, none for a rejected one. They outrank all others.</summary>
    internal IReadOnlyDictionary<string, DispersionCurve[]>? Edits { get; init; }

    /// <summary>Seeds the sampling of acceptable models.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>The most threads to use; 0 for one on each core. Results do not depend on it.</summary>
    public int Threads { get; init; }

    internal bool StackBlows { get; init; } = true;

    internal (double Low, double High)? BandPass { get; init; }

    /// <summary>The length of the gain window, in s.</summary>
    internal double? Agc { get; init; }

    /// <summary>Everything that arrives faster than this, in m/s, is muted.</summary>
    internal double? MuteVelocity { get; init; }

    internal RadialFan? Fan { get; init; }

    internal ImageMethod Image { get; init; }

    internal double? MinFrequency { get; init; }

    internal double? MaxFrequency { get; init; }

    internal double? MinVelocity { get; init; }

    internal double? MaxVelocity { get; init; }

    /// <summary>Spread lengths in m whose images are made side by side, for the middle record.</summary>
    internal IReadOnlyList<double> CompareSpreads { get; init; } = [];

    internal WaveType Wave { get; init; }

    internal HigherModes HigherModes { get; init; }

    /// <summary>The depth of the half-space, in m; otherwise half the longest wavelength.</summary>
    internal double? Depth { get; init; }

    /// <summary>Each layer's thickness over that of the one above.</summary>
    internal double LayerGrowth { get; init; } = 1.25;

    /// <summary>The starting Vs over the phase velocity.</summary>
    internal double VsRatio { get; init; } = 1.09;

    /// <summary>In kg/m³ at the surface and in the half-space, linear between them.</summary>
    internal (double Top, double Bottom) Density { get; init; } = (1800, 1800);

    /// <summary>One starting model for all records, in place of one made from each curve.</summary>
    internal IReadOnlyList<ElasticLayer>? StartModel { get; init; }

    /// <summary>Whether each record starts from the result of the one before it on the line.</summary>
    internal bool StartFromPrevious { get; init; }

    /// <summary>Vp from a refraction tomography, in place of Poisson's ratio.</summary>
    internal VelocityModel? VpModel { get; init; }

    /// <summary>Whether each pick counts by its error, or all count alike.</summary>
    internal bool IsWeighted { get; init; } = true;

    /// <summary>
    /// The expected step in Vs from one layer to the next, as a fraction. Unless set, it is the least that fits.
    /// </summary>
    internal double? Roughness { get; init; }

    /// <summary>
    /// The expected difference in Vs between neighbouring profiles, as a fraction; unset, they are independent.
    /// </summary>
    internal double? Lateral { get; init; }

    internal int Iterations { get; init; } = 30;

    /// <summary>How many acceptable models are drawn for each corridor.</summary>
    internal int Samples { get; init; } = 1000;

    internal Shaking? Shaking { get; init; }

    /// <exception cref="InputException">A setting is out of its range.</exception>
    internal void Validate()
    {
        static void Require(bool holds, string cause, string remedy)
        {
            if (!holds)
                throw new InputException(cause, remedy);
        }

        static bool Positive(params double?[] values) => values.All(value => value is null or > 0 and < double.PositiveInfinity);

        Require(Positive([SpreadLength, MaxOffset, Slide, Depth, .. CompareSpreads.Select(length => (double?)length)]),
            "A spread length, offset, step or depth is not positive.", "Give a length above zero.");
        Require(Positive(Agc, MuteVelocity, MaxFrequency, MinVelocity, MaxVelocity, Roughness, Lateral, Fan?.CutOff),
            "A window, velocity, frequency or percentage is not positive.", "Give a value above zero.");
        Require(!(MinOffset >= MaxOffset || MinFrequency >= MaxFrequency || MinVelocity >= MaxVelocity),
            "A minimum is not below its maximum.", "Check the offsets, frequencies and velocities.");
        Require(!(MaxVelocity < CurveChecks.Slowest || MuteVelocity < CurveChecks.Slowest),
            "The highest velocity or the mute is slower than any ground.", "Give its unit, as in 800m/s or 0.8km/s.");
        Require(Layers is >= 2 and <= 60, "The number of layers is out of range.", "Give 2 to 60.");
        Require(LayerGrowth is >= 1 and <= 3, "The growth of the layers is out of range.", "Give 1 to 3.");
        Require(
            VsRatio is >= 0.5 and <= 2, "The ratio of Vs to phase velocity is out of range.", "Give 0.5 to 2; 1.09 is usual.");
        Require(PoissonRatio is >= 0 and <= 0.499, "Poisson's ratio is out of range.", "Give 0 to 0.499.");
        Require(Density is ( >= 100 and <= 8000, >= 100 and <= 8000), "The density is not that of any ground.",
            "Give it as in 1.8g/cm3.");
        Require(WaterTable is null or >= 0, "The water table is above the ground.", "Give its depth, 0 or more.");
        Require(Iterations is >= 0 and <= 1000, "The number of iterations is out of range.", "Give 0 to 1000.");
        Require(Samples is >= 100 and <= 100_000, "The number of samples is out of range.", "Give 100 to 100000.");
        Require(StartModel is null || (StartModel.Count is >= 2 and <= 60 && !StartModel.Any(layer => layer.IsFluid)),
            "The starting model must have 2 to 60 layers, all solid.", "Give layers by thickness, and leave out any water.");
        Require(Shaking is null || WaterTable is not null, "Liquefaction needs a water table.", "Give its depth.");
        Require(Shaking is null or { Magnitude: >= 4 and <= 9.6, PeakAcceleration: > 0 and <= 3, Fines: >= 0 and <= 1 },
            "The magnitude, peak acceleration or fines content is out of range.", "Give 4 to 9.6, up to 3 g, and 0 to 100%.");
    }
}

/// <summary>How a record is turned into an image of phase velocity against frequency.</summary>
internal enum ImageMethod
{
    PhaseShift,
    SlantStack,
    Fk,
}

/// <summary>What the inversion does with higher modes that were picked automatically.</summary>
internal enum HigherModes
{
    /// <summary>It uses those that the fundamental mode's model predicts, which settles their numbers.</summary>
    Confirmed,
    All,
    None,
}
