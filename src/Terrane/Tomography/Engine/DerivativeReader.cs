using System.Runtime.CompilerServices;
using Terrane.Earth;
using Terrane.Inversion;
using Terrane.Numerics;
using Terrane.Traveltimes;

namespace Terrane.Tomography;

/// <summary>
/// Turns a ray into a predicted time and its derivatives. By Fermat's principle the ray may be taken as fixed, so
/// ∂T/∂ln vⱼ = −∫ wⱼ vⱼ / v² dℓ, with wⱼ the node's interpolation weight, and a surface's derivative is the pull on the
/// ray's points that lie on it.
/// </summary>
/// <param name="model">The model.</param>
/// <param name="unknowns">The unknowns; null for times alone.</param>
/// <param name="observationOf">The observation that each request is for.</param>
/// <param name="pathStride">Every so many requests keep their path, and all keep their touches; 0 for none.</param>
internal sealed class DerivativeReader(VelocityModel model, Unknowns? unknowns, Observation[] observationOf, int pathStride)
    : IRayReader<Prediction>
{
    private const int MostPathPoints = 48;

    private readonly SparseRowBuilder row = new(unknowns?.Count ?? 0);

    public Prediction Fail(int request, string reason) => new(double.NaN, reason);

    public Prediction Read(int request, Ray ray)
    {
        var observation = observationOf[request];
        if (unknowns is not null)
        {
            AddVelocities(ray, unknowns, observation.Wave);
            if (model.Layers.Length > model.FirstRock + 1 || model.Reflectors.Length > 0)
                AddSurfaces(ray, unknowns.Surfaces);
            AddTerms(ray, unknowns, observation);
        }

        double time = ray.Time + (observation.LostOffset > 0 ? observation.LostOffset * HorizontalSlowness(ray) : 0);
        return new(time, ray.IsPrecritical ? Prediction.Precritical : null)
        {
            Row = row.Finish(),
            Path = pathStride > 0 && request % pathStride == 0 ? PathOf(ray) : null,
            Touches = pathStride > 0 && model.Boundaries.Length + model.Reflectors.Length > 2 ? TouchesOf(ray) : null,
        };
    }

    /// <summary>∂T/∂offset in a model that varies slowly along the line, as a mean along the ray.</summary>
    private static double HorizontalSlowness(Ray ray)
    {
        double sum = 0, range = 0;
        foreach (ref var node in ray.Nodes[..^1])
        {
            sum += node.After.Slowness * node.Length * node.Direction.X * node.Direction.X;
            range += node.Length * Math.Abs(node.Direction.X);
        }

        return range > 1e-3 ? sum / range : ray.Nodes[0].After.Slowness;
    }

    private static Point3[] PathOf(Ray ray)
    {
        int stride = ray.Chain.Count / MostPathPoints + 1;
        return [.. ray.Chain.Where((node, i) => i % stride == 0 || node.EndsLeg).Select(node => node.Point)];
    }

    private static (int, Point3, bool)[] TouchesOf(Ray ray) => [.. Enumerable.Range(1, ray.Chain.Count - 2)
        .Where(i => ray.Nodes[i].Kind == NodeKind.Corner)
        .Select(i => (ray.Nodes[i].Surface, ray.Nodes[i].Point, ray.Nodes[i].Layer == ray.Nodes[i - 1].Layer))];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddVelocities(Ray ray, Unknowns layout, Wave wave)
    {
        Span<int> nodes = stackalloc int[8];
        Span<double> weights = stackalloc double[8];
        GridBlock? block = null, ratios = null;
        float[] velocity = [];
        int layer = -1;
        foreach (ref readonly var sample in ray.Samples)
        {
            if (sample.Layer != layer)
            {
                layer = sample.Layer;
                block = layout.Velocities[layer];
                ratios = wave == Wave.S ? layout.Ratios[layer] : null;
                velocity = model.Layers[layer].Velocity(wave)!;
            }

            if (block is null)
                continue;

            double scale = -sample.Length * sample.Slowness * sample.Slowness;
            for (int i = block.Grid.Weights(sample.InGrid, nodes, weights) - 1; i >= 0; i--)
            {
                double derivative = scale * weights[i] * velocity[nodes[i]];
                row.Add(block.Offset + nodes[i], derivative);
                if (ratios is not null)
                    row.Add(ratios.Offset + nodes[i], derivative);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddSurfaces(Ray ray, GridBlock?[] surfaces)
    {
        var nodes = ray.Nodes;
        for (int i = 0; i < nodes.Length; i++)
        {
            ref var node = ref nodes[i];
            if (node.Kind != NodeKind.End && node.Surface >= 0)
                AddDepth(surfaces[node.Surface], node.Point, node.Pull.Z);

            // A layer's grid moves with its boundaries, and carries its velocity gradient past the ray.
            double before = i > 0 ? nodes[i - 1].Length / 2 : 0, after = i + 1 < nodes.Length ? node.Length / 2 : 0;
            if (i > 0 && node.EndsLeg)
                AddStretch(surfaces, nodes[i - 1].Layer, node.Point, node.Before, before);
            if (i + 1 < nodes.Length)
                AddStretch(surfaces, node.Layer, node.Point, node.After, node.EndsLeg ? after : before + after);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddStretch(GridBlock?[] surfaces, int layer, Point3 point, in Probe probe, double length)
    {
        var vertical = model.Layers[layer].Vertical;
        if (vertical == VerticalAxis.Depth || probe.Gradient.Z == 0)
            return;

        double toBase = vertical == VerticalAxis.Fraction ? probe.GridZ : 0;
        AddDepth(surfaces[layer], point, -length * probe.Gradient.Z * (1 - toBase));
        AddDepth(toBase > 0 ? surfaces[layer + 1] : null, point, -length * probe.Gradient.Z * toBase);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddDepth(GridBlock? surface, Point3 point, double derivative)
    {
        if (surface is null)
            return;

        Span<int> nodes = stackalloc int[8];
        Span<double> weights = stackalloc double[8];

        // Every other weight is for a second level, which a surface does not have.
        for (int i = surface.Grid.Weights(point, nodes, weights) - 2; i >= 0; i -= 2)
            row.Add(surface.Offset + nodes[i], derivative * weights[i]);
    }

    private void AddTerms(Ray ray, Unknowns layout, Observation observation)
    {
        if (Unknowns.IsUsed(layout.SourceMoves) && observation.IsLocal)
        {
            int at = layout.SourceMoves.Start.Value + 3 * observation.SourceNumber;
            row.Add(at, ray.SourcePull.X);
            row.Add(at + 1, model.Frame is ProfileFrame ? 0 : ray.SourcePull.Y);
            row.Add(at + 2, ray.SourcePull.Z);
        }

        foreach (int delay in (ReadOnlySpan<int>)[layout.SourceDelayOf(observation), layout.StationDelayOf(observation)])
        {
            if (delay >= 0)
                row.Add(delay, 1);
        }
    }
}
