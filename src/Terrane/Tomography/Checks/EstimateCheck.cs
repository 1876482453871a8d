using Terrane.Earth;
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

        if (HiddenJumps.AreLikely(result.Problem, result.Model))
        {
            yield return "Velocity rises so steeply that the ground probably has a sharp boundary, which a smooth model smears "
                + "and its "
                + "range only partly allows for. To find its depth, give a layered --model.";
        }

        int repeats = survey.Observations.Length - survey.Observations.DistinctBy(one =>
            (one.Source, one.Receiver, one.Label, one.Time)).Count();
        if (repeats > 0.3 * survey.Observations.Length)
            yield return $"{repeats} picks repeat others exactly, and make the model seem surer than it is. Give each pick once.";

        var ground = result.Model.Ground;
        Point3[] sources = [.. survey.Local.Select(one => one.Source).Distinct()];
        bool areEarthquakes = result.Model.Frame is not ProfileFrame && Boreholes.Among(sources).Count < 0.5 * sources.Length
            && Statistics.Median(sources.Select(at => at.Z - ground.DepthAt(at.X, at.Y))) > 0.05 * result.Problem.Design.Depth;

        // Sources whose times are out are likely to be misplaced too.
        if (areEarthquakes && !settings.Relocate
            && Statistics.Rms(result.Sources.Select(term => term.Delay)) > 0.3 * result.ImpliedError)
            yield return "The origin times are out, so the hypocentres probably are too, and that has become structure. Add "
                + "--relocate.";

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
