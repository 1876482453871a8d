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
    /// <summary>The standard error of the velocity, as a fraction of it.</summary>
    public double Error { get; init; } = 0.02;

    /// <summary>Whether it is a reflection through water whose multiples were seen beneath it.</summary>
    public bool IsSeaFloor { get; init; }

    /// <summary>For automatic picks. The sea floor has a fifth number.</summary>
    public static Packing<VelocityPick> Packing { get; } = new(
        (writer, pick) =>
            writer.WriteValues<double>([pick.Cdp, pick.Time, pick.Velocity, pick.Semblance, .. pick.IsSeaFloor ? [1]
            : Array.Empty<double>()]),
        reader => reader.ReadValues<double>() is [var cdp, var time, var velocity, var semblance, .. var more]
            ? new((int)cdp, time, velocity, semblance, IsAutomatic: true) { IsSeaFloor = more.Length > 0 }
            : throw new EndOfStreamException("A packed pick is not whole."));
}

/// <summary>RMS velocity against two-way time at one place: linear between picks, and constant outside them.</summary>
internal sealed class VelocityFunction
{
    /// <summary>No layer is slower than this part of the RMS velocity above it: that would be air under rock.</summary>
    private const double SlowestLayer = 0.25;

    private readonly double[] times, velocities;
    private readonly Lazy<IntervalVelocities> layers;

    /// <param name="picks">At least one, at different times.</param>
    public VelocityFunction(IEnumerable<VelocityPick> picks)
    {
        Picks = [.. picks.OrderBy(pick => pick.Time)];
        (times, velocities) = ([.. Picks.Select(pick => pick.Time)], [.. Picks.Select(pick => pick.Velocity)]);
        List<VelocityPick> possible = [.. Picks];
        for (int k = 1; k < possible.Count; k++)
        {
            if (Dix(possible[k - 1], possible[k]) >= SlowestLayer * possible[k - 1].Velocity)
                continue;

            // The upper pick is to blame if it stands further out of line with its neighbours than the lower one does.
            possible.RemoveAt(k > 1 && Stray(possible, k - 1) > Stray(possible, k) ? k - 1 : k);
            k = Math.Max(0, k - 2);
        }

        Impossible = [.. Picks.Except(possible)];
        layers = new(() => new(possible));
    }

    public IReadOnlyList<VelocityPick> Picks { get; }

    /// <summary>Whether no pick is a person's.</summary>
    public bool IsAutomatic => Picks.All(pick => pick.IsAutomatic);

    /// <summary>The picks that no layer could explain. They give moveout, but no interval velocity or depth.</summary>
    public IReadOnlyList<VelocityPick> Impossible { get; }

    public IntervalVelocities Layers => layers.Value;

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
    public double IntervalAt(double time) => Layers.VelocityAt(time);

    public double DepthAt(double time) => Layers.DepthAt(time);

    /// <summary>
    /// How far a pick lies from the line between its neighbours, or for the last, from the level of those above.
    /// </summary>
    private static double Stray(List<VelocityPick> picks, int k)
    {
        var (above, pick) = (picks[k - 1], picks[k]);
        double expected = k + 1 < picks.Count
            ? double.Lerp(above.Velocity, picks[k + 1].Velocity, (pick.Time - above.Time) / (picks[k + 1].Time - above.Time))
            : Math.Min(above.Velocity, picks[Math.Max(0, k - 2)].Velocity);
        return Math.Abs(Math.Log(pick.Velocity / expected));
    }

    private int LayerAt(double time)
    {
        int k = 0;
        while (k + 1 < times.Length && times[k] < time)
            k++;
        return k;
    }
}
