using System.Globalization;
using Terrane.Waveforms;

namespace Terrane.Teleseismic;

/// <summary>Gives each event a name of its own, since tables of picks refer to events by name.</summary>
internal sealed class EventNames
{
    private readonly HashSet<string> taken = new(StringComparer.OrdinalIgnoreCase);

    public string For(EventOrigin origin)
    {
        string stem = origin.Name.Length > 0 ? origin.Name : origin.Time?.ToDateTime().ToString("s", CultureInfo.InvariantCulture)
            ?? "event";
        string name = stem;
        for (int copy = 2; !taken.Add(name); copy++)
            name = FormattableString.Invariant($"{stem}-{copy}");
        return name;
    }
}

/// <summary>
/// Gives each place a name of its own: the station's code, with its network where two networks use the code, and with a number
/// after that if the station was moved.
/// </summary>
internal sealed class StationNames
{
    /// <summary>In degrees: about 100 m, or 10 ms of a teleseism's moveout.</summary>
    private const double SamePlace = 1e-3;

    private readonly Dictionary<(string Network, string Station, SensorSite Site), string> names = [];

    public StationNames(IEnumerable<Cut> cuts)
    {
        foreach (var code in cuts.DistinctBy(Key).GroupBy(cut => cut.Trace.Id!.Station))
        {
            var networks = code.GroupBy(cut => cut.Trace.Id!.Network).ToList();
            foreach (var network in networks)
            {
                string stem = networks.Count > 1 && network.Key.Length > 0 ? $"{network.Key}.{code.Key}" : code.Key;
                List<StationPath> places = [];
                foreach (var cut in network)
                {
                    int place = places.FindIndex(known => known.Point.DistanceTo(cut.Path.Point) < SamePlace);
                    if (place < 0)
                        places.Add(cut.Path);
                    place = place < 0 ? places.Count - 1 : place;
                    names[Key(cut)] = place == 0 ? stem : FormattableString.Invariant($"{stem}-{place + 1}");
                }
            }
        }
    }

    public string Of(Cut cut) => names[Key(cut)];

    private static (string, string, SensorSite) Key(Cut cut) => (cut.Trace.Id!.Network, cut.Trace.Id.Station, cut.Path.Site);
}
