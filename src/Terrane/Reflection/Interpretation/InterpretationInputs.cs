using Terrane.Waveforms;

namespace Terrane.Reflection;

/// <summary>A point on a horizon or a fault.</summary>
/// <param name="Name">Of the horizon or fault. Points of one name belong together.</param>
/// <param name="Cdp">The midpoint bin, which may be fractional.</param>
/// <param name="Time">Two-way, s.</param>
/// <param name="IsAutomatic">False for a person's point, which no later run replaces.</param>
internal sealed record SectionPoint(string Name, double Cdp, double Time, bool IsAutomatic = false);

/// <summary>Where a well met a formation.</summary>
/// <param name="Well">The well's name.</param>
/// <param name="Top">The formation's name. A horizon of that name is tied to it.</param>
/// <param name="Place">On the map, or along the line if <paramref name="IsOnMap"/> is false.</param>
/// <param name="IsOnMap">Whether the place has two coordinates.</param>
/// <param name="Depth">Below the section's datum, m.</param>
internal sealed record WellTop(string Well, string Top, SurveyPoint Place, bool IsOnMap, double Depth);

/// <summary>What is known of a section before it is interpreted, and how strict to be.</summary>
/// <param name="Velocities">RMS velocities, for depths and throws.</param>
internal sealed record InterpretationSettings(VelocityField Velocities)
{
    public IReadOnlyList<SectionPoint> Seeds { get; init; } = [];

    /// <summary>Faults that a person has drawn. Others are found from the horizons.</summary>
    public IReadOnlyList<SectionPoint> Faults { get; init; } = [];

    public IReadOnlyList<SectionMark> Marks { get; init; } = [];

    public IReadOnlyList<WellTop> Wells { get; init; } = [];

    /// <summary>How many of the strongest continuous reflectors to seed as well.</summary>
    public int AutomaticHorizons { get; init; }

    /// <summary>Whether a person's horizons go on into fault blocks that have no seed, as automatic ones do.</summary>
    public bool CrossFaults { get; init; }

    /// <summary>The least correlation of a trace with the horizon's wavelet so far.</summary>
    public double Correlation { get; init; } = 0.6;

    /// <summary>The greatest throw looked for, in seconds; by default three periods.</summary>
    public double? LargestThrow { get; init; }
}
