using Terrane.Earth;
using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>Station metadata and catalogues as the tables of stations, events and picks that a tomography reads.</summary>
internal static class MetadataTables
{
    /// <summary>Each station is where its vertical sensor is, if it has one.</summary>
    public static List<ChannelEpoch> Placed(IEnumerable<ChannelEpoch> epochs) =>
    [
        .. epochs.Where(epoch => epoch.Site is not null).GroupBy(epoch => (epoch.Id.Network, epoch.Id.Station))
            .Select(station => station.FirstOrDefault(epoch => epoch.Id.Component == 'Z') ?? station.First()),
    ];

    public static TableWriter Stations(IReadOnlyList<ChannelEpoch> stations) => new TableWriter()
        .Add("station", Names(stations).Values).Add("network", stations.Select(epoch => epoch.Id.Network))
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
        var names = Names(stations);
        var rows = (
            from quake in events
            where quake.Origin?.Time is not null
            from pick in quake.Picks.DistinctBy(pick => (pick.Id.Network, pick.Id.Station, pick.Phase))
            where pick.Phase is ['P' or 'S' or 'p' or 's', ..] && names.ContainsKey((pick.Id.Network, pick.Id.Station))
            select (Event: quake.Name, Pick: pick, Time: pick.Time - quake.Origin!.Time!.Value)).ToList();
        var table = new TableWriter()
            .Add("event", rows.Select(row => row.Event))
            .Add("station", rows.Select(row => names[(row.Pick.Id.Network, row.Pick.Id.Station)]))
            .Add("phase", rows.Select(row => row.Pick.Phase))
            .Add("time", Unit.Second, rows.Select(row => Math.Round(row.Time, 6)));
        if (rows.Exists(row => row.Pick.Error > 0))
            table.Add("error", Unit.Second, rows.Select(row => row.Pick.Error is > 0 and var error ? error : double.NaN));
        return (table, rows.Count);
    }

    /// <summary>A code that two networks share gets the network before it.</summary>
    private static OrderedDictionary<(string Network, string Station), string> Names(IReadOnlyList<ChannelEpoch> stations)
    {
        var shared = stations.CountBy(epoch => epoch.Id.Station).Where(code => code.Value > 1).Select(code => code.Key)
            .ToHashSet();
        return new(stations.Select(epoch => epoch.Id).Select(id => KeyValuePair.Create(
            (id.Network, id.Station), shared.Contains(id.Station) ? $"{id.Network}.{id.Station}" : id.Station)));
    }
}
