using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.Reflection;

/// <summary>A correction that comes from outside, in seconds that are added to times.</summary>
/// <param name="IsSource">Whether it is a shot's or a receiver's; null if it serves both.</param>
/// <param name="Record">The shot's number, if that is given.</param>
/// <param name="Point">Where it holds, if that is given.</param>
/// <param name="Static">The correction.</param>
internal sealed record StaticsRow(bool? IsSource, int? Record, SurveyPoint? Point, double Static);

/// <summary>Corrections that another run or program has found.</summary>
/// <param name="Rows">Each has a record or a point.</param>
/// <param name="Datum">The elevation that they lead to, m, if it is known.</param>
internal sealed record StaticsTable(IReadOnlyList<StaticsRow> Rows, double? Datum = null)
{
    /// <summary>
    /// Each shot takes the row of its record, and else each station that of its place. A row that serves both kinds reaches as
    /// far as the stations are apart, since shots are often fired between them, and any other half as far.
    /// </summary>
    /// <returns>The corrections, and the stations that have none although others of their kind do.</returns>
    public (StationStatics Statics, int Missing) Match(StationIndex stations)
    {
        double spacing = double.MaxNumber(
            Statistics.Median(stations.Receivers.Zip(stations.Receivers.Skip(1), (a, b) => a.DistanceTo(b))), 0.01);
        StaticsRow[] ofSources = [.. Rows.Where(row => row.IsSource != false)],
            ofReceivers = [.. Rows.Where(row => row.IsSource != true)];
        var byRecord = ofSources.ToLookup(row => row.Record);
        int missing = 0;
        double At(IEnumerable<StaticsRow> rows, SurveyPoint point)
        {
            var near = rows.MinBy(row => row.Point?.DistanceTo(point) ?? 0);
            bool holds = near is not null && (near.Point?.DistanceTo(point) ?? 0) <= (near.IsSource is null ? 1 : 0.5) * spacing;
            missing += holds || near is null ? 0 : 1;
            return holds ? near!.Static : 0;
        }

        double[] sources =
            [.. stations.Sources.Select(source => byRecord.Contains(source.Record) ? At(byRecord[source.Record], source.Point)
            : At(ofSources.Select(row => row.Point is null ? row with { Point = new(double.MaxValue) } : row), source.Point))];
        double[] receivers = [.. stations.Receivers.Select(point => At(ofReceivers, point))];
        return (new(stations, sources, receivers, Datum), missing);
    }
}
