using Terrane.Earth;

namespace Terrane.Waveforms;

/// <summary>How a trace's receiver lies from its source, from whichever headers say.</summary>
internal static class Bearings
{
    /// <summary>In metres: the offset, or else the great circle from the earthquake. Null if neither is known.</summary>
    public static double? Distance(this Trace trace) =>
        trace.Offset ?? (Ends(trace) is var (station, source) ? source.DistanceTo(station) * GeoPoint.MetresPerDegree : null);

    /// <summary>From the receiver to the source, in degrees clockwise from north, or from a survey's y axis.</summary>
    public static double? DirectionToSource(this Trace trace) =>
        Ends(trace) is var (station, origin) ? station.AzimuthTo(origin)
        : trace is { Source: { } source, Receiver: { } receiver }
            ? double.RadiansToDegrees(Math.Atan2(source.X - receiver.X, source.Y - receiver.Y))
            : trace.BackAzimuth;

    /// <summary>When the source acted, on the trace's time axis; null for a seismogram that does not say.</summary>
    public static double? SourceTime(this Trace trace) =>
        trace.Id is null ? 0 : trace.Event?.Time - trace.Reference ?? trace.OriginTime;

    private static (GeoPoint Station, GeoPoint Source)? Ends(Trace trace) => trace is { Site: { } site, Event: { } origin }
        ? (new GeoPoint(site.Latitude, site.Longitude).ToGeocentric(),
            new GeoPoint(origin.Latitude, origin.Longitude).ToGeocentric())
        : null;
}
