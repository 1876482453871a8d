namespace Terrane.SurfaceWaves;

/// <summary>What was measured on one record.</summary>
/// <param name="Train">The record.</param>
/// <param name="Curve">Group velocity against instantaneous period; it has no points if the record gave none.</param>
/// <param name="Snr">The signal-to-noise ratio of each point; NaN on a user's curve.</param>
internal sealed record MeasuredCurve(WaveTrain Train, DispersionCurve Curve, double[] Snr)
{
    /// <summary>Why there is no curve.</summary>
    public string? Objection { get; init; }

    /// <summary>Whether the user drew the curve, or rejected the record.</summary>
    public bool IsUsers { get; init; }

    /// <summary>The same record with the user's word in place of ours.</summary>
    public MeasuredCurve Edited(DispersionCurve? curve) => curve is null
        ? new(Train, Curve with { Points = [] }, []) { IsUsers = true, Objection = "rejected in the table of curves" }
        : new(Train, curve, [.. curve.Points.Select(_ => double.NaN)]) { IsUsers = true };

    /// <summary>
    /// A row of the paths table for each of these periods that the curve spans. Maps are of the fundamental mode.
    /// </summary>
    public IEnumerable<PathVelocity> Paths(IEnumerable<double> periods) => Train.Ends is var (source, receiver)
        && Curve.Mode.Number == 0
        ? periods.Select(period => new PathVelocity(
                source.Latitude, source.Longitude, receiver.Latitude, receiver.Longitude, period, Curve.VelocityAt(period))
        { Wave = Train.Wave, Kind = Curve.Kind, Record = Train.Name })
            .Where(path => double.IsFinite(path.Velocity))
        : [];
}
