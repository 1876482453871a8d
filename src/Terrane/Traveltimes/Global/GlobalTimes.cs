using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Terrane.Earth;

namespace Terrane.Traveltimes;

/// <summary>
/// Traveltimes of body waves through a spherically symmetric Earth. Any ocean is replaced by the rock beneath it, and the top
/// velocities go on upward to a station or source above sea level. There is no correction for ellipticity. Safe to share among
/// threads.
/// </summary>
public sealed class GlobalTimes
{
    /// <summary>The highest source or receiver, as a depth in metres.</summary>
    internal const double Summit = -10e3;

    /// <summary>Rays this close in relative parameter are the two sides of a shadow.</summary>
    internal const double ShadowGap = 1e-11;

    /// <summary>A fluid that begins above this depth is a sea or a lake, not the core.</summary>
    private const double DeepestWater = 100e3;

    private const int FansKept = 256;

    private static readonly ConditionalWeakTable<RadialModel, GlobalTimes> Known = [];

    private readonly Lazy<ShellStack> mantleP, mantleS;
    private readonly Lazy<ShellStack>? outerCore, innerCore;
    private readonly ConcurrentDictionary<(string Phase, double Depth), RayFan> fans = new();

    private GlobalTimes(RadialModel model)
    {
        Model = model;
        var land = model.WithoutOcean().ContinuedBy(RadialModel.Ak135);
        RadialNode[] nodes = [land.At(0) with { Depth = Summit }, land.At(0), .. land.Nodes.Where(node => node.Depth > 0)];
        int core = Array.FindIndex(nodes, node => node.IsFluid);
        if (core >= 0 && nodes[core].Depth < DeepestWater)
        {
            throw new InputException(
                $"The model {model.Name} has no S velocity in part of its crust.",
                "Give Vs above zero from the seafloor to the core.");
        }

        core = core < 0 ? nodes.Length : core;
        int inner = Array.FindIndex(nodes, core, node => !node.IsFluid) is >= 0 and var solid ? solid : nodes.Length;
        Shell[][] regions =
        [
            ShellStack.Divide(nodes.AsSpan(..core), Wave.P), ShellStack.Divide(nodes.AsSpan(..core), Wave.S),
            ShellStack.Divide(nodes.AsSpan(core..inner), Wave.P), ShellStack.Divide(nodes.AsSpan(inner..), Wave.P),
        ];
        Rays = ChooseRays(regions);
        CoreDepth = regions[0][^1].Bottom;
        (mantleP, mantleS) = (Stack(regions[0])!, Stack(regions[1])!);
        (outerCore, innerCore) = (Stack(regions[2]), Stack(regions[3]));

        Lazy<ShellStack>? Stack(Shell[] shells) => shells.Length == 0 ? null : new(() => new ShellStack(shells, Rays));
    }

    /// <summary>Times through ak135 (Kennett, Engdahl and Buland, 1995).</summary>
    public static GlobalTimes Ak135 => Of(RadialModel.Ak135);

    /// <summary>Times through isotropic PREM at 1 s (Dziewonski and Anderson, 1981).</summary>
    public static GlobalTimes Prem => Of(RadialModel.Prem);

    internal RadialModel Model { get; }

    /// <summary>The ray parameters that are summed in advance, in s/rad, rising.</summary>
    internal double[] Rays { get; }

    /// <summary>The depth of the base of the mantle, above which sources and receivers must lie.</summary>
    internal double CoreDepth { get; }

    internal ShellStack? OuterCore => outerCore?.Value;

    internal ShellStack? InnerCore => innerCore?.Value;

    /// <summary>The earliest arrival of a phase, or null if it has none at that distance.</summary>
    /// <param name="phase">P, S, pP, sP, PP, PcP, ScP, PKiKP, PKIKP, or another name made of the same legs.</param>
    /// <param name="sourceDepth">In metres below sea level.</param>
    /// <param name="distance">In degrees, from 0 to 180, between geocentric positions.</param>
    /// <param name="receiverDepth">In metres below sea level: minus the height of a station.</param>
    /// <exception cref="InputException">The phase is unknown, or a depth or the distance is out of range.</exception>
    public GlobalArrival? Arrival(string phase, double sourceDepth, double distance, double receiverDepth = 0) =>
        Arrival(GlobalPhase.Parse(phase), sourceDepth, distance, receiverDepth);

    /// <summary>Times through any model; one that stops short of the centre goes on as ak135.</summary>
    internal static GlobalTimes Of(RadialModel model) => Known.GetValue(model, key => new(key));

    internal GlobalArrival? Arrival(GlobalPhase phase, double sourceDepth, double distance, double receiverDepth = 0)
    {
        if (distance is not (>= 0 and <= 180))
            throw new InputException(
                FormattableString.Invariant($"The distance {distance}° is out of range."), "Give 0 to 180°.");
        if (fans.Count > FansKept)
            fans.Clear();
        var fan = fans.GetOrAdd((phase.Name, sourceDepth), _ => new RayFan(this, phase, sourceDepth));
        return fan.Arrival(distance, receiverDepth);
    }

    /// <summary>One event's times over a range of distance, in degrees, and of receiver depth, in metres.</summary>
    internal ArrivalTable Table(
        GlobalPhase phase, double sourceDepth, double nearest, double farthest, double shallowest, double deepest) =>
        new(new RayFan(this, phase, sourceDepth), nearest, farthest, shallowest, deepest);

    /// <summary>The velocity that carries a wave from sea level up to a station.</summary>
    internal double SurfaceVelocity(Wave wave) => Shell.Radius(Summit) / Mantle(wave).Shells[0].TopEta;

    internal ShellStack Mantle(Wave wave) => (wave == Wave.P ? mantleP : mantleS).Value;

    /// <exception cref="InputException">The depth is not in the crust or mantle.</exception>
    internal RayLevel Locate(Wave wave, double depth) => depth >= Summit && depth < CoreDepth
        ? Mantle(wave).Locate(depth)
        : throw new InputException(
            FormattableString.Invariant($"A depth of {depth / 1000} km is outside the crust and mantle."),
            FormattableString.Invariant($"Give {Summit / 1000} to {CoreDepth / 1000:F0} km, and check the unit."));

    /// <summary>
    /// Rays that graze each boundary, so that every branch has its true ends; their neighbours across any shadow; and enough
    /// in between that a cubic through two of them is good to a fraction of a millisecond.
    /// </summary>
    private static double[] ChooseRays(Shell[][] regions)
    {
        List<double> rays = [];
        foreach (var shells in regions)
        {
            for (int s = 0; s < shells.Length; s++)
            {
                rays.AddRange(shells[s].TopEta, shells[s].BottomEta);
                if (s + 1 < shells.Length && Math.Max(shells[s + 1].TopEta, shells[s + 1].BottomEta) > shells[s].BottomEta)
                    rays.Add(shells[s].BottomEta * (1 + ShadowGap / 2));
            }
        }

        // Not quite zero, so that the steepest ray still turns, a millimetre from the centre.
        double greatest = rays.Max();
        for (double p = 1e-6; p < greatest; p += Math.Max(1, p / 750))
            rays.Add(p);
        rays.Sort();
        return [.. rays.Where((p, index) => index == 0 || p > rays[index - 1])];
    }
}
