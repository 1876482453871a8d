using Terrane.Earth;
using Terrane.Numerics;

namespace Terrane.Tomography;

/// <summary>
/// Uncertainty from many whole inversions, by randomised maximum likelihood (Oliver, He and Reynolds, 1996). Each member has the
/// picks with fresh noise, and the prior about its own random start, so whatever the picks cannot see survives in it. Unlike the
/// range of a plain run, each traces its own rays.
/// </summary>
/// <param name="Model">The run's model, with <see cref="Field.Deviation"/> at each node and surface point.</param>
/// <param name="Chi2s">Each member's fit to its noisy picks, which for a good one is about twice the run's.</param>
/// <param name="Used">How many members fitted well enough to count.</param>
internal sealed record Ensemble(VelocityModel Model, double[] Chi2s, int Used)
{
    /// <summary>A member whose χ² is over this many times the median is stuck, and says nothing of the picks.</summary>
    private const double Stuck = 1.5;

    /// <param name="finished">The run.</param>
    /// <param name="members">How many inversions.</param>
    /// <param name="spread">The RMS of the random starts as a fraction of velocity; null for what the picks imply.</param>
    /// <param name="seed">Seeds the starts and the noise.</param>
    /// <param name="run">The workers.</param>
    public static Ensemble Run(FinishedRun finished, int members, double? spread, long seed, RunContext run)
    {
        if (members < 3)
            throw new InputException($"A standard deviation needs at least 3 starts, not {members}.", "Ask for 20 or so.");

        var unknowns = new Unknowns(finished.Problem);
        double[] final = unknowns.Of(finished.Model);
        var estimate = finished.Estimated(run);
        var prior = spread is { } size ? estimate.PriorWith(field => field.Sized(size)) : estimate.Prior;
        var posterior = estimate.Linearise(prior);
        var batches = Enumerable.Range(0, (members - 1) / LaneArray.Lanes + 1).Select(batch =>
        {
            var (starts, data) = posterior.Simulate((seed << 16) + batch, isWary: spread is null);
            return (Starts: starts, Noise: posterior.Residuals(data, starts), Found: posterior.Departures(posterior.Solve(data)));
        }).ToList();
        estimate.Outcome.Final.DropRows();

        var (observations, centre) = (estimate.Inversion.Problem.Observations, estimate.Outcome.Final.State.Values);
        var results = finished.Each(members, "members", "Random starts", run, (member, inner) =>
        {
            // A member begins where the linearised problem puts it, and so needs few steps.
            var (batch, lane) = (batches[member / LaneArray.Lanes], member % LaneArray.Lanes);
            double[] start = batch.Starts.Lane(lane);
            var (model, chi2) = estimate.Repeat(
                observations.Zip(batch.Noise.Lane(lane), (one, noise) => one.Time - noise),
                prior with { Mean = [.. prior.Mean.Zip(start, (a, b) => a + b)] },
                [.. centre.Select((value, j) => value + start[j] - batch.Found[j, lane])],
                inner);
            return new(unknowns.Of(model), chi2, double.NaN);
        });

        double limit = Stuck * Statistics.Median(results.Select(result => result.Chi2));
        double[][] kept = [.. results.Where(result => result.Chi2 <= limit).Select(result => result.Values)];
        double[] isVelocity = finished.Fill((_, _) => 1, (_, _) => 0);

        // The spread is about the run's own model, which is the one that it will be quoted with.
        double Deviation(double value, int j) =>
            Statistics.Rms(kept.Select(values => values[j] - value)) * (isVelocity[j] > 0 ? Math.Exp(value) : 1);

        var marked = finished.Mark(finished.Model, Field.Deviation, [.. final.Select(Deviation)]);
        return new(marked, [.. results.Select(result => result.Chi2)], kept.Length);
    }
}
