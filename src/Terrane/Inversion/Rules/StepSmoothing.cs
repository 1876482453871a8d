using Terrane.Numerics;

namespace Terrane.Inversion;

/// <summary>
/// Rough steps overshoot, so the step δ is at times kept smooth too, as Levenberg would: λ |L (x + δ)|² + μ |L δ|² is
/// (λ/κ) |L (κ x + δ)|² and a constant, with κ = λ / (λ + μ). It changes the path, not the answer.
/// </summary>
internal static class StepSmoothing
{
    /// <summary>κ is halved each time a step overshoots, down to this.</summary>
    public const double LeastKappa = 0.25;

    public static Departure Apply(Departure departure, double kappa, RunContext run) => departure with
    {
        FromBackground = run.Tabulate(departure.FromBackground.Length, j => kappa * departure.FromBackground[j]),
    };

    /// <summary>Whether a step had to be shortened, or fell well short of the χ² that its linearisation foresaw.</summary>
    public static bool Overshot(Fit before, Fit after, double stepLength, double foreseen) =>
        stepLength < 1 || after.TrustedChi2 - foreseen > Math.Max(0.3 * (before.TrustedChi2 - foreseen), 0.03 * foreseen);

    /// <summary>Whether an iteration changed χ² by under 1.5%.</summary>
    public static bool Stalled(Fit before, Fit after) => !(Math.Abs(1 - after.TrustedChi2 / before.TrustedChi2) >= 0.015);
}
