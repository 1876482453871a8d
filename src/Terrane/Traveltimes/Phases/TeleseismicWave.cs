using Terrane.Earth;

namespace Terrane.Traveltimes;

/// <summary>One phase of a distant earthquake, as it would cross a model's box in ak135.</summary>
internal sealed class TeleseismicWave : IDistantWave
{
    private const double Radius = SphereFrame.Radius;

    private readonly Point3 epicentre;
    private readonly ArrivalTable table;

    /// <param name="hypocentre">The earthquake, in the model's frame.</param>
    /// <param name="phase">The phase.</param>
    /// <param name="grid">The model's box.</param>
    public TeleseismicWave(Point3 hypocentre, GlobalPhase phase, PropagationGrid grid)
    {
        epicentre = hypocentre with { Z = 0 };
        var middle = 0.5 * (grid.Low + grid.High);
        double distance = Distance(middle, out _), reach = 1.1 * double.RadiansToDegrees((grid.High - middle).Range / Radius);
        double nearest = Math.Max(distance - reach, 0), farthest = Math.Min(distance + reach, 180);
        double top = Math.Min(grid.Low.Z, 0) - 100, bottom = 1.05 * grid.High.Z;
        table = GlobalTimes.Ak135.Table(phase, Math.Max(hypocentre.Z, 0), nearest, farthest, top, bottom);
    }

    public double TimeAt(Point3 point, out Point3 gradient)
    {
        var arrival = table.At(Distance(point, out var away), point.Z);
        gradient = arrival.HorizontalSlowness(point.Z) * away + new Point3(0, 0, arrival.DepthSlowness);
        return arrival.Time;
    }

    /// <summary>The distance from the epicentre in degrees, and the level direction in which it grows.</summary>
    private double Distance(Point3 point, out Point3 away)
    {
        var chord = new Metric(IsSpherical: true).Chord(epicentre, point with { Z = 0 });
        away = 1 / chord.Range * (chord with { Z = 0 });
        return double.RadiansToDegrees(Math.Atan2(chord.Range, Radius + chord.Z));
    }
}
