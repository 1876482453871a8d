using Terrane.Numerics;

namespace Terrane.Tomography;

/// <summary>A proposed change of the unknowns.</summary>
/// <param name="Step">The change.</param>
/// <param name="Objective">What the change is meant to lower.</param>
/// <param name="Smoothing">The weight λ behind it; NaN for a rule that has none.</param>
internal sealed record Update(double[] Step, Func<Fit, double> Objective, double Smoothing = double.NaN);

/// <summary>A way to turn residuals into a change of the model. One instance serves one inversion.</summary>
internal interface IUpdateRule
{
    /// <summary>All that the rule carries from one iteration to the next, for checkpoints.</summary>
    double[] Memory { get; set; }

    /// <summary>The next step from a fit; null if there is nothing left to do.</summary>
    Update? Propose(Fit fit);

    /// <summary>Learns what became of the last step, and says whether to go on.</summary>
    /// <param name="before">The fit that the step was made from.</param>
    /// <param name="after">The fit after it; null if no part of it was any good.</param>
    /// <param name="stride">The part of the step that was taken.</param>
    bool Review(Fit before, Fit? after, double stride);

    static IUpdateRule For(InversionLoop loop, RunContext run) =>
        loop.Problem.Settings.Method == TomographyMethod.BackProjection
            ? new BackProjectionRule(loop, run)
            : new PenalisedRule(loop, run);
}
