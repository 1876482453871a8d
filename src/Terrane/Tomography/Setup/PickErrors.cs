using Terrane.Earth;
using Terrane.Numerics;

namespace Terrane.Tomography;

/// <summary>Two picks of the same path in opposite directions, which should have the same time.</summary>
/// <param name="Forward">The first pick's place among the picks.</param>
/// <param name="Reverse">The second's.</param>
/// <param name="Mismatch">The first time minus the second, s.</param>
/// <param name="Error">The standard error of that difference, s.</param>
internal sealed record ReciprocalPair(int Forward, int Reverse, double Mismatch, double Error)
{
    public bool IsSuspect => Math.Abs(Mismatch) > 3 * Error;
}

/// <summary>
/// Settles the error of every pick: from an option, from the file, or from the scatter of the picks themselves.
/// </summary>
internal static class PickErrors
{
    /// <summary>The error of a relative teleseismic residual that comes with none, s.</summary>
    private const double TeleseismError = 0.05;

    /// <summary>Fewer samples than this say too little about scatter.</summary>
    private const int FewestSamples = 20;

    /// <summary>The survey with errors, and the single error that was estimated for picks without one; NaN if none was.</summary>
    public static (Survey Survey, double Estimated) Assign(Survey survey, TomographySettings settings)
    {
        bool given = settings.Error is not null || settings.RelativeError is not null;
        bool wanted = !given && survey.Local.Any(observation => !(survey.Picks.Picks[observation.Pick].Error > 0));
        double estimated = wanted ? Estimate(survey) : double.NaN;
        double ErrorOf(Observation observation)
        {
            var pick = survey.Picks.Picks[observation.Pick];
            double relative = observation.IsLocal && observation.Time > 0 ? (settings.RelativeError ?? 0) * observation.Time : 0;
            double chosen = given ? (settings.Error ?? 0) + relative : 0;
            if (chosen > 0)
                return chosen / pick.Quality;
            if (pick.Error > 0)
                return pick.Error;
            return (observation.IsLocal ? estimated : TeleseismError) / pick.Quality;
        }

        Observation[] observations = [.. survey.Observations.Select(one => one with { Error = ErrorOf(one) })];
        return (survey with { Observations = observations }, estimated);
    }

    /// <summary>
    /// The greatest of: the scatter of reciprocal picks; twice the scatter of picks about the line between their
    /// neighbours, which misses whatever error neighbours share; and 0.3% of the median time, or 1% if there is no scatter
    /// to go by.
    /// </summary>
    public static double Estimate(Survey survey)
    {
        double[] reciprocal = [.. Reciprocals(survey).Select(pair => Math.Abs(pair.Mismatch) / Math.Sqrt(2))];
        double[] along = [.. Wiggles(survey)];

        // Among scattered earthquakes three may fall in a row by chance, but only a real line has many such.
        double scatter = Math.Max(Spread(reciprocal), along.Length > 0.25 * survey.Local.Length ? 2 * Spread(along) : 0);
        double typical = Statistics.Median(survey.Local.Select(observation => observation.Time));
        return Nice.Digits(Math.Max(scatter, (scatter > 0 ? 0.003 : 0.01) * typical), 2);
    }

    /// <summary>The χ² that the picks' scatter about their neighbours alone would leave; 0 if they are not in lines.</summary>
    public static double NoiseChi2(Survey survey) =>
        Wiggles(survey).ToArray() is var along && along.Length > 0.25 * survey.Observations.Length
            ? Math.Pow(Spread(along) / Statistics.Rms(survey.Local.Select(one => one.Error)), 2)
            : 0;

    public static List<ReciprocalPair> Reciprocals(Survey survey)
    {
        double tolerance = 1e-3 * Statistics.Median(survey.Local.Select(observation => observation.Offset)) + 1e-9;
        long Cell(double coordinate) => (long)Math.Round(coordinate / tolerance);
        (long, long, long) Key(Point3 point) => (Cell(point.X), Cell(point.Y), Cell(point.Z));
        static ReciprocalPair Pair(Observation one, Observation other) =>
            new(one.Pick, other.Pick, one.Time - other.Time, double.Hypot(one.Error, other.Error));

        var sources = survey.Local.Select(observation => observation.Source).Distinct().Select(Key).ToHashSet();
        var candidates = survey.Local.Where(one => sources.Contains(Key(one.Receiver))).ToList();
        var byPath = candidates.ToLookup(one => (Key(one.Source), Key(one.Receiver), one.Label));
        return [.. candidates.SelectMany(one => byPath[(Key(one.Receiver), Key(one.Source), one.Label)]
            .Where(other => other.Pick > one.Pick).Take(1)
            .Select(other => Pair(one, other)))];
    }

    /// <summary>A normal deviation from sizes, by their 80th percentile: times rounded to a sample often agree exactly.</summary>
    private static double Spread(double[] sizes) => sizes.Length < FewestSamples ? 0 : Statistics.Quantile(sizes, 0.8) / 1.2816;

    /// <summary>
    /// How far each pick is from the line between its two neighbours in a gather, scaled to one pick's deviation.
    /// </summary>
    private static IEnumerable<double> Wiggles(Survey survey)
    {
        foreach (var (origin, members) in survey.Gathers)
        {
            foreach (var branch in members.GroupBy(member => member.Label))
            {
                var line = branch.Select(one => (End: one.Source == origin ? one.Receiver : one.Source, one.Time)).ToList();
                if (survey.Site.Frame is ProfileFrame)
                    line = [.. line.OrderBy(one => one.End.X).ThenBy(one => one.End.Z)];
                for (int i = 1; i + 1 < line.Count; i++)
                {
                    double before = (line[i].End - line[i - 1].End).Length, after = (line[i + 1].End - line[i].End).Length;
                    double span = (line[i + 1].End - line[i - 1].End).Length, part = before / (before + after);
                    double miss = Math.Abs(line[i].Time - double.Lerp(line[i - 1].Time, line[i + 1].Time, part));
                    if (span > 0.9 * (before + after) && span < 0.4 * (line[i].End - origin).Length)
                        yield return miss / Math.Sqrt(2 - 2 * part * (1 - part));
                }
            }
        }
    }
}
