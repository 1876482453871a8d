using Terrane.Numerics;

namespace Terrane.Reflection;

/// <summary>One stacking velocity.</summary>
/// <param name="Cdp">The midpoint bin where it holds.</param>
/// <param name="Time">The two-way time at zero offset, s.</param>
/// <param name="Velocity">In m/s.</param>
/// <param name="Semblance">From 0 to 1; NaN if it was not measured.</param>
/// <param name="IsAutomatic">False for a person's pick, which no later analysis replaces.</param>
internal readonly record struct VelocityPick(
    int Cdp, double Time, double Velocity, double Semblance = double.NaN, bool IsAutomatic = false)
{
    /// <summary>For automatic picks.</summary>
    public static Packing<VelocityPick> Packing { get; } = new(
        (writer, pick) => writer.WriteValues([pick.Cdp, pick.Time, pick.Velocity, pick.Semblance]),
        reader => reader.ReadValues<double>() is [var cdp, var time, var velocity, var semblance]
            ? new((int)cdp, time, velocity, semblance, IsAutomatic: true)
            : throw new EndOfStreamException("A packed pick is not whole."));
}

/// <summary>RMS velocity against two-way time at one place: linear between picks, and constant outside them.</summary>
internal sealed class VelocityFunction
{
    /// <summary>
    /// No layer is taken as slower than this part of the RMS velocity above it, where Dix's formula would fail.
    /// </summary>
    private const double SlowestLayer = 0.4;

    private readonly double[] times, velocities, intervals, depths;

    /// <param name="picks">At least one, at different times.</param>
    public VelocityFunction(IEnumerable<VelocityPick> picks)
    {
        Picks = [.. picks.OrderBy(pick => pick.Time)];
        (times, velocities) = ([.. Picks.Select(pick => pick.Time)], [.. Picks.Select(pick => pick.Velocity)]);
        (intervals, depths) = (new double[times.Length], new double[times.Length]);
        (intervals[0], depths[0]) = (velocities[0], velocities[0] * times[0] / 2);
        for (int k = 1; k < times.Length; k++)
        {
            double dix = Dix(Picks[k - 1], Picks[k]), floor = SlowestLayer * velocities[k - 1];
            HasImpossibleLayer |= !(dix >= floor);
            intervals[k] = dix >= floor ? dix : floor;
            depths[k] = depths[k - 1] + intervals[k] * (times[k] - times[k - 1]) / 2;
        }
    }

    public IReadOnlyList<VelocityPick> Picks { get; }

    /// <summary>Whether no pick is a person's.</summary>
    public bool IsAutomatic => Picks.All(pick => pick.IsAutomatic);

    /// <summary>Whether the velocity falls so fast somewhere that the interval velocity had to be limited.</summary>
    public bool HasImpossibleLayer { get; }

    /// <summary>The velocity between two picks, √((v₂²t₂ − v₁²t₁)/(t₂ − t₁)) (Dix, 1955); NaN if there is none.</summary>
    public static double Dix(VelocityPick upper, VelocityPick lower) => Math.Sqrt(
        (lower.Velocity * lower.Velocity * lower.Time - upper.Velocity * upper.Velocity * upper.Time)
        / (lower.Time - upper.Time));

    public double RmsAt(double time)
    {
        int k = LayerAt(time);
        return k == 0 || time >= times[k]
            ? velocities[k]
            : double.Lerp(velocities[k - 1], velocities[k], (time - times[k - 1]) / (times[k] - times[k - 1]));
    }

    /// <summary>The velocity of the layer that ends at the next pick. The last layer goes on downward.</summary>
    public double IntervalAt(double time) => intervals[LayerAt(time)];

    public double DepthAt(double time)
    {
        int k = LayerAt(time);
        return depths[k] + intervals[k] * (time - times[k]) / 2;
    }

    private int LayerAt(double time)
    {
        int k = 0;
        while (k + 1 < times.Length && times[k] < time)
            k++;
        return k;
    }
}
