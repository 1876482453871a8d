using System.Runtime.CompilerServices;
using Terrane.Numerics;

namespace Terrane.Inversion;

/// <summary>
/// Simulated annealing on the L1 misfit (Kirkpatrick, Gelatt and Vecchi, 1983), with the exact problem as its judge.
/// </summary>
internal static class Annealing
{
    private const int Steps = 4000, MostRounds = 4;

    /// <summary>The temperature falls geometrically between these parts of the starting misfit.</summary>
    private const double Hottest = 0.05, Coldest = 3e-4;

    /// <summary>A misfit that the expansion foretold to within this part needs no further round.</summary>
    private const double Agreement = 0.03;

    /// <summary>
    /// Anneals on an expansion, and again on one about the result for as long as the expansion proves wrong there.
    /// </summary>
    /// <param name="exact">The forward model.</param>
    /// <param name="start">An admitted model.</param>
    /// <param name="goodEnough">A misfit below which nothing is gained by another round.</param>
    /// <param name="random">The item's stream.</param>
    public static (double[] Model, double Misfit, QuadraticExpansion Expansion) Minimise(
        IForwardModel exact, double[] start, double goodEnough, RandomStream random)
    {
        (double[] Model, double Misfit) best = (start, exact.Misfit(start));
        for (int round = 1; ; round++)
        {
            var (from, before) = best;
            var expansion = new QuadraticExpansion(exact, from);
            var (found, foretold) = Cool(expansion, from, random);

            // If the expansion has led too far, somewhere on the way is better.
            double[][] way =
                [.. Enumerable.Range(0, 8).Select(k => from.Zip(found, (a, b) => double.Lerp(b, a, k / 8.0)).ToArray())];
            foreach (var (model, residuals) in way.Zip(exact.Residuals(way)))
            {
                if (ForwardModels.Misfit(residuals) < best.Misfit && exact.Admits(model))
                    best = (model, ForwardModels.Misfit(residuals));
            }

            if (round == MostRounds || best.Misfit < Math.Max(goodEnough, (1 + Agreement) * foretold)
                || best.Misfit > (1 - Agreement) * before)
                return (best.Model, best.Misfit, expansion);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double[] Model, double Misfit) Cool(QuadraticExpansion forward, double[] start, RandomStream random)
    {
        double[] model = [.. start], trial = new double[start.Length], best = [.. start];
        float[] residuals = new float[ExpansionLines.Padded(forward.Data)], moved = new float[residuals.Length];
        forward.Residuals(start, residuals);
        double misfit = forward.Misfit(start), least = misfit;
        double temperature = Hottest * misfit, cooling = Math.Pow(Coldest / Hottest, 1.0 / Steps);
        for (int step = 0; step < Steps; step++, temperature *= cooling)
        {
            // Cubing gives mostly short steps, which settle, and a few long ones, which escape.
            double u = random.Uniform(-1, 1), length = u * u * u * (2 - 1.7 * step / Steps);
            int direction = random.Below(forward.Directions.Length);
            if (!forward.TryStep(model, forward.Directions[direction], length, trial))
                continue;

            forward.Lines.Move(model, residuals, direction, length, moved);
            double next = ForwardModels.Misfit(moved.AsSpan(0, forward.Data));
            if (next <= misfit || random.Uniform() < Math.Exp((misfit - next) / temperature))
                (model, trial, residuals, moved, misfit) = (trial, model, moved, residuals, next);
            if (misfit < least)
            {
                least = misfit;
                model.CopyTo(best, 0);
            }
        }

        return (best, least);
    }
}
