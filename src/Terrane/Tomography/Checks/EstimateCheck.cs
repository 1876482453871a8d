using Terrane.Numerics;
using static Terrane.Tomography.Plausible;

namespace Terrane.Tomography;

/// <summary>What a user should be told of the noise, the delays and the structure that the picks showed.</summary>
internal static class EstimateCheck
{
    /// <summary>Stated errors that are out by more than this factor are worth a warning.</summary>
    private const double FarOff = 3;

    /// <summary>A delay that is this many times the typical one, and as many pick errors, marks a fault.</summary>
    private const double Outstanding = 6;

    /// <summary>
    /// A phase whose typical residual is this many times the typical error of all the picks is not being explained.
    /// </summary>
    private const double Unexplained = 5;

    public static IEnumerable<string> Of(TomographyResult result)
    {
        var (settings, survey) = (result.Problem.Settings, result.Problem.Survey);
        if (settings.EstimatesNoise && !result.ReachedTarget)
            yield return $"The noise and the smoothing had not settled after all {result.Iterations} iterations. More may help.";

        bool areGiven = (settings.Error ?? settings.RelativeError) is not null;
        bool areStated = areGiven || survey.Observations.All(one => survey.Picks.Picks[one.Pick].Error > 0);
        if (areStated && result.Noise.MaxBy(phase => phase.Picks) is { Factor: > FarOff or < 1 / FarOff } main)
        {
            string effect = settings.EstimatesNoise ? "They were used only as relative weights."
                : main.Factor < 1 ? "The model is smoother than it need be." : "The model may be fitting noise.";
            yield return $"The picks scatter by {Time(Nice.Digits(main.Error, 2))}, which is "
                + $"{Number(Nice.Digits(main.Factor, 2))} "
                + $"times the errors {(areGiven ? "that were given" : "in the file")}. {effect}";
        }

        if (!settings.EstimatesNoise)
            yield break;

        foreach (var phase in PhaseMisfit.Of(result.Fits).Where(phase => phase.Rms > Unexplained * result.ImpliedError))
        {
            double typical = Statistics.Median(phase.Used.Select(fit => Math.Abs(fit.Residual)));
            if (typical > Unexplained * result.ImpliedError)
            {
                yield return $"Phase {phase.Name} is missed by {Time(Nice.Digits(typical, 2))}, far more than the rest, and was "
                    + "taken "
                    + "as noisy. Check that it is named rightly, and that the model has the layers for it.";
            }
        }

        if (result.LateralTest is { NeedsLateralStructure: false })
            yield return "A 1-D model predicts picks that were left out as well as this one does, so its lateral structure is "
                + "not established.";

        foreach (var (terms, isSource) in new[] { (settings.Relocate ? [] : result.Sources, true), (result.Stations, false) })
        {
            double usual = Statistics.Median(terms.Select(term => Math.Abs(term.Delay)));
            var faulty = terms.Where(term => Math.Abs(term.Delay) > Outstanding * Math.Max(usual, result.ImpliedError)).ToList();
            string Named(TimeTerm term) => survey.NameOf(
                survey.Observations.First(one =>
                    survey.Picks.Picks[one.Pick] is var pick && (isSource ? pick.Source : pick.Receiver) == term.Given),
                isSource);
            if (faulty.Count > 0)
            {
                yield return $"Delays of up to {Time(Nice.Digits(faulty.Max(term => Math.Abs(term.Delay)), 2))} stand out from "
                    + "the rest, and "
                    + $"were corrected for. Check the position and the timing of {Few([.. faulty.Select(Named)])}.";
            }
        }
    }
}
