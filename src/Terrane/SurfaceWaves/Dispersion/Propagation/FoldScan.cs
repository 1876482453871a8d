using Terrane.Numerics;

namespace Terrane.SurfaceWaves;

/// <summary>
/// Looks for backward waves. The mode count rises by one at each ordinary root and falls by one at a root whose group
/// velocity is negative, so such a root and its partner cancel in any bracket that holds both. Only a sweep can see them.
/// </summary>
internal static class FoldScan<TV>
    where TV : unmanaged, ILanes<TV, double>
{
    /// <summary>
    /// The two roots of a fold are closer than this ratio only within about 1e-5 of the frequency where they meet.
    /// </summary>
    private const double Ratio = 1.004;

    /// <summary>
    /// The roots up to a little past <see cref="Waveguide{TV}.Mode"/> in order of velocity; null if none is backward.
    /// </summary>
    public static List<(double Phase, double Group)>? Roots(Waveguide<TV> guide, double angularFrequency, double slowest)
    {
        var omega = TV.Broadcast(angularFrequency);
        guide.Reset();
        guide.Stack.Tune(omega);
        var samples = Sweep(guide, omega, slowest);
        var intervals = samples.Zip(samples.Skip(1)).ToList();
        if (!intervals.Exists(interval => interval.Second.Modes < interval.First.Modes))
            return null;

        var roots = new List<(double Velocity, int Branch)>();
        intervals.ForEach(interval => Isolate(guide, omega, interval.First, interval.Second, roots));
        return roots.ConvertAll(root =>
        {
            guide.Mode = root.Branch;
            return (root.Velocity, FirstLane(GroupVelocity<TV>.Of(guide, omega, TV.Broadcast(root.Velocity))));
        });
    }

    private static List<Sample> Sweep(Waveguide<TV> guide, TV omega, double velocity)
    {
        double cutOff = FirstLane(guide.CutOff(omega));
        int enough = guide.Mode + 3;
        List<Sample> samples = [new(velocity, 0)];
        while (samples[^1].Velocity < cutOff && samples[^1].Modes < enough)
        {
            TV trials = default;
            for (int lane = 0; lane < TV.Count; lane++)
                LaneMath.Lane(ref trials, lane) = velocity = Math.Min(velocity * Ratio, cutOff);
            var modes = guide.Evaluate(omega, trials).Modes;
            for (int lane = 0; lane < TV.Count && samples[^1].Modes < enough; lane++)
                samples.Add(new(LaneMath.Lane(ref trials, lane), Math.Min((int)LaneMath.Lane(ref modes, lane), enough)));
        }

        return samples;
    }

    private static void Isolate(Waveguide<TV> guide, TV omega, Sample low, Sample high, List<(double, int)> roots)
    {
        if (low.Modes == high.Modes)
            return;

        double velocity = (low.Velocity + high.Velocity) / 2;
        if (high.Velocity - low.Velocity < 1e-11 * velocity)
        {
            for (int branch = Math.Min(low.Modes, high.Modes); branch < Math.Max(low.Modes, high.Modes); branch++)
                roots.Add((velocity, branch));
            return;
        }

        int modes = (int)FirstLane(guide.Evaluate(omega, TV.Broadcast(velocity)).Modes);
        var middle = new Sample(velocity, Math.Clamp(modes, Math.Min(low.Modes, high.Modes), Math.Max(low.Modes, high.Modes)));
        Isolate(guide, omega, low, middle, roots);
        Isolate(guide, omega, middle, high, roots);
    }

    private static double FirstLane(TV lanes) => LaneMath.Lane(ref lanes, 0);

    private readonly record struct Sample(double Velocity, int Modes);
}
