using Terrane.Inversion;
using Terrane.Numerics;

namespace Terrane.SurfaceWaves;

/// <summary>A pair of weights, and how well their maps predict paths that were left out.</summary>
/// <param name="Alpha">The weight of roughness.</param>
/// <param name="Beta">The weight of the norm.</param>
/// <param name="Rms">The weighted RMS error of the predicted velocities, in m/s.</param>
/// <param name="Uncertainty">The standard error of that RMS, as a part of it.</param>
internal sealed record WeightTrial(double Alpha, double Beta, double Rms, double Uncertainty);

/// <summary>
/// Chooses a map's weights by how well it predicts a fifth of the paths from the rest, trying four at once. Of the maps
/// tried, the smoothest within one standard error of the best is taken (Breiman and others, 1984).
/// </summary>
internal sealed class CrossValidation
{
    private const int Folds = 10, LeastFolds = 2;

    /// <summary>Further folds are not run once this many paths have been left out.</summary>
    private const int EnoughPaths = 1500;

    /// <summary>
    /// With few paths the standard error is so wide that it would excuse any map, so it counts for this at most.
    /// </summary>
    private const double MostSlack = 0.03;

    private const double UsualBetaRatio = 0.3, Tolerance = 2e-3;

    private readonly MapProblem problem;
    private readonly RunContext context;
    private readonly int[][] folds;

    // For each fold, the weights with its paths left out.
    private readonly double[][] kept;

    public CrossValidation(MapProblem problem, int seed, RunContext context)
    {
        (this.problem, this.context) = (problem, context);
        folds = [.. LeftOut(problem.Paths, new(seed))];
        kept = Array.ConvertAll(folds, fold =>
        {
            double[] weights = [.. problem.Weights];
            Array.ForEach(fold, path => weights[path] = 0);
            return weights;
        });
        ReferenceRms = Statistics.Rms(folds.SelectMany(fold => fold).Select(path => Residual(path, [])));
    }

    public List<WeightTrial> Trials { get; } = [];

    /// <summary>How well the reference alone predicts the same paths.</summary>
    public double ReferenceRms { get; }

    /// <summary>The best pair, with whichever is given held fixed.</summary>
    public WeightTrial Choose(double? alpha, double? beta)
    {
        if (alpha is null)
        {
            double balance = problem.Balance();
            Try([0.7, 2, 6, 18], factor => (factor * balance, beta ?? UsualBetaRatio * factor * balance));
            var first = Best();
            double[] next = first == Trials[0] ? [0.25, 0.55, 1.4, 2] : first == Trials[3]
                ? [0.6, 1.8, 3.5, 7] : [0.6, 1.3, 1.7, 2.2];
            Try(next, factor => (factor * first.Alpha, beta ?? factor * first.Beta));
        }

        double chosen = alpha ?? Best().Alpha;
        if (beta is null || alpha is not null)
            Try([0.1, UsualBetaRatio, 1, 3], ratio => (chosen, beta ?? ratio * chosen), alpha is null);
        return Best();
    }

    /// <summary>
    /// The paths of a tenth of the stations and sources at a time, which is about a fifth of all. Paths that share an end share
    /// its errors, and would vouch for each other if only some were left out.
    /// </summary>
    private static IEnumerable<int[]> LeftOut(IReadOnlyList<PathVelocity> paths, RandomStream random)
    {
        var sites = paths.SelectMany(path => new[] { path.Source, path.Receiver }).Distinct().OrderBy(_ => random.NextBits())
            .Index().ToDictionary(site => site.Item, site => site.Index % Folds);
        var all = Enumerable.Range(0, paths.Count).ToList();
        for (int fold = 0, count = 0; fold < Folds && (count < EnoughPaths || fold < LeastFolds); fold++)
        {
            // A site that most paths end at, such as a single earthquake, cannot be spared.
            var left = all.FindAll(path => sites[paths[path].Source] == fold || sites[paths[path].Receiver] == fold);
            left = left.Count > paths.Count / 2 ? all.FindAll(path => path % Folds == fold) : left;
            count += left.Count;
            if (left.Count > 0)
                yield return [.. left];
        }
    }

    private WeightTrial Best()
    {
        var least = Trials.MinBy(trial => trial.Rms)!;

        // If no map beats the reference, the paths ask for none, and the smoothest is right.
        double limit = least.Rms < ReferenceRms ? least.Rms * (1 + double.MinNumber(least.Uncertainty, MostSlack))
            : double.MaxValue;
        return Trials.Where(trial => !(trial.Rms > limit)).MaxBy(trial => (trial.Alpha, -trial.Rms))!;
    }

    private void Try(double[] factors, Func<double, (double Alpha, double Beta)> weights, bool roundAlpha = true)
    {
        var pairs = factors.Select(weights).Select(pair => (Alpha: Nice.Digits(pair.Alpha, roundAlpha ? 3 : 15), pair.Beta))
            .ToList();
        double[][] models = problem.Equations.Solve(
            pairs.SelectMany(pair =>
                kept.Select(paths => new PenalisedSystem(paths, pair.Alpha, pair.Beta) { Data = problem.Data })),
            Tolerance, context);
        foreach (var (pair, own) in pairs.Zip(models.Chunk(folds.Length)))
        {
            double[] squares = [.. folds.Zip(own).SelectMany(fold => fold.First.Select(path => Residual(path, fold.Second)))
                .Select(residual => residual * residual)];
            double mean = squares.Average(), spread = Statistics.Rms(squares.Select(square => square / mean - 1));
            Trials.Add(new(pair.Alpha, pair.Beta, Math.Sqrt(mean), spread / 2 / Math.Sqrt(squares.Length)));
        }
    }

    private double Residual(int path, double[] model) =>
        problem.Weights[path] * (problem.Paths[path].Velocity - problem.Predict(path, model));
}
