namespace Terrane.Inversion;

/// <summary>A proposed change of the unknowns.</summary>
/// <param name="Step">The change.</param>
/// <param name="Objective">What the change is meant to lower, for the fit at some step length.</param>
/// <param name="Smoothing">The weight λ behind it; NaN for a rule that has none.</param>
internal sealed record Update(double[] Step, Func<Fit, double, double> Objective, double Smoothing = double.NaN)
{
    /// <summary>How much the whole step would lower the objective, were the problem linear; NaN if that is not known.</summary>
    public double ForeseenGain { get; init; } = double.NaN;
}

/// <summary>A way to weigh data against prior, and so to turn residuals into a step. One instance serves one inversion.</summary>
internal interface IUpdateRule
{
    /// <summary>All that the rule carries from one iteration to the next, for checkpoints.</summary>
    double[] Memory { get; set; }

    /// <summary>The next step from a fit; null if there is nothing left to do.</summary>
    Update? Propose(Fit fit);

    /// <summary>Learns what became of the last step, and says whether to go on.</summary>
    /// <param name="before">The fit that the step was made from.</param>
    /// <param name="after">The fit after it; null if no part of it was any good.</param>
    /// <param name="stepLength">The part of the step that was taken.</param>
    bool Review(Fit before, Fit? after, double stepLength);
}
