using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Terrane.Earth;

namespace Terrane.Inversion;

/// <summary>A run of unknowns that are the nodes of a grid.</summary>
internal sealed record GridBlock(int Offset, Grid Grid)
{
    public int Count => Grid.Count;

    public IEnumerable<int> Counts => [Grid.X.Count, Grid.Y.Count, Grid.Z.Count];

    public Axis AxisOf(int axis) => axis == 0 ? Grid.X : axis == 1 ? Grid.Y : Grid.Z;

    public int StrideOf(int axis) => axis == 0 ? Grid.Y.Count * Grid.Z.Count : axis == 1 ? Grid.Z.Count : 1;
}

/// <summary>Rows of the roughness operator L: a first or second derivative along one axis of a block, times a weight.</summary>
internal sealed class Difference
{
    private readonly int stride, positions;
    private readonly float[] weights;
    private readonly (float A, float B, float C)[] stencils;

    /// <param name="block">The unknowns.</param>
    /// <param name="axis">0, 1 or 2.</param>
    /// <param name="order">1 or 2.</param>
    /// <param name="length">The length along the axis that makes the derivative dimensionless.</param>
    /// <param name="weight">The weight at each node of the block. A row takes that of its middle.</param>
    public Difference(GridBlock block, int axis, int order, double length, IReadOnlyList<float> weight)
    {
        (Block, Axis, Order, stride) = (block, axis, order, block.StrideOf(axis));
        var nodes = block.AxisOf(axis);
        positions = nodes.Count;
        stencils = [.. Enumerable.Range(0, Math.Max(positions - order, 0)).Select(i =>
        {
            double near = length / (nodes[i + 1] - nodes[i]), far = order == 1 ? 0 : length / (nodes[i + 2] - nodes[i + 1]);
            double span = order == 1 ? -1 : 2 * length / (nodes[i + 2] - nodes[i]);
            return ((float)(span * near), (float)(-span * (near + far)), (float)(span * far));
        })];
        weights = new float[block.Count];
        for (int i = 0; i + stride < weights.Length; i++)
            weights[i] = order == 1 ? (weight[i] + weight[i + stride]) / 2 : weight[i + stride];
    }

    public GridBlock Block { get; }

    public int Axis { get; }

    public int Order { get; }

    public bool IsEmpty => stencils.Length == 0;

    /// <summary>The diagonal of LᵀL, over the block.</summary>
    public float[] Diagonal()
    {
        float[] diagonal = new float[Block.Count];
        for (int slab = 0; slab < diagonal.Length; slab += positions * stride)
        {
            for (int position = 0, at = slab; position < stencils.Length; position++)
            {
                var (a, b, c) = stencils[position];
                for (int end = at + stride; at < end; at++)
                {
                    float square = weights[at] * weights[at];
                    diagonal[at] += square * a * a;
                    diagonal[at + stride] += square * b * b;
                    diagonal[at + Order * stride] += square * c * c;
                }
            }
        }

        return diagonal;
    }

    /// <summary>|L x|² over the rows that start at some of the block's nodes, which are whole planes of equal x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Energy(double[] x, Range nodes)
    {
        double sum = 0;
        int next = stride, last = Order * stride;
        ReadOnlySpan<double> values = x.AsSpan(Block.Offset);
        for (int slab = nodes.Start.Value; slab < nodes.End.Value; slab += positions * next)
        {
            int at = slab;
            foreach (var (a, b, c) in StencilsFrom(nodes))
            {
                for (int end = at + next; at < end; at++)
                {
                    double row = weights[at] * (a * values[at] + b * values[at + next] + c * values[at + last]);
                    sum += row * row;
                }
            }
        }

        return sum;
    }

    /// <summary>
    /// u ← scale × L x + keep × u, and then sum += scale × Lᵀu if a sum is given, for the rows that start at some of the block's
    /// nodes, which are whole planes of equal x. Returns |u|².
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector256<double> Sweep(
        Vector128<float>[] x, Vector128<float> scale, Vector128<float> keep, Vector128<float>[] u, Vector128<float>[]? sum,
        Range nodes)
    {
        Vector256<double> squares = default;
        int next = stride, last = Order * stride;
        ReadOnlySpan<Vector128<float>> values = x.AsSpan(Block.Offset);
        var sums = sum is null ? default : sum.AsSpan(Block.Offset);
        var along = StencilsFrom(nodes);
        for (int slab = nodes.Start.Value; slab < nodes.End.Value; slab += positions * next)
        {
            int at = slab;
            foreach (var (a, b, c) in along)
            {
                for (int end = at + next; at < end; at++)
                {
                    var weight = weights[at] * scale;
                    var row = u[at] = weight * (a * values[at] + b * values[at + next] + c * values[at + last]) + keep * u[at];
                    squares += Quads.Widen(row * row);
                    if (sums.IsEmpty)
                        continue;

                    row *= weight;
                    sums[at + last] += c * row;
                    sums[at + next] += b * row;
                    sums[at] += a * row;
                }
            }
        }

        return squares;
    }

    private ReadOnlySpan<(float A, float B, float C)> StencilsFrom(Range nodes) => Axis > 0
        ? stencils
        : stencils.AsSpan(..Math.Min(nodes.End.Value / stride, stencils.Length))
            [Math.Min(nodes.Start.Value / stride, stencils.Length)..];
}
