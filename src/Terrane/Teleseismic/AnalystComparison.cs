using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.Teleseismic;

/// <summary>An arrival as a person picked it: by the clock, or in seconds.</summary>
/// <param name="Station">Its code, with or without its network.</param>
/// <param name="Event">The event's name; null if only the clock tells.</param>
internal sealed record AnalystPick(string Station, string? Event)
{
    public Instant? Arrival { get; init; }

    /// <summary>After the origin.</summary>
    public double? TravelTime { get; init; }

    /// <summary>After the predicted time, with any offset that the whole event shares.</summary>
    public double? Residual { get; init; }
}

/// <summary>One trace's two relative residuals, in seconds.</summary>
internal sealed record ComparedPick(string Event, string Station, double Stacked, double Analyst)
{
    public double Difference => Analyst - Stacked;
}

/// <summary>Sets picked onsets beside the relative times of a stacking.</summary>
internal static class AnalystComparison
{
    /// <summary>A pick by the clock belongs to the event whose predicted arrival is within this many seconds of it.</summary>
    private const double Nearness = 30;

    /// <summary>
    /// The good traces that also have a pick. Stacking knows only differences between stations, so each event's picks are shifted
    /// by their median difference from it, which a few bad picks do not move.
    /// </summary>
    public static List<ComparedPick> Of(StackResult result, IEnumerable<AnalystPick> picks)
    {
        var byStation = picks.ToLookup(pick => Code(pick.Station), StringComparer.OrdinalIgnoreCase);
        List<ComparedPick> compared = [];
        foreach (var stacked in result.Events)
        {
            var pairs = (
                from trace in stacked.Good
                let picked = byStation[Code(trace.Station)].Select(pick => ResidualOf(pick, trace, stacked.Event))
                    .FirstOrDefault(double.IsFinite, double.NaN)
                where double.IsFinite(picked)
                select new ComparedPick(trace.Event, trace.Station, trace.Residual, picked)).ToList();
            double offset = Statistics.Median(pairs.Select(pair => pair.Difference));
            compared.AddRange(pairs.Count > 1 ? pairs.Select(pair => pair with { Analyst = pair.Analyst - offset }) : []);
        }

        return compared;
    }

    private static string Code(string station) => station.Split('.') is [_, var code, ..] ? code : station;

    private static double ResidualOf(AnalystPick pick, StationResidual trace, Teleseism quake)
    {
        double predicted = trace.Recording.Path?.Time ?? double.NaN;
        if (pick.Arrival - quake.Origin.Time - predicted is { } late)
            return Math.Abs(late) <= Nearness ? late : double.NaN;
        return pick.Event is null || pick.Event == quake.Name
            ? pick.Residual ?? pick.TravelTime - predicted ?? double.NaN
            : double.NaN;
    }
}
