using Terrane.Earth;

namespace Terrane.Tomography;

/// <summary>What a model makes of one pick.</summary>
public sealed class PickFit
{
    internal PickFit(Pick pick) => Pick = pick;

    /// <summary>The pick.</summary>
    public Pick Pick { get; }

    /// <summary>The predicted time or relative residual, s; NaN if the pick has no ray or was left out.</summary>
    public double Predicted { get; internal init; } = double.NaN;

    /// <summary>Observed minus predicted, s.</summary>
    public double Residual => Pick.Time - Predicted;

    /// <summary>Why the pick has no prediction, or what is odd about it; null if nothing is.</summary>
    public string? Note { get; internal init; }

    /// <summary>The pick in the model's frame, with the error that it was given; null if it was left out.</summary>
    internal Observation? Observation { get; init; }

    /// <summary>Observed minus predicted in the starting model, s.</summary>
    internal double StartResidual { get; init; } = double.NaN;

    /// <summary>The factor by which it was down-weighted as an outlier; otherwise 1.</summary>
    internal double RobustWeight { get; init; } = 1;

    /// <summary>Points along its ray, in the model's frame. Of very many rays only a sample is kept.</summary>
    internal Point3[]? Path { get; init; }

    /// <summary>Where its ray reflects from a surface or crosses one.</summary>
    internal (int Surface, Point3 Point, bool Reflects)[] Touches { get; init; } = [];

    internal bool IsUsed => !double.IsNaN(Predicted);

    /// <summary>Whether it lost more than a tenth of its weight, which takes a residual of 3.7 deviations.</summary>
    internal bool IsOutlier => RobustWeight < 0.9;

    /// <summary>
    /// One for each pick of a survey: as a function makes it for those observed, and with the reason for the rest.
    /// </summary>
    internal static PickFit[] ForAll(Survey survey, Func<int, Pick, PickFit> observed)
    {
        PickFit[] fits = [.. survey.Picks.Picks.Select((pick, i) => new PickFit(pick) { Note = survey.Reasons[i] })];
        foreach (var (i, observation) in survey.Observations.Index())
            fits[observation.Pick] = observed(i, survey.Picks.Picks[observation.Pick]);
        return fits;
    }
}
