using System.Runtime.CompilerServices;
using Terrane.Earth;

namespace Terrane.Traveltimes;

/// <summary>
/// All the rays of one phase from one source, summed as far as the top of the model, to be cut short at any receiver.
/// </summary>
internal sealed class RayFan
{
    private readonly GlobalTimes earth;
    private readonly GlobalPhase phase;
    private readonly RayLevel source, surfaceP, surfaceS;

    // The ray parameters that the phase allows, and the precomputed rays among them.
    private readonly double lowest, highest = double.PositiveInfinity;
    private readonly int first;
    private readonly RaySum[] sums;

    public RayFan(GlobalTimes earth, GlobalPhase phase, double sourceDepth)
    {
        (this.earth, this.phase) = (earth, phase);
        source = earth.Locate(phase.Leaving, sourceDepth);
        if (phase.Rising is not null && sourceDepth < 0)
            source = earth.Locate(phase.Leaving, 0);

        foreach (var wave in phase.Hops.SelectMany(hop => new[] { hop.Down, hop.Up }).Append(phase.Leaving).Distinct())
        {
            ref var surface = ref wave == Wave.P ? ref surfaceP : ref surfaceS;
            surface = earth.Locate(wave, 0);
            if (!phase.IsDirect)
                highest = Math.Min(highest, surface.Ceiling);
        }

        (lowest, highest) = (earth.Rays[0], Math.Min(highest, source.Ceiling));
        foreach (var hop in phase.Hops)
        {
            var (low, high) = Limits(hop);
            (lowest, highest) = (Math.Max(lowest, low), Math.Min(highest, high));
        }

        first = IndexAtOrAbove(lowest);
        sums = new RaySum[Math.Max(0, IndexAtOrAbove(Math.BitIncrement(highest)) - first)];
        for (int i = 0; i < sums.Length; i++)
            sums[i] = ToTop(new(earth.Rays[first + i], first + i));
    }

    /// <summary>The shells that the last leg rises through.</summary>
    public Shell[] ReceiverShells => earth.Mantle(phase.Arriving).Shells;

    public RayLevel Locate(double receiverDepth) => earth.Locate(phase.Arriving, receiverDepth);

    /// <summary>The earliest arrival at a distance in degrees, or null.</summary>
    public GlobalArrival? Arrival(double distance, double receiverDepth)
    {
        var receiver = Locate(receiverDepth);
        Span<RayHit> hit = stackalloc RayHit[1];
        Sample(receiver, new(hit, double.DegreesToRadians(distance), 1));
        var (time, p, route) = hit[0];
        if (route == RayRoute.None)
            return null;

        bool leavesUpward = phase.Rising is not null || route == RayRoute.StraightUp;
        return new(
            time, double.DegreesToRadians(p),
            leavesUpward ? 180 - Angle(p, source.EtaAbove) : Angle(p, source.Eta),
            route == RayRoute.StraightDown ? 180 - Angle(p, receiver.EtaAbove) : Angle(p, receiver.Eta),
            route == RayRoute.Diffracted);

        static double Angle(double p, double eta) => double.RadiansToDegrees(Math.Asin(Math.Min(1, p / eta)));
    }

    /// <summary>Finds the earliest arrivals along one level, perhaps among only a range of ray parameters in s/rad.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sample(in RayLevel receiver, ArrivalRow row, double low = 0, double high = double.PositiveInfinity)
    {
        double ceiling = Math.Min(highest, receiver.Ceiling);
        int from = Math.Max(0, IndexAtOrAbove(low) - 1), to = IndexAtOrAbove(high) + 1;
        if (phase.IsDirect)
            Trace(receiver, row, receiver.Depth <= source.Depth ? RayRoute.StraightUp : RayRoute.StraightDown, from, to, ceiling);
        if (lowest >= ceiling)
            return;

        Trace(receiver, row, RayRoute.Turning, Math.Max(from, first), to, ceiling);
        if (phase.IsDirect && double.IsInfinity(high) && row.HasGaps)
            Diffract(receiver, row, ceiling);
    }

