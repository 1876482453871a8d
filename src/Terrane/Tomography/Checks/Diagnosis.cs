using Terrane.Earth;
using Terrane.Numerics;
using static Terrane.Tomography.Plausible;

namespace Terrane.Tomography;

/// <summary>What a user should be told about a finished inversion.</summary>
internal static class Diagnosis
{
    public static IEnumerable<string> Of(TomographyResult result) =>
    [
        .. result.Fits.Where(fit => fit.Observation is not null && !fit.IsUsed).CountBy(fit => fit.Note!)
            .Select(reason => $"{reason.Value} picks have no ray: {reason.Key}."),
        .. OfStart(result), .. OfMisfit(result), .. EstimateCheck.Of(result), .. OfBlunders(result), .. OfLimits(result),
        .. OfGround(result.Problem), .. OfDirections(result.Problem.Survey), .. OfPhases(result),
    ];

    private static IEnumerable<string> OfStart(TomographyResult result) => result.Problem.Settings.StartingModel is null ? []
        : TimeCheck.OfPredictions(
            result.Fits.Where(fit => !fit.Pick.IsRelative).Select(fit => (fit.Pick.Time, fit.Pick.Time - fit.StartResidual)));

    private static IEnumerable<string> OfMisfit(TomographyResult result)
    {
        var (settings, survey) = (result.Problem.Settings, result.Problem.Survey);
        bool fellShort = !result.ReachedTarget && settings.Smoothing is null && settings.MaxIterations > 0
            && !settings.EstimatesNoise;
        if (fellShort)
        {
            string chi2 = Number(result.TrustedChi2), target = $"short of the target of {Number(settings.TargetChi2!.Value)}";
            string implied = $"The data imply a pick error of about {Time(Nice.Digits(result.ImpliedError, 2))}.";
            yield return result.Iterations < settings.MaxIterations
                ? $"The fit stopped improving at χ² = {chi2}, {target}. {implied}"
                : $"χ² is {chi2} after all {result.Iterations} iterations, {target}. More may help.";
            if (result.TrustedChi2 > 1e4 && result.Rms < 0.05 * Statistics.Median(survey.Local.Select(one => one.Time)))
                yield return "The pick errors are far below any misfit. Check that they are not seconds read as milliseconds.";
        }

        int suspect = result.Reciprocals.Count(pair => pair.IsSuspect);
        if (suspect > 0.05 * result.Reciprocals.Count)
        {
            yield return $"{suspect} of {result.Reciprocals.Count} reciprocal pairs disagree by over three errors. "
                + (result.Sources.Count > 0 ? "Check the triggers, and their delays in the report."
                : "Check the triggers, or try --source-terms.");
        }

        // An estimate does not fall short, but gives misplaced stations large delays.
        bool areLate = settings.EstimatesNoise
            && Statistics.Rms(result.Stations.Select(term => term.Delay)) > 0.5 * result.ImpliedError;
        if (!(fellShort || areLate) || survey.Site.Frame is not SphereFrame)
            yield break;

        if (fellShort && !settings.Relocate && Statistics.Median(survey.Local.Select(one => one.Source.Z - one.Receiver.Z)) > 1e3)
            yield return "Errors in the hypocentres and origin times have gone into the model as structure. Add --relocate.";
        var stations = survey.Observations.Select(one => survey.Picks.Picks[one.Pick].Receiver).Distinct().ToList();
        static bool IsRound(double degrees) => Math.Abs(10 * degrees - Math.Round(10 * degrees)) < 1e-6;
        if (stations.Count > 3 && stations.Count(at => IsRound(at.X) && IsRound(at.Y)) > 0.5 * stations.Count)
        {
            yield return "Most stations are placed only to 0.1°, so they may be 5 km or nearly a second out. "
                + "That error becomes false structure beneath them; find better positions.";
        }
    }

    /// <summary>χ² is judged without blunders, so the target may be met though a whole station is wrong.</summary>
    private static IEnumerable<string> OfBlunders(TomographyResult result)
    {
        const int FewestPicks = 5;
        if (!(result.Chi2 > 2 * Math.Max(result.TrustedChi2, result.Problem.Settings.TargetChi2!.Value)))
            yield break;

        PickFit[] used = [.. result.Fits.Where(fit => fit.IsUsed)];
        IEnumerable<string> Faulty(bool source) => used
            .Where(fit => fit.Observation!.IsLocal || !source)
            .GroupBy(fit => source ? fit.Observation!.Source : fit.Observation!.Receiver)
            .Where(site => site.Count() >= FewestPicks && site.Count(fit => fit.IsOutlier) > 0.6 * site.Count())
            .OrderByDescending(site => site.Count())
            .Select(site => result.Problem.Survey.NameOf(site.First().Observation!, source));
        string[] faulty = [.. Faulty(source: false), .. Faulty(source: true)];
        yield return $"{used.Count(fit => fit.IsOutlier)} picks fit so badly that they were down-weighted; see outliers.csv."
            + (faulty.Length > 0 ? $" Check the position and the timing of {Few(faulty)}." : "");
    }

