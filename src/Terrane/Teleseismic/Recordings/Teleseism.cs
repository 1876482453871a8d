using Terrane.Earth;
using Terrane.Traveltimes;
using Terrane.Waveforms;

namespace Terrane.Teleseismic;

/// <summary>One distant earthquake as an array recorded it: one phase, lined up on a 1-D model's prediction.</summary>
public sealed class Teleseism
{
    internal Teleseism(string name, EventOrigin origin, GlobalPhase phase, IReadOnlyList<Recording> recordings) =>
        (Name, Origin, Phase, Recordings) = (name, origin, phase, recordings);

    /// <summary>The catalogue's name for it, or its origin time.</summary>
    public string Name { get; }

    internal EventOrigin Origin { get; }

    internal GlobalPhase Phase { get; }

    internal IReadOnlyList<Recording> Recordings { get; }

    /// <summary>
    /// Whether time zero of the traces is the predicted arrival itself, and not merely the same time before it for all.
    /// </summary>
    internal bool IsTimed { get; init; }
}

/// <summary>One station's trace of a <see cref="Teleseism"/>.</summary>
/// <param name="Station">A name that stands for one place.</param>
/// <param name="File">The name of the file that it came from.</param>
/// <param name="Trace">Filtered, and on a time axis from which the model's moveout has been taken out.</param>
/// <param name="Path">Null where the station's position is not known.</param>
internal sealed record Recording(string Station, string File, Trace Trace, StationPath? Path);

/// <summary>The way from an event to a station, by a 1-D model.</summary>
/// <param name="Site">Where the station is.</param>
/// <param name="Distance">In degrees, between geocentric positions.</param>
/// <param name="BackAzimuth">From the station to the event, in degrees clockwise from north.</param>
/// <param name="Time">Of the arrival at sea level, in seconds after the origin.</param>
/// <param name="HeightDelay">How much later it reaches the sensor.</param>
internal sealed record StationPath(SensorSite Site, double Distance, double BackAzimuth, double Time, double HeightDelay)
{
    /// <summary>Geographic.</summary>
    public GeoPoint Point => new(Site.Latitude, Site.Longitude);

    /// <summary>Null where the phase does not arrive.</summary>
    public static StationPath? Predict(GlobalTimes earth, GlobalPhase phase, EventOrigin origin, SensorSite site)
    {
        var source = new GeoPoint(origin.Latitude, origin.Longitude).ToGeocentric();
        var station = new GeoPoint(site.Latitude, site.Longitude).ToGeocentric();
        double distance = station.DistanceTo(source);
        if (earth.Arrival(phase, origin.Depth ?? 0, distance) is not { } arrival)
            return null;

        double verticalSlowness = double.CosPi(arrival.IncidenceAngle / 180) / earth.SurfaceVelocity(phase.Arriving);
        return new(site, distance, station.AzimuthTo(source), arrival.Time, site.SensorElevation * verticalSlowness);
    }
}