    /// <summary>Joins each ray to the next, ending with the one that is horizontal at the source or the receiver.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Trace(in RayLevel receiver, ArrivalRow row, RayRoute route, int from, int to, double ceiling)
    {
        double[] rays = earth.Rays;
        var stack = earth.Mantle(phase.Arriving);
        if (route != RayRoute.Turning && row.Start > StraightSum(stack, Key(ceiling), receiver).Distance + 1e-9)
            return;

        (double P, RaySum Sum) last = (double.NaN, default);
        for (int index = from; index < Math.Min(to, rays.Length) && !(last.P >= ceiling); index++)
        {
            var ray = rays[index] <= ceiling ? new RayKey(rays[index], index) : new RayKey(ceiling);
            var sum = route == RayRoute.Turning
                ? (ray.Index < 0 ? ToTop(ray) : sums[index - first]) - stack.Down(ray, receiver)
                : StraightSum(stack, ray, receiver);
            if (ray.P - last.P > GlobalTimes.ShadowGap * ray.P)
                row.Cover(last.P, last.Sum, ray.P, sum, route);
            last = (ray.P, sum);
        }
    }

    /// <summary>A shadow takes the wave that runs on along the level which the last ray before it grazes.</summary>
    private void Diffract(in RayLevel receiver, ArrivalRow row, double ceiling)
    {
        double[] rays = earth.Rays;
        var stack = earth.Mantle(phase.Arriving);
        for (int index = first; index < rays.Length && rays[index] <= ceiling; index++)
        {
            if (index == first || rays[index] - rays[index - 1] <= GlobalTimes.ShadowGap * rays[index])
                row.Diffract(rays[index], sums[index - first] - stack.Down(new(rays[index], index), receiver));
        }

        // Where the source or the receiver lies within a slow zone, the grazed lid is above it.
        if (ceiling < Math.Min(source.Eta, receiver.Eta))
            row.Diffract(ceiling, StraightSum(stack, Key(ceiling), receiver));
    }

    private RaySum StraightSum(ShellStack stack, RayKey ray, in RayLevel receiver) =>
        (receiver.Depth <= source.Depth ? 1 : -1) * (stack.Down(ray, source) - stack.Down(ray, receiver));

    /// <summary>From the source along the whole phase, with the last leg carried on to the top of the model.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private RaySum ToTop(RayKey ray)
    {
        var toSource = earth.Mantle(phase.Leaving).Down(ray, source);
        var sum = phase.Rising is { } rising ? toSource - AboveSurface(rising, ray) : -1 * toSource;
        for (int index = 0; index < phase.Hops.Count; index++)
        {
            var (down, bottom, up) = phase.Hops[index];
            sum += earth.Mantle(down).Total(ray) + earth.Mantle(up).Total(ray);
            if (bottom >= Bottoming.OuterCore)
                sum += 2 * earth.OuterCore!.Total(ray);
            if (bottom == Bottoming.InnerCore)
                sum += 2 * earth.InnerCore!.Total(ray);
            if (index > 0 || phase.Rising is not null)
                sum -= AboveSurface(down, ray);
            if (index < phase.Hops.Count - 1)
                sum -= AboveSurface(up, ray);
        }

        return sum;
    }

    /// <summary>The stacks begin above sea level, but it is at sea level that rays are reflected.</summary>
    private RaySum AboveSurface(Wave wave, RayKey ray) => earth.Mantle(wave).Down(ray, wave == Wave.P ? surfaceP : surfaceS);

    /// <summary>The ray parameters that bottom as a hop must; an empty range if the model lacks that part of the core.</summary>
    private (double Low, double High) Limits(PhaseHop hop)
    {
        double mantle = Math.Min(earth.Mantle(hop.Down).Grazing, earth.Mantle(hop.Up).Grazing);
        return hop.Bottom switch
        {
            Bottoming.Mantle => (mantle, double.PositiveInfinity),
            Bottoming.CoreReflection when earth.OuterCore is not null => (0, mantle),
            Bottoming.OuterCore when earth.OuterCore is { } outer => (outer.Grazing, Math.Min(mantle, outer.Shells[0].TopEta)),
            Bottoming.InnerCoreReflection when earth is { OuterCore: { } outer, InnerCore: not null } =>
                (0, Math.Min(mantle, outer.Grazing)),
            Bottoming.InnerCore when earth is { OuterCore: { } outer, InnerCore: { } inner } =>
                (0, Math.Min(Math.Min(mantle, outer.Grazing), inner.Shells[0].TopEta)),
            _ => (0, 0),
        };
    }

    private RayKey Key(double p) => new(p, Math.Max(-1, Array.BinarySearch(earth.Rays, p)));

    private int IndexAtOrAbove(double p) => Array.BinarySearch(earth.Rays, p) is var found && found >= 0 ? found : ~found;
}
