namespace Terrane.Waveforms;

/// <summary>An earthquake as a header or a catalogue gives it.</summary>
/// <param name="Latitude">Geographic, in degrees north.</param>
/// <param name="Longitude">In degrees east.</param>
/// <param name="Depth">In metres below sea level, if given.</param>
/// <param name="Time">The origin time, if given.</param>
/// <param name="Magnitude">Of whatever kind the source prefers.</param>
/// <param name="Name">Its name or catalogue number; empty if it has none.</param>
internal sealed record EventOrigin(
    double Latitude, double Longitude, double? Depth = null, Instant? Time = null, double? Magnitude = null, string Name = "");
