using System.Runtime.CompilerServices;
using Terrane.Earth;

namespace Terrane.Traveltimes;

/// <summary>
/// One region of the Earth (mantle, outer or inner core) as one kind of wave sees it, with the sums from its top down to every
/// boundary between its shells for a fixed set of rays. Any phase is then a few additions for each ray.
/// </summary>
internal sealed class ShellStack
{
    /// <summary>How far a shell's power law may stray from the model's straight line: under 1 ms in 1000 s.</summary>
    private const double VelocityTolerance = 1.5e-6;

    /// <summary>A relative step in velocity smaller than this comes from rounding in the model's table.</summary>
    private const double RoundingStep = 1e-4;

    // Shell boundaries are the rows of an ArrivalTable, so they lie close wherever receivers may be.
    private const double ReceiverZone = 810e3, ThickestInReceiverZone = 12.5e3, Thickest = 60e3;

    private readonly double[] rays;
    private readonly double[] tops;

    /// <summary>The greatest ray parameter that reaches each shell's top from above, and last the region's base.</summary>
    private readonly double[] ceilings;

    private readonly RaySum[][] sums;
    private readonly RaySum[] totals;

    /// <param name="shells">From the top down.</param>
    /// <param name="rays">Ray parameters in s/rad, rising.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ShellStack(Shell[] shells, double[] rays)
    {
        (Shells, this.rays) = (shells, rays);
        tops = Array.ConvertAll(shells, shell => shell.Top);
        ceilings = new double[shells.Length + 1];
        sums = new RaySum[shells.Length][];
        totals = new RaySum[rays.Length];
        ceilings[0] = shells[0].TopEta;
        for (int s = 0, live = rays.Length; s < shells.Length; s++)
        {
            var shell = shells[s];
            double ceiling = Math.Min(ceilings[s], shell.TopEta);
            while (live > 0 && rays[live - 1] > ceiling)
                live--;
            sums[s] = totals[..live];
            for (int ray = 0; ray < live; ray++)
                totals[ray] += shell.Descend(rays[ray], shell.BottomEta);
            ceilings[s + 1] = Math.Min(ceiling, shell.BottomEta);
        }
    }

    public Shell[] Shells { get; }

    /// <summary>The ray that grazes the base of the region; steeper ones go through it.</summary>
    public double Grazing => ceilings[^1];

    /// <summary>Cuts the model between these nodes into shells thin enough for Bullen's law.</summary>
    public static Shell[] Divide(ReadOnlySpan<RadialNode> nodes, Wave wave)
    {
        List<Shell> shells = [];
        for (int i = 1; i < nodes.Length; i++)
        {
            // The centre itself has η = 0, whose logarithm no shell can take.
            double top = nodes[i - 1].Depth, bottom = Math.Min(nodes[i].Depth, GeoPoint.EarthRadius - 1e-3);
            if (bottom <= top)
                continue;

            double upper = nodes[i - 1].Velocity(wave), lower = nodes[i].Velocity(wave), eta = Shell.Radius(top) / upper;
            if (shells.Count > 0 && Math.Abs(eta / shells[^1].BottomEta - 1) < RoundingStep)
                eta = shells[^1].BottomEta;

            int parts = Parts(top, bottom, Math.Log(lower / upper));
            for (int part = 1; part <= parts; part++)
            {
                double fraction = (double)part / parts, depth = part == parts ? bottom : double.Lerp(top, bottom, fraction);
                shells.Add(new(
                    part == 1 ? top : shells[^1].Bottom, depth, eta, Shell.Radius(depth) / double.Lerp(upper, lower, fraction)));
                eta = shells[^1].BottomEta;
            }
        }

        return [.. shells];
    }

    /// <summary>A depth, found once for many rays. On a boundary it belongs to the shell beneath.</summary>
    public RayLevel Locate(double depth)
    {
        int found = Array.BinarySearch(tops, depth), index = Math.Max(0, found >= 0 ? found : ~found - 1);
        var shell = Shells[index];
        double eta = shell.EtaAt(depth);
        return found > 0
            ? new(depth, index, eta, Shells[index - 1].BottomEta, ceilings[index])
            : new(depth, index, eta, eta, Math.Min(Math.Min(ceilings[index], shell.TopEta), eta));
    }

    /// <summary>From the top down to a level that the ray reaches.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RaySum Down(RayKey ray, in RayLevel level)
    {
        if (ray.Index < 0)
            return Integrate(ray.P, level.Shell) + Shells[level.Shell].Descend(ray.P, level.Eta);

        // A ray that reaches a boundary and no further has all its path above it.
        var above = sums[level.Shell];
        var shell = Shells[level.Shell];
        return ray.Index >= above.Length ? totals[ray.Index]
            : level.Eta == shell.TopEta ? above[ray.Index]
            : above[ray.Index] + shell.Descend(rays[ray.Index], level.Eta);
    }

    /// <summary>
    /// From the top down to where the ray turns, or is reflected because it cannot go on, or leaves by the base.
    /// </summary>
    public RaySum Total(RayKey ray) => ray.Index < 0 ? Integrate(ray.P, Shells.Length) : totals[ray.Index];

    /// <summary>A line and a power law through the same ends part most in the middle, by δln v (δln v − δln r) / 8.</summary>
    private static int Parts(double top, double bottom, double logVelocity)
    {
        double logRadius = Math.Max(-1, Math.Log(Shell.Radius(bottom) / Shell.Radius(top)));
        double forAccuracy = Math.Sqrt(Math.Abs(logVelocity * (logVelocity - logRadius)) / (8 * VelocityTolerance));

        // A steep, thin layer holds too little of any ray's time to need that accuracy.
        forAccuracy = Math.Min(forAccuracy, (bottom - top) / 500);
        return (int)Math.Ceiling(
            Math.Max(forAccuracy, (bottom - top) / (top < ReceiverZone ? ThickestInReceiverZone : Thickest)));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private RaySum Integrate(double p, int shells)
    {
        RaySum sum = default;
        for (int s = 0; s < shells && p <= ceilings[s]; s++)
            sum += Shells[s].Descend(p, Shells[s].BottomEta);
        return sum;
    }
}

/// <summary>A ray parameter in s/rad, with its place among the rays that are summed in advance, or −1.</summary>
internal readonly record struct RayKey(double P, int Index = -1);

/// <summary>A depth in a <see cref="ShellStack"/>.</summary>
/// <param name="Depth">In metres.</param>
/// <param name="Shell">The index of the shell that holds it.</param>
/// <param name="Eta">r / v just below it, in s/rad.</param>
/// <param name="EtaAbove">r / v just above it.</param>
/// <param name="Ceiling">The greatest ray parameter that passes between it and the top.</param>
internal readonly record struct RayLevel(double Depth, int Shell, double Eta, double EtaAbove, double Ceiling);
