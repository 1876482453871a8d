using Terrane.Earth;
using Terrane.Formats;
using Terrane.Waveforms;

namespace Terrane.Cli;

/// <summary>What <c>fetch</c> can get.</summary>
internal enum Fetched
{
    Stations,
    Events,
    Picks,
    Windows,
    Continuous,
}

/// <summary>The options of <c>fetch</c> that select stations and events, as the services' queries.</summary>
internal static class FetchOptions
{
    private static readonly Setting<Instant>
        Start = Time("start", "The beginning of the time that is wanted, in UTC."),
        End = Time("end", "Its end.");

    private static readonly Setting<string>
        Network = Codes("network", "Network codes."),
        Station = Codes("station", "Station codes."),
        Location = Codes("location", "Location codes, with two dashes for a blank one; by default all."),
        Channel = Codes("channel", "Channel codes. By default each station's first of BHZ, HHZ, EHZ and SHZ.");

    private static readonly Setting<Quantity>
        Region = Box("region", "Only stations within SOUTH,NORTH,WEST,EAST."),
        EventRegion = Box("event-region", "Only events within SOUTH,NORTH,WEST,EAST."),
        MinDistance = Setting.Quantity("min-distance", "Leave out events nearer to the stations' middle.", Dimension.Angle)
            .Within(0, 180),
        MaxDistance = Setting.Quantity("max-distance", "Leave out events farther from it.", Dimension.Angle).Within(0, 180),
        MinDepth = Setting.Quantity("min-depth", "Leave out shallower events; bare numbers are km.", Dimension.Length),
        MaxDepth = Setting.Quantity("max-depth", "Leave out deeper events; bare numbers are km.", Dimension.Length);

    private static readonly Setting<double>
        MinMagnitude = Setting.Number("min-magnitude", "Leave out smaller events."),
        MaxMagnitude = Setting.Number("max-magnitude", "Leave out larger events.");

    public static IReadOnlyList<Setting> OfEvents { get; } =
        [MinMagnitude, MaxMagnitude, MinDistance, MaxDistance, MinDepth, MaxDepth, EventRegion];

    public static IReadOnlyList<Setting> All { get; } = [Start, End, Network, Station, Location, Channel, Region, .. OfEvents];

    public static FdsnSpan Span(SettingValues values) => new FdsnSpan(values.Get(Start), values.Get(End)) is { Seconds: > 0 } span
        ? span
        : throw values.Error(End, "It is not after the start.", "Give a later time.");

    public static bool NamesChannels(SettingValues values) => values.Has(Channel);

    public static bool NeedsCentre(SettingValues values) => values.Has(MinDistance) || values.Has(MaxDistance);

    public static StationQuery Stations(SettingValues values)
    {
        if (!new Setting[] { Network, Station, Region }.Any(values.Has))
            throw new InputException("No stations are selected.", "Give --network, --station or --region.");
        string? List(Setting<string> codes) => values.Has(codes) ? string.Join(',', values.All(codes)) : null;
        return new(
            Span(values), List(Network), List(Station), List(Location),
            List(Channel) ?? string.Join(',', WaveformPlan.UsualChannels), BoxOf(values, Region));
    }

    /// <param name="values">The options.</param>
    /// <param name="stations">Distances count from their middle.</param>
    public static EventQuery Events(SettingValues values, IReadOnlyCollection<GeoPoint> stations) => new(Span(values))
    {
        Magnitudes = (values.Find(MinMagnitude), values.Find(MaxMagnitude)),
        Depths = values.Limits(MinDepth, MaxDepth, Unit.Kilometre),
        Distances = values.Limits(MinDistance, MaxDistance, Unit.Degree),
        Centre = NeedsCentre(values) && stations.Count > 0 ? GeoPoint.Centre(stations) : null,
        Region = BoxOf(values, EventRegion),
    };

    /// <summary>Refuses a selection of events before any server is asked.</summary>
    public static void CheckEvents(SettingValues values)
    {
        if (!new Setting[] { MinMagnitude, MaxDistance, EventRegion }.Any(values.Has))
            throw new InputException(
                "Every event on Earth would be selected.", "Give --min-magnitude, --max-distance or --event-region.");
        if (values.Has(EventRegion) && NeedsCentre(values))
            throw values.Error(EventRegion, "The services take a region or distances, not both.", "Leave one out.");
        Events(values, []);
    }

    private static GeoBox? BoxOf(SettingValues values, Setting<Quantity> option) =>
        values.All(option).Select(limit => limit.Number).ToList() switch
        {
            [] => null,
            [>= -90 and var south, <= 90 and var north, >= -180 and var west, >= -180 and var east] when south < north =>
                new(south, north, west, east),
            _ => throw values.Error(option, "This takes four limits.", "Give SOUTH,NORTH,WEST,EAST in degrees."),
        };

    private static Setting<Instant> Time(string name, string description) => Setting.Custom(
        name, description, "TIME",
        text => Instant.Parse(text) ?? throw new InputException(
            $"'{text}' is not a time.", "Write it as 2021-02-13 or 2021-02-13T14:07:49.")).Required();

    private static Setting<string> Codes(string name, string description) =>
        Setting.Custom(name, description, "CODES", text => text.ToUpperInvariant()).List().Where(
            code => code.Length > 0 && code.All(letter => char.IsAsciiLetterOrDigit(letter) || "*?-_".Contains(letter)),
            "of letters and digits, with * and ? as wildcards");

    private static Setting<Quantity> Box(string name, string description) =>
        Setting.Quantity(name, description, Dimension.Angle).Within(-360, 360).List();
}
