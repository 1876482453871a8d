namespace Terrane.SurfaceWaves;

/// <summary>One point of a dispersion curve.</summary>
/// <param name="Period">In s.</param>
/// <param name="Velocity">In m/s.</param>
/// <param name="Error">One standard deviation in m/s; NaN if it is not known.</param>
public readonly record struct DispersionPoint(double Period, double Velocity, double Error = double.NaN)
{
    /// <summary>In Hz.</summary>
    public double Frequency => 1 / Period;

    /// <summary>Velocity × period in m, which is the wavelength on a phase-velocity curve.</summary>
    internal double Wavelength => Velocity * Period;
}

/// <summary>One velocity of one mode against period, measured or computed.</summary>
/// <param name="Mode">The wave type and mode number.</param>
/// <param name="Kind">Phase or group velocity.</param>
/// <param name="Points">In order of increasing period.</param>
public sealed record DispersionCurve(WaveMode Mode, VelocityKind Kind, IReadOnlyList<DispersionPoint> Points)
{
    /// <summary>The record, path or place that the curve belongs to, where a table holds several.</summary>
    public string? Record { get; init; }

    internal double[] Periods() => [.. Points.Select(point => point.Period)];

    /// <summary>The velocity at a period, linear between points; NaN outside the curve.</summary>
    internal double VelocityAt(double period)
    {
        for (int i = 0; i < Points.Count; i++)
        {
            if (Points[i].Period == period)
                return Points[i].Velocity;
            if (i > 0 && Points[i - 1].Period < period && period < Points[i].Period)
            {
                var (before, after) = (Points[i - 1], Points[i]);
                return double.Lerp(before.Velocity, after.Velocity, (period - before.Period) / (after.Period - before.Period));
            }
        }

        return double.NaN;
    }
}
