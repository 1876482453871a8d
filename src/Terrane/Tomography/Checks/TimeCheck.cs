using Terrane.Earth;
using Terrane.Numerics;
using Terrane.Traveltimes;
using static Terrane.Tomography.Plausible;

namespace Terrane.Tomography;

/// <summary>Checks that the times are travel times, in the unit and of the wave that they are said to be.</summary>
internal static class TimeCheck
{
    /// <summary>A mistake that is in all the picks shows in this many of them.</summary>
    private const int MostPicks = 20_000;

    /// <summary>No structure delays a teleseism by more than this, s, against the other stations of an array.</summary>
    private const double LargestDelay = 8;

    public static void Require(Survey survey, TomographySettings settings, Action<string> warn)
    {
        RequireResiduals(survey);
        var direct = survey.Direct();
        if (direct.Length == 0)
            return;

        var first = direct.Length > MostPicks ? direct[..MostPicks] : direct;
        string? file = survey.FileOf(direct[0]);
        bool mayBeDelayed = settings.SourceTerms || survey.Site.WaterVelocity is not null;
        RequireOneClock(first, survey.Site.WaterVelocity is null, file);
        RequireSpeed([.. Statistics.Selection(direct, MostPicks)], file, warn);
        RequireOneTimeEach(first, file);
        if (!mayBeDelayed)
            WarnOfDelay(first, warn);
        if (survey.Picks.Picks.Count(pick => !pick.IsRelative && pick.Time < 0) > 0.2 * survey.Picks.Picks.Count)
            warn("Many times are negative. If they are reduced, add the offset over the reducing velocity to each.");
    }

    /// <summary>Warns if times through a user's model are nothing like the picks'.</summary>
    public static IEnumerable<string> OfPredictions(IEnumerable<(double Observed, double Predicted)> times)
    {
        double ratio = Statistics.Median(
            times.Where(time => time is { Observed: > 0, Predicted: > 0 }).Select(time => time.Observed / time.Predicted));
        if (ratio is > 4 or < 0.25)
        {
            yield return $"The picks' times are about {Number(ratio, 2)} times those through the model. "
                + "Check for milliseconds read as seconds, and for metres and km mixed up, in the picks and in the model.";
        }
    }

    private static void RequireResiduals(Survey survey)
    {
        var distant = Array.FindAll(survey.Observations, one => !one.IsLocal && double.IsFinite(one.Time));
        double size = Statistics.Median(distant.Select(one => Math.Abs(one.Time)));
        double spread = Statistics.Median(distant.GroupBy(one => one.SourceNumber).Where(each => each.Count() > 1)
            .Select(each => Statistics.RobustDeviation([.. each.Select(one => one.Time)])));
        if (spread > LargestDelay || size > 10 * LargestDelay)
        {
            throw new InputException(
                $"The teleseismic residuals are about {Time(size)}, far more than any structure gives.",
                "If they are milliseconds, name the column residual_ms. If they are travel times, "
                + "take off those of 'tele times'.",
                survey.FileOf(distant[0]));
        }
    }

    private static void RequireSpeed(Observation[] direct, string? file, Action<string> warn)
    {
        const double CrustalDistance = 10e3, SlowestInCrust = 900;
        double speed = SpeedOf(direct), distance = Statistics.Median(direct.Select(one => one.Distance()));
        if (!IsSpeed(speed))
        {
            throw new InputException(
                $"Distance over time is about {Number(speed, 2)} m/s, which no seismic wave has.",
                (speed < Slowest
                    ? "The times may be milliseconds read as seconds or not counted from the shot, "
                    + "or the positions km read as metres. "
                    : "The positions may be metres read as km, or the times reduced or seconds read as milliseconds. ")
                + "State the units in the columns' names, or with --time-unit and --length-unit.",
                file);
        }

        if (distance > CrustalDistance && speed < SlowestInCrust && direct[0].Wave == Wave.P)
        {
            warn($"P waves average only {Number(speed, 2)} m/s over paths of about {Length(distance)}. "
                + "Check that metres and milliseconds were not read as km and seconds.");
        }
    }

