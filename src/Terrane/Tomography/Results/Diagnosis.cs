using Terrane.Earth;

namespace Terrane.Tomography;

/// <summary>What a user should be told about a finished inversion.</summary>
internal static class Diagnosis
{
    public static IEnumerable<string> Of(TomographyResult result)
    {
        var settings = result.Problem.Settings;
        foreach (var reason in result.Fits.Where(fit => fit.Observation is not null && !fit.IsUsed).CountBy(fit => fit.Note!))
            yield return $"{reason.Value} picks have no ray: {reason.Key}.";

        if (!result.ReachedTarget && settings.Smoothing is null && settings.MaxIterations > 0)
        {
            yield return result.Iterations >= settings.MaxIterations
                ? $"χ² is {result.TrustedChi2:G3} after all {result.Iterations} iterations, "
                    + $"short of the target of {settings.TargetChi2}. More may help."
                : $"The fit stopped improving at χ² = {result.TrustedChi2:G3}, short of the target of {settings.TargetChi2}. "
                    + $"The data imply a pick error of about {Nice.Digits(result.ImpliedError * 1e3, 2)} ms.";
        }

        int suspect = result.Reciprocals.Count(pair => pair.IsSuspect);
        if (suspect > 0.05 * result.Reciprocals.Count)
        {
            yield return $"{suspect} of {result.Reciprocals.Count} reciprocal pairs disagree by over three errors. "
                + "Check the triggers, or try --source-terms.";
        }

        var wave = result.Problem.Waves[0];
        var covered = result.Model.Layers.Where(layer => layer.Fields.ContainsKey(Field.Hits))
            .SelectMany(layer => layer.Velocity(wave)!.Zip(layer.Fields[Field.Hits])).Where(node => node.Second > 0).ToList();
        bool IsAtBound(float velocity) => velocity <= settings.MinVelocity * 1.001 || velocity >= settings.MaxVelocity * 0.999;
        int bounded = covered.Count(node => IsAtBound(node.First));
        if (bounded > 0.02 * covered.Count)
        {
            yield return $"{100.0 * bounded / covered.Count:F0}% of the nodes with rays lie at a velocity bound. "
                + "Check --min-velocity and --max-velocity.";
        }

        double floor = result.Model.Bottom - 0.02 * result.Problem.Design.Depth;
        var paths = result.Fits.Where(fit => fit.Path is not null && fit.Observation!.IsLocal).ToList();
        int deep = paths.Count(fit => fit.Path![1..^1].Any(point => point.Z > floor));
        if (deep > 0.02 * paths.Count)
        {
            yield return $"{100.0 * deep / paths.Count:F0}% of the rays run along the bottom of the model. "
                + "Make --max-depth greater.";
        }
    }
}
