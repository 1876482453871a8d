namespace Terrane.Waveforms;

/// <summary>Where a seismometer stands on the globe.</summary>
/// <param name="Latitude">Geographic, in degrees north.</param>
/// <param name="Longitude">In degrees east.</param>
/// <param name="Elevation">Of the ground, in metres above sea level.</param>
/// <param name="Depth">In metres below the ground.</param>
internal sealed record SensorSite(double Latitude, double Longitude, double Elevation = 0, double Depth = 0)
{
    /// <summary>In metres above sea level.</summary>
    public double SensorElevation => Elevation - Depth;

    /// <summary>From the sensor's own elevation, which is what SEED and StationXML give for a channel.</summary>
    public static SensorSite OfSensor(double latitude, double longitude, double elevation, double depth) =>
        new(latitude, longitude, elevation + depth, depth);
}
