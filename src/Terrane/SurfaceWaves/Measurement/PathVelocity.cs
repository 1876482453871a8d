using Terrane.Earth;

namespace Terrane.SurfaceWaves;

/// <summary>The velocity of the fundamental mode at one period, averaged along a great circle.</summary>
/// <param name="SourceLatitude">In degrees north.</param>
/// <param name="SourceLongitude">In degrees east.</param>
/// <param name="ReceiverLatitude">In degrees north.</param>
/// <param name="ReceiverLongitude">In degrees east.</param>
/// <param name="Period">In s.</param>
/// <param name="Velocity">Distance over time, in m/s.</param>
public sealed record PathVelocity(
    double SourceLatitude, double SourceLongitude, double ReceiverLatitude, double ReceiverLongitude, double Period,
    double Velocity)
{
    /// <summary>Rayleigh unless set.</summary>
    public WaveType Wave { get; init; }

    /// <summary>Phase velocity unless set.</summary>
    public VelocityKind Kind { get; init; }

    /// <summary>One standard deviation in m/s; NaN if it is not known.</summary>
    public double Error { get; init; } = double.NaN;

    /// <summary>1 for the minor arc, 2 for the major arc, 3 and 4 for the same after a whole circuit, and so on.</summary>
    public int Orbit { get; init; } = 1;

    /// <summary>A factor on its weight in a map, beside that of its error.</summary>
    internal double Weight { get; init; } = 1;

    internal string? Record { get; init; }

    /// <summary>The user's own columns, by header.</summary>
    internal IReadOnlyList<(string Header, string Text)> Extra { get; init; } = [];

    internal GeoPoint Source => new(SourceLatitude, SourceLongitude);

    internal GeoPoint Receiver => new(ReceiverLatitude, ReceiverLongitude);

    internal WavePeriod Key => new(Wave, Kind, Period);

    /// <summary>What measurements at different periods along one path share.</summary>
    internal (GeoPoint Source, GeoPoint Receiver, int Orbit) Route => (Source, Receiver, Orbit);

    /// <summary>False if the ends coincide, or are antipodes.</summary>
    internal bool HasGreatCircle => Source.DistanceTo(Receiver) is >= 1e-7 and <= 179.9;

    /// <summary>The length travelled, in degrees.</summary>
    internal double Arc => 360 * (Orbit / 2) + (Orbit % 2 == 1 ? 1 : -1) * Source.DistanceTo(Receiver);

    /// <summary>The unit vector along which the wave leaves the source.</summary>
    internal GeoVector Heading =>
        (Orbit % 2 == 1 ? 1 : -1) * Source.Vector.Cross(Receiver.Vector).Cross(Source.Vector).Normalized;

    /// <summary>What makes it impossible, as a sentence; null if nothing does.</summary>
    internal string? Fault() =>
        !(Math.Abs(SourceLatitude) <= 90 && Math.Abs(ReceiverLatitude) <= 90)
            ? "A latitude is beyond 90°, as if latitude and longitude were swapped."
        : !(Math.Abs(SourceLongitude) <= 360 && Math.Abs(ReceiverLongitude) <= 360) ? "A longitude is beyond 360°."
        : !(Velocity > 0 && Period > 0 && Weight > 0) || Error <= 0 ? "A velocity, period, error or weight is not positive."
        : Orbit is < 1 or > 8 ? "The orbit is not from 1 (minor arc) to 8."
        : null;

    /// <summary>Points along the way, ends included, at most this many degrees apart.</summary>
    internal IEnumerable<GeoPoint> Track(double step)
    {
        var (arc, start, heading) = (Arc, Source.Vector, Heading);
        int count = (int)Math.Ceiling(arc / step);
        return Enumerable.Range(0, count + 1).Select(i => double.SinCosPi(arc * i / count / 180))
            .Select(turn => (turn.CosPi * start + turn.SinPi * heading).Point);
    }
}

/// <summary>What one map shows: a velocity of the fundamental mode at a period in s.</summary>
internal readonly record struct WavePeriod(WaveType Wave, VelocityKind Kind, double Period) : IComparable<WavePeriod>
{
    /// <summary>As in a legend: <c>Rayleigh group</c>.</summary>
    public string Curve => $"{Wave} {(Kind == VelocityKind.Group ? "group" : "phase")}";

    public int CompareTo(WavePeriod other) => (Wave, Kind, Period).CompareTo((other.Wave, other.Kind, other.Period));

    public override string ToString() => FormattableString.Invariant($"{Curve}, {Period:0.######} s");
}
