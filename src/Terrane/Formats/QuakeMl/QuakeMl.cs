using System.Xml.Linq;
using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>The time at which a phase was seen on a channel.</summary>
/// <param name="Id">The channel.</param>
/// <param name="Time">The arrival.</param>
/// <param name="Phase">Its name; empty if it has none.</param>
/// <param name="Error">In seconds, if given.</param>
internal sealed record CataloguePick(ChannelId Id, Instant Time, string Phase, double? Error);

/// <summary>One event of a catalogue.</summary>
/// <param name="Name">The end of its identifier.</param>
/// <param name="Origin">The preferred origin with the preferred magnitude; null if it has not been located.</param>
/// <param name="Picks">Its arrivals.</param>
internal sealed record CatalogueEvent(string Name, EventOrigin? Origin, IReadOnlyList<CataloguePick> Picks);

/// <summary>Reads earthquake catalogues in QuakeML 1.2.</summary>
internal static class QuakeMl
{
    public static bool Recognises(string path) => XmlFile.RootName(path) == "quakeml";

    public static List<CatalogueEvent> Read(string path) => XmlFile.Read(path, root => root.Name.LocalName == "quakeml"
        ? root.All("eventParameters").SelectMany(parameters => parameters.All("event")).Select(Event).ToList()
        : throw new InputException("This XML file is not QuakeML.", "Give an event catalogue."));

    private static CatalogueEvent Event(XElement node, int index)
    {
        XElement? origin = Preferred(node, "origin", "preferredOriginID");
        XElement? magnitude = Preferred(node, "magnitude", "preferredMagnitudeID");
        string name = ShortName(node.Code("publicID")) is { Length: > 0 } given ? given : $"event{index + 1}";
        var located = Value(origin, "latitude") is { } latitude && Value(origin, "longitude") is { } longitude
            ? new EventOrigin(latitude, longitude, Value(origin, "depth"), TimeOf(origin), Value(magnitude, "mag"), name)
            : null;
        var phases = origin.All("arrival").ToLookup(arrival => arrival.Text("pickID"), arrival => arrival.Text("phase"));
        return new(name, located, [.. node.All("pick").Select(pick => Pick(pick, phases)).OfType<CataloguePick>()]);
    }

    private static CataloguePick? Pick(XElement pick, ILookup<string?, string?> phases)
    {
        if (TimeOf(pick) is not { } time || pick.Child("waveformID") is not { } codes)
            return null;
        var value = pick.Child("time");
        return new(
            new(codes.Code("networkCode"), codes.Code("stationCode"), codes.Code("locationCode"), codes.Code("channelCode")),
            time,
            phases[pick.Code("publicID")].FirstOrDefault() ?? pick.Text("phaseHint") ?? "",
            value.Number("uncertainty") ?? (value.Number("lowerUncertainty") + value.Number("upperUncertainty")) / 2);
    }

    private static XElement? Preferred(XElement node, string name, string reference) =>
        node.All(name).FirstOrDefault(child => child.Code("publicID") == node.Text(reference)) ?? node.Child(name);

    private static double? Value(XElement? node, string name) => node.Child(name).Number("value");

    private static Instant? TimeOf(XElement? node) =>
        node.Child("time").Child("value") is { } value ? value.Time(value.Value.Trim()) : null;

    /// <summary>Agencies end an identifier with its number, or give that as the first parameter of a query.</summary>
    private static string ShortName(string identifier)
    {
        string path = identifier.Split('&')[0].TrimEnd('/');
        return path[(path.LastIndexOfAny(['/', '=']) + 1)..];
    }
}
