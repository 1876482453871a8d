using System.Numerics.Tensors;
using Terrane.Numerics;
using Terrane.SurfaceWaves;

namespace Terrane.Masw;

/// <summary>
/// Draws acceptable models from the posterior, exp(−(χ² + penalty) / 2), with the exact forward problem. Chains run side by
/// side in SIMD lanes, and step by the Crank-Nicolson rule about the linearised posterior (Cotter and others, 2013), so that
/// only the problem's nonlinearity can cause a rejection.
/// </summary>
internal static class CorridorSampler
{
    private const int Chains = 32, BurnIn = 24;

    /// <summary>The Vs of each layer in each of about <paramref name="count"/> models.</summary>
    public static List<double[]> Sample(DispersionSolver solver, ProfileInversion best, int count, RandomStream random)
    {
        var target = new Target(solver, best);
        int n = best.Layering.Count;
        double[] states = new double[Chains * n], trials = new double[Chains * n], excess = new double[Chains];
        double[] trialExcess = new double[Chains];
        target.Excess(states, excess);

        var samples = new List<double[]>();
        double stride = 0.7;
        for (int step = 0; samples.Count < count; step++)
        {
            for (int i = 0; i < trials.Length; i++)
                trials[i] = Math.Sqrt(1 - stride * stride) * states[i] + stride * random.Normal();
            target.Excess(trials, trialExcess);

            int accepted = 0;
            for (int chain = 0; chain < Chains; chain++)
            {
                if (Math.Log(1 - random.Uniform()) < (excess[chain] - trialExcess[chain]) / 2)
                {
                    trials.AsSpan(chain * n, n).CopyTo(states.AsSpan(chain * n));
                    (excess[chain], accepted) = (trialExcess[chain], accepted + 1);
                }

                if (step >= BurnIn)
                    samples.Add([.. target.LogVs(states.AsSpan(chain * n, n)).Select(Math.Exp)]);
            }

            // The stride is tuned toward accepting a third, and then fixed so that the chains are Markov.
            if (step < BurnIn)
                stride = Math.Clamp(stride * Math.Exp((double)accepted / Chains - 0.35), 0.05, 1);
        }

        return samples;
    }

    /// <summary>The posterior in coordinates z where its linearisation is a standard normal: m = best + L⁻ᵀ z.</summary>
    private sealed class Target
    {
        private readonly DispersionSolver solver;
        private readonly ProfileInversion best;
        private readonly double[][] spread;
        private readonly ElasticLayer[] models;

        /// <summary>Where the best model misses by more than the errors, they were too small, and are scaled up.</summary>
        private readonly double variance;

        public Target(DispersionSolver solver, ProfileInversion best)
        {
            (this.solver, this.best, variance) = (solver, best, Math.Max(1, best.Misfit * best.Misfit));
            var jacobian = best.Fit.Linearise(solver, best.Model).Jacobian;
            var curvature = jacobian.TransposeThisAndMultiply(jacobian) / variance + best.Prior.Precision;
            spread = curvature.Cholesky().Factor.Transpose().Inverse().ToRowArrays();
            models = new ElasticLayer[Chains * spread.Length];
        }

        public double[] LogVs(ReadOnlySpan<double> z)
        {
            double[] logVs = best.LogVs.ToArray();
            for (int i = 0; i < logVs.Length; i++)
                logVs[i] += TensorPrimitives.Dot(spread[i], z);
            return logVs;
        }

        /// <summary>For each chain, χ² + penalty − |z|²: what the linearisation leaves out.</summary>
        public void Excess(double[] states, double[] excess)
        {
            int n = spread.Length;
            Span<double> rest = stackalloc double[Chains];
            for (int chain = 0; chain < Chains; chain++)
            {
                ReadOnlySpan<double> z = states.AsSpan(chain * n, n), logVs = LogVs(z);
                best.Layering.Fill(logVs, models.AsSpan(chain * n, n));
                rest[chain] = best.Prior.Penalty(logVs) - TensorPrimitives.SumOfSquares(z);
            }

            best.Fit.ChiSquared(solver, models, excess);
            TensorPrimitives.MultiplyAdd(excess, 1 / variance, rest, excess);
        }
    }
}
