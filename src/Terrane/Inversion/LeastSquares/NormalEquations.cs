using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Terrane.Inversion;

/// <summary>
/// Solves (GᵀG + α² FᵀF + β² D²) x = b for four (α, β, b) at once, by conjugate gradients with a diagonal preconditioner. Unlike
/// <see cref="Lsqr"/> it takes any sparse F, and a right side in model space, as a row of the resolution matrix needs.
/// </summary>
/// <param name="data">G.</param>
/// <param name="roughness">F.</param>
/// <param name="damping">The diagonal of D.</param>
internal sealed class NormalEquations(DataOperator data, DataOperator roughness, float[] damping)
{
    private const int MostIterations = 600;

    private readonly float[] roughnessDiagonal = roughness.Diagonal();

    /// <summary>The diagonal of GᵀG.</summary>
    public float[] DataDiagonal { get; } = data.Diagonal();

    /// <summary>Gᵀd, for weighted data d.</summary>
    public Vector128<float>[] RightSide(Vector128<float>[] weightedData)
    {
        var sum = new Vector128<float>[data.Columns];
        data.Sweep(0..data.Rows, new Vector128<float>[data.Columns], Vector128<float>.One, [.. weightedData], sum);
        return sum;
    }

    /// <summary>GᵀG x.</summary>
    public Vector128<float>[] DataProduct(Vector128<float>[] x)
    {
        var sum = new Vector128<float>[data.Columns];
        data.Sweep(0..data.Rows, x, default, new Vector128<float>[data.Rows], sum);
        return sum;
    }

    /// <summary>The solution in each lane, once every residual has fallen to <paramref name="tolerance"/> of its start.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector128<float>[] Solve(
        Vector128<float>[] b, Vector128<float> alpha, Vector128<float> beta, double tolerance, CancellationToken cancellation)
    {
        int n = data.Columns;
        Vector128<float> alpha2 = alpha * alpha, beta2 = beta * beta;
        Vector128<float>[] x = Zeros(n), r = [.. b], z = Zeros(n), q = Zeros(n), scale = Zeros(n);
        Vector128<float>[] dataRows = Zeros(data.Rows), roughRows = Zeros(roughness.Rows);
        for (int i = 0; i < n; i++)
        {
            var diagonal = Vector128.Create(DataDiagonal[i]) + alpha2 * roughnessDiagonal[i] + beta2 * (damping[i] * damping[i]);
            scale[i] = Vector128.GreaterThan(diagonal, default) & (Vector128<float>.One / diagonal);
            z[i] = scale[i] * r[i];
        }

        Vector128<float>[] p = [.. z];
        Vector256<double> size = Quads.Dot(r, z), goal = tolerance * tolerance * size;
        for (int iteration = 0; iteration < MostIterations && Vector256.GreaterThanAny(size, goal); iteration++)
        {
            cancellation.ThrowIfCancellationRequested();
            Array.Clear(q);
            roughness.Sweep(0..roughness.Rows, p, default, roughRows, q);
            for (int i = 0; i < n; i++)
                q[i] = alpha2 * q[i] + beta2 * (damping[i] * damping[i]) * p[i];
            data.Sweep(0..data.Rows, p, default, dataRows, q);

            // A lane that has converged stands still, so that its answer does not depend on the others.
            var active = Vector256.GreaterThan(size, goal);
            var stride = Quads.Narrow(active & (size / Quads.Dot(p, q)));
            for (int i = 0; i < n; i++)
            {
                x[i] += stride * p[i];
                r[i] -= stride * q[i];
                z[i] = scale[i] * r[i];
            }

            var next = Quads.Dot(r, z);
            var carry = Quads.Narrow(active & (next / size));
            for (int i = 0; i < n; i++)
                p[i] = z[i] + carry * p[i];
            size = next;
        }

        return x;
    }

    private static Vector128<float>[] Zeros(int length) => new Vector128<float>[length];
}
