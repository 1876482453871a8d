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

/// <summary>The kernels of all paths, traced once for every period that shares a path.</summary>
internal sealed class PathKernels
{
    /// <summary>Azimuths from 0° to 180° are counted in this many bins.</summary>
    public const int Bins = 10;

    private const double StepsPerSpacing = 3;

    private readonly Dictionary<(GeoPoint, GeoPoint, int), PathKernel> kernels;
    private readonly GeoGrid grid;
    private readonly (GeoVector North, GeoVector East)[] frames;
    private readonly bool anisotropy;

    public PathKernels(IEnumerable<PathVelocity> paths, GeoGrid grid, bool anisotropy, RunContext context)
    {
        (this.grid, this.anisotropy) = (grid, anisotropy);
        frames = [.. grid.Nodes.Select(node => (node.North, node.East))];
        var routes = paths.DistinctBy(path => path.Route).ToList();
        var traced = context.Map(
            routes.Count, () => (Row: new SparseRowBuilder(Columns), Bearings: new SparseRowBuilder(Bins * grid.Count)),
            (index, builders) => Trace(routes[index], builders.Row, builders.Bearings));
        kernels = routes.Select(path => path.Route).Zip(traced).ToDictionary();
    }

    public int Columns => (anisotropy ? 3 : 1) * grid.Count;

    public PathKernel this[PathVelocity path] => kernels[path.Route];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private PathKernel Trace(PathVelocity path, SparseRowBuilder row, SparseRowBuilder bearings)
    {
        var (start, heading, arc) = (path.Source.Vector, path.Heading, path.Arc);
        int steps = (int)Math.Ceiling(StepsPerSpacing * arc / grid.Spacing) + 1;
        Span<int> nodes = stackalloc int[4];
        Span<double> weights = stackalloc double[4];
        for (int step = 0; step < steps; step++)
        {
            var (sin, cos) = Math.SinCos(double.DegreesToRadians(arc * (step + 0.5) / steps));
            var tangent = cos * heading - sin * start;
            grid.Locate((cos * start + sin * heading).Point, nodes, weights);
            for (int corner = 0; corner < 4; corner++)
            {
                int node = nodes[corner];
                double share = weights[corner] / steps;
                double north = tangent.Dot(frames[node].North), east = tangent.Dot(frames[node].East);
                row.Add(node, share);
                int bin = (int)(Bins * (Math.Atan2(east, north) / Math.PI + 1)) % Bins;
                bearings.Add(node * Bins + bin, share * arc / grid.Spacing);
                if (anisotropy)
                {
                    row.Add(grid.Count + node, share * (north * north - east * east));
                    row.Add(2 * grid.Count + node, share * 2 * north * east);
                }
            }
        }

        return new(row.Finish(), bearings.Finish());
    }
}
