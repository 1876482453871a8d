using Terrane.Earth;
using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>Station metadata and catalogues as the tables of stations, events and picks that a tomography reads.</summary>
internal static class MetadataTables
{
    /// <summary>In metres. A smaller change of position is taken for a new survey of the same place.</summary>
    private const double LeastMove = 10;

    /// <summary>
    /// Each station is where its vertical sensor is, if it has one. One that has moved comes once for each position, in order.
    /// </summary>
    public static List<ChannelEpoch> Placed(IEnumerable<ChannelEpoch> epochs, Action<string>? warn = null)
    {
        List<ChannelEpoch> placed =
            [.. epochs.Where(epoch => epoch.Site is not null).GroupBy(epoch => Key(epoch.Id)).SelectMany(Positions)];
        var later = placed.Zip(Names(placed)).GroupBy(row => Key(row.First.Id)).SelectMany(rows => rows.Skip(1))
            .Select(row => row.First.Start?.ToDateTime() is { } day
                ? FormattableString.Invariant($"{row.Second} from {day:yyyy-MM-dd}")
                : row.Second).ToList();
        if (later.Count > 0)
        {
            warn?.Invoke("A station that has moved keeps its code for its first position only. "
                + $"Picks at a later one must go by that position's name: {Listing.Few(later)}.");
        }

        return placed;
    }

    public static TableWriter Stations(IReadOnlyList<ChannelEpoch> stations) => new TableWriter()
        .Add("station", Names(stations)).Add("network", stations.Select(epoch => epoch.Id.Network))
        .Add("lat", null, stations.Select(epoch => epoch.Site!.Latitude))
        .Add("lon", null, stations.Select(epoch => epoch.Site!.Longitude))
        .Add("elevation", Unit.Metre, stations.Select(epoch => epoch.Site!.SensorElevation));

    public static TableWriter Events(IReadOnlyList<EventOrigin> origins) => new TableWriter()
        .Add("event", origins.Select(origin => origin.Name))
        .Add("lat", null, origins.Select(origin => origin.Latitude))
        .Add("lon", null, origins.Select(origin => origin.Longitude))
        .Add("depth", Unit.Kilometre, origins.Select(origin => origin.Depth ?? double.NaN))
        .Add("time", origins.Select(origin => origin.Time?.ToString()))
        .Add("magnitude", null, origins.Select(origin => origin.Magnitude ?? double.NaN));

    /// <summary>The travel times of the arrivals at these stations, each station and phase of an event once.</summary>
    public static (TableWriter Table, int Count) Picks(IEnumerable<CatalogueEvent> events, IReadOnlyList<ChannelEpoch> stations)
    {
        var places = stations.Zip(Names(stations)).ToLookup(row => Key(row.First.Id));
        string NameAt(ChannelId id, Instant time) =>
            places[Key(id)].LastOrDefault(row => Nullable.Compare(row.First.Start, time) <= 0, places[Key(id)].First()).Second;
        var rows = (
            from quake in events
            where quake.Origin?.Time is not null
            from pick in quake.Picks.DistinctBy(pick => (pick.Id.Network, pick.Id.Station, pick.Phase))
            where pick.Phase is ['P' or 'S' or 'p' or 's', ..] && places.Contains(Key(pick.Id))
            select (Event: quake.Name, Pick: pick, Time: pick.Time - quake.Origin!.Time!.Value)).ToList();
        var table = new TableWriter()
            .Add("event", rows.Select(row => row.Event))
            .Add("station", rows.Select(row => NameAt(row.Pick.Id, row.Pick.Time)))
            .Add("phase", rows.Select(row => row.Pick.Phase))
            .Add("time", Unit.Second, rows.Select(row => Math.Round(row.Time, 6)));
        if (rows.Exists(row => row.Pick.Error > 0))
            table.Add("error", Unit.Second, rows.Select(row => row.Pick.Error is > 0 and var error ? error : double.NaN));
        return (table, rows.Count);
    }

    private static (string Network, string Station) Key(ChannelId id) => (id.Network, id.Station);

    /// <summary>The epochs at which a station took up a position. A second sensor beside the first is no move.</summary>
    private static List<ChannelEpoch> Positions(IEnumerable<ChannelEpoch> station)
    {
        static bool Precedes(ChannelEpoch a, ChannelEpoch b) => a.End is not null && Nullable.Compare(a.End, b.Start) <= 0;
        List<ChannelEpoch> vertical = [.. station.Where(epoch => epoch.Id.Component == 'Z')], followed = [], positions = [];
        foreach (var epoch in vertical.Count > 0 ? vertical : station)
        {
            if (followed.TrueForAll(other => other.Id == epoch.Id || Precedes(other, epoch) || Precedes(epoch, other)))
                followed.Add(epoch);
        }

        foreach (var epoch in followed.OrderBy(epoch => epoch.Start))
        {
            if (positions.Count == 0 || Shift(positions[^1].Site!, epoch.Site!) >= LeastMove)
                positions.Add(epoch);
        }

        return positions;
    }

    /// <summary>In metres, for places close together.</summary>
    private static double Shift(SensorSite from, SensorSite to)
    {
        double east = Math.IEEERemainder(to.Longitude - from.Longitude, 360) * double.CosPi(from.Latitude / 180);
        return double.Hypot(
            GeoPoint.MetresPerDegree * double.Hypot(east, to.Latitude - from.Latitude),
            to.SensorElevation - from.SensorElevation);
    }

    /// <summary>A code that two networks share gets the network before it, and a later position its number after it.</summary>
    private static List<string> Names(IReadOnlyList<ChannelEpoch> stations)
    {
        var shared = stations.Select(epoch => Key(epoch.Id)).Distinct().CountBy(key => key.Station)
            .Where(code => code.Value > 1).Select(code => code.Key).ToHashSet();
        Dictionary<string, int> seen = [];
        List<string> names = [];
        foreach (var id in stations.Select(epoch => epoch.Id))
        {
            string code = shared.Contains(id.Station) ? $"{id.Network}.{id.Station}" : id.Station;
            int number = seen[code] = seen.GetValueOrDefault(code) + 1;
            names.Add(number == 1 ? code : FormattableString.Invariant($"{code}_{number}"));
        }

        return names;
    }
}
