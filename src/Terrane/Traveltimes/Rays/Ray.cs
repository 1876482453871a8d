using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Terrane.Earth;

namespace Terrane.Traveltimes;

/// <summary>A point at which a ray's time is summed: T = Σ Length × Slowness.</summary>
internal readonly record struct RaySample(int Layer, Point3 InGrid, double Length, double Slowness);

/// <summary>A ray as a chain of points. It is a reused buffer: copy what must outlast the call that it was handed to.</summary>
internal sealed class Ray
{
    private readonly List<RaySample> samples = [];

    public List<RayNode> Chain { get; set; } = [];

    public Span<RayNode> Nodes => CollectionsMarshal.AsSpan(Chain);

    public ReadOnlySpan<RaySample> Samples => CollectionsMarshal.AsSpan(samples);

    /// <summary>The travel time, s, including any part outside the model.</summary>
    public double Time { get; private set; }

    /// <summary>Whether the first node is the pick's source; otherwise it is the receiver.</summary>
    public bool StartsAtSource { get; set; }

    /// <summary>Whether a refracted phase was asked for short of its critical distance, so that this is the reflection.</summary>
    public bool IsPrecritical { get; set; }

    /// <summary>The change of time with the source's local x, y and z.</summary>
    public Point3 SourcePull => Nodes[StartsAtSource ? 0 : ^1].Pull;

    /// <summary>
    /// Sums slowness along the bent chain by Simpson's rule. By Fermat's principle an error in the path enters this time
    /// only to second order, so it is far more accurate than the grid's.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Integrate(Medium medium, double timeOutside)
    {
        samples.Clear();
        var nodes = Nodes;
        double carried = 0;
        for (int i = 0; i + 1 < nodes.Length; i++)
        {
            ref RayNode from = ref nodes[i], to = ref nodes[i + 1];
            var middle = Point3.Lerp(from.Point, to.Point, 0.5);
            var bounds = medium.BoundsAt(from.Layer, middle);
            if (from.Kind == NodeKind.Glide || to.Kind == NodeKind.Glide)
                middle = middle with { Z = bounds.Top.Z };

            var probe = medium.At(from.Layer, middle, bounds);
            double sixth = from.Length / 6 * (1 - TurnSquared(nodes, i, probe) / 24);
            Add(from.Layer, from.Point, from.After, carried + sixth);
            Add(from.Layer, middle, probe, 4 * sixth);
            carried = to.EndsLeg ? 0 : sixth;
            if (to.EndsLeg)
                Add(from.Layer, to.Point, to.Before, sixth);
        }

        double time = timeOutside;
        foreach (ref readonly var sample in Samples)
            time += sample.Length * sample.Slowness;
        Time = time;
    }

    /// <summary>
    /// The squared angle θ through which the true ray turns along a segment: its arc is quicker than the chord by θ²/24.
    /// The chain's own turning and the medium's gradient each give θ. The lesser is safe at kinks in either.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double TurnSquared(Span<RayNode> nodes, int segment, in Probe middle)
    {
        ref RayNode from = ref nodes[segment], to = ref nodes[segment + 1];
        bool freeBefore = from is { Kind: NodeKind.Free, Surface: < 0 }, freeAfter = to is { Kind: NodeKind.Free, Surface: < 0 };
        if (!freeBefore && !freeAfter)
            return 0;

        var before = freeBefore ? from.Direction - nodes[segment - 1].Direction : to.Direction - from.Direction;
        var after = freeAfter ? to.Direction - from.Direction : before;
        double along = middle.Gradient.Dot(from.Direction), reach = from.Length / middle.Slowness;
        double acrossSquared = double.MaxNative(0, middle.Gradient.Dot(middle.Gradient) - along * along);
        return double.ClampNative(before.Dot(after), 0, acrossSquared * reach * reach);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(int layer, Point3 point, in Probe probe, double length) =>
        samples.Add(new(layer, new(point.X, point.Y, probe.GridZ), length, probe.Slowness));
}
