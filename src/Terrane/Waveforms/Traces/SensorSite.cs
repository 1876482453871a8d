namespace Terrane.Waveforms;

/// <summary>Where a seismometer stands on the globe.</summary>
/// <param name="Latitude">Geographic, in degrees north.</param>
/// <param name="Longitude">In degrees east.</param>
/// <param name="Elevation">In metres above sea level.</param>
/// <param name="Depth">In metres below the ground.</param>
internal sealed record SensorSite(double Latitude, double Longitude, double Elevation = 0, double Depth = 0);
