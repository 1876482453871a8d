using Terrane.Earth;
using static Terrane.Tomography.Plausible;

namespace Terrane.Tomography;

/// <summary>
/// Places a survey, and catches the likely mistakes of units and coordinates that would otherwise give a quiet wrong model.
/// What cannot be so is refused; what only looks wrong gets a warning.
/// </summary>
internal static class SurveyCheck
{
    /// <summary>A regional model spans no more than this, m.</summary>
    private const double WidestOnSphere = 8_000e3;

    private const string Stray = "its source or receiver cannot be where it is said to be";

    /// <summary>A survey whose times are to be fitted.</summary>
    public static Survey ToInvert(PickSet picks, TomographySettings settings, Action<string> warn)
    {
        SettingsCheck.Require(settings);
        picks = HeightCheck.Mended(picks, settings, warn);
        List<string> notes = [];
        var survey = Survey.Of(picks, settings, toFit: true, notes.Add);
        PositionCheck.Require(survey, warn);
        TimeCheck.Require(survey, settings, warn);

        // A stray station has had its say in the frame and the ground, so both are found again without it.
        if (Strays(survey, settings, warn) is { Count: > 0 } strays)
        {
            notes.Clear();
            survey = Survey.Of(picks, settings, toFit: true, notes.Add, strays);
        }

        notes.ForEach(warn);
        survey = Finished(survey, settings, warn);
        WarnOfLeftOut(survey, areChosen: settings.Phases.Count > 0, warn);
        return survey;
    }

    /// <summary>A survey whose times, if it has any, play no part.</summary>
    public static Survey ToPredict(PickSet picks, TomographySettings settings, Action<string> warn)
    {
        SettingsCheck.Require(settings);
        return Finished(Survey.Of(HeightCheck.Mended(picks, settings, warn), settings, toFit: false, warn), settings, warn);
    }

    private static Survey Finished(Survey survey, TomographySettings settings, Action<string> warn)
    {
        RequireSome(survey);
        var (low, high) = Point3.Bounds(survey.Ends);
        if (survey.Site.Frame is SphereFrame && Math.Max(high.X - low.X, high.Y - low.Y) > WidestOnSphere)
        {
            throw new InputException(
                "The sources and stations span more than 8,000 km, too much for a regional model.",
                "Check that latitude and longitude are not swapped. Give distant earthquakes as residual_s, not time_s.");
        }

        SettingsCheck.RequireScale(settings, survey, warn);
        HeightCheck.RequireGround(survey, settings, warn);
        if (settings.StartingModel is { } model)
            ModelCheck.Require(model, survey, warn);
        if (settings.Region is null)
            return survey;

        var box = GridDesign.For(survey, new() { Region = settings.Region }, 1);
        var region = new ModelExtent(box.Low, box.High, default);
        return RequireSome(survey.Without(observation => observation.Ends.All(region.Covers) ? null : "outside the region"));
    }

    private static Survey RequireSome(Survey survey) => survey.Observations.Length > 0 ? survey
        : throw new InputException($"No pick can be used: {survey.Reasons[0]}.", "Check the times, positions and phases.");

    /// <summary>The reason for leaving out each pick of a source or receiver whose times no wave could give.</summary>
    private static Dictionary<int, string> Strays(Survey survey, TomographySettings settings, Action<string> warn)
    {
        const int FewestPicks = 3;
        var odd = Array.FindAll(survey.Direct(), one => !IsSpeed(one.Distance() / one.Time));
        Dictionary<int, string> strays = [];
        List<string> names = [];
        foreach (bool ofSource in (bool[])(settings.SourceTerms ? [false] : [false, true]))
        {
            Point3 End(Observation one) => ofSource ? one.Source : one.Receiver;
            var suspects = odd.CountBy(End).Where(end => end.Value >= FewestPicks).ToDictionary();
            if (suspects.Count == 0)
                continue;

            foreach (var members in survey.Local.Where(one => suspects.ContainsKey(End(one))).GroupBy(End))
            {
                if (suspects[members.Key] <= 0.5 * members.Count() || members.All(one => strays.ContainsKey(one.Pick)))
                    continue;
                names.Add($"{survey.NameOf(members.First(), ofSource)} ({Number(SpeedOf(members), 2)} m/s)");
                foreach (var one in members)
                    strays[one.Pick] = Stray;
            }
        }

        if (names.Count > 0)
        {
            warn($"{strays.Count} of {survey.Reasons.Length} picks are left out, since no wave has the speed that they imply: "
                + $"those of {Few(names)}. Check each one's position, and the unit of its times.");
        }

        return strays;
    }

    /// <summary>One warning for each reason, but one for all unknown phase codes, as a file may have dozens.</summary>
    private static void WarnOfLeftOut(Survey survey, bool areChosen, Action<string> warn)
    {
        var leftOut = survey.Picks.Picks.Zip(survey.Reasons, (pick, reason) => (pick.Phase, Reason: reason))
            .Where(one => one.Reason is not (null or Survey.ThinnedOut or Stray))
            .ToLookup(one => one.Reason == Survey.Meaningless(one.Phase));
        foreach (var (reason, count) in leftOut[false].CountBy(one => one.Reason!))
            warn($"{count} of {survey.Reasons.Length} picks are left out: {reason}.");

        string[] codes = [.. leftOut[true].Select(one => $"{one.Phase}").Distinct()];
        if (codes.Length > 0)
        {
            string reason = codes.Length == 1
                ? Survey.Meaningless(codes[0])
                : $"phases {string.Join(", ", codes)} have no meaning given";
            warn($"{leftOut[true].Count()} of {survey.Reasons.Length} picks are left out: {reason}."
                + (areChosen ? "" : " To use them, give each code a meaning with --phase, such as first, S or PmP."));
        }
    }
}
