using Terrane.SurfaceWaves;

namespace Terrane.Masw;

/// <summary>A phase velocity read from an image.</summary>
/// <param name="Frequency">In Hz.</param>
/// <param name="Velocity">In m/s.</param>
/// <param name="Error">One standard deviation, in m/s.</param>
/// <param name="SignalToNoise">Of the steered sum, in dB; NaN for a user's pick.</param>
internal readonly record struct CurvePick(double Frequency, double Velocity, double Error, double SignalToNoise = double.NaN)
{
    public double Wavelength => Velocity / Frequency;

    /// <summary>A from 20 dB, B from 10 dB, and C below that; empty for a user's pick.</summary>
    public string Grade => SignalToNoise switch
    {
        >= 20 => "A",
        >= 10 => "B",
        < 10 => "C",
        _ => "",
    };
}

/// <summary>The picks of one mode on one record.</summary>
/// <param name="Mode">Which mode they are taken to be.</param>
/// <param name="Picks">In order of frequency.</param>
internal sealed record PickedCurve(WaveMode Mode, IReadOnlyList<CurvePick> Picks)
{
    /// <summary>The error of a user's pick that has none, as a fraction of its velocity.</summary>
    public const double AssumedError = 0.02;

    /// <summary>Whether the inversion fits it.</summary>
    public bool IsUsed { get; init; } = true;

    public static PickedCurve From(DispersionCurve curve) => new(curve.Mode, [.. curve.Points
        .Select(point => new CurvePick(
            point.Frequency, point.Velocity, point.Error > 0 ? point.Error : AssumedError * point.Velocity))
        .OrderBy(pick => pick.Frequency)]);

    public DispersionCurve ToCurve(string record) =>
        new(Mode, VelocityKind.Phase,
            [.. Picks.Reverse().Select(pick => new DispersionPoint(1 / pick.Frequency, pick.Velocity, pick.Error))])
        {
            Record = record,
        };
}

/// <summary>What was read from one record's image.</summary>
/// <param name="Curves">The fundamental mode, then any higher ones. Empty if there is no ridge.</param>
/// <param name="Flag">Why the record stays out of the section; null if it is sound.</param>
/// <param name="Doubt">Why the ridge taken as the fundamental may be a higher mode; null if nothing suggests it.</param>
internal sealed record Picking(IReadOnlyList<PickedCurve> Curves, string? Flag = null, string? Doubt = null)
{
    /// <inheritdoc cref="SpreadRecord.Moveout"/>
    public double Moveout { get; init; } = double.NaN;
}
