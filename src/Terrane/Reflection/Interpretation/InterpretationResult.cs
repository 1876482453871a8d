using Terrane.Waveforms;

namespace Terrane.Reflection;

/// <summary>One trace of a horizon.</summary>
/// <param name="Index">Its place in the section.</param>
/// <param name="Time">Two-way, s.</param>
/// <param name="Depth">In metres.</param>
/// <param name="Amplitude">Of the peak or trough.</param>
/// <param name="Block">The fault block, counted from 1 along the line.</param>
/// <param name="Range">The depths between which it lies nine times in ten, by the errors of the velocities.</param>
internal readonly record struct HorizonPoint(
    int Index, double Time, double Depth, double Amplitude, int Block, (double Low, double High) Range);

/// <summary>A tracked reflector, and what can be resolved at it.</summary>
/// <param name="Name">As its seeds have it.</param>
/// <param name="Points">In order along the line; none where it could not be followed.</param>
/// <param name="Time">Its median two-way time, s.</param>
/// <param name="Frequency">Dominant at the horizon, Hz.</param>
/// <param name="RmsVelocity">Down to it, m/s.</param>
/// <param name="IntervalVelocity">Just above it, m/s.</param>
internal sealed record Horizon(
    string Name, IReadOnlyList<HorizonPoint> Points, double Time, double Frequency, double RmsVelocity, double IntervalVelocity)
{
    /// <summary>A quarter of a wavelength, m.</summary>
    public double VerticalResolution => IntervalVelocity / Frequency / 4;

    /// <summary>(v/2)√(t/f) in metres: the lateral resolution before migration.</summary>
    public double FresnelRadius => RmsVelocity / 2 * Math.Sqrt(Time / Frequency);
}

/// <summary>Where a fault cuts a horizon.</summary>
/// <param name="Fault">Its name.</param>
/// <param name="Horizon">Its name.</param>
/// <param name="Index">The fractional trace.</param>
/// <param name="Time">Of the horizon on the upthrown side, s.</param>
/// <param name="Step">The two-way time by which the horizon is later beyond the fault, s.</param>
/// <param name="Width">Of the stretch over which the horizon is broken, m.</param>
/// <param name="Throw">In metres, with the sign of the step.</param>
/// <param name="Error">Of the throw, from the scatter of the picks alone, m.</param>
/// <param name="IsSeeded">Whether both sides have a seed; otherwise they were matched by correlation.</param>
internal sealed record FaultThrow(
    string Fault, string Horizon, double Index, double Time, double Step, double Width, double Throw, double Error,
    bool IsSeeded);

/// <summary>A well top on the section.</summary>
/// <param name="Top">As given.</param>
/// <param name="Index">The fractional trace nearest to the well.</param>
/// <param name="Away">The well's distance from that trace, m.</param>
/// <param name="Time">The two-way time of its depth, s.</param>
/// <param name="Mistie">The depth of the horizon of that name less the well's, m; NaN if there is none.</param>
internal sealed record WellTie(WellTop Top, double Index, double Away, double Time, double Mistie);

/// <summary>An interpreted section. Its seeds and faults can be edited and given again.</summary>
internal sealed record Interpretation(
    Section Section,
    VelocityField Velocities,
    IReadOnlyList<Trace> Discontinuity,
    IReadOnlyList<SectionPoint> Seeds,
    IReadOnlyList<Horizon> Horizons,
    IReadOnlyList<SectionPoint> Faults,
    IReadOnlyList<FaultThrow> Throws,
    IReadOnlyList<WellTie> Wells,
    IReadOnlyList<string> Warnings)
{
    public IReadOnlyList<SectionMark> Marks { get; init; } = [];
}
