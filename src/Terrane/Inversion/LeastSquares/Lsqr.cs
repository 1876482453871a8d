using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Terrane.Numerics;

namespace Terrane.Inversion;

/// <summary>
/// Finds the step δ that minimises |G δ − b|² + λ |L (x + δ)|² + |D (y + δ)|², for four λ or four b at once, by LSQR (Paige
/// and Saunders, 1982) in the preconditioned form that needs no factor of the preconditioner (Arridge, Betcke and
/// Harhanen, 2014).
/// </summary>
internal sealed class Lsqr
{
    /// <summary>Convergence is judged by the gain over this many iterations.</summary>
    private const int Window = 6;

    private readonly DataOperator data;
    private readonly Regulariser regulariser;
    private readonly MultilevelPreconditioner preconditioner;
    private readonly RunContext run;
    private readonly Vector128<float>[] sum;

    public Lsqr(DataOperator data, Regulariser regulariser, RunContext run)
    {
        this.data = data;
        this.regulariser = regulariser;
        this.run = run;
        DataDiagonal = data.Diagonal(run);
        preconditioner = new(regulariser, DataDiagonal, run);
        sum = new Vector128<float>[data.Columns];
    }

    /// <summary>The diagonal of GᵀG.</summary>
    public float[] DataDiagonal { get; }

    /// <summary>The iterations that the last solution took.</summary>
    public int Iterations { get; private set; }

    /// <summary>The minimising step in each lane.</summary>
    /// <param name="rightSide">This rank's share of b, the weighted residuals.</param>
    /// <param name="smoothing">λ.</param>
    /// <param name="departure">Where the step starts from; null for x = y = 0.</param>
    /// <param name="tolerance">It stops when a few iterations lower the objective by less than this fraction.</param>
    /// <param name="mostIterations">It stops here at the latest.</param>
    public Vector128<float>[] Solve(
        Vector128<float>[] rightSide,
        Vector128<float> smoothing,
        Departure? departure,
        double tolerance = 2e-3,
        int mostIterations = 300)
    {
        int n = data.Columns;
        Vector128<float>[] Zeros() => new Vector128<float>[n];
        Vector128<float>[] step = Zeros(), v = Zeros(), p = Zeros(), w = Zeros();
        var penalty = regulariser.RightSide(departure, Vector128.Sqrt(smoothing), run);
        var u = (Data: (Vector128<float>[])rightSide.Clone(), Penalty: penalty);
        preconditioner.Weigh(smoothing);

        // u and v are stored without their norms β and α, which are folded into the next pass over them.
        var beta = Multiply(v, Vector128<float>.One, u, smoothing);
        var alpha = NextDirection(beta, default, p, v);
        Vector256<double> residual = beta, rhoBar = alpha;
        Advance(step, w, v, p, default, default, Inverse(alpha));

        var history = new List<Vector256<double>> { residual * residual };
        for (Iterations = 1; Iterations < mostIterations; Iterations++)
        {
            run.Cancellation.ThrowIfCancellationRequested();
            beta = Multiply(v, -Quads.Narrow(alpha * Inverse(beta)), u, smoothing);
            alpha = NextDirection(beta, Quads.Narrow(beta), p, v);

            var overRho = Inverse(Vector256.Sqrt(rhoBar * rhoBar + beta * beta));
            Vector256<double> cos = rhoBar * overRho, sin = beta * overRho;
            Advance(step, w, v, p, cos * residual * overRho, -sin * alpha * overRho, Inverse(alpha));
            (rhoBar, residual) = (-cos * alpha, sin * residual);

            history.Add(residual * residual);
            if (history.Count <= Window)
                continue;

            var gain = history[^(Window + 1)] - history[^1];
            if (Vector256.LessThanOrEqualAll(gain, tolerance * history[^1]))
                break;
        }

        return step;
    }

    /// <summary>The step for each of four λ, with the residuals that it would leave.</summary>
    public Trial[] Trials(double[] residuals, Vector128<float> smoothing, Departure departure)
    {
        var steps = Solve(data.Held(row => Vector128.Create((float)residuals[row])), smoothing, departure);
        var images = data.Whole(data.Multiply(steps, run), run);
        return run.ForLength(residuals.Length + steps.Length).Map(Quads.Lanes, lane =>
        {
            double[] left = images.Lane(lane);
            TensorPrimitives.Subtract(residuals, left, left);
            return new Trial(smoothing[lane], steps.Lane(lane), left);
        });
    }

    /// <summary>1/x, or 0 in a lane that has nothing left to solve.</summary>
    private static Vector256<double> Inverse(Vector256<double> x) =>
        Vector256.GreaterThan(x, Vector256.Create(1e-30)) & (Vector256<double>.One / x);

    private void Advance(
        Vector128<float>[] step, Vector128<float>[] w, Vector128<float>[] v, Vector128<float>[] p,
        Vector256<double> stride, Vector256<double> carry, Vector256<double> normalise) =>
        run.ForStripes(step.Length, (from, to) => Advance(
            step.AsSpan(from..to), w.AsSpan(from), v.AsSpan(from), p.AsSpan(from), stride, carry, normalise));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Advance(
        Span<Vector128<float>> step, Span<Vector128<float>> w, Span<Vector128<float>> v, Span<Vector128<float>> p,
        Vector256<double> stride, Vector256<double> carry, Vector256<double> normalise)
    {
        Vector128<float> along = Quads.Narrow(stride), kept = Quads.Narrow(carry), scale = Quads.Narrow(normalise);
        for (int i = 0; i < step.Length; i++)
        {
            step[i] += along * w[i];
            p[i] *= scale;
            w[i] = (v[i] *= scale) + kept * w[i];
        }
    }

    /// <summary>u ← K v + keep × u, leaving Kᵀu in the sum, for the stacked matrix K. Returns |u|.</summary>
    private Vector256<double> Multiply(
        Vector128<float>[] v,
        Vector128<float> keep,
        (Vector128<float>[] Data, Vector128<float>[][] Penalty) u,
        Vector128<float> smoothing)
    {
        var squares = regulariser.Sweep(v, Vector128.Sqrt(smoothing), keep, u.Penalty, sum, run);
        return Vector256.Sqrt(squares + data.Sweep(v, keep, u.Data, sum, run));
    }

    /// <summary>p ← Kᵀu / |u| − β p and v ← M⁻¹p, and empties the sum. Returns α = √(v·p).</summary>
    private Vector256<double> NextDirection(
        Vector256<double> norm, Vector128<float> beta, Vector128<float>[] p, Vector128<float>[] v)
    {
        var scale = Quads.Narrow(Inverse(norm));
        run.ForStripes(p.Length, (from, to) => Absorb(p.AsSpan(from..to), -beta, sum.AsSpan(from), scale));
        preconditioner.Apply(p, v);
        var products = run.MapStripes(p.Length, (from, to) => Quads.Dot(v.AsSpan(from..to), p.AsSpan(from)));
        return Vector256.Sqrt(Vector256.Max(products.Aggregate((a, b) => a + b), default));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Absorb(
        Span<Vector128<float>> p, Vector128<float> keep, Span<Vector128<float>> sum, Vector128<float> scale)
    {
        for (int i = 0; i < p.Length; i++)
            (p[i], sum[i]) = (keep * p[i] + scale * sum[i], default);
    }
}