    /// <summary>A layer that has become too slow to refract is seen by no ray, and so can never recover.</summary>
    private static IEnumerable<string> OfPhases(TomographyResult result) =>
        from phase in PhaseMisfit.Of(result.Fits)
        where phase.Used.Count(fit => fit.Note == Prediction.Precritical) > 0.5 * phase.Used.Length
        select $"Most picks of phase {phase.Name} are timed as reflections, since the layer beneath is too slow or too deep to "
            + "refract "
            + "them. Check the phase, or give a --model in which that layer is faster.";

    private static IEnumerable<string> OfLimits(TomographyResult result)
    {
        var (settings, wave) = (result.Problem.Settings, result.Problem.Waves[0]);
        float[] covered = [.. result.Model.Layers.Where(layer => layer.Fields.ContainsKey(Field.Hits))
            .SelectMany(layer => layer.Velocity(wave)!.Where((_, node) => layer.Fields[Field.Hits][node] > 0))];
        int bounded =
            covered.Count(velocity => velocity <= settings.MinVelocity * 1.001 || velocity >= settings.MaxVelocity * 0.999);
        if (bounded > 0.02 * covered.Length)
        {
            yield return $"{100 * bounded / covered.Length}% of the nodes with rays lie at a velocity bound. "
                + "Check --min-velocity and --max-velocity.";
        }

        double floor = result.Model.Bottom - 0.02 * result.Problem.Design.Depth;
        var paths = result.Fits.Where(fit => fit.Path is not null && fit.Observation!.IsLocal).ToList();
        int deep = paths.Count(fit => fit.Path![1..^1].Any(point => point.Z > floor));
        if (deep > 0.02 * paths.Count)
            yield return $"{100 * deep / paths.Count}% of the rays run along the bottom of the model. Make --max-depth greater.";
    }

    /// <summary>
    /// The 1-D start that was fitted to buried instruments shows a sea that nobody mentioned, or ground on its head.
    /// </summary>
    private static IEnumerable<string> OfGround(Problem problem)
    {
        const double ShallowestSea = 50, DeepestGun = 30;
        var (survey, model) = (problem.Survey, problem.Start);
        double Burial(Point3 end) => end.Z - model.Ground.DepthAt(end.X, end.Y);
        double depth = Statistics.Median(survey.Local.Select(one => Math.Max(Burial(one.Source), Burial(one.Receiver))));
        if (problem.Settings.StartingModel is not null || !(depth > 0.001 * survey.Size()))
            yield break;

        var foot = survey.Local[0].Receiver;
        double top = model.Ground.DepthAt(foot.X, foot.Y);
        double Speed(double from, double to) => 1 / Axis.Even(top + from * depth, top + to * depth, 20).Nodes
            .Average(z => 1 / model.ValueAt(Field.Of(model.MainWave), foot with { Z = z }));
        bool inHoles = Boreholes.Among(survey.Ends).Count > 0.5 * survey.Ends.Length;
        bool isOnSeabed = survey.Gathers.Count(gather => Burial(gather.Origin) > depth / 2) > 0.5 * survey.Gathers.Length;
        bool isWatery = Speed(0, 0.9) is > 1200 and < 1900 && model.MainWave == Wave.P;
        bool isTowed = survey.Ends.Count(end => end.Z is > 0 and < DeepestGun) > 0.8 * survey.Ends.Length;
        if (!inHoles && isOnSeabed && depth > ShallowestSea && Math.Abs(top) < 0.05 * depth && (isWatery || isTowed))
        {
            yield return $"The {Length(depth)} above the deeper instruments looks like the sea, but was taken as rock. "
                + "At sea, give the seafloor with --topography and check its unit, or give --water-velocity.";
        }

        bool startsFromZero = survey.Ends.Max(end => end.Z) / depth is > -0.3 and <= 0;
        if (inHoles && survey.Picks.UsesElevation && startsFromZero && Speed(0, 0.5) > 1.15 * Speed(1, 1.5))
        {
            yield return "Velocity falls with depth, and the lowest instruments are at an elevation of about 0. "
                + "If the elevations are really depths the model is upside down: name the columns depth.";
        }
    }

    private static IEnumerable<string> OfDirections(Survey survey)
    {
        const double NarrowestFan = 10;
        var events = survey.Observations.Where(one => !one.IsLocal).DistinctBy(one => one.SourceNumber)
            .Select(one => survey.Picks.Picks[one.Pick].Source).Select(at => new GeoPoint(at.Y, at.X)).ToList();
        if (survey.Local.Length == 0 && events.TrueForAll(at => at.DistanceTo(events[0]) < NarrowestFan))
            yield return "All the teleseisms come from one direction. Their rays do not cross, "
                + "so the depth of an anomaly is not known.";
    }
}
