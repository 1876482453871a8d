using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Terrane.Numerics;

namespace Terrane.Inversion;

/// <summary>The inverse of the Hessian I + H among a few modes, by its Cholesky factor, as part of a preconditioner.</summary>
internal sealed class DenseBlock
{
    /// <summary>H is known to about this part of its diagonal, which is added to keep the factor positive.</summary>
    private const double Rounding = 2e-5;

    private readonly float[][] rows;

    /// <param name="modes">The modes.</param>
    /// <param name="hessian">Row a of H, at least as far as its diagonal. It is overwritten.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public DenseBlock(int[] modes, double[][] hessian)
    {
        (Modes, rows) = (modes, new float[modes.Length][]);
        for (int a = 0; a < modes.Length; a++)
        {
            double[] row = hessian[a];
            for (int b = 0; b < a; b++)
                row[b] = (row[b] - TensorPrimitives.Dot<double>(row.AsSpan(0, b), hessian[b].AsSpan(0, b))) * hessian[b][b];

            // A pivot of I + H is at least 1. A mode whose pivot is lost in rounding is left to stand alone.
            double pivot = 1 + row[a] * (1 + Rounding) - TensorPrimitives.SumOfSquares<double>(row.AsSpan(0, a));
            if (!(pivot > 0.5 + 0.25 * Rounding * row[a]))
            {
                pivot = 1 + Math.Abs(row[a]);
                row.AsSpan(0, a).Clear();
            }

            row[a] = 1 / Math.Sqrt(pivot);
            TensorPrimitives.ConvertTruncating<double, float>(row.AsSpan(0, a + 1), rows[a] = new float[a + 1]);
        }
    }

    public int[] Modes { get; }

    /// <summary>Σ values × weights, in each lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<float> Dot(ReadOnlySpan<Vector512<float>> values, ReadOnlySpan<float> weights)
    {
        Vector512<float> a = default, b = default, c = default, d = default;
        for (; values.Length >= 4 && weights.Length >= 4; values = values[4..], weights = weights[4..])
            (a, b, c, d) =
                (a + values[0] * weights[0], b + values[1] * weights[1], c + values[2] * weights[2], d + values[3] * weights[3]);
        for (int k = 0; k < values.Length; k++)
            a += values[k] * weights[k];
        return a + b + (c + d);
    }

    /// <summary>Solves for its own modes of a vector, with some room to work in.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(LaneArray vector, LaneArray result, LaneArray room)
    {
        var work = room.Span;
        for (int a = 0; a < rows.Length; a++)
            work[a] = (vector[Modes[a]] - Dot(work[..a], rows[a])) * rows[a][a];
        for (int a = rows.Length - 1; a >= 0; a--)
        {
            float[] row = rows[a];
            var value = result[Modes[a]] = work[a] * row[a];
            for (int b = 0; b < a; b++)
                work[b] -= value * row[b];
        }
    }
}
