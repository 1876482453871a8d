using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Terrane.Earth;
using Terrane.Numerics;

namespace Terrane.SurfaceWaves;

/// <summary>What one great circle sees of a grid.</summary>
/// <param name="Row">
/// Each node's share of the path average. With anisotropy there follow the shares times cos 2ψ, and times sin 2ψ, for the
/// azimuth ψ of the path at the node.
/// </param>
/// <param name="Bearings">The length in spacings that counts toward each node, at [node × bins + bin of azimuth].</param>
internal sealed record PathKernel(ReadOnlyMemory<SparseEntry> Row, ReadOnlyMemory<SparseEntry> Bearings);

/// <summary>
/// The kernels of paths, each traced when a map first needs it. A ray is kept for the periods that share it; a Fresnel zone
/// belongs to one period.
/// </summary>
internal sealed class PathKernels(GeoGrid grid, bool anisotropy, bool fresnelZones = false)
{
    /// <summary>Azimuths from 0° to 180° are counted in this many bins.</summary>
    public const int Bins = 10;

    private const double StepsPerSpacing = 3;

    private static readonly double[] EdgeCotangents =
        [.. Enumerable.Range(1, Bins - 1).Select(k => 1 / Math.Tan(Math.PI * k / Bins))];

    private readonly ConcurrentDictionary<(GeoPoint, GeoPoint, int), PathKernel> kernels = [];
    private readonly (GeoVector North, GeoVector East)[] frames = [.. grid.Nodes.Select(node => (node.North, node.East))];

    public PathKernel[] Of(IReadOnlyList<PathVelocity> paths, RunContext context) => context.Map(
        paths.Count,
        () => (Row: new SparseRowBuilder((anisotropy ? 3 : 1) * grid.Count), Bearings: new SparseRowBuilder(Bins * grid.Count)),
        (index, builders) => fresnelZones
            ? Trace(paths[index], builders.Row, builders.Bearings)
            : kernels.GetOrAdd(paths[index].Route, _ => Trace(paths[index], builders.Row, builders.Bearings)));

    /// <summary>Which bin an azimuth is in, modulo 180°, by counting the edges that it has passed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int BinOf(double north, double east)
    {
        (north, east) = east < 0 ? (-north, -east) : (north, east);
        int bin = 0;
        foreach (double cotangent in EdgeCotangents)
            bin += north < east * cotangent ? 1 : 0;
        return bin;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private PathKernel Trace(PathVelocity path, SparseRowBuilder row, SparseRowBuilder bearings)
    {
        var (start, heading, arc) = (path.Source.Vector, path.Heading, path.Arc);
        int steps = (int)Math.Ceiling(StepsPerSpacing * arc / grid.Spacing) + 1;
        Span<int> nodes = stackalloc int[4];
        Span<double> weights = stackalloc double[4];
        List<(double Offset, double Share)> across = [(0, 1)];
        var (pole, wavelength) = (start.Cross(heading), path.Velocity * path.Period / GeoPoint.EarthRadius);
        for (int step = 0; step < steps; step++)
        {
            double along = double.DegreesToRadians(arc * (step + 0.5) / steps);
            var (sin, cos) = Math.SinCos(along);
            var (centre, tangent) = (cos * start + sin * heading, cos * heading - sin * start);
            if (fresnelZones)
            {
                double halfWidth = FresnelZone.HalfWidth(wavelength, along, double.DegreesToRadians(arc));
                FresnelZone.Across(halfWidth, double.DegreesToRadians(grid.Spacing) / 2, across);
            }

            foreach (var (offset, part) in across)
            {
                grid.Locate((offset == 0 ? centre : Math.Cos(offset) * centre + Math.Sin(offset) * pole).Point, nodes, weights);
                for (int corner = 0; corner < 4; corner++)
                {
                    int node = nodes[corner];
                    double share = part * weights[corner] / steps;
                    double north = tangent.Dot(frames[node].North), east = tangent.Dot(frames[node].East);
                    row.Add(node, share);
                    bearings.Add(node * Bins + BinOf(north, east), share * arc / grid.Spacing);
                    if (anisotropy)
                    {
                        row.Add(grid.Count + node, share * (north * north - east * east));
                        row.Add(2 * grid.Count + node, share * 2 * north * east);
                    }
                }
            }
        }

        return new(row.Finish(), bearings.Finish());
    }
}
