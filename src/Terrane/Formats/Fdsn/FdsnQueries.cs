using System.Globalization;
using Terrane.Earth;
using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>A span of time in UTC.</summary>
internal readonly record struct FdsnSpan(Instant Start, Instant End)
{
    public double Seconds => End - Start;

    /// <summary>The two halves, which meet on a whole second.</summary>
    public FdsnSpan[] Halves()
    {
        var middle = (Start + Seconds / 2).Rounded(Instant.PerSecond);
        return [this with { End = middle }, this with { Start = middle }];
    }

    /// <summary>A time as the services want it: six decimals, and no zone.</summary>
    public static string Text(Instant time) =>
        time.ToDateTime().ToString("yyyy-MM-ddTHH:mm:ss.ffffff", CultureInfo.InvariantCulture);
}

/// <summary>Which stations to ask for. Codes are lists with commas, and may have the wildcards * and ?.</summary>
internal sealed record StationQuery(
    FdsnSpan Span, string? Networks, string? Stations, string? Locations, string Channels, GeoBox? Region)
{
    /// <param name="level">station or response.</param>
    public FdsnRequest Request(string level) => new("station", FdsnParameters.Join(
    [
        .. FdsnParameters.Of(Span), ("network", Networks), ("station", Stations), ("location", Locations), ("channel", Channels),
        .. FdsnParameters.Of(Region), ("level", level),
    ]));
}

/// <summary>Which events to ask for.</summary>
internal sealed record EventQuery(FdsnSpan Span)
{
    public (double? Least, double? Greatest) Magnitudes { get; init; }

    /// <summary>In metres.</summary>
    public (double? Least, double? Greatest) Depths { get; init; }

    /// <summary>In degrees from <see cref="Centre"/>.</summary>
    public (double? Least, double? Greatest) Distances { get; init; }

    public GeoPoint? Centre { get; init; }

    public GeoBox? Region { get; init; }

    public bool WithPicks { get; init; }

    public FdsnRequest Request() => new("event", FdsnParameters.Join(
    [
        .. FdsnParameters.Of(Span), ("minmagnitude", Magnitudes.Least), ("maxmagnitude", Magnitudes.Greatest),
        ("mindepth", Depths.Least / 1000), ("maxdepth", Depths.Greatest / 1000), .. FdsnParameters.Of(Region),
        ("latitude", Centre?.Latitude), ("longitude", Centre?.Longitude), ("minradius", Distances.Least),
        ("maxradius", Distances.Greatest), ("orderby", "time-asc"), ("includearrivals", WithPicks ? "true" : null),
    ]));
}

/// <summary>The samples of one channel that are wanted.</summary>
internal sealed record WaveformWindow(ChannelId Id, FdsnSpan Span)
{
    /// <summary>A line of a POST to dataselect, in which a blank location is two dashes.</summary>
    public override string ToString() => string.Join(
        ' ', Id.Network, Id.Station, Id.Location.Length == 0 ? "--" : Id.Location, Id.Channel, FdsnSpan.Text(Span.Start),
        FdsnSpan.Text(Span.End));

    public static FdsnRequest Request(IEnumerable<WaveformWindow> windows) =>
        new("dataselect", "", string.Concat(windows.Select(window => $"{window}\n")));
}

/// <summary>The query of a GET.</summary>
internal static class FdsnParameters
{
    /// <summary>Those that have a value. Some servers do not decode the marks that the specification itself uses.</summary>
    public static string Join(IEnumerable<(string Name, object? Value)> parameters) => string.Join(
        '&',
        from parameter in parameters
        where parameter.Value is not null
        let text = parameter.Value is double number ? number.ToString("0.######", CultureInfo.InvariantCulture) : parameter.Value
        select $"{parameter.Name}={Uri.EscapeDataString($"{text}").Replace("%2C", ",").Replace("%3A", ":").Replace("%2A", "*")}");

    public static (string, object?)[] Of(FdsnSpan span) =>
        [("starttime", FdsnSpan.Text(span.Start)), ("endtime", FdsnSpan.Text(span.End))];

    /// <summary>A box across the 180° meridian has its least longitude above its greatest.</summary>
    public static (string, object?)[] Of(GeoBox? region) => region is not { } box ? [] :
    [
        ("minlatitude", box.South), ("maxlatitude", box.North),
        .. box.East - box.West >= 360 ? [] : new (string, object?)[]
        {
            ("minlongitude", box.West > 180 ? box.West - 360 : box.West),
            ("maxlongitude", box.East > 180 ? box.East - 360 : box.East),
        },
    ];
}
