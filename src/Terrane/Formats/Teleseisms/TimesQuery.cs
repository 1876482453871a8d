using Terrane.Earth;
using Terrane.Numerics;
using Terrane.Traveltimes;

namespace Terrane.Formats;

/// <summary>A table of rays to time through a 1-D Earth: a phase, a source depth, and a distance or two positions.</summary>
internal sealed class TimesQuery
{
    private static readonly string[] Source = ["source", "event", "src", "ev"], Receiver = ["receiver", "station", "sta", "st"];
    private static readonly ColumnName Distance = new(
        "distance", Dimension.Angle, "dist", "delta", "gcarc", "epicentral_distance");

    private readonly Table table;
    private readonly string[] phases;
    private readonly double[] sourceDepths, receiverDepths, distances;
    private readonly (GeoPoint Source, GeoPoint Receiver)[]? ends;

    /// <param name="table">The rays.</param>
    /// <param name="phase">For a table that has no column of phases.</param>
    /// <param name="warn">Told of what looks like a wrong unit or name.</param>
    public TimesQuery(Table table, string phase = "P", Action<string>? warn = null)
    {
        this.table = table.OrInOrder(ColumnName.Phase, ColumnName.Depth.Of(Source), Distance);
        phases = table.Find(ColumnName.Phase)?.Texts() ?? [.. Enumerable.Repeat(GlobalPhase.Parse(phase).Name, table.RowCount)];
        sourceDepths = table.Require(ColumnName.Depth.Of(Source).Or("depth", "evdp")).Numbers(Unit.Kilometre);
        receiverDepths = table.Find(ColumnName.Elevation.Of(Receiver).Or("elevation", "elev", "stel")) is { } heights
            ? [.. heights.Numbers(Unit.Metre).Select(height => -height)]
            : table.Find(ColumnName.Depth.Of(Receiver))?.Numbers(Unit.Kilometre) ?? new double[table.RowCount];
        if (table.Has(ColumnName.Latitude.Of(Source)) && table.Has(ColumnName.Latitude.Of(Receiver)))
            ends = [.. Points(Source).Zip(Points(Receiver))];
        distances = ends is not null ? [.. ends.Select(pair => pair.Source.DistanceTo(pair.Receiver))] : ReadDistances();
        table.WarnOfMisspelt(warn);
        foreach (string doubt in Doubts())
            warn?.Invoke($"{table.Path}: {doubt}");
    }

    /// <summary>The earliest arrival for each row; null where the phase has none.</summary>
    public GlobalArrival?[] Solve(GlobalTimes earth, RunContext context)
    {
        // Faults are kept and not thrown, so that the one reported is the first whatever the number of threads.
        var outcomes = context.Map<(GlobalArrival? Arrival, InputException? Fault)>(table.RowCount, row =>
        {
            try
            {
                return (earth.Arrival(phases[row], sourceDepths[row], distances[row], receiverDepths[row]), null);
            }
            catch (InputException fault)
            {
                return (null, fault.In(table.Path, table.Line(row)));
            }
        });
        return [.. outcomes.Select(outcome => outcome.Fault is null ? outcome.Arrival : throw outcome.Fault)];
    }

    /// <summary>The table as it was read, with the arrivals added.</summary>
    public TableWriter With(GlobalArrival?[] arrivals)
    {
        var writer = new TableWriter().Carry(Enumerable.Range(0, table.Headers.Count).Select(index => table[index]));
        if (ends is not null)
        {
            writer.Add("distance", Unit.Degree, Rounded(distances, 5))
                .Add("azimuth", Unit.Degree, Rounded(ends.Select(pair => pair.Source.AzimuthTo(pair.Receiver)), 3))
                .Add("back_azimuth", Unit.Degree, Rounded(ends.Select(pair => pair.Receiver.AzimuthTo(pair.Source)), 3));
        }

        return writer.Add("predicted", Unit.Second, Of(arrival => arrival.Time, 4))
            .Add("ray_parameter_s_deg", null, Of(arrival => arrival.RayParameter, 4))
            .Add("takeoff", Unit.Degree, Of(arrival => arrival.TakeOffAngle, 2))
            .Add("incidence", Unit.Degree, Of(arrival => arrival.IncidenceAngle, 2))
            .Add("arrival", arrivals.Select(
                arrival => arrival switch { null => "absent", { IsDiffracted: true } => "diffracted", _ => "ray" }));

        IEnumerable<double> Of(Func<GlobalArrival, double> value, int decimals) =>
            Rounded(arrivals.Select(arrival => arrival is { } found ? value(found) : double.NaN), decimals);
    }

    private static IEnumerable<double> Rounded(IEnumerable<double> values, int decimals) =>
        values.Select(value => Math.Round(value, decimals));

    /// <summary>
    /// Any depth in the mantle has its times, but some are more likely to be in the wrong unit than to be meant.
    /// </summary>
    private IEnumerable<string> Doubts()
    {
        const double DeepestEvent = 800e3, DeepestStation = 12.5e3, Distant = 10;
        if (sourceDepths.Any(depth => depth > DeepestEvent))
            yield return "some sources are deeper than any earthquake. If the depths are metres, name the column source_depth_m.";
        else if (sourceDepths.Distinct().Count() > 1 && sourceDepths.Max() < DeepestEvent / 1e3 && distances.Max() > Distant)
            yield return "every source is less than 800 m deep. If the depths are km, name the column source_depth_km.";
        if (receiverDepths.Any(depth => depth > DeepestStation))
            yield return "some receivers are deeper than any borehole. If those are heights, "
                + "name the column receiver_elevation_m.";
    }

    private double[] ReadDistances()
    {
        var length = Distance with { Dimension = Dimension.Length };
        return table.Has(Distance) ? table.Require(Distance).Numbers()
            : table.Has(length) ? [.. table.Require(length).Numbers().Select(metres => metres / GeoPoint.MetresPerDegree)]
            : throw table.Missing("distance_deg (or source_lat, source_lon, receiver_lat and receiver_lon)");
    }

    private IEnumerable<GeoPoint> Points(string[] owner)
    {
        var latitudes = table.Require(ColumnName.Latitude.Of(owner));
        double[] longitudes = table.Require(ColumnName.Longitude.Of(owner)).Numbers();
        return latitudes.Numbers().Select((latitude, row) => Math.Abs(latitude) <= 90
            ? new GeoPoint(latitude, longitudes[row]).ToGeocentric()
            : throw latitudes.NotA("latitude", row, "Check that latitude and longitude are not swapped."));
    }
}
