namespace Terrane.Inversion;

/// <summary>The χ² that an inversion is to reach, by the discrepancy principle (Morozov, 1966).</summary>
/// <param name="Chi2">The target.</param>
/// <param name="NoiseChi2">The χ² of the data's own scatter, which is asked for only if the fit is slow to come down.</param>
internal sealed record MisfitTarget(double Chi2, Lazy<double> NoiseChi2)
{
    public bool IsMetBy(Fit fit) => fit.TrustedChi2 <= 1.005 * Chi2;

    /// <summary>Errors that are stated too small set a target that could be neared only by fitting the noise.</summary>
    public bool IsFittingNoise(Fit before, Fit? after) =>
        after?.TrustedChi2 is { } chi2 && chi2 > 2 * Chi2 && chi2 > 0.7 * before.TrustedChi2 && chi2 < 0.7 * NoiseChi2.Value;
}
