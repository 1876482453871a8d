using Terrane.Numerics;

namespace Terrane.SurfaceWaves;

/// <summary>The smoothing S with the kernel exp(−d² / 2σ²) on the sphere, and the roughness (1 − S) m that it defines.</summary>
internal sealed class GaussianSmoother
{
    /// <summary>The kernel is cut off at this many σ.</summary>
    private const double Reach = 2.5;

    private const double MostEntries = 2e8;

    private readonly GeoGrid grid;
    private readonly SparseEntry[][] rows;

    /// <param name="grid">The nodes.</param>
    /// <param name="sigma">In degrees.</param>
    public GaussianSmoother(GeoGrid grid, double sigma)
    {
        this.grid = grid;
        if (Math.Min(grid.Count, Math.PI * Math.Pow(Reach * sigma / grid.Spacing, 2)) * grid.Count > MostEntries)
            throw new InputException(
                "The smoothing spans too many nodes.", "Give a wider --spacing, or a narrower --smoothing-width.");
        rows = [.. Enumerable.Range(0, grid.Count).Select(node =>
        {
            var near = grid.Near(node, Math.Max(Reach * sigma, 1.3 * grid.Spacing));
            var weights = near.ConvertAll(other => grid.Areas[other.Node] * Math.Exp(-0.5 * Math.Pow(other.Distance / sigma, 2)));
            double total = weights.Sum();
            return near.Zip(weights, (other, weight) => new SparseEntry(other.Node, (float)(weight / total))).ToArray();
        })];
    }

    public double[] Smooth(double[] values) =>
        Array.ConvertAll(rows, row => row.Sum(entry => entry.Value * values[entry.Column]));

    /// <summary>The rows of 1 − S, weighted so that their squares sum to an integral over area.</summary>
    /// <param name="anisotropyWeight">The weight of the two further fields of anisotropy; null if there are none.</param>
    public ReadOnlyMemory<SparseEntry>[] Roughness(double? anisotropyWeight)
    {
        ReadOnlyMemory<SparseEntry>[] own = [.. rows.Select((row, node) => Array.ConvertAll(row, entry =>
            entry with { Value = (float)Math.Sqrt(grid.Areas[node]) * ((entry.Column == node ? 1 : 0) - entry.Value) }))];
        return anisotropyWeight is not { } weight ? own :
        [
            .. own, .. own.Select((row, node) => Turned(node, row.Span, 1, weight)),
            .. own.Select((row, node) => Turned(node, row.Span, 2, weight)),
        ];
    }

    /// <summary>
    /// North differs from node to node, so a neighbour's (cos 2ψ, sin 2ψ) terms are turned before they are compared.
    /// </summary>
    private ReadOnlyMemory<SparseEntry> Turned(int node, ReadOnlySpan<SparseEntry> row, int field, double weight)
    {
        var turned = new SparseEntry[2 * row.Length];
        for (int i = 0; i < row.Length; i++)
        {
            var (other, value) = (row[i].Column, weight * row[i].Value);
            var (sin, cos) = Math.SinCos(2 * GeoGrid.Twist(grid.Nodes[node], grid.Nodes[other]));
            turned[2 * i] = new(grid.Count + other, (float)(value * (field == 1 ? cos : sin)));
            turned[2 * i + 1] = new(2 * grid.Count + other, (float)(value * (field == 1 ? -sin : cos)));
        }

        return turned;
    }
}