    /// <summary>
    /// Within one source's picks, time grows with distance whatever the clock. Where the lines so found start from times that
    /// are far apart, or far from zero, the picks were read on a clock and not from each origin.
    /// </summary>
    private static void RequireOneClock(Observation[] direct, bool isDry, string? file)
    {
        const int FewestPicks = 5, FewestSources = 3;
        const double LongestJourney = 1e4;
        string label = direct[0].Label;
        var sources = direct.Where(one => one.Label == label).GroupBy(one => one.SourceNumber)
            .Select(each => each.ToArray()).Where(each => each.Length >= FewestPicks).ToList();
        double slowness = Statistics.Median(sources.Select(Slope).Where(double.IsFinite));
        double[] starts =
            [.. sources.Select(each => Statistics.Median(each.Select(one => one.Time - slowness * one.Distance())))];
        double journey = slowness * Statistics.Quantile(direct.Select(one => one.Distance()), 0.9);
        bool areScattered = isDry && starts.Length >= FewestSources && IsSpeed(1 / slowness)
            && Statistics.RobustDeviation(starts) > 2 * journey;
        if (areScattered
            || (Statistics.Median(direct.Select(one => one.Time)) > LongestJourney && !(journey > 0.1 * LongestJourney)))
        {
            throw new InputException(
                "The times seem to be read on a clock, not counted from each source's own time.",
                "Give travel times, which are the arrival times less the time of the shot or the earthquake.", file);
        }
    }

    /// <summary>The least-squares slope of time against distance, s/m.</summary>
    private static double Slope(Observation[] some) =>
        Statistics.Line([.. some.Select(one => one.Distance())], [.. some.Select(one => one.Time)]).Slope;

    /// <summary>On any one path S comes after P, and a first arrival comes once.</summary>
    private static void RequireOneTimeEach(Observation[] direct, string? file)
    {
        const double Distinct = 1.3;
        var shared = direct.GroupBy(one => (one.Source, one.Receiver, one.SourceNumber))
            .Where(path => path.Count() > 1)
            .Select(path => (Early: path.MinBy(one => one.Time)!, Late: path.MaxBy(one => one.Time)!))
            .Where(pair => pair.Late.Time > Distinct * pair.Early.Time).ToList();
        int Count(Wave early, Wave late) => shared.Count(pair => pair.Early.Wave == early && pair.Late.Wave == late);
        if (Count(Wave.S, Wave.P) > Count(Wave.P, Wave.S) + 2)
        {
            throw new InputException(
                "S arrives before P on the same paths, which would put Vs above Vp.", "Check whether the two are swapped.", file);
        }

        if (shared.Count(pair => pair.Early.Label == pair.Late.Label && pair.Early.Phases is [{ Kind: PhaseKind.First }])
            > 0.2 * direct.Length)
        {
            throw new InputException(
                "Many paths have two very different times for their first arrival.",
                "If the later ones are S or reflections, say so in a column named phase.", file);
        }
    }

    /// <summary>Where receivers stand right beside the shots, the times must run down to nothing there.</summary>
    private static void WarnOfDelay(Observation[] direct, Action<string> warn)
    {
        const int FewestNear = 5;
        double distance = Statistics.Median(direct.Select(one => one.Distance()));
        double[] near = [.. direct.Where(one => one.Distance() < 0.08 * distance).Select(one => one.Time)];
        if (near.Length >= FewestNear && Statistics.Quantile(near, 0.1) is var delay
            && delay > 0.5 * Statistics.Median(direct.Select(one => one.Time)))
        {
            warn($"Even beside the shots the times are {Time(delay)} or more. If the recorder started before the shot, take that "
                + "delay off. If the survey is at sea, give --topography.");
        }
    }
}
